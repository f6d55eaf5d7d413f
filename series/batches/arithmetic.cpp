#include "series/batches/arithmetic.hpp"

namespace sumset::detail {

using Opcode = gpu::Instruction::Code;

BatchArithmetic::Sum::Sum(const BatchArithmetic& jets, const JetRows& out, size_t least, size_t greatest)
    : jets_(jets),
      degree_(least),
      first_(jets.basis_.start(least)),
      pending_{
          .code = Opcode::combine, .out = out.row(first_), .rows = static_cast<u32>(jets.size(greatest) - first_)} {}

void BatchArithmetic::Sum::add(const gpu::RowMultiple& factor, const JetRows& x) {
  if (x.greatest < degree_) return;
  const bool is_first = pending_.terms++ == 0;
  (is_first ? pending_.a : pending_.b) = factor;
  (is_first ? pending_.x : pending_.y) = x.row(first_);
}

void BatchArithmetic::Sum::add(const gpu::RowMultiple& factor, const JetRows& x, const JetRows& y) {
  const size_t n = degree_;
  const JetRows& left = x.greatest <= y.greatest ? x : y;
  const JetRows& right = x.greatest <= y.greatest ? y : x;
  if (n < 2 || left.greatest == 0 || left.greatest + right.greatest < n) return;
  // For the lower monomial of a pair: the degree below the least that the other factor can complete, and the greatest.
  const auto below_least = [n](const JetRows& other) {
    return static_cast<u32>(n - 1 - std::min(other.greatest, n - 1));
  };
  const auto end = static_cast<u32>(std::min(left.greatest, n / 2));
  const bool is_square = left.row() == right.row() && left.greatest == right.greatest;
  const u32 both = is_square ? end : std::min(below_least(left), end);
  pending_.c = factor;
  pending_.inner = {static_cast<u32>(n), left.row(), right.row(), n % 2 == 0 && n / 2 <= left.greatest,
                    below_least(right),  both,       end,         is_square};
  jets_.program_.add(pending_, 2.0 * static_cast<double>(jets_.basis_.products(n).pairs.size()));
  is_begun_ = true;
  pending_ = {
      .code = Opcode::combine, .out = pending_.out, .rows = pending_.rows, .terms = 1, .x = pending_.out, .a = {1, 0}};
}

bool BatchArithmetic::Sum::finish() {
  if (!is_begun_) jets_.program_.add(pending_);
  return pending_.terms != 0;
}

JetRows BatchArithmetic::constant(const Symbol& c) const {
  JetRows f = room(0);
  program_.add({.code = Opcode::combine, .out = f.row(), .terms = 1, .x = 0, .a = c.value});
  return f;
}

JetRows BatchArithmetic::spread(std::span<const double> entries, size_t greatest) const {
  JetRows f = room(greatest);
  program_.add({.code = Opcode::spread, .out = f.row(), .rows = size(greatest), .x = program_.add_constants(entries)});
  return f;
}

JetRows BatchArithmetic::load(const gpu::Strided& array, size_t greatest) const {
  JetRows f = room(greatest);
  program_.add({.code = Opcode::load, .out = f.row(), .rows = size(greatest), .y = program_.add_array(array)});
  return f;
}

void BatchArithmetic::store(const gpu::Strided& array, const JetRows& f, size_t greatest) const {
  JetRows all = f;
  if (greatest > f.greatest) {
    all = room(greatest);
    Sum known(*this, all, 0, f.greatest);
    known.add({1, 0}, f);
    known.finish();
    Sum(*this, all, f.greatest + 1, greatest).finish();
  }
  program_.add({.code = Opcode::store, .out = all.row(), .rows = size(greatest), .y = program_.add_array(array)});
}

JetRows BatchArithmetic::combination(const Symbol& a, const JetRows& f, const Symbol& b, const JetRows& g) const {
  const size_t common = std::min(f.greatest, g.greatest);
  JetRows h = room(std::max(f.greatest, g.greatest));
  for (Sum part : {Sum(*this, h, 0, common), Sum(*this, h, common + 1, h.greatest)}) {
    part.add(a.value, f);
    part.add(b.value, g);
    part.finish();
  }
  return h;
}

JetRows BatchArithmetic::scaled(const JetRows& f, const Symbol& c) const {
  if (c.is_one()) return f;
  JetRows h = room(f.greatest);
  program_.add(
      {.code = Opcode::combine, .out = h.row(), .rows = size(f.greatest), .terms = 1, .x = f.row(), .a = c.value});
  return h;
}

JetRows BatchArithmetic::divided(const JetRows& f, const Symbol& c) const {
  JetRows h = room(f.greatest);
  program_.add({.code = Opcode::divide, .out = h.row(), .rows = size(f.greatest), .x = f.row(), .a = c.value});
  return h;
}

JetRows BatchArithmetic::parts(const JetRows& f, size_t least, size_t greatest) const {
  greatest = std::min(greatest, f.greatest);
  if (least > greatest) return constant(literal(0));
  if (least == 0) return {f.rows, greatest};
  JetRows h = room(greatest);
  Sum(*this, h, 0, least - 1).finish();
  Sum kept(*this, h, least, greatest);
  kept.add({1, 0}, f);
  kept.finish();
  return h;
}

JetRows BatchArithmetic::product(const JetRows& f, const JetRows& g, size_t top) const {
  if (f.greatest == 0) return scaled(parts(g, 0, top), coefficient(f));
  if (g.greatest == 0) return scaled(parts(f, 0, top), coefficient(g));
  JetRows h = room(std::min({top, basis_.top_degree(), f.greatest + g.greatest}));
  for (size_t n = 0; n <= h.greatest; ++n) {
    Sum part(*this, h, n, n);
    const bool is_square = f.row() == g.row() && f.greatest == g.greatest;
    part.add({is_square && n != 0 ? 2.0 : 1.0, g.row()}, f);
    if (!is_square && n != 0) part.add({1, f.row()}, g);
    part.add({1, 0}, f, g);
    part.finish();
  }
  return h;
}

JetRows BatchArithmetic::calculus(const JetRows& f, size_t variable, bool up) const {
  if (!up && f.greatest == 0) return constant(literal(0));
  JetRows h = room(up ? std::min(f.greatest + 1, basis_.top_degree()) : f.greatest - 1);
  const u32* const sources = up ? basis_.over(variable) : basis_.times(variable);
  const u32* const exponents = basis_.exponents(variable);
  std::vector<double> entries;
  for (size_t k = 0; k < size(h.greatest); ++k) {
    const bool has_source = sources[k] < size(f.greatest);
    const double exponent = exponents[k];
    entries.insert(entries.end(), {has_source ? sources[k] : 0.0,
                                   !has_source ? 0
                                   : up        ? 1
                                               : exponent + 1,
                                   up ? exponent : 1});
  }
  program_.add({.code = Opcode::gather,
                .out = h.row(),
                .rows = size(h.greatest),
                .x = f.row(),
                .y = program_.add_constants(entries)});
  return h;
}

}  // namespace sumset::detail
