#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/text/lines.hpp"
#include "io/text/syntax.hpp"

namespace sumset::detail {

/// Turns the rows of tables into the nodes of a syntax. Every view that it takes lies in the syntax's source.
class TableBuilder {
 public:
  explicit TableBuilder(Syntax& syntax);

  [[nodiscard]] std::string_view text() const { return out_.source.text(); }
  [[nodiscard]] size_t tables() const { return out_.polynomials.size(); }

  [[noreturn]] void fail(std::string_view where, const std::string& message) const;
  /// For a text that ends too early.
  [[noreturn]] void fail_at_end(const std::string& message) const;

  [[nodiscard]] u64 whole_number(std::string_view word) const;
  /// As C or Fortran prints it.
  [[nodiscard]] double real_number(std::string_view word) const;

  /// Names the variables x1, x2 and so on, up to that many.
  void name_variables(u64 count, std::string_view where);

  void add_term(std::string_view coefficient, std::span<const u64> exponents);
  /// Adds another term with the same monomial.
  void add_imaginary_part(std::string_view coefficient, std::span<const u64> exponents);
  /// Gives the last term a coefficient with more digits.
  void replace_coefficient(std::string_view coefficient);
  /// Makes a polynomial of the terms since the last.
  void end_table();

 private:
  Syntax& out_;
  size_t first_node_ = 0;
  size_t last_term_ = 0;
};

}  // namespace sumset::detail
