#pragma once

#include <iosfwd>
#include <sumset/polynomial.hpp>

namespace sumset {

/// `Text` reads all of them, and recognises which it is given.
enum class FileFormat { text, dace, ptc, binary };

SUMSET_API std::string_view to_string(FileFormat format) noexcept;

/// Writes polynomials of one ring. The tables of DACE and PTC hold doubles, so other coefficients are rounded.
template <Coefficient C>
SUMSET_API void write(std::ostream& out, const std::vector<Polynomial<C>>& polynomials, FileFormat format,
                      const Options& options = {});

/// A file that is replaced whole or not at all: the old one stays until `commit`, and for good without it. A device
/// or a pipe is written as it is. Failures are ResourceErrors, those of the stream too.
class SUMSET_API OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] std::ostream& stream() noexcept;
  /// Where the bytes wait, for a signal handler to remove; empty for a device or a pipe.
  [[nodiscard]] const std::string& temporary_path() const noexcept;
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sumset
