#include "univariate/factor.hpp"

#include <cmath>

#include "univariate/divide.hpp"
#include "univariate/gcd.hpp"
#include "univariate/quotient_ring.hpp"
#include "univariate/roots.hpp"

namespace sumset::detail {
namespace {

/// A gcd takes as long as many products, so up to this many degrees share one.
constexpr size_t kMostDegreesAtOnce = 64;

/// Divides f by its gcd with an element, and returns that.
DensePolynomial take_common_part(const FiniteField& field, DensePolynomial& f, DenseView element) {
  DensePolynomial common = gcd(field, f.clone(), DensePolynomial(trimmed(element)));
  if (common.size() != 1) f = quotient(field, f, common);
  return common;
}

/// An irreducible polynomial divides x^(q^i) - x^(q^j) just if its degree divides i - j. Each i is a multiple of a
/// giant step, and each j is below that, so few powers give all differences (Kaltofen and Shoup, 1998).
class DegreeSearch {
 public:
  DegreeSearch(const FiniteField& field, DenseView f)
      : field_(field),
        ring_(field, f),
        n_(f.size() - 1),
        step_(n_ < kLeastForGiantSteps ? 1 : static_cast<size_t>(std::sqrt(static_cast<double>(n_) / 2))),
        powers_(step_ + 1, n_),
        products_(std::min(kMostDegreesAtOnce, n_ / 2), n_),
        rest_(f) {
    powers_[0][1] = 1;
    ring_.power_of_linear(powers_[1], 0, field.size());
    if (step_ == 1) return;
    enter_method(Method::giant_steps);
    Frobenius baby_step(ring_, powers_[1], 1, step_ - 1);
    for (size_t j = 2; j <= step_; ++j) {
      std::copy_n(powers_[j - 1], n_, powers_[j]);
      baby_step.apply(powers_[j]);
    }
  }

  std::vector<EqualDegrees> run(FunctionRef<void(double)> progress) {
    // A polynomial without a factor of up to half its degree is irreducible.
    for (size_t end = 0; 2 * (done_ + 1) < rest_.size(); done_ = end) {
      end = std::min({(rest_.size() - 1) / 2, 3 * done_ + 2, done_ + kMostDegreesAtOnce});
      for (size_t degree = done_ + 1; degree <= end; ++degree) multiply_in(degree);
      sort_out(take_common_part(field_, rest_, product_up_to(end)), done_, end);
      progress(2 * static_cast<double>(end) / static_cast<double>(n_));
    }
    if (rest_.size() != 1) found_.push_back({rest_.size() - 1, std::move(rest_)});
    return std::move(found_);
  }

 private:
  static constexpr size_t kLeastForGiantSteps = 100;

  [[nodiscard]] DenseView product_up_to(size_t degree) const { return products_.view(degree - done_ - 1); }

  void multiply_in(size_t degree) {
    poll_stop_before(n_ * n_);
    u64* const giant = powers_[step_];
    if (degree > reached_) {
      if (!giant_step_) giant_step_.emplace(ring_, giant, step_, std::max<size_t>(rest_.size() / 2 / step_, 2) - 1);
      giant_step_->apply(giant);
      reached_ += step_;
    }
    u64* const product = products_[degree - done_ - 1];
    const u64* const baby = powers_[reached_ - degree];
    for (size_t k = 0; k < n_; ++k) product[k] = field_.subtract(giant[k], baby[k]);
    if (degree != done_ + 1) ring_.multiply(product, product, product_up_to(degree - 1).data());
  }

  /// The factors of f have degrees above `least` and up to `most`.
  void sort_out(DensePolynomial f, size_t least, size_t most) {
    const size_t degree = f.size() - 1;
    if (degree == 0) return;
    if (degree < 2 * (least + 1)) return found_.push_back({degree, std::move(f)});
    if (most == least + 1) return found_.push_back({most, std::move(f)});
    const size_t middle = std::min((least + most) / 2, degree / 2);
    sort_out(take_common_part(field_, f, product_up_to(middle)), least, middle);
    sort_out(std::move(f), middle, most);
  }

