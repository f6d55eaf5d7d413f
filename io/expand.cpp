#include "io/expand.hpp"

#include <deque>
#include <map>
#include <set>

#include "algebra/division/divide.hpp"
#include "algebra/product/order.hpp"
#include "algebra/sum/sum.hpp"
#include "common/execution/monitor.hpp"
#include "common/polynomials/term_list.hpp"
#include "io/factors.hpp"
#include "io/text/misreadings.hpp"
#include "series/functions/cancellation.hpp"

namespace sumset::detail {
namespace {

using NodeKind = Node::Kind;

constexpr size_t kMemoryForExponent = 1 << 20;

/// An error that already says where in the text it arose.
template <class Base>
struct Located : Base {
  explicit Located(const std::string& message) : Base(message) {}
};

/// Walks the nodes with a stack of its own, so that no nesting can overflow the machine's.
///
/// A product of one bracket and a monomial is not multiplied out. The monomial is carried into the bracket, whose
/// terms go straight to the sum outside. That makes a Horner form take linear time.
class Expander {
 public:
  Expander(Margin& margin, const Syntax& syntax, size_t exponent_depth)
      : margin_(margin),
        call_(margin.call()),
        ring_(call_.ring),
        arithmetic_(ring_.arithmetic),
        syntax_(syntax),
        nodes_(syntax.nodes),
        factors_(call_, syntax, exponent_depth) {}

  std::shared_ptr<const Value> polynomial(size_t index) {
    auto value = std::make_shared<Approximation>(expand(syntax_.polynomials[index]));
    if (!syntax_.definitions.empty()) values_[index] = value;
    return {value, &value->terms};
  }

  Approximation expand(NodeRange range) {
    for (const size_t index : missing_values(range))
      values_[index] = std::make_shared<Approximation>(evaluate(syntax_.polynomials[index]));
    return evaluate(range);
  }

 private:
  /// A number has no further terms that the truncation might hide, so a function needs no more than a value there.
  [[nodiscard]] Value function_of_number(Elementary function, const Number& at) const {
    if (at.is_zero() && root_exponent(function, {})) return zero_terms(ring_);
    return call_.cutoff.apply(constant_terms(ring_, value_at(function, Element{&arithmetic_, at}).value));
  }

  /// The earlier polynomials that the nodes need and that are not known yet. Each needs only those before it.
  [[nodiscard]] std::set<size_t> missing_values(NodeRange range) const {
    std::set<size_t> missing;
    if (syntax_.definitions.empty()) return missing;
    for (std::vector<NodeRange> open{range}; !open.empty();) {
      range = open.back();
      open.pop_back();
      // Exponents are evaluated apart.
      for (size_t at = range.begin; at < range.end;
           at = nodes_[at].kind == NodeKind::power ? nodes_[at].value : at + 1) {
        if (!factors_.is_defined(nodes_[at])) continue;
        if (factors_.exponent_depth > 1)
          syntax_.source.fail(nodes_[at].position, "a name cannot be an exponent's exponent");
        const size_t index = syntax_.definitions.polynomial_at(syntax_, at);
        if (!values_.contains(index) && missing.insert(index).second) open.push_back(syntax_.polynomials[index]);
      }
    }
    return missing;
  }

  Approximation evaluate(NodeRange range) {
    try {
      open_sum(range);
      while (true) {
        Scope& scope = scopes_.back();
        if (!scope.factors.empty()) {
          continue_product();
        } else if (scope.at != scope.end) {
          begin_term();
        } else if (!scope.owns_sum) {
          scopes_.pop_back();
          lower_to(scopes_.back().powers);
        } else if (auto [value, below] = close_sum(); scopes_.empty()) {
          if (below) throw NoCancellation();
          return std::move(value);
        } else {
          below ? multiply_in_pole(std::move(value), *std::move(below)) : multiply_in(std::move(value));
        }
      }
    } catch (const DivisionByZero& error) {
      locate(error);
    } catch (const MathError& error) {
      locate(error);
    } catch (const ResourceError& error) {
      locate(error);
    }
  }

