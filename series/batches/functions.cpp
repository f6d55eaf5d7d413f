#include "series/batches/functions.hpp"

#include "series/functions/entire.hpp"
#include "series/functions/recurrences.hpp"

namespace sumset::detail {
namespace {

using gpu::Pointwise;

/// The registers of a recurrence as rows. It first notes the steps of one degree, which are the same for all.
class RowRegisters {
 public:
  template <class Steps>
  static JetRows run(const BatchArithmetic& jets, const Recurrence<Symbol, Steps>& recurrence,
                     std::initializer_list<JetRows> arguments) {
    RowRegisters registers(jets);
    for (const JetRows& f : arguments) registers.all_[registers.result_++] = jets.scaled(f, recurrence.scale);
    recurrence.steps(registers);
    return registers.result(recurrence.constant);
  }

  void begin(size_t target, int power) { steps_.push_back({target, power}); }
  void add(const Linear<Symbol>& term) { steps_.back().linear.push_back(term); }
  void add(const Inner<Symbol>& term) { steps_.back().inner.push_back(term); }
  void end() {}

 private:
  struct Step {
    size_t target;
    int power;
    std::vector<Linear<Symbol>> linear{};
    std::vector<Inner<Symbol>> inner{};
    bool is_needed_last = false;
  };

  explicit RowRegisters(const BatchArithmetic& jets) : jets_(jets) {}

  JetRows result(const Symbol& constant) {
    const bool is_constant = all_[0].greatest == 0 && all_[1].greatest == 0;
    const size_t top = is_constant ? 0 : jets_.basis().top_degree();
    // The last degree is most of the work, and of it only what goes into the result is needed.
    std::array<bool, recurrences::kRegisters> is_read{};
    is_read[result_] = true;
    all_[result_] = {jets_.room(top).rows, 0};
    for (auto step = steps_.rbegin(); step != steps_.rend(); ++step) {
      step->is_needed_last = is_read[step->target];
      for (const Linear<Symbol>& term : step->linear) is_read[term.source] |= step->is_needed_last;
      if (top != 0 && !all_[step->target].rows) all_[step->target] = {jets_.room(top - !step->is_needed_last).rows, 0};
    }
    jets_.program().add(
        {.code = gpu::Instruction::Code::combine, .out = all_[result_].row(), .terms = 1, .a = constant.value});
    for (size_t n = 1; n <= top; ++n) {
      for (const Step& step : steps_) {
        if (n < top || step.is_needed_last) perform(step, n);
      }
    }
    return all_[result_];
  }

  void perform(const Step& step, size_t n) {
    const double scale = step.power == 0 ? 1 : step.power > 0 ? static_cast<double>(n) : 1 / static_cast<double>(n);
    BatchArithmetic::Sum sum(jets_, all_[step.target], n, n);
    for (const Linear<Symbol>& term : step.linear) sum.add(term.factor.times(scale).value, all_[term.source]);
    for (const Inner<Symbol>& term : step.inner) sum.add(term.factor.times(scale).value, all_[term.x], all_[term.y]);
    if (sum.finish()) all_[step.target].greatest = n;
  }

