#include "series/jets/operations.hpp"

#include <algorithm>

#include "series/jets/unpacked.hpp"

namespace sumset::detail {

template <class Entry>
auto JetArithmetic<Entry>::constant(const Entry& value) -> Terms {
  Terms f;
  *f.entries.renew(1) = value;
  return f;
}

template <class Entry>
auto JetArithmetic<Entry>::variable(size_t index) const -> Terms {
  const Subspace& subspace = tables_.subspace(tables_.bit(index));
  const u32 place = subspace.product(0, subspace.position(index));
  Terms f = zeros(tables_.bit(index), place == Basis::kDropped ? 0 : 1);
  if (place != Basis::kDropped) f.entries[place] = 1;
  return f;
}

template <class Entry>
auto JetArithmetic<Entry>::zeros(u32 mask, size_t greatest) const -> Terms {
  Terms f;
  Entry* const out = shape(f, tables_.subspace(mask), mask, greatest);
  std::fill_n(out, f.entries.size(), Entry());
  return f;
}

template <class Entry>
[[gnu::noinline]] void JetArithmetic<Entry>::widen(const Terms& f, u32 mask, Terms& wide) const {
  Entry* const out = shape(wide, tables_.subspace(mask), mask, f.greatest);
  std::fill_n(out, wide.entries.size(), Entry());
  const u32* const places = tables_.embedding(f.mask, mask).data();
  const Entry* const a = f.entries.data();
#pragma GCC unroll 4
  for (size_t k = 0, size = f.entries.size(); k < size; ++k) out[places[k]] = a[k];
}

template <class Entry>
auto JetArithmetic<Entry>::parts(const Terms& f, size_t least, size_t greatest) const -> Terms {
  greatest = std::min<size_t>(greatest, f.greatest);
  Terms some = zeros(f.mask, least > greatest ? 0 : greatest);
  if (least <= greatest) {
    const size_t begin = tables_.subspace(f.mask).start(least);
    std::copy(f.entries.data() + begin, f.entries.data() + some.entries.size(), some.entries.data() + begin);
  }
  return some;
}

template <class Entry>
bool JetArithmetic<Entry>::equal(const Terms& f, const Terms& g) const {
  const InSubspace a(*this, f, f.mask | g.mask);
  const InSubspace b(*this, g, f.mask | g.mask);
  const auto entry = [](const Terms& h, size_t k) { return k < h.entries.size() ? h.entries[k] : Entry(); };
  for (size_t k = 0; k < std::max(a->entries.size(), b->entries.size()); ++k) {
    if (entry(*a, k) != entry(*b, k)) return false;
  }
  return true;
}

template <class Entry>
[[gnu::flatten]] auto JetArithmetic<Entry>::sum_of_any(const Terms& f, const Terms& g, bool subtract) const -> Terms {
  Terms h;
  h.mask = f.mask | g.mask;
  h.greatest = std::max(f.greatest, g.greatest);
  const InSubspace first(*this, f, h.mask);
  const InSubspace second(*this, g, h.mask);
  const Entry* const a = first->entries.data();
  const Entry* const b = second->entries.data();
  const size_t a_size = first->entries.size();
  const size_t b_size = second->entries.size();
  Entry* const out = h.entries.renew(std::max(a_size, b_size));
  if (subtract) {
    assign_entries(out, 0, std::min(a_size, b_size), [=](size_t k) { return a[k] - b[k]; });
    assign_entries(out, a_size, b_size, [=](size_t k) { return Entry() - b[k]; });
  } else {
    assign_entries(out, 0, std::min(a_size, b_size), [=](size_t k) { return a[k] + b[k]; });
    if (a_size < b_size) std::copy(b + a_size, b + b_size, out + a_size);
  }
  if (b_size < a_size) std::copy(a + b_size, a + a_size, out + b_size);
  reduce(h);
  return h;
}

template <class Entry>
void JetArithmetic<Entry>::add_to(Terms& f, const Terms& g, bool subtract) const {
  if (!Floating<Entry> || g.greatest > f.greatest || (g.mask != f.mask && g.greatest != 0)) {
    f = sum(f, g, subtract);
    return;
  }
  Entry* const a = f.entries.data();
  const Entry* const b = g.entries.data();
  subtract ? assign_entries(a, 0, g.entries.size(), [=](size_t k) { return a[k] - b[k]; })
           : assign_entries(a, 0, g.entries.size(), [=](size_t k) { return a[k] + b[k]; });
}

template <class Entry>
auto JetArithmetic<Entry>::divided(const Terms& f, const Entry& c) const -> Terms {
  if (c == Entry()) throw DivisionByZero();
  if constexpr (Floating<Entry>) {
    return shaped_like(f, [c, a = f.entries.data()](size_t k) { return over(a[k], c); });
  } else {
    return scaled(f, tables_.arithmetic.divide(tables_.arithmetic.one(), number_of(c)).exact);
  }
}

template <class Entry>
[[gnu::flatten]] auto JetArithmetic<Entry>::product_of_any(const Terms& f, const Terms& g, size_t top) const -> Terms {
  if (top == kAllDegrees && (f.greatest == 0 || g.greatest == 0))
    return f.greatest == 0 ? scaled(g, f.entries[0]) : scaled(f, g.entries[0]);
  if constexpr (std::is_same_v<Entry, Rational>) {
    // In whole numbers, each entry takes one gcd and not four.
    std::array<Terms, 2> whole;
    const std::array below{clear_denominators(f, whole[0]), clear_denominators(g, whole[1])};
    Terms h = product_of_series(below[0] == 1 ? f : whole[0], below[1] == 1 ? g : whole[1], top);
    if (const Integer both = below[0] * below[1]; both != 1) {
      for (size_t k = 0; k < h.entries.size(); poll_stop(++k)) h.entries[k] = Rational(h.entries[k].numerator(), both);
    }
    return h;
  }
  return product_of_series(f, g, top);
}

template <class Entry>
[[gnu::flatten, gnu::noinline]] auto JetArithmetic<Entry>::product_of_series(const Terms& f, const Terms& g,
                                                                             size_t top) const -> Terms {
  const u32 mask = f.mask | g.mask;
  const Subspace& subspace = tables_.subspace(mask);
  // The first factor has no fewer entries.
  const InSubspace first(*this, f.greatest >= g.greatest ? f : g, mask);
  const InSubspace second(*this, f.greatest >= g.greatest ? g : f, mask);
  const Entry* const a = first->entries.data();
  const Entry* const b = second->entries.data();
  const size_t greatest = std::min({top, subspace.top_degree(), size_t{f.greatest} + g.greatest});

  Terms h;
  Entry* const out = shape(h, subspace, mask, greatest);
  const size_t size = h.entries.size();
  const size_t a_size = std::min(size, first->entries.size());
  const size_t b_size = std::min(size, second->entries.size());
  assign_entries(out, 0, b_size, [a, b, a0 = a[0], b0 = b[0]](size_t k) { return times(a0, b[k]) + times(b0, a[k]); });
  out[0] = times(a[0], b[0]);
  if (b_size < size) {
    assign_entries(out, b_size, a_size, [a, b0 = b[0]](size_t k) { return times(b0, a[k]); });
    std::fill(out + a_size, out + size, Entry());
  }
  if (greatest >= 2) {
    Factor<Entry> x;
    Factor<Entry> y;
    x.entries = a;
    y.entries = b;
    x.degrees = degrees_of(subspace, *first);
    y.degrees = a == b ? x.degrees : degrees_of(subspace, *second);
    const Degrees reached{x.degrees.least + y.degrees.least,
                          std::min(greatest, x.degrees.greatest + y.degrees.greatest)};
    if (!x.degrees.empty() && !y.degrees.empty() && !reached.empty())
      Factor<Entry>::add_inner(subspace, reached, x, a == b ? x : y, 1, out);
  }
  reduce(h);
  return h;
}

template <class Entry>
auto JetArithmetic<Entry>::derivative(const Terms& f, size_t variable, size_t top) const -> Terms {
  const Subspace& subspace = tables_.subspace(f.mask);
  const u32 position = subspace.position(variable);
  const bool depends = f.greatest != 0 && position != Basis::kDropped;
  Terms h;
  Entry* const out = shape(h, subspace, f.mask, depends ? std::min<size_t>(f.greatest - 1, top) : 0);
  out[0] = Entry();
  if (depends) {
    const u32* const higher = subspace.times(position);
    const u32* const exponents = subspace.exponents(position);
    const Entry* const a = f.entries.data();
    const size_t size = h.entries.size();
    if (tables_.is_total_degree) {
      // Gathering into wide vectors takes longer than this.
      assign_few(out, 0, size, [=](size_t k) { return times_count(a[higher[k]], exponents[k] + 1); });
    } else {
      for (size_t k = 0; k < size; ++k)
        out[k] = higher[k] == Basis::kDropped ? Entry() : times_count(a[higher[k]], exponents[k] + 1);
    }
    reduce(h);
  }
  return h;
}

template <class Entry>
auto JetArithmetic<Entry>::integral(const Terms& f, size_t variable) const -> Terms {
  const u32 mask = f.mask | tables_.bit(variable);
  const Subspace& subspace = tables_.subspace(mask);
  const InSubspace wide(*this, f, mask);
  const u32* const higher = subspace.times(subspace.position(variable));
  const u32* const exponents = subspace.exponents(subspace.position(variable));
  Terms h = zeros(mask, std::min<size_t>(f.greatest + 1, subspace.top_degree()));
  for (size_t k = 0; k < wide->entries.size(); ++k) {
    if (higher[k] != Basis::kDropped && wide->entries[k] != Entry())
      h.entries[higher[k]] = over_count(tables_.arithmetic, wide->entries[k], exponents[k] + 1);
  }
  return h;
}

// The monomials that differ only in that variable lie on a line, and are a polynomial in it alone.
template <class Entry>
void JetArithmetic<Entry>::substitute_affine(Terms& f, size_t variable, const Entry& slope, const Entry& offset) const {
  const Subspace& subspace = tables_.subspace(f.mask);
  if (f.greatest == 0 || subspace.position(variable) == Basis::kDropped) return;
  const u32* const higher = subspace.times(subspace.position(variable));
  const Buffer<u32>& heads = subspace.free_of(subspace.position(variable));
  Entry* const entries = f.entries.data();
  const size_t size = f.entries.size();
  SmallArray<Entry, 512> powers;
  powers.renew(f.greatest + 1)[0] = 1;
  const bool is_number = slope == Entry();
  for (size_t e = 1; e <= f.greatest && !is_number; ++e) {
    powers[e] = times(powers[e - 1], slope);
    reduce_entries(tables_.arithmetic, &powers[e], 1);
  }
  SmallArray<Entry, 512> line;
  line.renew(f.greatest + 1);
  for (size_t h = 0, end = subspace.start(f.greatest); h < heads.size() && heads[h] < end; ++h) {
    if (!Native<Entry> || f.greatest > 64 || h % 4096 == 4095) poll_stop();
    size_t length = 0;
    for (size_t k = heads[h]; k < size; k = higher[k]) line[length++] = std::exchange(entries[k], Entry());
    if (is_number) {
      Entry sum = line[length - 1];
      for (size_t e = length - 1; e-- != 0;) sum = times(sum, offset) + line[e];
      entries[heads[h]] = std::move(sum);
      continue;
    }
    // Ruffini's rule. In this order of the passes, the steps of one do not wait for each other.
    for (size_t first = offset == Entry() ? 0 : length - 1; first-- != 0;) {
      for (size_t e = first; e + 1 < length; ++e) add_product(line[e], offset, line[e + 1]);
    }
    for (size_t k = heads[h], e = 0; e < length; k = higher[k], ++e) entries[k] = times(line[e], powers[e]);
  }
  reduce(f);
}

// Horner's rule: each monomial's sum goes to its parent.
template <class Entry>
Entry JetArithmetic<Entry>::value(const Terms& f, const Entry* point) const {
  const Subspace& subspace = tables_.subspace(f.mask);
  SmallArray<Entry, 2048> sums;
  sums.renew(f.entries.size())[0] = f.entries[0];  // apart, so that the compiler sees that there is one
  std::copy_n(f.entries.data() + 1, f.entries.size() - 1, sums.data() + 1);
  for (size_t k = sums.size(); --k != 0;) {
    poll_stop(k);
    reduce_entries(tables_.arithmetic, &sums[k], 1);
    add_product(sums[subspace.parent(k)], sums[k], point[subspace.variables()[subspace.first_variable(k)]]);
  }
  reduce_entries(tables_.arithmetic, sums.data(), 1);
  return sums[0];
}

#define SUMSET_INSTANTIATE(Entry) template class JetArithmetic<Entry>;
SUMSET_FOR_EACH_ENTRY(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
