#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <sumset/export.hpp>
#include <sumset/fwd.hpp>
#include <sumset/modular.hpp>
#include <sumset/options.hpp>
#include <sumset/truncation.hpp>
#include <vector>

namespace sumset {

/// The checked content of a file or string: expressions, tables or the binary format. `Ring::parse` expands it.
class SUMSET_API Text {
 public:
  /// Throws ParseError, or InputError for a damaged binary file. `origin` names the text in messages, as a file name
  /// does.
  explicit Text(std::string content, std::string origin = {});
  /// Of the options, only `stop` applies.
  Text(std::string content, std::string origin, const Options& options);

  // Declared so that a move copies, and never leaves an empty shell behind.
  Text(const Text&) = default;
  Text& operator=(const Text&) = default;

  /// The number of polynomials, at least one.
  [[nodiscard]] std::size_t size() const noexcept;
  /// The names that occur, in the order of `sort_variables`; or the variables that the file declares.
  [[nodiscard]] std::vector<std::string> variables() const;
  /// The same, for a ring in which the text is to be truncated. Under a limit on the degree it leaves out sinh(1) and
  /// the like, which are then evaluated. It throws ParseError for a name such as Sqrt[2] or Mod(1,7), which is most
  /// likely a number too and would count as a variable.
  [[nodiscard]] std::vector<std::string> variables(const Truncation& truncation) const;
  /// The names that stand for an earlier polynomial, as `f` does in "f = x + y; g = f^2". They are no variables, unless
  /// the ring that expands the text has them.
  [[nodiscard]] std::vector<std::string> defined_names() const;
  /// True of a binary file and of one of msolve, whose variables have an order of their own.
  [[nodiscard]] bool declares_variables() const noexcept;
  /// `complex` for a table with imaginary parts; else `real` if a decimal occurs; else `rational` if `/`, a negative
  /// power or a function does; else `integer`.
  [[nodiscard]] Domain domain() const noexcept;
  /// A binary file has a ring of its own, and with it a domain, an order and perhaps a modulus. A file of msolve
  /// has a domain and perhaps a modulus.
  [[nodiscard]] std::optional<Order> order() const noexcept;
  [[nodiscard]] std::optional<Modulus> modulus() const noexcept;
  /// True of a binary file of a Laurent ring.
  [[nodiscard]] bool is_laurent() const noexcept;

 private:
  friend detail::Access;
  std::shared_ptr<const detail::Syntax> syntax_;
};

/// Sorts names by their bytes, with runs of digits compared as numbers, and removes repeats.
SUMSET_API std::vector<std::string> sort_variables(std::vector<std::string> names);

/// The domain in which texts that ask for these two are read together. Integers go into the rationals and those into
/// the doubles, and so on to binary128 and the complex numbers. A modulus is only ever given on purpose, so residues
/// come before all.
constexpr Domain common_domain(Domain a, Domain b) noexcept {
  switch (a) {
    case Domain::integer: return b;
    case Domain::rational: return b == Domain::integer ? a : b;
    case Domain::real: return b == Domain::integer || b == Domain::rational ? a : b;
    case Domain::quad: return b == Domain::modular || b == Domain::complex ? b : a;
    case Domain::complex: return b == Domain::modular ? b : a;
    case Domain::modular: return a;
  }
  return a;
}

}  // namespace sumset
