#include <numeric>

#include "algebra/core/content.hpp"
#include "algebra/factor/grouping.hpp"
#include "algebra/factor/sparse_lift.hpp"
#include "algebra/gcd/gcd.hpp"
#include "algebra/univariate/line.hpp"
#include "common/base/limits.hpp"
#include "common/modular/crt.hpp"
#include "univariate/factor.hpp"
#include "univariate/gcd.hpp"

// While the ends of an image stand, each factor of the core gives it at least one factor, or one group of them. So a
// divisor of the core whose image is just one of those is irreducible. The longest is never lifted: it is the quotient.
namespace sumset::detail {
namespace {

class MultivariateFactoring {
 public:
  MultivariateFactoring(const FactorTask& task, const Value& f)
      : task_(task), steps_(task.steps), ring_(steps_.ring), f_(f), core_(steps_.call, f), n_(core_.variables.size()) {}

  Pieces run() {
    // Each attempt is likelier to succeed than the one before, and it is rare that one fails.
    constexpr int kMostAttempts = 200;
    for (; attempt_ < kMostAttempts; ++attempt_) {
      poll_stop();
      if (attempt_ % 2 == 0) core_.choose_weights(task_.random, attempt_ / 2);
      const std::optional<Residues>& m = ring_.arithmetic.residues;
      if (std::optional<Pieces> pieces = m ? try_in_field(choose_field(*m)) : try_over_integers())
        return *std::move(pieces);
      enter_method(Method::another_image);
    }
    throw ResourceError("no image of this polynomial could be lifted to its factors");
  }

 private:
  [[nodiscard]] bool is_forced_unlucky() const { return task_.tuning.is_unlucky && attempt_ < 2; }

  [[nodiscard]] Binomials binomials_in(const FiniteField& field) const {
    const u64 degree = core_.degrees[core_.lifted[0]];
    require_room_to_factor(steps_.call.execution, degree);
    const auto size = static_cast<double>(degree + 2 * kRowBlock);
    const double cells = size * static_cast<double>(core_.span + 2 * kRowBlock);
    if (cells >= 0x1p32) require_room_to_factor(steps_.call.execution, ~u64{0});
    require_memory(sizeof(u64) * (2 * size * size + 8 * cells), steps_.call.execution.memory(), "this factoring");
    return {field, degree};
  }

  /// Takes a candidate out of the rest, if it is a divisor.
  bool divide_by(const std::vector<u64>& exponents, const std::vector<Integer>& values) {
    const Value candidate = terms_from_exponents(ring_, core_.variables, exponents, values);
    if (candidate.empty()) return false;
    Value factor = PrimitivePart(ring_, candidate).take_core();
    std::optional<Value> quotient = try_divide(steps_.call, found_.irreducible.empty() ? f_ : rest_, Divisor(factor));
    if (!quotient) return false;
    rest_ = *std::move(quotient);
    found_.irreducible.push_back(std::move(factor));
    return true;
  }

  /// After the lifts of so many factors. Empty if none was a divisor.
  std::optional<Pieces> outcome(size_t lifted) {
    if (found_.irreducible.empty()) return std::nullopt;
    (found_.irreducible.size() == lifted ? found_.irreducible : found_.open).push_back(std::move(rest_));
    return std::move(found_);
  }

  // In two variables no term can hide at a point, so even a tiny field often does. Otherwise the field must be far
  // greater than the number of terms. A factor may split in an extension, but not in those of all degrees.
  FiniteField choose_field(const Residues& m) {
    if (is_forced_unlucky() || (n_ == 2 && attempt_ < 3)) return FiniteField(m);
    const unsigned needed = std::clamp(bit_length(f_.size() * n_) + 1, 7U, 14U);
    if (failures_in_field_++ >= 2) {
      const FiniteField last(m, std::max(field_bits_, needed));
      field_bits_ = bit_length(last.size());
      failures_in_field_ = 1;
      if (FiniteField(m, field_bits_).size() == last.size()) {
        field_bits_ = 0;
        return FiniteField(m);
      }
    }
    return FiniteField(m, std::max(field_bits_, needed));
  }

