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

/// The `f` of `f = x + y`, and the polynomial that follows it.
struct Label {
  std::string name;
  std::size_t polynomial;
  /// Whether it names a list, of which that polynomial is the first.
  bool of_list;
};

/// The checked content of a file or string: expressions, tables or the binary format, perhaps gzipped. `Ring::parse`
/// expands it.
class SUMSET_API Text {
 public:
  /// Throws ParseError, or InputError for a damaged binary file. `origin` names the text in messages, as a file name
  /// does.
  explicit Text(std::string content, std::string origin = {});
  /// Of the options, only `stop` and `memory` apply.
  Text(std::string content, std::string origin, const Options& options);

  // Declared so that a move copies, and never leaves an empty shell behind.
  Text(const Text&) = default;
  Text& operator=(const Text&) = default;

  /// The number of polynomials, at least one.
  [[nodiscard]] std::size_t size() const noexcept;
  /// The variables of the ring that `suggest_ring` gives for this text alone, and with the same errors.
  [[nodiscard]] std::vector<std::string> variables() const;
  [[nodiscard]] std::vector<std::string> variables(const Truncation& truncation) const;
  /// All names in the expressions, whatever they mean, in the order of their first use.
  [[nodiscard]] std::vector<std::string> names() const;
  [[nodiscard]] std::vector<Label> labels() const;
  /// The name before each expression, if this is a table of rules; see rules.hpp. Otherwise there is none.
  [[nodiscard]] std::vector<std::string> rule_names() const;
  /// The names that stand for an earlier polynomial, as `f` does in "f = x + y; g = f^2". They are no variables, unless
  /// the ring that expands the text has them.
  [[nodiscard]] std::vector<std::string> defined_names() const;
  /// True of a binary file and of one of msolve, whose variables have an order of their own.
  [[nodiscard]] bool declares_variables() const noexcept;
  /// `complex` for a table with imaginary parts, and for the imaginary unit beside a decimal or in a file of PHCpack;
  /// else `real` if a decimal occurs; else `rational` if `/`, a negative power or a function does; else `integer`.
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

/// What is to be done with some texts. It decides whether a constant that is not evaluated may act as a variable.
enum class Purpose {
  /// Sums, products and substitutions, which are right whatever its value is.
  products,
  /// Divisions, gcds, fractions and the like, which are wrong for a constant that obeys a relation, as I does.
  quotients,
  /// Compositions and inverses, which count the variables.
  maps,
};

/// What is known about a ring before its texts are seen.
struct RingRequest {
  std::optional<Domain> domain{};
  /// Names that are variables, whatever they look like.
  std::vector<std::string> variables{};
  /// Whether those are all, so that they stay variables even in a text that defines them.
  bool has_all_variables = false;
  Purpose purpose = Purpose::products;
  Truncation truncation = Truncation::none();
  /// Names that the ring is to lack, since the texts are linear equations for them.
  std::vector<std::string> unknowns{};
};

struct RingDescription {
  std::vector<std::string> variables{};
  Domain domain = Domain::integer;
  std::uint64_t modulus = 0;
  Order order = Order::lex;
  bool laurent = false;
};

/// The ring in which to read some texts together. Its variables are those that a file declares, and then the other
/// names in the order of `sort_variables`. Throws ParseError for a name that is most likely no variable: a constant
/// that would change the result, or the notation of another program, such as `xy2` and `2j`.
SUMSET_API RingDescription suggest_ring(const std::vector<Text>& texts, const RingRequest& request = {});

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
