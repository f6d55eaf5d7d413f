#include <set>

#include "python/src/calls.hpp"

// Rings that gain and lose variables, and polynomials whose exponents have a stride or an offset.
namespace sumset::python {
namespace {

using Strides = std::vector<std::int64_t>;

AnyRing with_variables(const AnyRing& ring, std::vector<std::string> names) {
  return AnyRing(
      {std::move(names), ring.domain(), ring.modulus().value_or(Modulus{0}).value, ring.order(), ring.is_laurent()});
}

std::vector<std::string> listed_names(nb::handle names) {
  return nb::cast<std::vector<std::string>>(helper("sumset._text", "names_in")(names));
}

AnyRing with_more(const AnyRing& ring, const nb::args& given) {
  std::vector<std::string> names = ring.variables();
  for (const nb::handle some : given) {
    for (std::string& name : listed_names(some)) names.push_back(std::move(name));
  }
  return with_variables(ring, std::move(names));
}

/// A negative position counts from the end.
std::size_t place_of(const AnyRing& ring, nb::handle variable) {
  const auto size = static_cast<std::int64_t>(ring.variables().size());
  std::int64_t position = 0;
  const bool from_end = PyLong_Check(variable.ptr()) && nb::try_cast(variable, position) && position < 0;
  return from_end && position >= -size ? static_cast<std::size_t>(size + position) : index_of(ring, variable);
}

AnyRing with_fewer(const AnyRing& ring, nb::handle given) {
  const bool is_one = PyIndex_Check(given.ptr()) != 0 || as_polynomial(given) != nullptr;
  const nb::object all = nb::isinstance<nb::str>(given) ? nb::cast(listed_names(given))
                         : is_one                       ? nb::make_tuple(given)
                                                        : nb::borrow(given);
  std::set<std::size_t> dropped;
  for (const nb::handle variable : all) dropped.insert(place_of(ring, variable));
  std::vector<std::string> names;
  for (std::size_t v = 0; v < ring.variables().size(); ++v) {
    if (!dropped.contains(v)) names.push_back(ring.variables()[v]);
  }
  return with_variables(ring, std::move(names));
}

std::vector<std::string> unused_names(P f) {
  const Strides degrees = f.degrees();
  std::vector<std::string> names;
  for (std::size_t v = 0; v < degrees.size(); ++v) {
    if (f.is_zero() || (degrees[v] == 0 && (!f.ring().is_laurent() || f.least_degree(v) == 0)))
      names.push_back(f.ring().variables()[v]);
  }
  return names;
}

AnyPolynomial term_content(P f) {
  if (f.is_zero()) return f;
  Strides least(f.ring().variables().size());
  for (std::size_t v = 0; v < least.size(); ++v) least[v] = f.least_degree(v);
  return f.ring().from_terms({{f.ring().domain() == Domain::integer ? f.content() : AnyNumber(Integer(1)), least}});
}

}  // namespace

void bind_variables() {
  Class<AnyRing>()
      .def(
          "gen", [](const AnyRing& ring, nb::handle variable) { return ring.variable(index_of(ring, variable)); },
          "variable"_a)
      .def("append_gens", &with_more)
      .def("drop_gens", &with_fewer, "variables"_a);
  Class<AnyPolynomial>()
      .def("unused_gens", [](P f) { return nb::tuple(nb::cast(in_one_pass(f, [&] { return unused_names(f); }))); })
      .def("term_content", [](P f) { return in_one_pass(f, [&] { return term_content(f); }); })
      .def(
          "inflate", [](P f, const Strides& by) { return in_one_pass(f, [&] { return inflate(f, by); }); }, "strides"_a)
      .def(
          "deflate", [](P f, const Strides& by) { return in_one_pass(f, [&] { return deflate(f, by); }); }, "strides"_a)
      .def("deflation", [](P f) {
        return in_one_pass(f, [&] {
          const Strides by = strides(f);
          return std::pair(deflate(f, by), by);
        });
      });
}

}  // namespace sumset::python
