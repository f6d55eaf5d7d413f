#include <sumset/rational_function.hpp>

#include "api/fractions.hpp"
#include "io/encoder.hpp"
#include "io/fractions.hpp"

namespace sumset {
using namespace detail;
namespace {

template <class C, class Body>
RationalFunction<C> fraction_result(const Ring<C>& ring, const Options& options, Body body) {
  return with_fractions(ring, options,
                        [&](const Fractions& fractions) { return wrap_fraction(ring, body(fractions)); });
}

/// Checks that they lie in that ring.
template <class C>
std::vector<const Fraction*> fractions_of_all(const Ring<C>& ring, const std::vector<RationalFunction<C>>& all) {
  std::vector<const Fraction*> values;
  values.reserve(all.size());
  for (const RationalFunction<C>& f : all) {
    require_same_ring(Access::context(ring), Access::context(f.ring()));
    values.push_back(&Access::fraction(f));
  }
  return values;
}

}  // namespace

template <Coefficient C>
RationalFunction<C>::RationalFunction(const Polynomial<C>& f)
    : RationalFunction(fraction_result(
          f.ring(), {}, [&](const Fractions& fractions) { return fractions.of(Access::terms(f).clone()); })) {}

template <Coefficient C>
RationalFunction<C> RationalFunction<C>::constant(const Scalar& c) const {
  return fraction_result(ring_, {}, [&](const Fractions& fractions) {
    return Fraction{constant_terms(fractions.ring, to_number(fractions.ring, c))};
  });
}

template <Coefficient C>
Polynomial<C> RationalFunction<C>::numerator() const {
  return guarded([&] { return Access::wrap(ring_, Fractions::above_line(*value_)); });
}

template <Coefficient C>
Polynomial<C> RationalFunction<C>::denominator(const Options& options) const {
  return with_fractions(ring_, options,
                        [&](const Fractions& fractions) { return Access::wrap(ring_, fractions.below_line(*value_)); });
}

template <Coefficient C>
bool RationalFunction<C>::is_zero() const noexcept {
  return value_->numerator.empty();
}

template <Coefficient C>
bool RationalFunction<C>::is_polynomial() const noexcept {
  return value_->denominator.empty();
}

template <Coefficient C>
size_t detail::terms_held(const RationalFunction<C>& f) noexcept {
  constexpr u64 kHighPower = 1 << 20;
  size_t terms = Access::fraction(f).numerator.size();
  for (const auto& [atom, exponent] : Access::fraction(f).denominator)
    terms += atom->terms.size() * std::min(exponent, kHighPower);
  return terms;
}

template <Coefficient C>
std::string RationalFunction<C>::to_string() const {
  return with_fractions(ring_, {}, [&](const Fractions& fractions) { return fraction_text(fractions, *value_); });
}

template <Coefficient C>
bool RationalFunction<C>::operator==(const RationalFunction& g) const {
  return ring_ == g.ring_ && with_fractions(ring_, {}, [&](const Fractions& fractions) {
           if (!equal_terms(value_->numerator, g.value_->numerator)) return false;
           const auto atoms = common_atoms(fractions, value_->denominator, g.value_->denominator);
           return std::all_of(atoms.begin(), atoms.end(),
                              [](const AtomPowers& both) { return both.exponents[0] == both.exponents[1]; });
         });
}

template <Coefficient C>
RationalFunction<C> RationalFunction<C>::combine(Operation operation, const RationalFunction& g,
                                                 const Options& options) const {
  require_same_ring(Access::context(ring_), Access::context(g.ring_));
  return fraction_result(ring_, options, [&](const Fractions& fractions) {
    if (operation == Operation::multiply) return fractions.multiply(*value_, *g.value_);
    if (operation == Operation::divide) return fractions.multiply(*value_, fractions.raise(*g.value_, -1));
    return fractions.add(*value_, *g.value_, operation == Operation::subtract);
  });
}

template <Coefficient C>
RationalFunction<C> RationalFunction<C>::raised(i64 exponent, const Options& options) const {
  return fraction_result(ring_, options,
                         [&](const Fractions& fractions) { return fractions.raise(*value_, exponent); });
}

template <Coefficient C>
RationalFunction<C> RationalFunction<C>::derived(const Variable& variable, const Options& options) const {
  return fraction_result(ring_, options, [&](const Fractions& fractions) {
    return fractions.derivative(*value_, variable.index_in(ring_));
  });
}

template <Coefficient C>
RationalFunction<C> RationalFunction<C>::substituted(const Substitution& values, const Options& options) const {
  return fraction_result(ring_, options, [&](const Fractions& fractions) {
    std::vector<const Fraction*> all(fractions.ring.size());
    for (const auto& [variable, value] : values) {
      require_same_ring(fractions.ring, Access::context(value.ring_));
      const size_t index = variable.index_in(ring_);
      if (std::exchange(all[index], value.value_.get()) != nullptr)
        throw InputError("'" + ring_.variables()[index] + "' is given two values");
    }
    return fractions.substitute(*value_, all);
  });
}

template <Coefficient C>
auto RationalFunction<C>::value_at(const std::vector<Scalar>& point) const -> Scalar {
  return with_fractions(ring_, {}, [&](const Fractions& fractions) {
    return from_number<Scalar>(fractions.ring, fractions.value_at(*value_, to_point(fractions.ring, point)));
  });
}

template <Coefficient C>
RationalFunction<C> detail::sum_of_fractions(const std::vector<RationalFunction<C>>& summands, const Options& options) {
  if (summands.empty()) throw InputError("a sum needs at least one summand");
  return fraction_result(summands[0].ring(), options, [&](const Fractions& fractions) {
    std::vector<Fraction> all;
    for (const Fraction* f : fractions_of_all(summands[0].ring(), summands)) all.push_back(f->clone());
    return fractions.sum(std::move(all));
  });
}

template <Coefficient C>
RationalFunction<C> detail::determinant_of_fractions(const std::vector<std::vector<RationalFunction<C>>>& rows,
                                                     const Options& options) {
  require_square(rows);
  return fraction_result(rows[0][0].ring(), options, [&](const Fractions& fractions) {
    std::vector<std::vector<const Fraction*>> matrix;
    matrix.reserve(rows.size());
    for (const auto& row : rows) matrix.push_back(fractions_of_all(rows[0][0].ring(), row));
    return fractions.determinant({fractions.ring, fractions.call.cutoff, options}, matrix);
  });
}

template <Coefficient C>
void write_fractions(std::ostream& out, const std::vector<RationalFunction<C>>& all, FileFormat format,
                     const Options& options) {
  if (all.empty()) throw InputError("a file needs at least one rational function");
  if (format != FileFormat::text && format != FileFormat::binary)
    throw InputError("a table cannot hold a rational function");
  with_fractions(all[0].ring(), options, [&](const Fractions& fractions) {
    const std::vector<const Fraction*> values = fractions_of_all(all[0].ring(), all);
    if (format == FileFormat::binary) return write_bytes(out, encode_fractions(fractions, values));
    for (const Fraction* f : values) write_bytes(out, Buffer<char>(fraction_text(fractions, *f) + '\n'));
  });
}

#define SUMSET_INSTANTIATE(C)                                                                                         \
  template class RationalFunction<C>;                                                                                 \
  template size_t detail::terms_held(const RationalFunction<C>&) noexcept;                                            \
  template RationalFunction<C> detail::sum_of_fractions(const std::vector<RationalFunction<C>>&, const Options&);     \
  template RationalFunction<C> detail::determinant_of_fractions(const std::vector<std::vector<RationalFunction<C>>>&, \
                                                                const Options&);                                      \
  template void write_fractions(std::ostream&, const std::vector<RationalFunction<C>>&, FileFormat, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
