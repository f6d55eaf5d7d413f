#include "io/text/print.hpp"

#include <charconv>
#include <cmath>
#include <cstring>

#include "common/numbers/decimal.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

class Printer {
 public:
  Printer(Buffer<char>& text, const PolynomialRing& ring, const Terms& f)
      : text_(text), ring_(ring), f_(f), exponents_(ring, f), magnitude_(f.coefficients.limbs) {
    for (const std::string& name : ring.variables) monomial_room_ += name.size() + max_digits(1) + 2;
  }

  void append(size_t index, bool lead) {
    const auto exponents = exponents_(index);
    const bool constant = is_zero(f_.key(index), f_.layout.words);
    char* out = append_coefficient(index, lead, constant);
    for (size_t v = 0; v < exponents.size(); ++v) {
      const u64 exponent = exponents[v];
      if (exponent == 0) continue;
      for (const char c : ring_.variables[v]) *out++ = c;
      if (exponent != 1) {
        *out++ = '^';
        out = std::to_chars(out, out + max_digits(1), exponent).ptr;
      }
      *out++ = '*';
    }
    text_.resize(out - 1 - text_.data());  // without the last '*'
  }

 private:
  /// Makes room for the term, and writes its sign.
  char* begin_term(size_t coefficient_room, bool negative, bool lead) {
    char* out = text_.extend(coefficient_room + monomial_room_ + 5);
    if (!lead) return std::copy_n(negative ? " - " : " + ", 3, out);
    *out = '-';
    return out + negative;
  }

  /// Ends with '*', unless it is a one that is left out.
  char* append_coefficient(size_t index, bool lead, bool constant) {
    const Coefficients& c = f_.coefficients;
    char* out = nullptr;
    if (ring_.arithmetic.real()) {
      out = write_double(begin_term(kMaxDoubleLength, c.real(index) < 0, lead), std::abs(c.real(index)));
    } else if (f_.denominator != 1 || !c.outliers.empty()) {
      const Rational value(c.integer(index), f_.denominator);
      const auto top = value.numerator().limbs();
      const auto bottom = value.denominator().limbs();
      out = begin_term(max_digits(top.size()) + max_digits(bottom.size()) + 1, value.sign() < 0, lead);
      if (value.denominator() == 1) return append_integer(out, top, constant);
      out = write_digits(out, top);
      *out++ = '/';
      out = write_digits(out, bottom);
    } else {
      bool negative = false;
      if (ring_.arithmetic.modular()) {
        magnitude_[0] = ring_.arithmetic.residues().from_balanced(*c.at(index));
      } else {
        negative = magnitude(magnitude_.data(), c.at(index), c.limbs);
      }
      return append_integer(begin_term(max_digits(c.limbs), negative, lead), magnitude_.limbs(), constant);
    }
    *out = '*';
    return out + 1;
  }

  static char* append_integer(char* out, std::span<const u64> limbs, bool constant) {
    if (!constant && limbs[0] == 1 && is_zero(limbs.data() + 1, limbs.size() - 1)) return out;
    out = write_digits(out, limbs);
    *out = '*';
    return out + 1;
  }

  Buffer<char>& text_;
  const PolynomialRing& ring_;
  const Terms& f_;
  ExponentReader exponents_;
  Scratch magnitude_;
  size_t monomial_room_ = 0;
};

}  // namespace

void append_terms(Buffer<char>& text, const PolynomialRing& ring, const Terms& f, size_t begin, size_t end, bool lead) {
  Printer printer(text, ring, f);
  for (size_t i = begin; i < end; ++i) printer.append(i, lead && i == begin);
}

void print_terms(const PolynomialRing& ring, const Terms& f, const std::function<bool(std::string_view)>& write) {
  if (f.empty()) write("0");
  const size_t step = 8192 / f.coefficients.limbs + 1;
  Buffer<char> text;
  for (size_t begin = 0, size = f.size(); begin < size; begin += step) {
    text.clear();
    append_terms(text, ring, f, begin, std::min(size, begin + step), begin == 0);
    if (!write({text.data(), text.size()})) return;
  }
}

}  // namespace sumset::detail
