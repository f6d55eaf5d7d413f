#include <cstdio>
#include <new>

#include "cli/cluster.hpp"
#include "cli/commands.hpp"
#include "cli/output.hpp"
#include "common/base/advice.hpp"

namespace {

int report(const char* cause, int status) {
  namespace advice = sumset::detail::advice;
  if (sumset::cli::reports_errors())
    std::fprintf(stderr, "sumset: %s\n", advice::reworded(cause, &advice::Words::command_line).c_str());
  return status;
}

}  // namespace

int main(int count, char** values) {
  using namespace sumset;
  cli::handle_signals();
  try {
    if (const auto arguments = cli::parse_arguments(count, values, cli::help_for({values + 1, values + count}))) {
      if (arguments->cluster) cli::join_cluster(values);
      cli::run_command(*arguments);
    }
    return 0;
  } catch (const MathError& error) {
    return report(error.what(), 1);
  } catch (const InputError& error) {
    return report(error.what(), 2);
  } catch (const std::bad_alloc&) {
    std::fputs("sumset: out of memory\n", stderr);
    return 3;
  } catch (const std::exception& error) {
    return report(error.what(), 3);
  }
}