  /// The terms gathered for one value, and the monomial carried into the bracket that is being read.
  struct Sum {
    TermList terms;
    BalancedSum polynomials;
    std::vector<u64> exponents;
    std::vector<u32>
        used{};  // the variables with an exponent, in the order in which they got it; unused in a Laurent ring
    u64 loss = 0;
    PoleSum poles{};
  };
  /// A bracket that is being read.
  struct Scope {
    size_t at;
    size_t end;
    bool owns_sum;
    Number scale;
    size_t powers;  // how much of `powers_` it was entered with
    /// Those so far, of a term that must be multiplied out; `at` is then its next one. An exact ring gathers them, to
    /// choose their order.
    std::vector<Value> factors{};
    /// Those without a constant term. They wait for all the factors, any of which may cancel them.
    std::vector<Value> divisors{};
    u64 loss = 0;
  };

  template <class Base>
  [[noreturn]] void locate(const Base& error) const {
    if (dynamic_cast<const Located<Base>*>(&error) != nullptr) throw Located<Base>(error.what());
    throw Located<Base>(syntax_.source.locate(factors_.position, error.what()));
  }

  void raise(size_t variable, u64 exponent) {
    if (exponent == 0) return;
    Sum& sum = sums_.back();
    u64& total = sum.exponents[variable];
    const i128 reached =
        ring_.laurent ? i128{static_cast<i64>(total)} + static_cast<i64>(exponent) : i128{total} + exponent;
    if (reached > kMaxDegree || -reached > kMaxDegree) throw_degree_too_large();
    if (total == 0 && !ring_.laurent) sum.used.push_back(static_cast<u32>(variable));
    total += exponent;
    powers_.emplace_back(variable, exponent);
  }
  void lower_to(size_t powers) {
    for (Sum& sum = sums_.back(); powers_.size() > powers; powers_.pop_back()) {
      if ((sum.exponents[powers_.back().first] -= powers_.back().second) == 0 && !ring_.laurent) sum.used.pop_back();
    }
  }

  void open_sum(NodeRange range) {
    sums_.push_back({TermList(ring_), BalancedSum(ring_), std::vector<u64>(ring_.size())});
    scopes_.push_back({range.begin, range.end, true, arithmetic_.one(), powers_.size()});
  }
  /// The value, and its divisor if it has a pole.
  std::pair<Approximation, std::optional<Value>> close_sum() {
    Sum& sum = sums_.back();
    sum.polynomials.add(sum.terms.finish());
    Approximation value{sum.polynomials.finish(), sum.loss};
    std::optional<Value> below = sum.poles.add_to(margin_, value);
    margin_.note(value.terms);
    sums_.pop_back();
    scopes_.pop_back();
    return {std::move(value), std::move(below)};
  }

  [[nodiscard]] Value monomial(std::vector<u64> exponents, const Number& coefficient) const {
    return call_.cutoff.keeps(exponents) ? single_term(ring_, exponents, coefficient) : zero_terms(ring_);
  }

