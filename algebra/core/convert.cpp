#include "algebra/core/convert.hpp"

#include <sumset/error.hpp>

#include "algebra/core/monomial_map.hpp"
#include "common/base/advice.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/rings/word_arrays.hpp"

namespace sumset::detail {

namespace {

Value renamed(const PolynomialRing& from, const Value& f, const PolynomialRing& to) {
  const std::vector<u64> degrees = partial_degrees(from, f);
  MonomialMap map{from, to, {}};
  for (size_t v = 0; v < from.size(); ++v) {
    if (degrees[v] != 0) map.moves.push_back({v, to.index(from.variables[v])});
  }
  return map_monomials(map, f, degrees);
}

}  // namespace

Value convert_terms(const PolynomialRing& from, const Value& f, const PolynomialRing& to) {
  if (from == to) return f.clone();
  if (f.is_shifted()) {
    if (!to.laurent) throw MathError(std::string("there are negative exponents, which need ") + advice::kLaurent.cpp);
    Shift shift(to.size());
    for (size_t v = 0; v < from.size(); ++v) {
      if (f.shift[v] != 0) shift[to.index(from.variables[v])] = f.shift[v];
    }
    return lowered(to, convert_terms(from, without_shift(f), to), shift);
  }
  if (from.arithmetic.characteristic() != 0 && to.arithmetic.characteristic() != 0 &&
      from.arithmetic.characteristic() % to.arithmetic.characteristic() != 0) {
    throw MathError("there is no map from " + from.describe() + " to " + to.describe() +
                    "; convert to the integers first to choose representatives");
  }
  Value image = from.order == to.order && from.variables == to.variables ? f.clone() : renamed(from, f, to);
  if (from.arithmetic.name == to.arithmetic.name) return image;
  if (!from.arithmetic.exact && !to.arithmetic.exact) {
    with_floating(from.arithmetic.format, [&]<class From>(From) {
      with_floating(to.arithmetic.format, [&]<class To>(To) {
        encode_all(image, kWordsOf<To>, [&](size_t i, u64* out) {
          store_scalar(out, checked(rounded_to<To>(load_scalar<From>(image.coefficients.at(i)))));
        });
      });
    });
  } else {
    from.arithmetic.to_fractions(image);
    to.arithmetic.from_fractions(image);
  }
  return image;
}

}  // namespace sumset::detail