  const FiniteField& field_;
  QuotientRing ring_;
  size_t n_;
  size_t step_;
  /// x^(q^j) for each baby step, and last x^(q^`reached_`).
  PaddedRows powers_;
  size_t reached_ = step_;
  std::optional<Frobenius> giant_step_;
  /// Of the differences for the degrees after `done_`, up to each.
  PaddedRows products_;
  size_t done_ = 0;
  DensePolynomial rest_;
  std::vector<EqualDegrees> found_;
};

/// Cantor and Zassenhaus' method. Modulo each factor, the sum of an element's conjugates lies in the field. By chance
/// it is a square for some factors and not for others; in an even field, its own trace is zero for some.
void split_by_traces(const FiniteField& field, EqualDegrees given, Random& random, std::vector<DensePolynomial>& out) {
  QuotientRing ring(field, given.product);
  const size_t n = ring.degree();
  PaddedRows rows(2, n);
  u64* const power = rows[0];
  u64* const trace = rows[1];
  ring.power_of_linear(power, 0, field.size());
  Frobenius conjugate(ring, power, 1, (given.degree - 1) * bit_length(given.count()));
  std::vector<DensePolynomial> open;
  open.push_back(std::move(given.product));
  // Each round parts two factors with a chance of four in nine or more.
  while (!open.empty()) {
    poll_stop();
    for (size_t k = 0; k < n; ++k) trace[k] = power[k] = below(random(), field.size()) == 0 ? 0 : field.unit(random());
    for (size_t k = 1; k < given.degree; ++k) {
      conjugate.apply(power);
      ring.add(trace, power);
    }
    if (field.characteristic() == 2) {
      std::copy_n(trace, n, power);
      for (unsigned k = 1; k < field.degree(); ++k) {
        ring.multiply(power, power, power);
        ring.add(trace, power);
      }
    } else {
      ring.raise(trace, field.size() / 2);
      trace[0] = field.subtract(trace[0], 1);
    }
    for (DensePolynomial& f : std::exchange(open, {})) {
      DensePolynomial common = take_common_part(field, f, rows.view(1));
      for (DensePolynomial* piece : {&f, &common}) {
        if (piece->size() != 1) (piece->size() == given.degree + 1 ? out : open).push_back(std::move(*piece));
      }
    }
  }
}

}  // namespace

double factoring_bytes(size_t degree) {
  const auto n = static_cast<double>(degree);
  return sizeof(u64) * n * (std::pow(n, 0.75) + std::sqrt(n) + 2 * kMostDegreesAtOnce);
}

std::vector<EqualDegrees> split_by_degrees(const FiniteField& field, DenseView f, FunctionRef<void(double)> progress) {
  enter_method(Method::distinct_degrees);
  if (f.size() > 2) return DegreeSearch(field, f).run(progress);
  std::vector<EqualDegrees> itself;
  itself.push_back({1, DensePolynomial(f)});
  return itself;
}

std::vector<DensePolynomial> split_equal_degrees(const FiniteField& field, std::vector<EqualDegrees> all,
                                                 Random& random) {
  std::vector<DensePolynomial> factors;
  for (EqualDegrees& some : all) {
    if (some.count() == 1) {
      factors.push_back(std::move(some.product));
      continue;
    }
    enter_method(Method::equal_degrees);
    Scratch roots(some.count());
    if (some.degree == 1 && find_roots(field, some.product, Random(random()), roots.data())) {
      for (const u64 root : roots.limbs()) factors.emplace_back(2, 1)[0] = field.negate(root);
    } else {
      split_by_traces(field, std::move(some), random, factors);
    }
  }
  return factors;
}

}  // namespace sumset::detail
