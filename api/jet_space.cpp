#include <sumset/text.hpp>

#include "api/jet_access.hpp"
#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "series/jets/conversions.hpp"

namespace sumset {
using namespace detail;
namespace {

/// The first small spaces of a process are kept for good, and found again, so that their jets need not count them.
template <class C>
const JetShared<C>* shared_space(const Ring<C>& ring, const Truncation& truncation,
                                 const std::vector<std::string>& names) {
  constexpr size_t kSmall = 300;
  static std::array<std::atomic<const JetShared<C>*>, 64> kept{};
  std::vector<size_t> parameters;
  parameters.reserve(names.size());
  for (const std::string& name : names) parameters.push_back(ring.index(name));
  std::ranges::sort(parameters);
  if (std::ranges::adjacent_find(parameters) != parameters.end()) throw InputError("a parameter is named twice");
  auto place = kept.begin();
  for (const JetShared<C>* known = nullptr; place != kept.end() && (known = place->load()) != nullptr; ++place) {
    if (known->ring == ring && known->truncation == truncation && known->parameters == parameters) return known;
  }
  auto space = std::make_unique<JetShared<C>>(ring, truncation, std::move(parameters), false);
  // A ring may have many variables that the truncation leaves no room for.
  if (std::max(space->tables.whole.size(), ring.variables().size()) > kSmall) return space.release();
  for (; place != kept.end(); ++place) {
    space->set_immortal(true);
    if (const JetShared<C>* none = nullptr; place->compare_exchange_strong(none, space.get())) break;
    space->set_immortal(false);
  }
  return space.release();
}

}  // namespace

void JetAccess::refuse(const char* message) { throw InputError(message); }

template <Coefficient C>
JetSpace<C>::JetSpace(const Ring<C>& ring, const Truncation& truncation, const std::vector<std::string>& parameters)
    : owner_(guarded([&] { return shared_space(ring, truncation, parameters); })) {}

template <Coefficient C>
const std::vector<size_t>& JetSpace<C>::parameters() const noexcept {
  return JetAccess::shared(*this).parameters;
}

template <Coefficient C>
std::vector<size_t> JetSpace<C>::coordinates() const {
  return guarded([&] {
    std::vector<size_t> others;
    std::ranges::set_difference(JetAccess::tables(*this).whole.variables(), parameters(), std::back_inserter(others));
    return others;
  });
}

template <Coefficient C>
const Ring<C>& JetSpace<C>::ring() const noexcept {
  return JetAccess::shared(*this).ring;
}

template <Coefficient C>
const Truncation& JetSpace<C>::truncation() const noexcept {
  return JetAccess::shared(*this).truncation;
}

template <Coefficient C>
size_t JetSpace<C>::dimension() const noexcept {
  return JetAccess::shared(*this).tables.whole.size();
}

template <Coefficient C>
i64 JetSpace<C>::order() const noexcept {
  return static_cast<i64>(JetAccess::shared(*this).tables.whole.top_degree());
}

template <Coefficient C>
std::vector<std::vector<i64>> JetSpace<C>::exponents() const {
  return guarded([&] {
    const Basis& basis = JetAccess::shared(*this).tables.whole;
    require_memory(8.0 * static_cast<double>(basis.size() * (basis.variables().size() + 4)), 0,
                   "this list of exponents");
    std::vector<std::vector<i64>> all(basis.size());
    for (size_t index = 0; index < all.size(); ++index) {
      poll_stop(index);
      all[index] = index == 0 ? std::vector<i64>(basis.variables().size()) : all[basis.parent(index)];
      if (index != 0) ++all[index][basis.first_variable(index)];
    }
    return all;
  });
}

template <Coefficient C>
bool JetSpace<C>::operator==(const JetSpace& other) const noexcept {
  return owner_ == other.owner_ ||
         (ring() == other.ring() && truncation() == other.truncation() && parameters() == other.parameters());
}

template <Coefficient C>
Jet<C> JetSpace<C>::constant(const C& value) const {
  return JetAccess::compute(*this, [&](const auto& jets) { return jets.constant(JetAccess::entry(*this, value)); });
}

template <Coefficient C>
Jet<C> JetSpace<C>::variable(size_t index) const {
  return JetAccess::compute(*this, [&](const auto& jets) { return jets.variable(ring().index(index)); });
}

template <Coefficient C>
std::vector<Jet<C>> JetSpace<C>::variables() const {
  return guarded([&] {
    std::vector<Jet<C>> all;
    all.reserve(ring().variables().size());
    while (all.size() < ring().variables().size()) all.push_back(variable(all.size()));
    return all;
  });
}

template <Coefficient C>
Jet<C> JetSpace<C>::jet(const Polynomial<C>& f) const {
  require_same_ring(Access::context(ring()), Access::context(f));
  return JetAccess::compute(
      *this, [&](const auto& jets) { return jet_of_polynomial<JetEntry<C>>(jets.tables(), Access::terms(f)); });
}

template <Coefficient C>
Jet<C> JetSpace<C>::jet(const Jet<C>& f) const {
  if (f.ring().modulus() != ring().modulus()) throw InputError("the jet has another modulus than this space");
  return JetAccess::compute(*this, [&](const auto& jets) {
    return moved_jet(JetAccess::tables(f.space()), JetAccess::terms(f), jets.tables());
  });
}

template <Coefficient C>
Jet<C> JetSpace<C>::from_coefficients(std::span<const C> coefficients) const {
  return JetAccess::compute(*this, [&](const auto& jets) {
    const JetTables& tables = jets.tables();
    if (coefficients.size() != dimension())
      fail<InputError>("this space has {} monomials, but there are {} coefficients", dimension(), coefficients.size());
    JetTerms<JetEntry<C>> f;
    std::ranges::transform(coefficients, jets.shape(f, tables.whole, tables.full_mask(), tables.whole.top_degree()),
                           [&](const C& c) { return JetAccess::entry(*this, c); });
    return f;
  });
}

Jet<Complex> to_complex(const Jet<double>& f) {
  if (JetAccess::is_number(f)) return Complex(f.constant());
  return guarded([&] {
    const JetSpace<double>& real = f.space();
    const JetSpace<Complex>& space = JetAccess::shared(real).complex.get([&] {
      std::vector<std::string> parameters;
      for (const size_t v : real.parameters()) parameters.push_back(real.ring().variables()[v]);
      const Ring<Complex> ring(real.ring().variables(), real.ring().order());
      return JetSpace(real.ring().is_laurent() ? ring.laurent() : ring, real.truncation(), parameters);
    });
    return JetAccess::wrap(space, [&own = JetAccess::terms(f)] {
      JetTerms<Complex> terms;
      terms.mask = own.mask;
      terms.greatest = own.greatest;
      std::copy_n(own.entries.data(), own.entries.size(), terms.entries.renew(own.entries.size()));
      return terms;
    });
  });
}

template <Coefficient C>
std::vector<Jet<C>> JetSpace<C>::parse_all(const Text& text, const Options& options) const {
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    std::vector<Jet<C>> all;
    for (const Polynomial<C>& f : ring().parse_all(text, truncation(), options)) all.push_back(jet(f));
    return all;
  });
}

#define SUMSET_INSTANTIATE(C) template class JetSpace<C>;
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset
