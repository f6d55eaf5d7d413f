#pragma once

#include <cmath>
#include <cstring>

#include "common/numbers/families.hpp"
#include "gpu/kernels/atomics.cuh"
#include "gpu/kernels/batch_program.hpp"

// What the instructions of a batch's program do, for a device and for the host's vectors alike.
//
// An `Arena` gives the rows of one member as doubles, or those of several as packs:
//
//     all(x), get(row), set(row, value)
//     factor(row, scaled)             a coefficient of the jet at `row`, by a `MonomialPair`'s number
//     load(array, r), store(array, r, value)
//     each(a, b, function)            applies a function of two doubles
//     require(value, holds, check)
namespace sumset::detail::gpu::SUMSET_BUILD {

SUMSET_DEVICE double fused(double a, double b, double c) { return std::fma(a, b, c); }

// It has no branch, so that the host's compiler can put it into vectors.
SUMSET_DEVICE double scale_near_one(double pivot, double result) {
  const auto exponent = [](double x) {
    u64 word = 0;
    memcpy(&word, &x, sizeof word);
    return static_cast<i64>(word >> 52 & 0x7ff) - 1023;
  };
  const auto is_far = [&](double x) { return (x != 0) & (static_cast<u64>(exponent(x) + 200) > 400); };
  const i64 wanted = (is_far(pivot) | is_far(result)) ? -exponent(pivot) : 0;
  const u64 word = static_cast<u64>(1023 + (wanted > 999 ? 999 : wanted < -999 ? -999 : wanted)) << 52;
  double scale = 0;
  memcpy(&scale, &word, sizeof scale);
  return scale;
}

template <class Use>
SUMSET_DEVICE void with_function(Pointwise function, Use use) {
  switch (function) {
#define SUMSET_CASE(name, description) \
  case Pointwise::name: return use([](double a, double /*b*/) { return std::name(a); });
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CASE)
#undef SUMSET_CASE
#define SUMSET_CASE(name, description) case Pointwise::name:
    SUMSET_FOR_EACH_ENTIRE(SUMSET_CASE)
    SUMSET_FOR_EACH_BESSEL(SUMSET_CASE)
#undef SUMSET_CASE
    return use([function](double a, double b) {
      return scalar::family_member(static_cast<Elementary>(function), a, static_cast<int>(b));
    });
    case Pointwise::power: return use([](double a, double b) { return std::pow(a, b); });
    // Adding zero takes the sign from a negative zero, which a jet's coefficient does not have.
    case Pointwise::atan2: return use([](double a, double b) { return std::atan2(a + 0.0, b); });
    case Pointwise::hypot: return use([](double a, double b) { return std::hypot(a, b); });
    case Pointwise::sign: return use([](double a, double /*b*/) { return a < 0 ? -1.0 : 1.0; });
    case Pointwise::scale_for: return use([](double a, double b) { return scale_near_one(a, b); });
    case Pointwise::scale_if_large:
      return use([](double a, double /*b*/) { return std::fabs(a) < 1 ? 1 : scale_near_one(a, 1); });
    case Pointwise::within_reach: return use([](double a, double /*b*/) { return std::fabs(a) > 1000 ? 1000 : a; });
  }
}

template <class Arena>
SUMSET_DEVICE auto value_in(const Arena& arena, const RowMultiple& given) {
  const RowMultiple multiple = read_only(&given);
  return arena.all(multiple.times) * arena.get(multiple.row);
}

template <class Arena>
SUMSET_DEVICE auto inner_sum(const Arena& arena, const Instruction::Inner& in, const PairTable& table, u32 r) {
  const u32* const starts = table.starts + r * (in.degree / 2);
  u32 next = read_only(starts + in.first);
  auto sum = arena.all(0);
  auto mirrored = arena.all(0);
  if (in.first != in.both) {
    SUMSET_SHORT_LOOP
    for (const u32 end = read_only(starts + in.both); next != end; ++next) {
      const MonomialPair pair = read_only(table.pairs + next);
      sum = fused(arena.factor(in.left, pair.low), arena.factor(in.right, pair.high), sum);
    }
  }
  if (in.both != in.end) {
    SUMSET_SHORT_LOOP
    for (const u32 end = read_only(starts + in.end); next != end; ++next) {
      const MonomialPair pair = read_only(table.pairs + next);
      sum = fused(arena.factor(in.left, pair.low), arena.factor(in.right, pair.high), sum);
      mirrored = fused(arena.factor(in.left, pair.high), arena.factor(in.right, pair.low), mirrored);
    }
  }
  // A square lists only one of each two equal products.
  sum = in.is_square != 0 ? sum + sum : sum + mirrored;
  if (const u32 root = in.has_roots != 0 ? read_only(table.roots + r) : 0; root != 0)
    sum = fused(arena.factor(in.left, root), arena.factor(in.right, root), sum);
  return sum;
}

