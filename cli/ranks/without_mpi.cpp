#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "cli/cluster.hpp"

namespace sumset::cli {

void join_cluster(char** words) {
  if (describe_mpi().starts_with("none")) throw ResourceError("--cluster needs MPI, and there is " + describe_mpi());
  const std::string program = std::filesystem::read_symlink("/proc/self/exe").replace_filename("sumset-cluster");
  execv(program.c_str(), words);
  throw ResourceError("--cluster cannot start " + program + ": " + std::strerror(errno));
}

void multiply_on_cluster(const Arguments& /*arguments*/, const std::function<Polynomials()>& /*prepare*/) {
  throw ResourceError("--cluster needs the program sumset-cluster");
}

bool reports_errors() { return true; }

}  // namespace sumset::cli
