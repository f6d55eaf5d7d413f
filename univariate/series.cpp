#include "univariate/series.hpp"

#include <numeric>

#include "common/base/isa.hpp"
#include "common/execution/passes.hpp"
#include "cpu/rows/rows.hpp"

namespace sumset::detail {
namespace {

/// Replaces each of `count` residues by the one of `from` less itself; past the end of `from`, by its negative.
void subtract_from(const Residues& m, u64* values, size_t count, DenseView from) {
  in_pieces(count, [=](size_t begin, size_t end) {
    vectorised([=] {
      const size_t middle = std::clamp(from.size(), begin, end);
      for (size_t i = begin; i < middle; ++i) values[i] = m.subtract(from[i], values[i]);
      for (size_t i = middle; i < end; ++i) values[i] = m.negate(values[i]);
    });
  });
}

}  // namespace

bool ResidueSeries::is_short(size_t products) const {
  return products <= (multiply_ ? 0 : has_vector_rows(FiniteField(m_)) ? 40 : 160);
}

void ResidueSeries::report(size_t done, size_t all) const {
  if (!multiply_) execution_.progress(static_cast<double>(done) / static_cast<double>(all));
}

Buffer<u64> ResidueSeries::product(DenseView a, DenseView b, size_t from, size_t to) const {
  poll_stop();
  Buffer<u64> out(to - from);
  multiply_ ? multiply_(out.data(), a, b, from, to) : multiply_arrays(m_, out.data(), a, b, from, to);
  return out;
}

// If f g = 1 + e, where e begins at the end of g, then g - g e is right twice as far.
void ResidueSeries::improve_inverse(Buffer<u64>& g, DenseView f, size_t to) const {
  const size_t from = g.size();
  if (to == from) return;
  if (from == 0 || is_short(std::min(to / 2, f.size()))) {
    const u64 one = 1;
    return divide_arrays(m_, g.renew(to), {&one, 1}, f, to);
  }
  Buffer<u64> more = product(g, product(f, g, from, to), 0, to - from);
  subtract_from(m_, more.data(), more.size(), {});
  g.append(more.data(), more.size());
}

Buffer<u64> ResidueSeries::inverse(DenseView f, size_t precision) const {
  Buffer<u64> g;
  g.reserve(precision);
  // Steps that a later one would do over again are left out.
  for_each_doubling(precision, [&](size_t from, size_t to) {
    if (is_short(std::min(to / 2, f.size()))) return;
    improve_inverse(g, f, from);
    improve_inverse(g, f, to);
  });
  improve_inverse(g, f, precision);
  return g;
}

// One block after another, each from the inverse to a block's length. There are two, or as many as are no shorter than
// the divisor.
Buffer<u64> ResidueSeries::quotient(DenseView f, DenseView g, size_t precision) const {
  constexpr size_t kLeastBlock = 1024;
  Buffer<u64> q;
  if (is_short(std::min(precision / 2, g.size()))) {
    divide_arrays(m_, q.renew(precision), f, g, precision);
    return q;
  }
  const size_t length = std::min(ceil_div(precision, 2), std::max(g.size(), kLeastBlock));
  const Buffer<u64> reciprocal = inverse(g, length);
  q.reserve(precision);
  for (size_t from = 0; from < precision; from += length) {
    report(from + length, precision + length);
    const size_t to = std::min(from + length, precision);
    Buffer<u64> rest = product(g, q, from, to);
    subtract_from(m_, rest.data(), rest.size(), f.subspan(std::min(from, f.size())));
    q.append(product(reciprocal, rest, 0, to - from).data(), to - from);
  }
  return q;
}

Buffer<u64> ResidueSeries::log(DenseView f, size_t precision) const {
  const Buffer<u64> table = reciprocals(precision);
  Buffer<u64> g = quotient(derived(f), f, precision);
  scale_each(g, table.data());
  return g;
}

// With h = 1/g to half the precision, the error f - log g has the derivation h (g df - dg), and g df - dg begins where
// g ends.
Buffer<u64> ResidueSeries::exp(DenseView f, size_t precision) const {
  const Buffer<u64> table = reciprocals(precision);
  const Buffer<u64> df = derived(f);
  Buffer<u64> g(1, 1);
  Buffer<u64> h;
  for_each_doubling(precision, [&](size_t from, size_t to) {
    improve_inverse(h, g, from);
    Buffer<u64> error = product(h, product(g, df, from, to), 0, to - from);
    scale_each(error, &table[from]);
    g.append(product(g, error, 0, to - from).data(), to - from);
    report(to, precision);
  });
  return g;
}

Buffer<u64> ResidueSeries::derived(DenseView f) const {
  Buffer<u64> df(f.size());
  in_pieces(f.size(), [m = m_, f, out = df.data()](size_t begin, size_t end) {
    for (size_t k = begin; k < end; ++k) out[k] = m.multiply(f[k], k);
  });
  return df;
}

void ResidueSeries::scale_each(Buffer<u64>& f, const u64* factors) const {
  in_pieces(f.size(), [m = m_, factors, own = f.data()](size_t begin, size_t end) {
    for (size_t k = begin; k < end; ++k) own[k] = m.multiply(own[k], factors[k]);
  });
}

Buffer<u64> ResidueSeries::reciprocals(size_t precision) const {
  Buffer<u64> table(precision, 1);
  std::iota(table.begin() + 1, table.end(), 1);
  m_.require_inverses(table);
  return table;
}

}  // namespace sumset::detail