template <u32 kTerms, class Arena>
SUMSET_DEVICE void combine(const BatchProgram& program, const Instruction& in, const Arena& arena, u32 first,
                           u32 step) {
  const u32 out = in.out;
  const u32 rows = in.rows;
  const u32 x = in.x;
  const u32 y = in.y;
  const auto a = kTerms > 0 ? value_in(arena, in.a) : arena.all(0);
  const auto b = kTerms > 1 ? value_in(arena, in.b) : arena.all(0);
  const auto linear = [&](u32 r) {
    if constexpr (kTerms == 0) return arena.all(0);
    if constexpr (kTerms == 1) return a * arena.get(x + r);
    if constexpr (kTerms == 2) return fused(b, arena.get(y + r), a * arena.get(x + r));
  };
  if (in.inner.degree == 0) {
    SUMSET_SHORT_LOOP
    for (u32 r = first; r < rows; r += step) arena.set(out + r, linear(r));
    return;
  }
  const Instruction::Inner inner = read_only(&in.inner);
  const PairTable table = read_only(program.tables + inner.degree);
  const auto c = value_in(arena, in.c);
  SUMSET_SHORT_LOOP
  for (u32 r = first; r < rows; r += step) arena.set(out + r, fused(c, inner_sum(arena, inner, table, r), linear(r)));
}

/// Does an instruction for the rows `first`, `first + step` and so on.
template <class Arena>
SUMSET_DEVICE void perform(const BatchProgram& program, const Instruction& in, const Arena& arena, u32 first,
                           u32 step) {
  using Code = Instruction::Code;
  const u32 out = in.out;
  const u32 rows = in.rows;
  if (first >= rows) return;
  const auto for_rows = [&](auto body) {
    SUMSET_SHORT_LOOP
    for (u32 r = first; r < rows; r += step) body(r);
  };
  switch (in.code) {
    case Code::combine:
      if (in.terms == 2) return combine<2>(program, in, arena, first, step);
      if (in.terms == 1) return combine<1>(program, in, arena, first, step);
      return combine<0>(program, in, arena, first, step);
    case Code::spread:
      return for_rows([&, from = program.constants + in.x](u32 r) { arena.set(out + r, arena.all(from[r])); });
    case Code::load:
      return for_rows([&, array = program.arrays[in.y]](u32 r) { arena.set(out + r, arena.load(array, r)); });
    case Code::store:
      return for_rows([&, array = program.arrays[in.y]](u32 r) { arena.store(array, r, arena.get(out + r)); });
    case Code::divide:
      return for_rows([&, x = in.x, a = value_in(arena, in.a)](u32 r) { arena.set(out + r, arena.get(x + r) / a); });
    case Code::gather:
      return for_rows([&](u32 r) {
        const double* const entry = program.constants + in.y + size_t{3} * r;
        if (entry[1] == 0) return arena.set(out + r, arena.all(0));
        arena.set(out + r, arena.get(in.x + static_cast<u32>(entry[0])) * arena.all(entry[1]) / arena.all(entry[2]));
      });
    case Code::pointwise:
      return with_function(static_cast<Pointwise>(in.x),
                           [&, a = value_in(arena, in.a), b = value_in(arena, in.b)](auto function) {
                             arena.set(out, arena.each(a, b, function));
                           });
    case Code::require_finite:
      return for_rows([&](u32 r) {
        arena.require(
            arena.get(in.x + r), [](double a) { return a - a == 0; }, in.y);
      });
    case Code::require_nonzero:
      return arena.require(
          arena.get(in.x), [](double a) { return a != 0; }, in.y);
  }
}

}  // namespace sumset::detail::gpu::SUMSET_BUILD