  void begin_term() {
    poll_stop();
    Scope& scope = scopes_.back();
    const bool negative = nodes_[scope.at].inverted;
    const size_t first = scope.at + 1;
    Number coefficient = arithmetic_.one();
    size_t others = 0;
    size_t other = 0;
    size_t at = first;
    for (; !syntax_.ends_term(at, scope.end); at = syntax_.after_factor(at, scope.end)) {
      const Node& node = nodes_[at];
      factors_.position = node.position;
      if (!factors_.is_gathered(at, scope.end, others != 0)) {
        ++others;
        other = at;
      } else if (node.kind == NodeKind::variable && factors_.is_imaginary_unit(node)) {
        coefficient = arithmetic_.multiply(coefficient, factors_.unit_power(node));
      } else if (node.kind == NodeKind::variable) {
        raise(factors_.variable_of(node),
              ring_.laurent ? factors_.gathered_exponent(at, scope.end).value_or(0) : node.value);
      } else if (node.inverted) {
        coefficient = arithmetic_.divide(coefficient, factors_.number_of(at, scope.end));
      } else {
        coefficient = coefficient.is_one() ? factors_.number_of(at, scope.end)
                                           : arithmetic_.multiply(coefficient, factors_.number_of(at, scope.end));
      }
    }
    // Carrying a double into a bracket would round each term in place of their sum.
    const bool carries = others == 1 && nodes_[other].kind == NodeKind::group && !nodes_[other].inverted &&
                         !syntax_.has_power(other, scope.end) && (arithmetic_.exact || coefficient.is_one());
    if (negative) coefficient = arithmetic_.negate(std::move(coefficient));
    if (others != 0 && !carries) return begin_product(first, coefficient);

    scope.at = at;
    if (!scope.scale.is_one()) coefficient = arithmetic_.multiply(scope.scale, coefficient);
    if (carries) {
      scopes_.push_back({other + 1, nodes_[other].value, false, std::move(coefficient), powers_.size()});
      return;
    }
    Sum& sum = sums_.back();
    if (call_.cutoff.keeps(sum.exponents)) sum.terms.add(sum.exponents, sum.used, std::move(coefficient));
    lower_to(scope.powers);
  }

  /// The product starts with the term's own monomial, so that a divisor further on can cancel it.
  void begin_product(size_t first, const Number& coefficient) {
    Scope& scope = scopes_.back();
    std::vector<u64> own(ring_.size());
    for (size_t k = scope.powers; k < powers_.size(); ++k) own[powers_[k].first] += powers_[k].second;
    lower_to(scope.powers);
    scope.factors.push_back(monomial(std::move(own), coefficient));
    scope.at = first;
    while (factors_.is_gathered(scope.at, scope.end, false)) scope.at = syntax_.after_factor(scope.at, scope.end);
  }

  void continue_product() {
    Scope& scope = scopes_.back();
    while (!syntax_.ends_term(scope.at, scope.end) && factors_.is_gathered(scope.at, scope.end, true))
      scope.at = syntax_.after_factor(scope.at, scope.end);
    if (syntax_.ends_term(scope.at, scope.end)) {
      Sum& sum = sums_.back();
      Approximation product{multiply(take_product(), monomial(sum.exponents, scope.scale)),
                            std::exchange(scope.loss, 0)};
      if (!scope.divisors.empty()) {
        scope.factors = std::exchange(scope.divisors, {});
        Approximation divisor{take_product(), product.loss};
        auto quotient = margin_.quotient_if_series(product, divisor);
        if (!quotient) return sum.poles.add(margin_, std::move(product), std::move(divisor));
        product = *std::move(quotient);
      }
      sum.loss = std::max(sum.loss, product.loss);
      return sum.polynomials.add(std::move(product.terms));
    }
    const Node& node = nodes_[scope.at];
    factors_.position = node.position;
    if (node.holds_sum()) return open_sum({scope.at + 1, node.value});
    if (node.kind != NodeKind::variable) return multiply_in({constant_terms(ring_, factors_.literal(node))});
    if (factors_.is_defined(node)) {
      const auto& [value, loss] = *values_.at(syntax_.definitions.polynomial_at(syntax_, scope.at));
      return multiply_in({node.value == 1 ? value.clone() : raised(value, Integer(node.value)), loss});
    }
    if (const auto number = factors_.evaluated_name(node))
      return multiply_in(
          {raised(function_of_number(number->function, arithmetic_.from(number->argument)), Integer(node.value))});
    if (factors_.is_imaginary_unit(node)) return multiply_in({constant_terms(ring_, factors_.unit_power(node))});
    std::vector<u64> exponents(ring_.size());
    exponents[factors_.variable_of(node)] = node.value;
    multiply_in({monomial(std::move(exponents), arithmetic_.one())});
  }

  [[nodiscard]] Value raised(const Value& base, const Integer& exponent) const {
    const auto small = exponent.to_int64();
    if (!small && !is_constant(base)) throw_degree_too_large();
    if (!small) return constant_terms(ring_, arithmetic_.huge_power(constant_term(ring_, base), exponent));
    if (is_constant(base)) factors_.check_power_size(constant_term(ring_, base), *small);
    return signed_power(call_, base, *small);
  }