  /// In a small characteristic, a factor whose weights all agree modulo p has no simple root in any image.
  std::optional<Pieces> split_off_inseparable() {
    if (ring_.arithmetic.characteristic() > core_.span) return std::nullopt;
    const Value derived = core_.weighted_derivative();
    if (derived.empty()) return std::nullopt;
    Value common = PrimitivePart(ring_, gcd_alone(steps_.call, f_, derived)).take_core();
    if (is_constant(common)) return std::nullopt;
    enter_method(Method::inseparable);
    found_.open.push_back(steps_.quotient(f_, common));
    found_.open.push_back(std::move(common));
    return std::move(found_);
  }

  std::optional<Pieces> try_in_field(const FiniteField& field) {
    std::vector<u64> point(n_, 1);
    for (const size_t v : core_.lifted) point[v] = is_forced_unlucky() ? 1 : field.unit(task_.random());
    const ScaledCore f = ScaledCore::at(field, core_, std::move(point)).value();
    const DensePolynomial image = f.image();
    if (image[0] == 0) return std::nullopt;
    if (!is_squarefree(field, image)) {
      if (field.size() < 100 && attempt_ < 3) return std::nullopt;
      return task_.is_squarefree ? split_off_inseparable() : Pieces();
    }
    std::vector<DensePolynomial> factors = split_equal_degrees(
        field, split_by_degrees(field, image, [&](double share) { task_.progress(share / 2); }), task_.random);
    if (factors.size() == 1) return Pieces::whole(f_);
    const Binomials binomials = binomials_in(field);
    factors = group_image_factors(f, binomials, std::move(factors), is_forced_unlucky() ? -1 : failed_lifts_++);
    if (factors.size() == 1) return Pieces::whole(f_);
    std::vector<LiftedFactor> lifted;
    for (size_t k = 0; k + 1 < factors.size(); ++k) lifted.emplace_back(factors[k], n_);
    lift_factors(task_, f, binomials, lifted);
    for (const LiftedFactor& g : lifted) {
      std::vector<Integer> values;
      for (size_t i = 0; i < g.coefficients.size() && !g.has_failed; ++i) {
        if (const auto residue = field.to_residue(g.coefficients[i]))
          values.emplace_back(field.residues().to_balanced(*residue));
      }
      if (g.has_failed) continue;
      values.size() == g.coefficients.size() ? void(divide_by(g.exponents, values)) : void(failures_in_field_ = 2);
    }
    return outcome(lifted.size());
  }

  // Small numbers keep the image's coefficients short. But a sum of terms that vanishes at the point hides them all,
  // which is likelier with many terms and small coefficients.
  std::vector<i64> choose_point() {
    const int for_terms =
        n_ == 2
            ? 0
            : static_cast<int>(2 * bit_length(f_.size()) / 3 - std::min<size_t>(widest_bits(f_.coefficients) / 4, 30));
    const u64 range = (u64{1} << std::min(std::max(for_terms, 1) + 2 * attempt_, 28)) + 2 * n_;
    std::vector<i64> point(n_, 1);
    for (const size_t v : core_.lifted) {
      constexpr u64 kHugeDegree = 1 << 12;
      if (is_forced_unlucky()) continue;
      if (core_.degrees[v] < kHugeDegree << std::min(2 * attempt_, 30)) {
        i64 size = 1;
        while (std::ranges::any_of(point, [&](i64 x) { return std::abs(x) == size; }))
          size = static_cast<i64>(2 + below(task_.random(), range));
        point[v] = size;
      }
      if (task_.random() % 2 != 0) point[v] = -point[v];
    }
    return point;
  }

