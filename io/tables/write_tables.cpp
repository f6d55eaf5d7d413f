#include <charconv>
#include <cstdio>
#include <numeric>
#include <ostream>
#include <sumset/error.hpp>

#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"
#include "io/tables/tables.hpp"

namespace sumset::detail {
namespace {

// The columns of an exponent hold no more.
constexpr u64 kLargestExponent = 99;

struct Row {
  u64 degree;
  std::vector<u64> exponents;
  double coefficient;
  double imaginary;
};

/// By ascending degree, and within one in descending lex order. All checks come before anything is written.
std::vector<std::vector<Row>> rows_of(const PolynomialRing& ring, std::span<const Value* const> polynomials) {
  if (ring.arithmetic.characteristic() != 0) throw InputError("a table holds doubles, and residues are none");
  std::vector<std::vector<Row>> tables;
  for (const Value* f : polynomials) {
    refuse_negative_exponents(*f, "a table");
    std::vector<Row>& rows = tables.emplace_back();
    ExponentReader exponents(ring, *f);
    for (size_t i = 0; i < f->size(); ++i) {
      const auto term = exponents(i);
      const Number coefficient = coefficient_at(ring, *f, i);
      const double value = ring.arithmetic.to_double(coefficient);
      if (!std::isfinite(value)) throw_overflow();
      if (std::any_of(term.begin(), term.end(), [](u64 e) { return e > kLargestExponent; }))
        throw ResourceError("the limit for an exponent in a table is 99");
      rows.push_back(
          {std::accumulate(term.begin(), term.end(), u64{0}), {term.begin(), term.end()}, value, coefficient.imag});
    }
    std::sort(rows.begin(), rows.end(), [](const Row& a, const Row& b) {
      return std::tie(a.degree, b.exponents) < std::tie(b.degree, a.exponents);
    });
  }
  return tables;
}

template <class... Values>
void print(std::ostream& out, const char* format, Values... values) {
  std::array<char, 100> text{};
  out.write(text.data(), std::snprintf(text.data(), text.size(), format, values...));
}

/// As printf's %e, but with a point in every locale.
std::string scientific(double value, int decimals, char letter) {
  std::array<char, 32> text{};
  char* end = std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::scientific, decimals).ptr;
  std::replace(text.data(), end, 'e', letter);
  return {text.data(), end};
}

bool has_imaginary_part(const std::vector<std::vector<Row>>& tables) {
  return std::any_of(tables.begin(), tables.end(), [](const std::vector<Row>& rows) {
    return std::any_of(rows.begin(), rows.end(), [](const Row& row) { return row.imaginary != 0; });
  });
}

/// Only PTC's present layout has imaginary parts.
void write_complex_ptc(std::ostream& out, const std::vector<std::vector<Row>>& tables, size_t variables, u64 order) {
  const auto write_row = [&](i64 first, const Row& row) {
    print(out, "%4ld %24s %24s   ", first, scientific(row.coefficient, 16, 'E').c_str(),
          scientific(row.imaginary, 16, 'E').c_str());
    for (const u64 exponent : row.exponents) print(out, "%3zu", exponent);
    out << '\n';
  };
  const Row zero{0, std::vector<u64>(variables), 0, 0};
  print(out, "%12zu  Dimensional TPSA/DA map \n", tables.size());
  for (const std::vector<Row>& rows : tables) {
    print(out, "\n          1, NO = %4zu, NV = %4zu, INA = %4zu\n", order, variables, &rows - tables.data() + 1);
    out << ' ' << std::string(45, '*') << "\n\n    I  COEFFICIENT          ORDER   EXPONENTS\n";
    print(out, "      NO = %5zu      NV = %5zu\n", order, variables);
    for (const Row& row : rows) write_row(static_cast<i64>(row.degree), row);
    if (rows.empty()) write_row(0, zero);
    write_row(-static_cast<i64>(std::max<size_t>(rows.size(), 1)), zero);
  }
}

}  // namespace

void write_dace(std::ostream& out, const PolynomialRing& ring, std::span<const Value* const> polynomials) {
  const auto tables = rows_of(ring, polynomials);
  if (has_imaginary_part(tables)) throw InputError("a table of DACE is real; the format of PTC holds complex numbers");
  const bool map = tables.size() != 1;
  if (map) print(out, "[[[ %zu vector\n", tables.size());
  for (const std::vector<Row>& rows : tables) {
    out << (rows.empty() ? "        ALL COEFFICIENTS ZERO\n" : "     I  COEFFICIENT              ORDER EXPONENTS\n");
    for (const Row& row : rows) {
      print(out, "%6zu  %24s%4zu ", &row - rows.data() + 1, scientific(row.coefficient, 16, 'e').c_str(), row.degree);
      for (const u64 exponent : row.exponents) print(out, "%3zu", exponent);
      out << '\n';
    }
    out << std::string(48, '-') << (map ? "\n\n" : "\n");
  }
  if (map) out << "]]]\n";
}

void write_ptc(std::ostream& out, const PolynomialRing& ring, std::span<const Value* const> polynomials) {
  const auto tables = rows_of(ring, polynomials);
  u64 order = 1;
  for (const std::vector<Row>& rows : tables) order = std::max(order, rows.empty() ? 0 : rows.back().degree);
  if (has_imaginary_part(tables)) return write_complex_ptc(out, tables, ring.size(), order);
  for (const std::vector<Row>& rows : tables) {
    print(out, "\n etall    1, NO = %4zu, NV = %4zu, INA = %4zu\n", order, ring.size(), &rows - tables.data() + 1);
    out << ' ' << std::string(45, '*')
        << (rows.empty() ? "\n\n   ALL COMPONENTS ZERO \n" : "\n\n    I  COEFFICIENT          ORDER   EXPONENTS\n");
    for (const Row& row : rows) {
      print(out, "%6zu  %20s%5zu    ", &row - rows.data() + 1, scientific(row.coefficient, 12, 'E').c_str(),
            row.degree);
      for (size_t v = 0; v < row.exponents.size(); ++v)
        print(out, v != 0 && v % 2 == 0 ? " %2zu" : "%2zu", row.exponents[v]);
      print(out, "\n%24s\n", scientific(row.coefficient, 16, 'E').c_str());
    }
    out << std::string(38, ' ') << '\n';
  }
}

}  // namespace sumset::detail
