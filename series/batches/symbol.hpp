#pragma once

#include "series/batches/program.hpp"
#include "series/functions/constants.hpp"

namespace sumset::detail {

/// A number of each member of a batch. Computing with it writes instructions, so the formulas for the constants of a
/// recurrence serve batches unchanged.
struct Symbol {
  /// The same for all members.
  Symbol(Program& own_program, double literal) : program(&own_program), value{literal, 0} {}
  /// What a row holds.
  Symbol(Program& own_program, Program::Rows own_rows, size_t offset = 0)
      : program(&own_program), rows(std::move(own_rows)), value{1, static_cast<u32>(*rows + offset)} {}

  [[nodiscard]] bool is_literal() const { return value.row == 0; }
  [[nodiscard]] bool is_one() const { return is_literal() && value.times == 1; }
  [[nodiscard]] Symbol times(double literal) const {
    Symbol multiple = *this;
    multiple.value.times *= literal;
    return multiple;
  }

  Program* program;
  Program::Rows rows;
  gpu::RowMultiple value;
};

inline Symbol operator-(const Symbol& a) { return a.times(-1); }
Symbol operator+(const Symbol& a, const Symbol& b);
inline Symbol operator-(const Symbol& a, const Symbol& b) { return a + -b; }
Symbol operator*(const Symbol& a, const Symbol& b);
Symbol operator/(const Symbol& a, const Symbol& b);
Symbol pointwise(gpu::Pointwise function, const Symbol& a, const Symbol& b);
inline Symbol pointwise(gpu::Pointwise function, const Symbol& a) { return pointwise(function, a, a); }

// A member that fails one of these checks makes the program throw.
void require_finite(const Symbol& value, const Program::Check& check);
void require_nonzero(const Symbol& value, const Program::Check& check);

// The counterparts of series/functions/constants.hpp and entire.hpp.
inline Symbol like(const Symbol& other, int value) { return {*other.program, static_cast<double>(value)}; }
Symbol value_at(Elementary function, const Symbol& at);
Symbol member_at(Elementary function, const Symbol& at, int index);
inline Symbol scale_for(const Symbol& pivot, const Symbol& result) {
  return pointwise(gpu::Pointwise::scale_for, pivot, result);
}
inline Symbol scale_if_large(const Symbol& pivot) { return pointwise(gpu::Pointwise::scale_if_large, pivot); }
inline Symbol within_reach(const Symbol& a) { return pointwise(gpu::Pointwise::within_reach, a); }
inline Symbol secant_at(Elementary cosine, const Symbol& at) {
  return like(at, 1) / pointwise(static_cast<gpu::Pointwise>(cosine), at);
}
inline void require_nonzero(const Symbol& value, Elementary function, const Symbol& /*at*/) {
  require_nonzero(value, {Program::Check::Kind::no_series, name_of(function)});
}
inline void require_floats(Elementary /*function*/, const Symbol& /*at*/) {}
inline void require_unit(const Symbol& divisor) { require_nonzero(divisor, {Program::Check::Kind::zero_divisor}); }
inline Symbol sum_of_squares(const Symbol& a, const Symbol& b) { return a * a + b * b; }
inline Symbol on_branch_of(Elementary /*function*/, const Symbol& /*at*/, const Symbol& root) { return root; }

}  // namespace sumset::detail