  Value take_product() {
    std::vector<Value> factors = std::exchange(scopes_.back().factors, {});
    if (factors.size() <= 2)
      return factors.size() == 1 ? std::move(factors[0]) : multiply(std::move(factors[0]), std::move(factors[1]));
    std::vector<const Value*> all;
    for (const Value& factor : factors) {
      if (&factor != factors.data() || !is_one(factor)) all.push_back(&factor);
    }
    return multiply_in_good_order(call_, all);
  }

  [[nodiscard]] Approximation called(size_t call, const Approximation& argument) const {
    const auto [name, function] = kNamedFunctions[nodes_[call].index];
    const Number constant = constant_term(ring_, argument.terms);
    // Under a truncation, an argument with a name may only look constant.
    if (factors_.evaluates_numbers() && is_constant(argument.terms) &&
        (!call_.cutoff.active() || !holds_name(syntax_, call)))
      return {function_of_number(function, constant)};
    if (!call_.cutoff.active())
      factors_.refuse_series("'" + std::string(name) + "' is not a polynomial", function, constant);
    return margin_.apply(function, argument, {});
  }

  [[nodiscard]] Approximation raised_to_series(const Approximation& base, size_t power) const {
    const Approximation exponent = Expander(margin_, syntax_, 0).expand({power + 1, nodes_[power].value});
    const Value product = multiply_terms(call_, exponent.terms, apply_function(call_, Elementary::log, base.terms));
    return {apply_function(call_, Elementary::exp, product), std::max(base.loss, exponent.loss)};
  }

  /// Takes the value of the current factor's base.
  void multiply_in(Approximation factor) {
    Scope& scope = scopes_.back();
    const Node& node = nodes_[scope.at];
    factors_.position = node.position;
    Value& value = factor.terms;
    bool divides = node.inverted;
    if (node.kind == NodeKind::call) factor = called(scope.at, factor);
    if (factors_.has_series_exponent(scope.at, scope.end)) {
      factor = raised_to_series(factor, syntax_.after_base(scope.at));
    } else if (syntax_.has_power(scope.at, scope.end)) {
      const auto fraction = factors_.fractional_exponent(scope.at, scope.end);
      Rational exponent = fraction ? *fraction : factors_.exponent_of(scope.at, constant_term(ring_, value));
      if (exponent.sign() < 0 && vanishes_at_origin(call_.cutoff, value)) {
        exponent = -exponent;
        divides = !divides;
      }
      if (fraction) {
        factor = margin_.apply(Elementary::power, factor, exponent);
      } else {
        value = raised(value, exponent.numerator());
      }
    }
    margin_.note(value);
    scope.loss = std::max(scope.loss, factor.loss);
    scope.at = syntax_.after_factor(scope.at, scope.end);
    include(std::move(value), divides);
  }

  /// The same for a bracket whose value has a pole, which the rest of its term or sum may still cancel.
  void multiply_in_pole(Approximation above, Value below) {
    Scope& scope = scopes_.back();
    const Node& node = nodes_[scope.at];
    factors_.position = node.position;
    if (node.kind == NodeKind::call || factors_.has_series_exponent(scope.at, scope.end) ||
        factors_.fractional_exponent(scope.at, scope.end))
      throw NoCancellation();
    const Integer exponent = syntax_.has_power(scope.at, scope.end) ? factors_.exponent_of(scope.at, {}) : 1;
    const Integer size = exponent < 0 ? -exponent : exponent;
    const bool divides = node.inverted != (exponent < 0);
    scope.loss = std::max(scope.loss, above.loss);
    scope.at = syntax_.after_factor(scope.at, scope.end);
    include(raised(above.terms, size), divides);
    include(raised(below, size), !divides);
  }