  const BatchArithmetic& jets_;
  size_t result_ = 0;
  std::array<JetRows, recurrences::kRegisters> all_{};
  std::vector<Step> steps_;
};

Symbol power_of(const Symbol& base, const Rational& exponent) {
  // A root and a few products take a fraction of the time of a general power.
  constexpr double kFewHalves = 8;
  if (const double halves = 2 * exponent.to_double(); exponent.denominator() == 2 && std::abs(halves) < kFewHalves) {
    Symbol power = pointwise(Pointwise::sqrt, base);
    for (int k = 1; k < std::abs(halves); k += 2) power = power * base;
    return halves > 0 ? power : like(base, 1) / power;
  }
  const Symbol e(*base.program, exponent.to_double());
  if (exponent.denominator() % 2 == 0) return pointwise(Pointwise::power, base, e);
  const Symbol sign = pointwise(Pointwise::sign, base);
  const Symbol magnitude = pointwise(Pointwise::power, base * sign, e);
  return exponent.numerator() % 2 == 0 ? magnitude : magnitude * sign;
}

}  // namespace

JetRows BatchFunctions::apply(Elementary function, const JetRows& f, int order) const {
  if (is_entire(function)) {
    const size_t count = f.greatest == 0 ? 1 : basis().top_degree() + 1;
    return by_horner(f, taylor_coefficients(function, order, coefficient(f), count));
  }
  return with_recurrence(function, coefficient(f),
                         [&](const auto& recurrence) { return RowRegisters::run(*this, recurrence, {f}); });
}

JetRows BatchFunctions::quotient(const JetRows& f, const JetRows& g) const {
  if (g.greatest != 0) return RowRegisters::run(*this, recurrences::quotient(coefficient(f), coefficient(g)), {f, g});
  require_unit(coefficient(g));
  return divided(f, coefficient(g));
}

JetRows BatchFunctions::power(const JetRows& f, const Rational& exponent) const {
  const Program::Check check{Program::Check::Kind::no_series, name_of(Elementary::power)};
  const Symbol f0 = coefficient(f);
  const Symbol g0 = power_of(f0, exponent);
  require_nonzero(f0, check);
  require_finite(g0, check);
  return RowRegisters::run(*this, recurrences::power(f0, literal(exponent.to_double()), g0), {f});
}

JetRows BatchFunctions::taylor(const JetRows& f, std::span<const double> coefficients) const {
  std::vector<Symbol> literals;
  for (const double c : coefficients) literals.push_back(literal(c));
  return by_horner(f, literals);
}

// What is multiplied by h^k is needed to k degrees less.
JetRows BatchFunctions::by_horner(const JetRows& f, std::span<const Symbol> coefficients) const {
  const size_t top = basis().top_degree();
  const JetRows h = parts(f, 1, top);
  JetRows total = constant(literal(0));
  for (size_t k = std::min(coefficients.size(), top + 1); k-- != 0;)
    total = sum(product(total, h, top - k), constant(coefficients[k]));
  return total;
}

JetRows BatchFunctions::absolute(const JetRows& f) const {
  return scaled(f, pointwise(Pointwise::sign, coefficient(f)));
}

JetRows BatchFunctions::hypotenuse(const JetRows& x, const JetRows& y) const {
  // The squares must stay in range.
  const Symbol radius = pointwise(Pointwise::hypot, coefficient(x), coefficient(y));
  require_nonzero(radius, {Program::Check::Kind::no_series, "hypot"});
  const Symbol scale = scale_for(radius, radius);
  const auto square = [&](const JetRows& f) {
    const JetRows near_one = scaled(f, scale);
    return product(near_one, near_one);
  };
  return divided(apply(Elementary::sqrt, sum(square(x), square(y))), scale);
}

// The members lie in different quadrants, so each is turned onto the positive axis, where the arctangent serves.
JetRows BatchFunctions::angle(const JetRows& y, const JetRows& x) const {
  const Symbol radius = pointwise(Pointwise::hypot, coefficient(x), coefficient(y));
  require_nonzero(radius, {Program::Check::Kind::no_series, "atan2"});
  const Symbol cosine = coefficient(x) / radius;
  const Symbol sine = coefficient(y) / radius;
  const JetRows slope = quotient(combination(cosine, y, -sine, x), combination(cosine, x, sine, y));
  return sum(parts(apply(Elementary::atan, slope), 1, kAllDegrees),
             constant(pointwise(Pointwise::atan2, coefficient(y), coefficient(x))));
}

JetRows BatchFunctions::compose(const Subspace& space, FunctionRef<std::optional<Symbol>(size_t)> outer,
                                std::span<const JetRows> inner, bool has_constants) const {
  const MonomialTree& tree = space.tree();
  const size_t top = basis().top_degree();
  std::vector<std::optional<JetRows>> sums(tree.depth() + 1);
  const auto add_at = [&](size_t depth, const JetRows& f) { sums[depth] = sums[depth] ? sum(*sums[depth], f) : f; };
  tree.by_horner(
      [&](const MonomialTree::Node& node, size_t place) {
        if (!has_constants && node.depth > top) return;
        if (const auto c = outer(tree.order()[place])) add_at(node.depth, constant(*c));
      },
      [&](const MonomialTree::Node& node) {
        if (const auto below = std::exchange(sums[node.depth], std::nullopt))
          add_at(node.depth - 1, product(*below, inner[node.variable], has_constants ? top : top + 1 - node.depth));
      });
  return sums[0] ? *sums[0] : constant(literal(0));
}

}  // namespace sumset::detail
