#pragma once

#include "series/jets/factor.hpp"

namespace sumset::detail {

/// A vector is slow to load from pieces that have just been stored, so this stores the second entry again as well.
template <class Entry>
void set_first(Entry* entries, size_t size, const Entry& first) {
  if constexpr (std::is_same_v<Entry, double>) {
    if (size > 1) {
      const VectorOf<2>::Type two{first, entries[1]};
      return (void)std::memcpy(entries, &two, sizeof two);
    }
  }
  entries[0] = first;
}

/// The coefficient of a product of variables.
template <class Entry>
Entry coefficient_of_product(const JetTables& tables, const JetTerms<Entry>& f,
                             std::initializer_list<size_t> variables) {
  const Subspace& subspace = tables.subspace(f.mask);
  u32 index = 0;
  for (const size_t v : variables) {
    if (index == Basis::kDropped || subspace.position(v) == Basis::kDropped) return Entry();
    index = subspace.product(index, subspace.position(v));
  }
  return index < f.entries.size() ? f.entries[index] : Entry();
}

/// The arithmetic of the jets of one space. A result is none of the operands.
template <class Entry>
class JetArithmetic {
 public:
  using Terms = JetTerms<Entry>;
  static constexpr size_t kAllDegrees = ~size_t{0};

  explicit JetArithmetic(const JetTables& tables) : tables_(tables) {}

  [[nodiscard]] static Terms constant(const Entry& value);
  [[nodiscard]] Terms variable(size_t index) const;
  /// Zero, with room for those variables and degrees.
  [[nodiscard]] Terms zeros(u32 mask, size_t greatest) const;
  /// The same jet, laid out for more variables.
  [[nodiscard]] Terms widened(const Terms& f, u32 mask) const {
    Terms wide;
    widen(f, mask, wide);
    return wide;
  }
  /// The terms whose degrees are in a range.
  [[nodiscard]] Terms parts(const Terms& f, size_t least, size_t greatest) const;

  [[nodiscard]] bool equal(const Terms& f, const Terms& g) const;
  [[nodiscard]] Terms sum(const Terms& f, const Terms& g, bool subtract) const {
    if (!have_one_shape(f, g)) return sum_of_any(f, g, subtract);
    const Entry* const a = f.entries.data();
    const Entry* const b = g.entries.data();
    return subtract ? shaped_like(f, [=](size_t k) { return a[k] - b[k]; })
                    : shaped_like(f, [=](size_t k) { return a[k] + b[k]; });
  }
  /// In place if there is room. After an exception f is as it was.
  void add_to(Terms& f, const Terms& g, bool subtract) const;
  /// f + c, or if `negate` c - f.
  [[nodiscard]] Terms shifted(const Terms& f, const Entry& c, bool negate) const {
    Terms h = negate ? shaped_like(f, [a = f.entries.data()](size_t k) { return Entry() - a[k]; }) : f;
    set_first(h.entries.data(), h.entries.size(), negate ? c - f.entries[0] : c + f.entries[0]);
    reduce_entries(tables_.arithmetic, h.entries.data(), 1);
    return h;
  }
  [[nodiscard]] Terms scaled(const Terms& f, const Entry& c) const {
    if (c == Entry()) return constant(times(f.entries[0], c));
    return shaped_like(f, [c, a = f.entries.data()](size_t k) { return times(a[k], c); });
  }
  /// Throws MathError if the ring cannot divide by c.
  [[nodiscard]] Terms divided(const Terms& f, const Entry& c) const;
  /// This and the next go up to the degree `top`.
  [[nodiscard]] Terms product(const Terms& f, const Terms& g, size_t top = kAllDegrees) const {
    if (tables_.whole.top_degree() != 1 || top == 0 || !have_one_shape(f, g)) return product_of_any(f, g, top);
    // The first order is how derivatives are mostly taken, and leaves no time for anything else.
    const Entry* const a = f.entries.data();
    const Entry* const b = g.entries.data();
    return with_constant(times(a[0], b[0]), f,
                         [=, a0 = a[0], b0 = b[0]](size_t k) { return times(a0, b[k]) + times(b0, a[k]); });
  }
  [[nodiscard]] Terms derivative(const Terms& f, size_t variable, size_t top = kAllDegrees) const;
  [[nodiscard]] Terms integral(const Terms& f, size_t variable) const;
  /// Replaces a variable x by `slope` x + `offset`. Nothing is truncated by that.
  void substitute_affine(Terms& f, size_t variable, const Entry& slope, const Entry& offset) const;
  /// At a point with a coordinate for each variable of the ring.
  [[nodiscard]] Entry value(const Terms& f, const Entry* point) const;

  [[nodiscard]] const JetTables& tables() const { return tables_; }

  /// Sets the shape of a result, whose entries are left for the caller to set.
  static Entry* shape(Terms& f, const Subspace& subspace, u32 mask, size_t greatest) {
    f.greatest = static_cast<u32>(greatest);
    f.mask = greatest == 0 ? 0 : mask;
    return f.entries.renew(subspace.start(greatest + 1));
  }

  /// A jet in the subspace for a mask that covers its own. That takes a copy only if the two differ.
  class InSubspace {
   public:
    InSubspace(const JetArithmetic& arithmetic, const Terms& f, u32 mask) : terms_(&f) {
      if (f.mask == mask || f.greatest == 0) return;
      arithmetic.widen(f, mask, copy_);
      terms_ = &copy_;
    }
    InSubspace(const InSubspace&) = delete;
    InSubspace& operator=(const InSubspace&) = delete;
    const Terms& operator*() const { return *terms_; }
    const Terms* operator->() const { return terms_; }

   private:
    const Terms* terms_;
    Terms copy_;
  };

 protected:
  static bool have_one_shape(const Terms& f, const Terms& g) { return f.mask == g.mask && f.greatest == g.greatest; }

  /// A jet of the shape of f, whose entry k is `operation(k)`.
  template <class Operation>
  [[nodiscard]] Terms shaped_like(const Terms& f, Operation operation) const {
    Terms h;
    h.mask = f.mask;
    h.greatest = f.greatest;
    const size_t size = f.entries.size();
    assign_entries(h.entries.renew(size), 0, size, operation);
    reduce(h);
    return h;
  }
  /// The same with the first entry given. The loop still begins there, so that its vectors are those which the next
  /// operation loads.
  template <class Operation>
  [[nodiscard]] Terms with_constant(const Entry& first, const Terms& f, Operation operation) const {
    Terms h = shaped_like(f, operation);
    set_first(h.entries.data(), h.entries.size(), first);
    reduce_entries(tables_.arithmetic, h.entries.data(), 1);
    return h;
  }

 private:
  void reduce(Terms& f) const { reduce_entries(tables_.arithmetic, f.entries.data(), f.entries.size()); }
  void widen(const Terms& f, u32 mask, Terms& wide) const;
  [[nodiscard]] Terms sum_of_any(const Terms& f, const Terms& g, bool subtract) const;
  [[nodiscard]] Terms product_of_any(const Terms& f, const Terms& g, size_t top) const;
  [[nodiscard]] Terms product_of_series(const Terms& f, const Terms& g, size_t top) const;

  const JetTables& tables_;
};

}  // namespace sumset::detail
