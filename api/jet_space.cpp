#include <sumset/text.hpp>

#include "api/jet_access.hpp"
#include "series/jets/conversions.hpp"

namespace sumset {
using namespace detail;

void JetAccess::refuse(const char* message) { throw InputError(message); }

template <Coefficient C>
JetSpace<C>::JetSpace(const Ring<C>& ring, const Truncation& truncation)
    : owner_(guarded([&] { return new JetShared<C>(ring, truncation, false); })) {}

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
bool JetSpace<C>::operator==(const JetSpace& other) const noexcept {
  return owner_ == other.owner_ || (ring() == other.ring() && truncation() == other.truncation());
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
