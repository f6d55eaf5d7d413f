#include "series/jets/functions.hpp"

#include "series/functions/entire.hpp"
#include "series/functions/recipe.hpp"

namespace sumset::detail {
namespace {

/// The registers of a recurrence as jets. Each knows which of its parts are not zero, and no step touches the others.
template <class Entry>
class JetRegisters {
 public:
  using Terms = JetTerms<Entry>;

  JetRegisters(const JetTables& tables, u32 mask)
      : k_(tables.arithmetic), subspace_(tables.subspace(mask)), mask_(mask) {}

  /// Each argument is in the subspace, and all come before the result.
  void add_argument(const Terms& f) {
    all_[result_].entries = f.entries.data();
    all_[result_++].degrees = degrees_of(subspace_, f);
  }

  /// Also hands out the result's partner, but for its constant term, if there is a place for that.
  template <class Steps>
  Terms run(const Entry& constant, const Steps& steps, Terms* partner = nullptr) {
    Terms g;
    const bool is_constant = all_[0].degrees.empty() && all_[1].degrees.empty();
    const size_t top = is_constant ? 0 : subspace_.top_degree();
    out_[result_] = JetArithmetic<Entry>::shape(g, subspace_, mask_, top);
    if (partner != nullptr) out_[recurrences::kPartner] = JetArithmetic<Entry>::shape(*partner, subspace_, mask_, top);
    g.entries[0] = constant;
    for (n_ = 1; n_ <= top; ++n_) {
      begin_ = subspace_.start(n_);
      end_ = subspace_.start(n_ + 1);
      steps(*this);
    }
    return g;
  }

  // The factor n^power goes into each summand's own, which saves a pass.
  void begin(size_t target, int power) {
    if (out_[target] == nullptr) out_[target] = rooms_[target].renew(subspace_.size());
    target_ = target;
    is_fresh_ = true;
    const auto n = static_cast<u32>(n_);
    scale_ = power == 0 ? Entry(1) : power > 0 ? Entry(n) : over_count(k_, Entry(1), n);
  }

  [[gnu::noinline]] void add(const Linear<Entry>& term) {
    const Factor<Entry>& source = all_[term.source];
    if (n_ < source.degrees.least || n_ > source.degrees.greatest) return;
    Entry* const to = out_[target_];
    const Entry* const from = source.entries;
    const Entry by = times(scale_, term.factor);
    if (std::exchange(is_fresh_, false))
      return assign_entries(to, begin_, end_, [=](size_t k) { return times(by, from[k]); });
    assign_entries(to, begin_, end_, [=](size_t k) { return to[k] + times(by, from[k]); });
  }

  void add(const Inner<Entry>& term) {
    if (!reach(all_[term.x].degrees, all_[term.y].degrees, n_)) return;
    if (std::exchange(is_fresh_, false)) clear();
    Factor<Entry>::add_inner(subspace_, {n_, n_}, all_[term.x], all_[term.y], times(scale_, term.factor),
                             out_[target_]);
  }

  void end() {
    if (is_fresh_) return clear();
    reduce_entries(k_, out_[target_] + begin_, end_ - begin_);
    Factor<Entry>& target = all_[target_];
    target.entries = out_[target_];
    target.degrees = {target.degrees.empty() ? n_ : target.degrees.least, n_};
  }

 private:
  // A recipe may have one more for the scaled copy of its argument.
  static constexpr size_t kRegisters = recurrences::kRegisters + 1;

  [[gnu::noinline]] void clear() { std::fill(out_[target_] + begin_, out_[target_] + end_, Entry()); }

  const Arithmetic& k_;
  const Subspace& subspace_;
  u32 mask_;
  size_t result_ = 0;
  size_t n_ = 0;
  size_t begin_ = 0;
  size_t end_ = 0;
  size_t target_ = 0;
  bool is_fresh_ = true;
  Entry scale_ = 1;
  std::array<Entry*, kRegisters> out_{};
  std::array<Factor<Entry>, kRegisters> all_;
  std::array<SmallArray<Entry, 1024>, kRegisters> rooms_;
};

/// The registers of a recurrence for f = f0 + t, up to t^2. The compiler reduces a run on them to a few operations.
template <class Entry>
struct TaylorRegisters {
  void begin(size_t which, int exponent) {
    target = which;
    power = exponent;
    sum = 0;
  }
  void add(const Linear<Entry>& term) { sum += times(term.factor, parts[n - 1][term.source]); }
  void add(const Inner<Entry>& term) {
    if (n == 2) sum += times(term.factor, times(parts[0][term.x], parts[0][term.y]));
  }
  void end() { parts[n - 1][target] = n == 1 || power == 0 ? sum : sum * (power > 0 ? 2 : 0.5); }

