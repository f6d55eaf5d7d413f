#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstring>
#include <filesystem>
#include <ostream>
#include <random>
#include <sumset/files.hpp>

#include "common/base/guard.hpp"

namespace sumset {
namespace {

constexpr std::size_t kBuffered = 1 << 16;
constexpr std::string_view kStandardOutput = "/dev/stdout";

/// Where a chain of symbolic links ends, whether or not a file is there yet.
std::filesystem::path follow_links(std::filesystem::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && std::filesystem::is_symlink(path, error); ++hops) {
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
  }
  const std::filesystem::path whole = std::filesystem::absolute(path, error);
  return error ? path : whole;
}

}  // namespace

struct OutputFile::State : std::streambuf {
  State() { stream.exceptions(std::ios::badbit); }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() override {
    if (file >= 0) close(file);
    if (file >= 0 && !temporary.empty()) unlink(temporary.c_str());
  }

  void require(bool success) const {
    if (!success) throw ResourceError("cannot write " + name + ": " + std::strerror(errno));
  }

  void open_for(const std::string& path) {
    name = path == kStandardOutput ? "standard output" : "'" + path + "'";
    // Opened by its name it would be written from the start, whatever the shell has been told.
    if (path == kStandardOutput) return require((file = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 3)) >= 0);
    struct stat old {};
    const bool exists = stat(path.c_str(), &old) == 0;
    if (path.empty() || (exists && !S_ISREG(old.st_mode)))
      return require((file = open(path.c_str(), O_WRONLY | O_CLOEXEC)) >= 0);
    require(!exists || access(path.c_str(), W_OK) == 0);
    target = follow_links(path);
    std::random_device random;
    temporary = target.parent_path() / (".sumset-" + std::to_string(random()) + std::to_string(random()));
    const mode_t mode = exists ? old.st_mode & 0777 : 0666;
    require((file = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)) >= 0);
    if (exists) fchmod(file, mode);  // the umask is for new files only
  }

  void write_out(std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t count = ::write(file, bytes.data(), bytes.size());
      require(count >= 0 || errno == EINTR);
      if (count > 0) bytes.remove_prefix(count);
    }
  }

  int sync() override {
    write_out(pending);
    pending.clear();
    return 0;
  }

  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (pending.size() + count < kBuffered) {
      detail::guarded([&] { pending.append(bytes, count); });
    } else {
      sync();
      write_out({bytes, static_cast<std::size_t>(count)});
    }
    return count;
  }

  int_type overflow(int_type c) override {
    const char byte = traits_type::to_char_type(c);
    xsputn(&byte, 1);
    return traits_type::not_eof(c);
  }

  std::string name;
  std::filesystem::path target;
  std::string temporary;
  int file = -1;
  std::string pending;
  std::ostream stream{this};
};

OutputFile::OutputFile(const std::string& path) : state_(detail::guarded([] { return std::make_unique<State>(); })) {
  detail::guarded([&] { state_->open_for(path); });
}

OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() noexcept { return state_->stream; }

const std::string& OutputFile::temporary_path() const noexcept { return state_->temporary; }

void OutputFile::commit() {
  State& state = *state_;
  detail::guarded([&] {
    if (state.file < 0) throw InputError(state.name + " has been committed already");
    if (!state.stream) throw ResourceError("cannot write " + state.name + ": an earlier write has failed");
    state.stream.flush();
    if (!state.temporary.empty())
      state.require(fsync(state.file) == 0 && rename(state.temporary.c_str(), state.target.c_str()) == 0);
  });
  close(std::exchange(state.file, -1));
}

}  // namespace sumset
