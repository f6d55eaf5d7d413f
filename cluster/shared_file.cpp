#include <fcntl.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <sumset/error.hpp>

#include "api/fragments.hpp"
#include "cluster/messages.hpp"
#include "cluster/seams.hpp"
#include "io/files/destination.hpp"

namespace sumset::cluster {
namespace {

void require_written(bool success, const std::string& path) {
  if (!success) throw ResourceError("cannot write '" + path + "': " + std::strerror(errno));
}

/// The temporary file, as one rank has it open. Other machines see what is written once it has been synchronised.
class SharedFile {
 public:
  SharedFile(const std::string& temporary, const std::string& name)
      : name_(name), descriptor_(::open(temporary.c_str(), O_WRONLY | O_CLOEXEC)) {
    require_written(descriptor_ >= 0, name_);
  }
  SharedFile(const SharedFile&) = delete;
  SharedFile& operator=(const SharedFile&) = delete;
  ~SharedFile() { close(descriptor_); }

  void write(std::uint64_t offset, std::string_view bytes) const {
    for (std::size_t done = 0; done < bytes.size();) {
      const ssize_t count = pwrite(descriptor_, &bytes[done], bytes.size() - done, static_cast<off_t>(offset + done));
      require_written(count >= 0 || errno == EINTR, name_);
      done += std::max<ssize_t>(count, 0);
    }
  }

  void synchronise() const { require_written(fsync(descriptor_) == 0, name_); }

 private:
  const std::string& name_;
  int descriptor_;
};

/// One rank's part of the file. Its place is known only when all earlier ranks have finished, so until then its terms
/// wait in a spool, which has no name and vanishes with the process.
class RankOutput {
 public:
  explicit RankOutput(const std::string& path) : path_(path) {}

  std::ostream& open() {
    const OutputFile never_committed(path_);
    spool_.open(never_committed.temporary_path(), std::ios::in | std::ios::out | std::ios::binary);
    require_written(spool_.is_open(), path_);
    return spool_;
  }

  void finish() {
    require_written(spool_.flush().good(), path_);
    spooled_ = spool_.tellp();
  }

  /// What comes before and after the terms.
  void surround(std::string before, std::string after) {
    before_ = std::move(before);
    after_ = std::move(after);
  }

  /// The first term of a text has no " + " before it, and only the sign of a " - ".
  void drop_joint() {
    if (read(before_.size(), before_.size() + 3) == " - ") before_ += '-';
    skipped_ = 3;
  }

  [[nodiscard]] std::uint64_t size() const { return before_.size() + spooled_ - skipped_ + after_.size(); }

  std::string read(std::uint64_t begin, std::uint64_t end) {
    const std::uint64_t terms_begin = std::clamp<std::uint64_t>(before_.size(), begin, end);
    const std::uint64_t terms_end = std::clamp(size() - after_.size(), begin, end);
    std::string bytes(end - begin, '\0');
    if (begin < terms_begin) before_.copy(bytes.data(), terms_begin - begin, begin);
    if (terms_begin < terms_end) {
      spool_.seekg(static_cast<std::streamoff>(terms_begin - before_.size() + skipped_));
      spool_.read(&bytes[terms_begin - begin], static_cast<std::streamsize>(terms_end - terms_begin));
      require_written(spool_.good(), path_);
    }
    if (terms_end < end) after_.copy(&bytes[terms_end - begin], end - terms_end, terms_end - (size() - after_.size()));
    return bytes;
  }

 private:
  const std::string& path_;
  std::fstream spool_;
  std::uint64_t spooled_ = 0;
  std::uint64_t skipped_ = 0;
  std::string before_;
  std::string after_;
};

/// Puts the parts of all ranks into the temporary file, one after another.
void write_parts(MPI_Comm ranks, RankOutput& part, const std::string& temporary, const std::string& name) {
  const std::vector<std::uint64_t> sizes = all_values(ranks, part.size());
  std::vector<SplitRange> ranges;
  std::string ends;
  together(ranks, [&] {
    std::uint64_t start = 0;
    for (const std::uint64_t size : sizes) start = ranges.emplace_back(start, start + size).end;
    const SplitRange& own = ranges[share_of(ranks).index];
    const SharedFile file(temporary, name);
    for (std::uint64_t at = own.middle_begin; at < own.middle_end; at += kFileBlock)
      file.write(at, part.read(at - own.begin, at - own.begin + kFileBlock));
    file.synchronise();
    ends = part.read(0, own.middle_begin - own.begin) + part.read(own.middle_end - own.begin, part.size());
  });
  const std::vector<std::string> all_ends = collect(ranks, std::move(ends));
  together(ranks, [&] {
    if (all_ends.empty()) return;
    const SharedFile file(temporary, name);
    for (std::size_t rank = 0; rank < ranges.size(); ++rank) {
      const SplitRange& range = ranges[rank];
      const std::string_view both = all_ends[rank];
      file.write(range.begin, both.substr(0, range.middle_begin - range.begin));
      file.write(range.middle_end, both.substr(range.middle_begin - range.begin));
    }
    file.synchronise();
  });
}

std::uint64_t sum_before(const std::vector<std::uint64_t>& values, std::size_t end) {
  return std::accumulate(values.begin(), values.begin() + static_cast<std::ptrdiff_t>(end), std::uint64_t{0});
}

}  // namespace

void untyped::write_product(MPI_Comm ranks, const std::string& path, const Any& f, const Any& g, FileFormat format,
                            const Truncation& truncation, const Options& options) {
  const Share share = share_of(ranks);
  const bool binary = format == FileFormat::binary;
  const auto factors = broadcast_factors(ranks, f, g);
  const Options own = options_of_rank(ranks, options);
  RankOutput part(path);
  std::ostream* spool = nullptr;
  together(ranks, [&] {
    if (!binary && format != FileFormat::text) throw InputError("ranks share a file only in text or the binary format");
    if (detail::find_destination(path).kind != detail::Destination::Kind::file)
      throw InputError("ranks can share only a regular file, and '" + path + "' is none");
    spool = &part.open();
  });
  std::uint64_t own_terms = 0;
  together(ranks, [&] {
    own_terms = detail::write_fragment(*spool, factors.first, factors.second, share, binary, truncation, own);
    part.finish();
  });

  const auto terms = all_values(ranks, own_terms);
  together(ranks, [&] {
    const auto frame = detail::fragment_frame(detail::Access::context(f), binary, sum_before(terms, share.count));
    part.surround(share.index == 0 ? frame.first : "", share.index + 1 == share.count ? frame.second : "");
    if (!binary && own_terms != 0 && sum_before(terms, share.index) == 0) part.drop_joint();
  });

  std::optional<OutputFile> file;
  together(ranks, [&] {
    if (share.index == 0) file.emplace(path);
  });
  write_parts(ranks, part, broadcast(ranks, file ? file->temporary_path() : ""), path);
  together(ranks, [&] {
    if (file) file->commit();
  });
}

}  // namespace sumset::cluster