  size_t n = 1;
  size_t target = 0;
  int power = 0;
  Entry sum{};
  std::array<std::array<Entry, recurrences::kRegisters>, 2> parts{{{1}}};
};

/// a0 + a1 h + a2 h^2, where h is f without its constant term, in a subspace of degree two at most.
template <class Entry>
[[gnu::noinline]] JetTerms<Entry> quadratic(const Subspace& subspace, const JetTerms<Entry>& f, const Entry& a0,
                                            const Entry& a1, const Entry& a2) {
  JetTerms<Entry> g;
  Entry* const out = JetArithmetic<Entry>::shape(g, subspace, f.mask, subspace.top_degree());
  assign_entries(out, 0, f.entries.size(), [a1, a = f.entries.data()](size_t k) { return times(a1, a[k]); });
  set_first(out, f.entries.size(), a0);
  if (subspace.top_degree() == 2) {
    std::fill(out + f.entries.size(), out + g.entries.size(), Entry());
    Factor<Entry> h;
    h.entries = f.entries.data();
    h.degrees = {1, 1};
    Factor<Entry>::add_inner(subspace, {2, 2}, h, h, a2, out);
  }
  return g;
}

template <class Entry, class Steps>
[[gnu::noinline]] JetTerms<Entry> run_by_degrees(const JetArithmetic<Entry>& jets, const Entry& constant,
                                                 const Steps& steps, const JetTerms<Entry>& f,
                                                 JetTerms<Entry>* partner) {
  JetRegisters<Entry> registers(jets.tables(), f.mask);
  registers.add_argument(f);
  return registers.run(constant, steps, partner);
}

/// A function of one argument. Up to degree two, its Taylor coefficients cost less than any pass over a register.
template <Native Entry, class Steps>
JetTerms<Entry> run_function(const JetArithmetic<Entry>& jets, const Recurrence<Entry, Steps>& recurrence,
                             const JetTerms<Entry>& f, JetTerms<Entry>* partner = nullptr) {
  const Subspace& subspace = jets.tables().subspace(f.mask);
  if (recurrence.scale != Entry(1))
    return run_by_degrees(jets, recurrence.constant, recurrence.steps, jets.scaled(f, recurrence.scale), partner);
  if (subspace.top_degree() > 2 || f.greatest == 0 || is_far(f.entries[0]))
    return run_by_degrees(jets, recurrence.constant, recurrence.steps, f, partner);
  TaylorRegisters<Entry> taylor;
  [&]() __attribute__((flatten)) {
    recurrence.steps(taylor);
    taylor.n = 2;
    recurrence.steps(taylor);
  }
  ();
  const auto jet_of = [&](size_t r) {
    return quadratic(subspace, f, recurrence.constant, taylor.parts[0][r], taylor.parts[1][r]);
  };
  if (partner != nullptr) *partner = jet_of(recurrences::kPartner);
  return jet_of(recurrences::g);
}

template <class Entry>
JetTerms<Entry> with_first(JetTerms<Entry>&& f, const Entry& first) {
  f.entries[0] = first;
  return std::move(f);
}

template <class Entry>
auto steps_of(const Recipe& recipe) {
  return [&](JetRegisters<Entry>& registers) {
    for (const Recipe::Step& step : recipe.steps) {
      registers.begin(step.target, step.power);
      for (const auto& [factor, source] : step.linear) registers.add(Linear<Entry>{entry_of<Entry>(factor), source});
      for (const auto& [factor, x, y] : step.inner) registers.add(Inner<Entry>{entry_of<Entry>(factor), x, y});
      registers.end();
    }
  };
}

template <class Entry>
JetTerms<Entry> run_function(const JetArithmetic<Entry>& jets, Elementary function, const Rational& exponent,
                             const JetTerms<Entry>& f, JetTerms<Entry>* partner = nullptr) {
  const Recipe recipe = function_recipe(jets.tables().arithmetic, function, number_of(f.entries[0]), exponent);
  return run_by_degrees(jets, entry_of<Entry>(recipe.constant), steps_of<Entry>(recipe), f, partner);
}

}  // namespace

template <class Entry>
auto JetFunctions<Entry>::quotient(const Terms& f, const Terms& g) const -> Terms {
  if constexpr (Native<Entry>) {
    if (this->tables().subspace(g.mask).top_degree() <= 2 && !is_far(f.entries[0]) && !is_far(g.entries[0])) {
      const Entry f0 = checked(f.entries[0]);
      const Entry g0 = checked(g.entries[0]);
      if (f.greatest == 0) return run_function(*this, recurrences::reciprocal(f0, g0), g);
      return with_first(this->product(f, run_function(*this, recurrences::reciprocal(Entry(1), g0), g)), over(f0, g0));
    }
  }
  return quotient_by_degrees(f, g);
}

template <class Entry>
auto JetFunctions<Entry>::quotient_by_degrees(const Terms& f, const Terms& g) const -> Terms {
  const u32 mask = f.mask | g.mask;
  const typename JetArithmetic<Entry>::InSubspace a(*this, f, mask);
  const typename JetArithmetic<Entry>::InSubspace b(*this, g, mask);
  const auto run = [&](const Entry& constant, const auto& steps, const Terms& above, const Terms& below) {
    JetRegisters<Entry> registers(this->tables(), mask);
    registers.add_argument(above);
    registers.add_argument(below);
    return registers.run(constant, steps);
  };
  if constexpr (Native<Entry>) {
    const auto recurrence = recurrences::quotient(checked(f.entries[0]), checked(g.entries[0]));
    if (recurrence.scale == Entry(1)) return run(recurrence.constant, recurrence.steps, *a, *b);
    return run(recurrence.constant, recurrence.steps, this->scaled(*a, recurrence.scale),
               this->scaled(*b, recurrence.scale));
  } else {
    const Recipe recipe = quotient_recipe(this->tables().arithmetic, number_of(f.entries[0]), number_of(g.entries[0]));
    return run(entry_of<Entry>(recipe.constant), steps_of<Entry>(recipe), *a, *b);
  }
}

template <class Entry>
auto JetFunctions<Entry>::apply(Elementary function, const Terms& f) const -> Terms {
  if constexpr (Native<Entry>) {
    return with_recurrence(function, checked(f.entries[0]),
                           [&](const auto& recurrence) { return run_function(*this, recurrence, f); });
  } else {
    return run_function(*this, function, {}, f);
  }
}

template <class Entry>
auto JetFunctions<Entry>::apply_entire(Elementary function, int order, const Terms& f) const -> Terms {
  const Subspace& subspace = this->tables().subspace(f.mask);
  const Degrees degrees = degrees_of(subspace, f);
  const size_t count = degrees.empty() ? 1 : subspace.top_degree() / degrees.least + 1;
  if constexpr (Native<Entry>) {
    return taylor(f, taylor_coefficients(function, checked_order(order), checked(f.entries[0]), count));
  } else {
    const Element f0{&this->tables().arithmetic, number_of(f.entries[0])};
    std::vector<Entry> coefficients;
    for (const Element& c : taylor_coefficients(function, checked_order(order), f0, count))
      coefficients.push_back(entry_of<Entry>(c.value));
    return taylor(f, coefficients);
  }
}

template <class Entry>
auto JetFunctions<Entry>::power(const Terms& f, const Rational& exponent) const -> Terms {
  return run_function(*this, Elementary::power, exponent, f);
}

template <class Entry>
auto JetFunctions<Entry>::real_power(const Terms& f, double exponent) const -> Terms {
  if constexpr (Native<Entry>) {
    const Entry f0 = checked(f.entries[0]);
    if (const Entry g0 = std::pow(f0, exponent); !is_zero(f0) && is_finite(g0))
      return run_function(*this, recurrences::power<Entry>(f0, exponent, g0), f);
  }
  return power(f, Rational::from_double(exponent));
}

template <class Entry>
auto JetFunctions<Entry>::sine(const Terms& f, Terms& cosine) const -> Terms {
  if constexpr (Native<Entry>) {
    const Entry f0 = checked(f.entries[0]);
    const Entry s0 = value_at(Elementary::sin, f0);
    const Entry c0 = value_at(Elementary::cos, f0);
    Terms g = run_function(*this, recurrences::with_partner(s0, c0, 1, -1), f, &cosine);
    cosine.entries[0] = c0;
    return g;
  } else {
    Terms g = run_function(*this, Elementary::sin, {}, f, &cosine);
    cosine.entries[0] = apply(Elementary::cos, this->constant(f.entries[0])).entries[0];
    return g;
  }
}

// Horner's rule. What is multiplied by h^k is needed to k degrees less.
template <class Entry>
auto JetFunctions<Entry>::taylor(const Terms& f, std::span<const Entry> coefficients) const -> Terms {
  const size_t top = this->tables().subspace(f.mask).top_degree();
  const Terms h = this->parts(f, 1, top);
  Terms sum = this->constant(Entry());
  for (size_t k = std::min(coefficients.size(), top + 1); k-- != 0;) {
    sum = this->product(sum, h, top - k);
    sum.entries[0] = coefficients[k];
  }
  return sum;
}

#define SUMSET_INSTANTIATE(Entry) template class JetFunctions<Entry>;
SUMSET_FOR_EACH_ENTRY(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
