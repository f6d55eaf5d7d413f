#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <sumset/error.hpp>

#include "cluster/messages.hpp"
#include "common/base/instantiate.hpp"
#include "common/files/destination.hpp"
#include "dispatch/api/fragments.hpp"

namespace sumset::cluster {
namespace {

namespace fs = std::filesystem;

/// One rank's part of the file. Its place is known only when all earlier ranks have finished, so until then it waits in
/// a spool, which has no name and vanishes with the process.
class Part {
 public:
  explicit Part(std::string path) : path_(std::move(path)) {}

  std::ostream& open() {
    const OutputFile never_committed(path_);
    spool_.open(never_committed.temporary_path(), std::ios::in | std::ios::out | std::ios::binary);
    require(spool_.is_open());
    return spool_;
  }

  std::uint64_t finish() {
    require(spool_.flush().good());
    return size_ = spool_.tellp();
  }

  /// The first term of a text has no " + " before it, and only the sign of a " - ".
  std::string take_sign() {
    std::string joint(3, ' ');
    require(spool_.seekg(0).read(joint.data(), 3).good());
    skipped_ = 3;
    return joint == " - " ? "-" : "";
  }
  [[nodiscard]] std::uint64_t size() const { return size_ - skipped_; }

  void copy_to(const fs::path& file, std::uint64_t offset, const std::string& before, const std::string& after) {
    std::fstream out(file, std::ios::in | std::ios::out | std::ios::binary);
    out.seekp(static_cast<std::streamoff>(offset)) << before;
    spool_.seekg(static_cast<std::streamoff>(skipped_));
    std::vector<char> buffer(1 << 20);
    for (std::uint64_t left = size(); left != 0 && out;) {
      const auto count = static_cast<std::streamsize>(std::min<std::uint64_t>(left, buffer.size()));
      require(spool_.read(buffer.data(), count).good());
      out.write(buffer.data(), count);
      left -= count;
    }
    require((out << after).flush().good());
    const int descriptor = ::open(file.c_str(), O_WRONLY | O_CLOEXEC);
    const bool synced = descriptor >= 0 && fsync(descriptor) == 0;
    require((descriptor < 0 || close(descriptor) == 0) && synced);
  }

  void require(bool success) const {
    if (!success) throw ResourceError("cannot write '" + path_ + "': " + std::strerror(errno));
  }

 private:
  std::string path_;
  std::fstream spool_;
  std::uint64_t size_ = 0;
  std::uint64_t skipped_ = 0;
};

std::uint64_t sum_before(const std::vector<std::uint64_t>& values, std::size_t end) {
  return std::accumulate(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(end), std::uint64_t{0});
}

}  // namespace

template <Coefficient C>
void write_product(MPI_Comm ranks, const std::string& path, const Polynomial<C>& f, const Polynomial<C>& g,
                   FileFormat format, const Truncation& truncation, const Options& options) {
  const Share share = share_of(ranks);
  const bool binary = format == FileFormat::binary;
  const auto factors = broadcast_factors(ranks, f, g);
  Part part(path);
  std::ostream* spool = nullptr;
  together(ranks, [&] {
    if (!binary && format != FileFormat::text) throw InputError("ranks share a file only in text or the binary format");
    if (detail::find_destination(path).kind != detail::Destination::Kind::file)
      throw InputError("ranks can share only a regular file, and '" + path + "' is none");
    spool = &part.open();
  });
  std::uint64_t own_terms = 0;
  together(ranks, [&] {
    own_terms = detail::write_fragment(*spool, factors.first, factors.second, share, binary, truncation, options);
    part.finish();
  });

  const auto terms = all_values(ranks, own_terms);
  std::string before;
  std::string after;
  together(ranks, [&] {
    const auto frame = detail::fragment_frame(f.ring(), binary, sum_before(terms, share.count));
    if (share.index == 0) before = frame.first;
    if (share.index + 1 == share.count) after = frame.second;
    if (!binary && own_terms != 0 && sum_before(terms, share.index) == 0) before += part.take_sign();
  });
  const std::uint64_t offset = sum_before(all_values(ranks, before.size() + part.size()), share.index);
  std::optional<OutputFile> file;
  together(ranks, [&] {
    if (share.index == 0) file.emplace(path);
  });
  const fs::path temporary = broadcast(ranks, file ? file->temporary_path() : "");
  together(ranks, [&] { part.copy_to(temporary, offset, before, after); });
  together(ranks, [&] {
    if (file) file->commit();
  });
}

#define SUMSET_INSTANTIATE(C)                                                                                       \
  template void write_product(MPI_Comm, const std::string&, const Polynomial<C>&, const Polynomial<C>&, FileFormat, \
                              const Truncation&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::cluster