  std::optional<Pieces> try_over_integers() {
    const std::vector<i64> point = choose_point();
    const IntegerPolynomial dense = core_.image_at(point);
    if (dense[0].sign() == 0) return std::nullopt;
    const Line line(steps_.call, 0);
    const Value image = line.terms(dense);
    const PrimitivePart part(ring_, image);
    const auto progress = [&](double share) { task_.progress(share / 2); };
    std::vector<Value> factors =
        factor_over_integers({steps_, task_.tuning, task_.random, progress, false}, part.core(), 0).irreducible;
    if (factors.empty()) return task_.is_squarefree ? std::nullopt : std::optional(Pieces());
    if (factors.size() == 1) return Pieces::whole(f_);
    std::ranges::sort(factors, {}, [&](const Value& g) { return line.place(g); });
    factors.pop_back();
    std::vector<Candidate> open;
    open.reserve(factors.size());
    for (const Value& g : factors) {
      // The top coefficient of a factor divides that of the core, and that of its own image.
      open.push_back(
          {&g, gcd(f_.coefficients.integer(core_.top), g.coefficients.integer(0) * part.number.exact.numerator())});
    }
    // No coefficient of a factor is greater than the core's norm times two to the sum of its degrees (Gelfond).
    const size_t most_bits =
        std::accumulate(core_.degrees.begin(), core_.degrees.end(), 2 * widest_bits(f_.coefficients) + 64);
    for (RisingPrimes primes(is_forced_unlucky() ? 4 : 30); !open.empty();) {
      lift_modulo(primes.next(), line, point, open);
      std::erase_if(open, [&](const Candidate& c) { return c.is_done || c.values.modulus.bits() > most_bits; });
    }
    return outcome(factors.size());
  }

  struct Candidate {
    const Value* image;
    /// A multiple of its top coefficient.
    Integer top;
    std::vector<u64> exponents{};
    CrtLift values{};
    size_t failures = 0;
    bool is_done = false;
  };

  void lift_modulo(const Residues& m, const Line& line, const std::vector<i64>& point, std::vector<Candidate>& open) {
    const FiniteField field(m);
    std::vector<u64> residues;
    residues.reserve(point.size());
    for (const i64 x : point) residues.push_back(m.reduce(Integer(x)));
    const std::optional<ScaledCore> f = ScaledCore::at(field, core_, residues);
    if (!f || std::ranges::count(residues, 0) != 0) return;
    std::vector<LiftedFactor> lifted;
    for (const Candidate& c : open) {
      DensePolynomial image = line.modulo(m, *c.image);
      make_monic(field, image);
      lifted.emplace_back(image, n_);
    }
    lift_factors(task_, *f, binomials_in(field), lifted);
    for (size_t k = 0; k < open.size(); ++k) {
      Candidate& c = open[k];
      LiftedFactor& g = lifted[k];
      // A prime that divides a coefficient loses its term.
      if (!g.has_failed && g.exponents != c.exponents && g.exponents.size() >= c.exponents.size()) {
        c.failures += !c.exponents.empty();
        c.exponents = g.exponents;
        c.values = {};
      }
      if (g.has_failed || g.exponents != c.exponents) {
        ++c.failures;
      } else {
        scale(field, g.coefficients, m.reduce(c.top));
        if (c.values.extend(m, g.coefficients) >= CrtLift::kTellingBits / 2)
          c.is_done = divide_by(c.exponents, c.values.values);
      }
      // If the first lift fails, the point is far likelier to blame than the prime.
      c.is_done = c.is_done || c.exponents.empty() || c.failures > 2 + static_cast<size_t>(attempt_);
    }
  }

  const FactorTask& task_;
  const Steps& steps_;
  const PolynomialRing& ring_;
  const Value& f_;
  WeightedCore core_;
  size_t n_;
  int attempt_ = 0;
  int failed_lifts_ = 0;
  unsigned field_bits_ = 0;
  int failures_in_field_ = 0;
  Pieces found_;
  /// The core over the factors that have been found, once there is one.
  Value rest_;
};

}  // namespace

Pieces factor_by_lifting(const FactorTask& task, const Value& f) { return MultivariateFactoring(task, f).run(); }

}  // namespace sumset::detail
