#include <nanobind/stl/variant.h>

#include <array>

#include "common/base/stop.hpp"
#include "python/src/calls.hpp"

namespace sumset::python {
namespace {

constexpr std::array<std::string_view, 3> kOrders{"lex", "deglex", "degrevlex"};

// What Python calls a domain, and back.
nb::object domain_of(const AnyRing& ring) {
  switch (ring.domain()) {
    case Domain::integer: return nb::str("Z");
    case Domain::rational: return nb::str("Q");
    case Domain::real: return nb::str("R");
    case Domain::complex: return nb::str("C");
    case Domain::quad: return nb::str("R128");
    case Domain::modular: break;
  }
  return nb::int_(ring.modulus().value_or(Modulus{0}).value);
}

Domain named_domain(const std::string& name) {
  if (name == "Z") return Domain::integer;
  if (name == "Q") return Domain::rational;
  if (name == "R") return Domain::real;
  if (name == "C") return Domain::complex;
  if (name == "R128") return Domain::quad;
  throw InputError("the domain must be Z, Q, R, C, R128 or a modulus below 2^64, not '" + name + "'");
}

AnyRing named_ring(nb::handle variables, nb::handle domain, std::string_view order, bool laurent) {
  const auto place = [](const auto& names, std::string_view name, const char* choices) {
    const std::size_t found = std::find(names.begin(), names.end(), name) - names.begin();
    if (found == names.size()) throw InputError(std::string(choices) + ", not '" + std::string(name) + "'");
    return static_cast<int>(found);
  };
  const auto names = nb::cast<std::vector<std::string>>(helper("sumset._text", "names_in")(variables));
  const nb::object usual = helper("sumset._text", "usual_name");
  const nb::object named = usual(domain);
  std::uint64_t modulus = 0;
  const Domain kind = nb::try_cast(named, modulus) ? Domain::modular : named_domain(nb::str(named).c_str());
  const int ordering = place(kOrders, nb::str(usual(order)).c_str(), "the order must be lex, deglex or degrevlex");
  return AnyRing({names, kind, modulus, static_cast<Order>(ordering), laurent});
}

std::string_view order_of(const AnyRing& ring) { return kOrders[static_cast<int>(ring.order())]; }

nb::tuple arguments_of(const AnyRing& ring) {
  const nb::tuple names(nb::cast(ring.variables()));
  return ring.is_laurent() ? nb::make_tuple(names, domain_of(ring), order_of(ring), true)
                           : nb::make_tuple(names, domain_of(ring), order_of(ring));
}

AnyPolynomial from_dict(const AnyRing& ring, const nb::dict& terms) {
  std::vector<Term<AnyNumber>> all;
  all.reserve(terms.size());
  for (const auto& [monomial, coefficient] : terms) {
    check_signals(all.size());
    all.push_back({to_coefficient(ring, coefficient), {}});
    if (!nb::try_cast(monomial, all.back().exponents))
      throw nb::type_error("a monomial must be a tuple of integers below 2^63");
  }
  return released_if_long(static_cast<double>(all.size()), [&] { return ring.from_terms(all); });
}

Polynomials loads(const std::variant<nb::bytes, std::string_view>& data, const std::optional<AnyRing>& given,
                  nb::handle truncation, const std::string& origin, const nb::kwargs& keywords) {
  const Truncation kept = to_truncation(truncation);
  const std::string_view content = std::visit(
      [](const auto& bytes) { return std::string_view(static_cast<const char*>(bytes.data()), bytes.size()); }, data);
  return released(keywords, [&](const Options& options) {
    std::string copy;
    copy.reserve(content.size());
    constexpr std::size_t kStep = 1 << 22;
    while (copy.size() < content.size()) {
      detail::poll_stop();
      copy.append(content, copy.size(), kStep);
    }
    const Text text(std::move(copy), origin, options);
    const AnyRing ring = given ? *given : ring_of_text(text, {.truncation = kept});
    return ring.parse_all(text, kept, options);
  });
}

using Groups = std::vector<std::pair<std::vector<std::size_t>, std::int64_t>>;

Groups groups_of(const Truncation& truncation) {
  Groups groups;
  for (const auto& [variables, limit] : truncation.groups()) groups.emplace_back(variables, limit);
  return groups;
}

nb::tuple arguments_of(const Truncation& t) {
  return t.groups().empty() ? nb::make_tuple(t.max_degree(), t.weights(), t.generators())
                            : nb::make_tuple(t.max_degree(), t.weights(), t.generators(), groups_of(t));
}

/// A truncation belongs to no ring, so a name would tell it nothing.
Truncation with_group(const Truncation& truncation, const std::vector<nb::object>& variables, std::int64_t limit) {
  std::vector<std::size_t> positions(variables.size());
  for (std::size_t k = 0; k < positions.size(); ++k) {
    if (nb::hasattr(variables[k], "ring")) {
      positions[k] = index_of(nb::cast<AnyRing>(variables[k].attr("ring")), variables[k]);
    } else if (!nb::try_cast(variables[k], positions[k])) {
      throw nb::type_error("a group has generators, such as ring.gen('x'), or their positions");
    }
  }
  return truncation.with_group(std::move(positions), limit);
}

void bind_truncation(nb::module_& module) {
  Class<Truncation>(module, "Truncation")
      .def(
          "__init__",
          [](Truncation* self, std::optional<std::int64_t> degree, const std::vector<std::int64_t>& weights,
             const std::vector<nb::object>& monomials,
             const std::vector<std::pair<std::vector<nb::object>, std::int64_t>>& groups) {
            Truncation::Monomials ideal(monomials.size());
            for (std::size_t k = 0; k < ideal.size(); ++k) {
              const AnyPolynomial* const f = as_polynomial(monomials[k]);
              if (f != nullptr)
                ideal[k] = to_exponents(f->ring(), monomials[k]);
              else if (!nb::try_cast(monomials[k], ideal[k]))
                throw nb::type_error("an ideal has monomials, such as x**2 or its exponents (2, 0)");
            }
            if (!degree && !weights.empty()) throw InputError("weights need a degree");
            Truncation kept = (degree ? Truncation::degree(*degree, weights) : Truncation::none()).with_ideal(ideal);
            for (const auto& [variables, limit] : groups) kept = with_group(kept, variables, limit);
            new (self) Truncation(std::move(kept));
          },
          "degree"_a = nb::none(), "weights"_a = nb::tuple(), "ideal"_a = nb::tuple(), "groups"_a = nb::tuple())
      .def("with_group", &with_group, "variables"_a, "limit"_a)
      .def_prop_ro("groups", &groups_of)
      .def_static("caps", &Truncation::caps, "limits"_a)
      .def_prop_ro("degree", &Truncation::max_degree)
      .def_prop_ro("weights", &Truncation::weights)
      .def_prop_ro("ideal", &Truncation::generators)
      .def(
          "__eq__", [](const Truncation& a, const Truncation& b) { return a == b; }, nb::is_operator())
      .def("__hash__", [](nb::handle self) { return nb::hash(nb::repr(self)); })
      .def("__repr__", [](const Truncation& t) { return nb::str("Truncation{!r}").format(arguments_of(t)); })
      .def("__reduce__", [](const Truncation& t) { return nb::make_tuple(nb::type<Truncation>(), arguments_of(t)); });
}

}  // namespace

AnyRing ring_of_text(const Text& text, const RingRequest& request) { return AnyRing(suggest_ring({text}, request)); }

void bind_rings(nb::module_& module) {
  bind_truncation(module);
  Class<AnyRing>(module, "Ring")
      .def(
          "__init__",
          [](AnyRing* self, nb::handle variables, nb::handle domain, std::string_view order, bool laurent) {
            new (self) AnyRing(named_ring(variables, domain, order, laurent));
          },
          "variables"_a, "domain"_a = "Z", "order"_a = "lex", "laurent"_a = false)
      .def_prop_ro("laurent", &AnyRing::is_laurent)
      .def_prop_ro("variables", &AnyRing::variables)
      .def_prop_ro("domain", &domain_of)
      .def_prop_ro("order", &order_of)
      .def("gens", &AnyRing::gens)
      .def("zero", &AnyRing::zero)
      .def("one", &AnyRing::one)
      .def(
          "parse",
          [](const AnyRing& ring, const std::string& text, nb::handle truncation, const nb::kwargs& keywords) {
            const Truncation kept = to_truncation(truncation);
            return released(keywords, [&](const Options& options) { return ring.parse(text, kept, options); });
          },
          "text"_a, "truncation"_a = nb::none(), "options"_a)
      .def("from_dict", &from_dict, "terms"_a)
      .def(
          "__call__",
          [](const AnyRing& ring, nb::handle value) {
            if (nb::isinstance<nb::str>(value)) return nb::cast(ring).attr("parse")(value);
            const auto converted = [&](const auto& f, std::size_t terms) {
              return nb::cast(released_if_long(static_cast<double>(terms), [&] { return ring.convert(f); }));
            };
            if (const AnyPolynomial* const f = as_polynomial(value)) return converted(*f, f->size());
            if (is_number(value)) return nb::cast(to_polynomial(ring, value));
            if (!nb::isinstance<AnyFraction>(value)) return helper("sumset._peers", "converted")(ring, value);
            const auto& fraction = nb::cast<const AnyFraction&>(value);
            return converted(fraction, detail::untyped::terms_held(fraction));
          },
          "value"_a)
      .def(
          "__eq__", [](const AnyRing& a, const AnyRing& b) { return a == b; }, nb::is_operator())
      .def("__hash__", [](const AnyRing& ring) { return nb::hash(arguments_of(ring)); })
      .def("__repr__", [](const AnyRing& ring) { return nb::str("Ring{}").format(arguments_of(ring)); })
      .def("__reduce__", [](const AnyRing& ring) { return nb::make_tuple(nb::type<AnyRing>(), arguments_of(ring)); });
  module.def("loads", &loads, "data"_a, "ring"_a = nb::none(), "truncation"_a = nb::none(), "origin"_a = "",
             "options"_a);
}

}  // namespace sumset::python
