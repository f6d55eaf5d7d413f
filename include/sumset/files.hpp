#pragma once

#include <iosfwd>
#include <sumset/polynomial.hpp>

namespace sumset {

/// `Text` reads all of them, and recognises which it is given.
enum class FileFormat { text, dace, ptc, binary };

SUMSET_API std::string_view to_string(FileFormat format) noexcept;

namespace detail::untyped {
SUMSET_API void write(std::ostream& out, PolynomialList polynomials, FileFormat format, const Options& options);
}  // namespace detail::untyped

/// Writes polynomials of one ring. The tables of DACE and PTC hold doubles, so other coefficients are rounded.
template <Coefficient C>
void write(std::ostream& out, const std::vector<Polynomial<C>>& polynomials, FileFormat format,
           const Options& options = {}) {
  detail::untyped::write(out, detail::PolynomialList(polynomials), format, options);
}

/// A file that is replaced whole or not at all: the old one stays until `commit`, and for good without it. It keeps
/// its owner, permissions and extended attributes. A device, a pipe, or an open descriptor such as /dev/fd/3 is written
/// as it is. Failures are FileErrors, those of the stream too.
class SUMSET_API OutputFile {
 public:
  explicit OutputFile(const std::string& path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] std::ostream& stream() noexcept;
  /// Where the bytes wait, for a signal handler to remove; empty for what is written as it is.
  [[nodiscard]] const std::string& temporary_path() const noexcept;
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes the temporary files of all OutputFiles of this process, those of `cluster::write_product` included. It is
/// safe in a signal handler, and meant for one that then ends the process.
SUMSET_API void remove_unfinished_files() noexcept;

}  // namespace sumset