  /// Makes a value a factor or a divisor of the current term.
  void include(Value value, bool divides) {
    Scope& scope = scopes_.back();
    if (divides && vanishes_at_origin(call_.cutoff, value)) return scope.divisors.push_back(std::move(value));
    if (divides && (!arithmetic_.exact || !is_constant(value))) {
      value = divide(take_product(), value);
    } else if (divides) {
      value = divide(constant_terms(ring_, arithmetic_.one()), value);
    } else if (!arithmetic_.exact) {
      value = multiply(take_product(), std::move(value));
    }
    scope.factors.push_back(std::move(value));
  }

  [[nodiscard]] bool is_one(const Value& f) const {
    return f.size() == 1 && is_constant(f) && coefficient_at(ring_, f, 0).is_one();
  }

  [[nodiscard]] Value multiply(Value f, Value g) const {
    if (is_one(f)) return g;
    if (is_one(g)) return f;
    return multiply_terms(call_, f, g);
  }

  [[nodiscard]] Value divide(const Value& f, const Value& g) const {
    if (!is_constant(g))
      return call_.cutoff.active() ? divide_by_unit(call_, f, g) : exact_fraction(ring_, f, g, call_.execution);
    return divide_terms(ring_, f, g.empty() ? Number() : coefficient_at(ring_, g, 0));
  }

  Margin& margin_;
  const Call& call_;
  const PolynomialRing& ring_;
  const Arithmetic& arithmetic_;
  const Syntax& syntax_;
  const Buffer<Node>& nodes_;
  FactorReader factors_;
  std::map<size_t, std::shared_ptr<const Approximation>> values_;  // of the polynomials that names may stand for
  std::deque<Scope> scopes_;
  std::vector<Sum> sums_;
  std::vector<std::pair<size_t, u64>> powers_;  // what has been added to the sums' exponents, to be taken off again
};

}  // namespace

Rational exponent_value(const Syntax& syntax, size_t power, size_t depth) {
  const NodeRange range{power + 1, syntax.nodes[power].value};
  if (const Node& only = syntax.nodes[range.end - 1];
      range.end == range.begin + 2 && only.kind == NodeKind::short_integer) {
    return syntax.nodes[range.begin].inverted ? -Rational(only.value) : only.value;
  }
  const PolynomialRing numbers({}, Order::lex, rational_arithmetic());
  const Cutoff none(numbers, Truncation::none());
  const Execution execution = Execution().on_threads(1).within(kMemoryForExponent);
  Margin margin({numbers, none, execution}, 0);
  const Value value = Expander(margin, syntax, depth + 1).expand(range).terms;
  return value.empty() ? 0 : coefficient_at(numbers, value, 0).exact;
}

std::vector<std::shared_ptr<const Value>> expand_syntax(const Call& call, const Syntax& syntax, size_t begin,
                                                        size_t end) {
  refuse_ambiguous_numbers(syntax, call.ring);
  return with_margin(call, [&](Margin& margin) {
    Expander expander(margin, syntax, 0);
    std::vector<std::shared_ptr<const Value>> values;
    values.reserve(end - begin);
    for (size_t index = begin; index < end; ++index) {
      values.push_back(expander.polynomial(index));
      if (&margin.call().cutoff != &call.cutoff)
        values.back() = std::make_shared<Value>(call.cutoff.apply(values.back()->clone()));
    }
    return values;
  });
}

struct RangeExpander::State {
  State(const Call& call, const Syntax& text) : margin(call, 0), expander(margin, text, 0) {}
  Margin margin;
  Expander expander;
};

RangeExpander::RangeExpander(const Call& call, const Syntax& syntax) : state_(std::make_unique<State>(call, syntax)) {
  refuse_ambiguous_numbers(syntax, call.ring);
}
RangeExpander::~RangeExpander() = default;
Value RangeExpander::sum(NodeRange range) { return state_->expander.expand(range).terms; }

bool has_negative_power(const Syntax& syntax) {
  return std::any_of(syntax.signed_powers.begin(), syntax.signed_powers.end(), [&](size_t power) {
    return is_series_exponent(syntax, power) || exponent_value(syntax, power, 0).sign() < 0;
  });
}

}  // namespace sumset::detail
