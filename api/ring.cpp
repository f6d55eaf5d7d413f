#include "algebra/core/convert.hpp"
#include "api/fractions.hpp"
#include "common/polynomials/term_list.hpp"
#include "io/expand.hpp"
#include "io/fractions.hpp"
#include "io/read.hpp"
#include "io/text/names.hpp"

namespace sumset::detail {
namespace {

void refuse_rules(const Syntax& syntax) {
  if (syntax.rule_names.empty()) return;
  fail<InputError>("this is a {}", advice::kRules.cpp);
}

/// The polynomials of a text from `begin` up to `end`.
std::vector<SharedValue> expand_text(const Call& call, const Syntax& syntax, size_t begin, size_t end) {
  const Stored& stored = syntax.stored;
  std::vector<SharedValue> values;
  refuse_rules(syntax);
  if (!stored.ring) {
    values = expand_syntax(call, syntax, begin, end);
  } else if (stored.denominators.lower_bound(begin) != stored.denominators.lower_bound(end)) {
    fail<MathError>("the file holds a rational function, not a polynomial{}", fraction_advice());
  } else {
    for (const SharedValue& f : std::span(stored.polynomials).subspan(begin, end - begin)) {
      values.push_back(*stored.ring == call.ring && !call.cutoff.active()
                           ? f
                           : std::make_shared<Value>(call.cutoff.apply(convert_terms(*stored.ring, *f, call.ring))));
    }
  }
  for (const SharedValue& f : values) check_result(call.ring, *f);
  return values;
}

std::vector<SharedFraction> parse_range(const PolynomialRing& ring, const Syntax& syntax, size_t begin, size_t end,
                                        const Options& options) {
  refuse_rules(syntax);
  return with_fractions(ring, options, [&](const Fractions& fractions) {
    std::vector<SharedFraction> all;
    for (Fraction& f : read_fractions(fractions, syntax, begin, end)) all.push_back(hand_out(std::move(f)));
    return all;
  });
}

Text text_of(std::string_view content, const Options& options) {
  return {allocating([&] { return std::string(content); }), {}, options};
}

}  // namespace

SharedRing untyped::make_ring(const RingDescription& ring) {
  return guarded([&] { return checked_ring(ring.variables, ring.order, ring.domain, ring.modulus, ring.laurent); });
}

SharedRing untyped::ring_of_numbers(Domain domain) {
  constexpr u64 kGreatestPrime = ~u64{58};  // no other modulus divides it, so no residue converts by accident
  return make_ring({{}, domain, domain == Domain::modular ? kGreatestPrime : 0, Order::lex});
}

std::string untyped::describe(const PolynomialRing& ring) {
  return guarded([&] { return ring.describe(); });
}

SharedRing untyped::with_negative_exponents(const PolynomialRing& ring) {
  return guarded([&] {
    return checked_ring(ring.variables, ring.order, ring.arithmetic.domain, ring.arithmetic.characteristic(), true);
  });
}

const std::vector<std::string>& untyped::variables(const PolynomialRing& ring) noexcept { return ring.variables; }
Domain untyped::domain(const PolynomialRing& ring) noexcept { return ring.arithmetic.domain; }
Order untyped::order(const PolynomialRing& ring) noexcept { return ring.order; }
bool untyped::is_laurent(const PolynomialRing& ring) noexcept { return ring.laurent; }
size_t untyped::index(const PolynomialRing& ring, std::string_view name) { return ring.index(name); }
size_t untyped::index(const PolynomialRing& ring, size_t position) { return ring.index(position); }
bool untyped::are_equal(const PolynomialRing& a, const PolynomialRing& b) noexcept { return a == b; }

std::optional<Modulus> untyped::modulus(const PolynomialRing& ring) noexcept {
  return ring.arithmetic.residues ? std::optional(Modulus{ring.arithmetic.characteristic()}) : std::nullopt;
}

SharedValue untyped::zero(const PolynomialRing& ring) {
  return guarded([&] { return hand_out(ring, zero_terms(ring)); });
}

SharedValue untyped::constant(const PolynomialRing& ring, const AnyNumber& value) {
  return guarded([&] { return hand_out(ring, constant_terms(ring, to_number(ring, value))); });
}

SharedValue untyped::variable(const PolynomialRing& ring, size_t index) {
  return guarded([&] { return hand_out(ring, variable_terms(ring, ring.index(index))); });
}

SharedValue untyped::from_terms(const PolynomialRing& ring, ListRef<TermRef> terms) {
  return guarded([&] {
    TermList list(ring);
    for (size_t i = 0; i < terms.size(); ++i) {
      const TermRef term = terms[i];
      list.add(checked_exponents(ring, term.exponents), to_number(ring, term.coefficient));
    }
    return hand_out(ring, list.finish());
  });
}

SharedValue untyped::convert(const PolynomialRing& ring, PolynomialRef f) {
  return guarded([&] { return hand_out(ring, convert_terms(f.ring, f.terms(), ring)); });
}

SharedValue untyped::parse(const PolynomialRing& ring, std::string_view text, const Truncation& truncation,
                           const Options& options) {
  const Text parsed = text_of(text, options);
  if (parsed.size() != 1) {
    const Syntax& syntax = Access::syntax(parsed);
    syntax.source.fail(syntax.stored.ring ? 0 : syntax.nodes[syntax.polynomials[1].begin].position,
                       fmt::format("expected one polynomial, but the text holds {}", parsed.size()));
  }
  return parse(ring, parsed, 0, truncation, options);
}

SharedValue untyped::parse(const PolynomialRing& ring, const Text& text, size_t index, const Truncation& truncation,
                           const Options& options) {
  if (index >= text.size()) fail<InputError>("the text holds {} polynomials, and none at index {}", text.size(), index);
  return calling(ring, truncation, options,
                 [&](const Call& call) { return expand_text(call, Access::syntax(text), index, index + 1)[0]; });
}

std::vector<SharedValue> untyped::parse_all(const PolynomialRing& ring, const Text& text, const Truncation& truncation,
                                            const Options& options) {
  return calling(ring, truncation, options,
                 [&](const Call& call) { return expand_text(call, Access::syntax(text), 0, text.size()); });
}

SharedFraction untyped::parse_fraction(const PolynomialRing& ring, std::string_view text, const Options& options) {
  const Text parsed = text_of(text, options);
  if (parsed.size() != 1) fail<InputError>("the text holds {} expressions where one is needed", parsed.size());
  return parse_fraction(ring, parsed, 0, options);
}

SharedFraction untyped::parse_fraction(const PolynomialRing& ring, const Text& text, size_t index,
                                       const Options& options) {
  if (index >= text.size()) fail<InputError>("the text holds {} expressions, and none at index {}", text.size(), index);
  return parse_range(ring, Access::syntax(text), index, index + 1, options)[0];
}

std::vector<SharedFraction> untyped::parse_fractions(const PolynomialRing& ring, const Text& text,
                                                     const Options& options) {
  return parse_range(ring, Access::syntax(text), 0, text.size(), options);
}

std::vector<std::vector<SharedFraction>> untyped::parse_matrix(const PolynomialRing& ring, const Text& text,
                                                               size_t index, const Options& options) {
  return guarded([&] {
    const std::shared_ptr<const Syntax> nested = read_rows_in_brackets(Access::syntax(text));
    const Syntax& syntax = nested ? *nested : Access::syntax(text);
    const std::vector<ListRange> ranges = matrix_rows(syntax, index);
    const auto all = parse_range(ring, syntax, ranges.front().begin, ranges.back().end, options);
    std::vector<std::vector<SharedFraction>> rows;
    rows.reserve(ranges.size());
    for (const ListRange& row : ranges)
      rows.emplace_back(all.data() + (row.begin - ranges[0].begin), all.data() + (row.end - ranges[0].begin));
    return rows;
  });
}

}  // namespace sumset::detail
