#include "cli/output.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <climits>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <sumset/error.hpp>

namespace sumset::cli {
namespace {

constexpr std::size_t kBuffered = 1 << 16;

std::atomic<const char*> unfinished_file = nullptr;

extern "C" void end_at_signal(int signal) {
  if (const char* path = unfinished_file.load()) unlink(path);
  _exit(128 + signal);
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
std::filesystem::path follow_links(std::filesystem::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && std::filesystem::is_symlink(path, error); ++hops) {
    path = path.parent_path() / std::filesystem::read_symlink(path, error);
  }
  return path;
}

}  // namespace

void handle_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, end_at_signal) == SIG_IGN && signal == SIGHUP) std::signal(signal, SIG_IGN);  // nohup
  }
  std::signal(SIGPIPE, SIG_DFL);  // a closed pipe ends the program quietly, whatever the parent had set
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails, and is reported
}

Output::Output(const std::string& path)
    : name_(path.empty() ? "standard output" : "'" + path + "'"), file_(STDOUT_FILENO) {
  stream_.exceptions(std::ios::badbit);
  if (path.empty() || path == "/dev/stdout") return;
  struct stat old {};
  const bool exists = stat(path.c_str(), &old) == 0;
  if (exists && !S_ISREG(old.st_mode)) {  // a device or a pipe cannot be replaced
    if ((file_ = open(path.c_str(), O_WRONLY | O_CLOEXEC)) < 0) fail();
    return;
  }
  if (exists && access(path.c_str(), W_OK) != 0) fail();
  const std::filesystem::path target = follow_links(path);
  target_ = target;
  std::string temporary = target.parent_path() / ".sumset-XXXXXX";
  if ((file_ = mkostemp(temporary.data(), O_CLOEXEC)) < 0) fail();
  temporary_ = std::move(temporary);
  unfinished_file = temporary_.c_str();
  const mode_t mask = umask(0);
  umask(mask);
  fchmod(file_, exists ? old.st_mode & 0777 : 0666 & ~mask);
}

Output::~Output() {
  if (file_ > STDOUT_FILENO) close(file_);
  if (temporary_.empty()) return;
  if (const char* path = unfinished_file.load()) unlink(path);
  unfinished_file = nullptr;
}

void Output::fail() const { throw ResourceError("cannot write " + name_ + ": " + std::strerror(errno)); }

void Output::write_out(std::string_view text) {
  while (!text.empty()) {
    const ssize_t count = ::write(file_, text.data(), text.size());
    if (count < 0 && errno != EINTR) fail();
    if (count > 0) text.remove_prefix(count);
  }
}

std::streamsize Output::xsputn(const char* text, std::streamsize count) {
  if (pending_.size() + count < kBuffered) {
    pending_.append(text, count);
  } else {
    write_out(pending_);
    pending_.clear();
    write_out({text, static_cast<std::size_t>(count)});
  }
  return count;
}

Output::int_type Output::overflow(int_type c) {
  const char byte = traits_type::to_char_type(c);
  xsputn(&byte, 1);
  return traits_type::not_eof(c);
}

void Output::commit() {
  write_out(pending_);
  pending_.clear();
  if (temporary_.empty()) return;
  if (fsync(file_) != 0 || rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  unfinished_file = nullptr;
}

}  // namespace sumset::cli
