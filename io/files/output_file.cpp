#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

#include <csignal>
#include <fstream>
#include <sumset/files.hpp>
#include <utility>

#include "common/base/guard.hpp"
#include "io/files/destination.hpp"
#include "io/files/temporary_name.hpp"

namespace sumset {
namespace {

constexpr std::size_t kBuffered = 1 << 16;

/// Access lists are among them. Those that this process may not read or set are left out.
void copy_extended_attributes(const char* from, int to) {
  constexpr std::size_t kLongest = 1 << 16;  // the kernel's limit, for the list of names and for a value
  constexpr const char* kAccessList = "system.posix_acl_access";
  std::string names(kLongest, '\0');
  std::string value(kLongest, '\0');
  fremovexattr(to, kAccessList);  // one from the folder's default would let in more users than the old file did
  names.resize(std::max<ssize_t>(listxattr(from, names.data(), names.size()), 0));
  for (std::size_t at = 0; at < names.size(); at = names.find('\0', at) + 1) {
    const ssize_t size = getxattr(from, &names[at], value.data(), value.size());
    if (size >= 0) fsetxattr(to, &names[at], value.data(), size, 0);
  }
}

/// Holds back this thread's signals while it lasts.
class SignalsHeld {
 public:
  SignalsHeld() {
    sigset_t all;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before_);
  }
  SignalsHeld(const SignalsHeld&) = delete;
  SignalsHeld& operator=(const SignalsHeld&) = delete;
  ~SignalsHeld() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

}  // namespace

struct OutputFile::State : std::streambuf {
  State() { stream.exceptions(std::ios::badbit); }
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() override {
    if (file >= 0) close(file);
  }

  [[noreturn]] void fail(int code) const {
    const std::error_code error(code, std::generic_category());
    throw FileError("cannot write " + name + ": " + error.message(), error);
  }

  void require(bool success) const {
    if (!success) fail(errno);
  }

  void open_for(const std::string& path) {
    using Kind = detail::Destination::Kind;
    if (path.find('\0') != std::string::npos) throw InputError("a file's name cannot hold a NUL");
    name = path == "/dev/stdout" ? "standard output" : "'" + path + "'";
    const detail::Destination destination = detail::find_destination(path);
    target = destination.file;
    switch (destination.kind) {
      case Kind::descriptor: return require((file = fcntl(destination.descriptor, F_DUPFD_CLOEXEC, 3)) >= 0);
      case Kind::stream: return require((file = open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC)) >= 0);
      case Kind::file: return open_temporary();
    }
  }

  void open_temporary() {
    const bool exists = access(target.c_str(), F_OK) == 0;
    require(!exists || faccessat(AT_FDCWD, target.c_str(), W_OK, AT_EACCESS) == 0);
    temporary_path = temporary.emplace(target.parent_path()).path();
    // The old file may be private, so nobody else can open its successor before that has its permissions.
    const mode_t mode = exists ? 0600 : 0666;
    require((file = open(temporary_path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode)) >= 0);
  }

  /// Returns false if this process may not give a file the owner and group of the old one.
  [[nodiscard]] bool take_on_identity() const {
    struct stat old {};
    struct stat own {};
    if (stat(target.c_str(), &old) != 0) return true;
    require(fstat(file, &own) == 0);
    if ((own.st_uid != old.st_uid || own.st_gid != old.st_gid) && fchown(file, old.st_uid, old.st_gid) != 0)
      return false;
    copy_extended_attributes(target.c_str(), file);
    fchmod(file, old.st_mode & 0777);  // some file systems have no permissions, and refuse
    return true;
  }

  /// The one way to keep a file that belongs to someone else. With its space reserved and signals held back, only a
  /// crash or a failing disk can leave it half written.
  void copy_over_target() {
    std::string piece(16 * kBuffered, '\0');
    std::ifstream source(temporary_path, std::ios::binary | std::ios::ate);
    require(source.is_open());
    const off_t size = source.tellg();
    source.seekg(0);
    const SignalsHeld held;
    close(std::exchange(file, -1));
    require((file = open(target.c_str(), O_WRONLY | O_CLOEXEC)) >= 0);
    require(size == 0 || fallocate(file, FALLOC_FL_KEEP_SIZE, 0, size) == 0 || errno == EOPNOTSUPP);
    while (source.read(piece.data(), static_cast<std::streamsize>(piece.size())).gcount() != 0)
      write_out({piece.data(), static_cast<std::size_t>(source.gcount())});
    require(!source.bad() && ftruncate(file, size) == 0 && fsync(file) == 0);
  }

  void replace_target() {
    if (take_on_identity()) {
      require(fsync(file) == 0 && rename(temporary_path.c_str(), target.c_str()) == 0);
    } else {
      copy_over_target();
    }
    temporary.reset();
  }

  void write_out(std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t count = ::write(file, bytes.data(), bytes.size());
      if (count >= 0) {
        bytes.remove_prefix(count);
      } else if (errno == EAGAIN) {  // whoever shares the descriptor has made it non-blocking
        pollfd writable{file, POLLOUT, 0};
        poll(&writable, 1, -1);
      } else {
        require(errno == EINTR);
      }
    }
  }

  int sync() override {
    write_out(pending);
    pending.clear();
    return 0;
  }

  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (pending.size() + count < kBuffered) {
      detail::allocating([&] { pending.append(bytes, count); });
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
  std::optional<detail::TemporaryName> temporary;
  std::string temporary_path;
  int file = -1;
  std::string pending;
  std::ostream stream{this};
};

OutputFile::OutputFile(const std::string& path) : state_(detail::guarded([] { return std::make_unique<State>(); })) {
  detail::guarded([&] { state_->open_for(path); });
}

OutputFile::~OutputFile() = default;

std::ostream& OutputFile::stream() noexcept { return state_->stream; }

const std::string& OutputFile::temporary_path() const noexcept { return state_->temporary_path; }

void OutputFile::commit() {
  State& state = *state_;
  detail::guarded([&] {
    if (state.file < 0) throw InputError(state.name + " has been committed already");
    if (!state.stream) {
      throw FileError("cannot write " + state.name + ": an earlier write has failed",
                      std::make_error_code(std::errc::io_error));
    }
    state.stream.flush();
    if (state.temporary) state.replace_target();
  });
  close(std::exchange(state.file, -1));
}

}  // namespace sumset
