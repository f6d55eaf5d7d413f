#include "series/batches/symbol.hpp"

namespace sumset::detail {
namespace {

using Code = gpu::Instruction::Code;

Symbol computed(Program& program, gpu::Instruction instruction) {
  Symbol result(program, program.take(1));
  instruction.out = result.value.row;
  program.add(instruction);
  return result;
}

}  // namespace

Symbol operator+(const Symbol& a, const Symbol& b) {
  if (a.value.row == b.value.row) {
    Symbol sum = a;
    sum.value.times += b.value.times;
    return sum;
  }
  return computed(*a.program, {.code = Code::combine,
                               .terms = 2,
                               .x = a.value.row,
                               .y = b.value.row,
                               .a = {a.value.times, 0},
                               .b = {b.value.times, 0}});
}

Symbol operator*(const Symbol& a, const Symbol& b) {
  if (a.is_literal()) return b.times(a.value.times);
  if (b.is_literal()) return a.times(b.value.times);
  return computed(*a.program, {.code = Code::combine, .terms = 1, .x = b.value.row, .a = a.times(b.value.times).value});
}

Symbol operator/(const Symbol& a, const Symbol& b) {
  if (b.is_literal()) return a.times(1 / b.value.times);
  return computed(*a.program, {.code = Code::divide, .x = a.value.row, .a = b.value}).times(a.value.times);
}

Symbol pointwise(gpu::Pointwise function, const Symbol& a, const Symbol& b) {
  return computed(*a.program, {.code = Code::pointwise, .x = static_cast<u32>(function), .a = a.value, .b = b.value});
}

// A multiple is by a small number other than zero, so the row itself can be looked at.
void require_finite(const Symbol& value, const Program::Check& check) {
  value.program->add({.code = Code::require_finite, .x = value.value.row, .y = value.program->add_check(check)});
}

void require_nonzero(const Symbol& value, const Program::Check& check) {
  value.program->add({.code = Code::require_nonzero, .x = value.value.row, .y = value.program->add_check(check)});
}

Symbol member_at(Elementary function, const Symbol& at, int index) {
  Symbol value = pointwise(static_cast<gpu::Pointwise>(function), at, like(at, index));
  require_finite(value, {Program::Check::Kind::no_series, name_of(function)});
  return value;
}

Symbol value_at(Elementary function, const Symbol& at) {
  if (at.is_literal()) return {*at.program, value_at(function, at.value.times)};
  Symbol value = pointwise(static_cast<gpu::Pointwise>(function), at);
  require_finite(value, {Program::Check::Kind::no_series, name_of(function)});
  return value;
}

}  // namespace sumset::detail
