#include "univariate/recombination.hpp"

#include <cmath>

#include "common/execution/execution.hpp"
#include "univariate/lattice.hpp"

namespace sumset::detail {
namespace {

class Subsets final : public Recombination {
 public:
  // The last factor is in none of them, since a complement passes if its subset does.
  Subsets(const std::vector<size_t>& degrees, const std::vector<bool>& possible) : count_(degrees.size()) {
    enter_method(Method::zassenhaus);
    std::vector<size_t> sums(size_t{1} << (count_ - 1));
    for (u32 subset = 1; subset < sums.size(); ++subset) {
      sums[subset] = sums[subset & (subset - 1)] + degrees[std::countr_zero(subset)];
      if (possible[sums[subset]]) open_.push_back({subset});
    }
  }

  bool add(const Congruence& congruence) override {
    const u64 tolerance = (u64{1} << (64 - std::min<size_t>(congruence.bits, 60))) + count_;
    return 0 != std::erase_if(open_, [&](Subset subset) {
             u64 sum = tolerance;
             for (u32 rest = subset.members; rest != 0; rest &= rest - 1)
               sum += congruence.fractions[std::countr_zero(rest)];
             return sum > 2 * tolerance;
           });
  }

  // The true subsets are all unions of the groups.
  [[nodiscard]] Groups groups() const override {
    Groups groups = group_equal_entries(open_, count_);
    return open_.size() + 1 == size_t{1} << (groups.size() - 1) ? groups : Groups();
  }

 private:
  struct Subset {
    bool operator[](size_t index) const { return (members >> index & 1) != 0; }

    u32 members;
  };

  size_t count_;
  std::vector<Subset> open_;
};

/// A vector has an entry for each factor, and then one for each congruence: the sum of its rounded fractions.
class Knapsack final : public Recombination {
 public:
  Knapsack(size_t count, bool exactly)
      : count_(count),
        exactly_(exactly),
        scale_(std::ceil(std::sqrt(static_cast<double>(count)) / 2)),
        squared_bound_(scale_ * scale_ * static_cast<double>(count)),
        basis_(count, std::vector<double>(count)) {
    enter_method(Method::lattice);
    for (size_t i = 0; i < count; ++i) basis_[i][i] = scale_;
  }

  // Doubles can take only a few new bits at a time. Further bits of the same fractions lengthen the last entries, which
  // adds no dimension.
  bool add(const Congruence& congruence) override {
    const size_t bits = std::min(congruence.bits, Congruence::kStep);
    const size_t cut = 64 - bits;
    const auto modulus = static_cast<double>(u64{1} << bits);
    const auto in_units = [=](u64 fraction) {
      return static_cast<double>(static_cast<i64>(fraction)) * 0x1p-64 * modulus;
    };
    const bool refines =
        is_last_open_ && congruence.is_continued && std::ranges::all_of(basis_, [&](const std::vector<double>& row) {
          double length = 0;
          for (const double x : row) length += std::abs(x);
          return length * modulus < 0x1p50;
        });
    std::vector<i64> rounded;
    std::array<double, 2> errors{};
    for (const u64 fraction : congruence.fractions) {
      // A fraction from one half on is negative, as the rounding of the bits before it has assumed.
      rounded.push_back(((static_cast<i64>(fraction) >> (cut - 1)) + 1) >> 1);
      const double error = static_cast<double>(rounded.back()) - in_units(fraction);
      errors[error < 0] += std::abs(error);
    }
    std::vector<double> column;
    for (const std::vector<double>& row : basis_) {
      u64 sum = 0;
      for (size_t i = 0; i < count_; ++i) sum += static_cast<u64>(static_cast<i64>(row[i] / scale_)) * rounded[i];
      if (refines) sum += static_cast<u64>(static_cast<i64>(row.back())) << bits;
      column.push_back(static_cast<double>(refines ? static_cast<i64>(sum) : static_cast<i64>(sum << cut) >> cut));
    }
    const double noise = std::max(errors[0], errors[1]) + 1.01;
    const double squared_bound = (refines ? bound_before_last_ : squared_bound_) + noise * noise;
    const bool tells = std::ranges::any_of(column, [&](double x) { return x * x > 16 * squared_bound; });
    is_last_open_ = refines || tells;
    if (!is_last_open_) return false;
    if (!refines) {
      bound_before_last_ = squared_bound_;
      basis_.emplace(basis_.begin(), basis_[0].size());
      column.insert(column.begin(), modulus);
      for (std::vector<double>& row : basis_) row.emplace_back();
    }
    squared_bound_ = squared_bound;
    for (size_t k = 0; k < column.size(); ++k) basis_[k].back() = column[k];
    if (tells) keep_short_vectors(basis_, squared_bound_, exactly_);
    return tells;
  }

  [[nodiscard]] Groups groups() const override {
    Groups groups = group_equal_entries(basis_, count_);
    return groups.size() <= basis_.size() ? groups : Groups();
  }

 private:
  size_t count_;
  bool exactly_;
  /// It gives the factors' entries about the weight of the rounding errors.
  double scale_;
  /// No vector of a true factor is longer.
  double squared_bound_;
  double bound_before_last_ = 0;
  /// Whether the last entries belong to the latest congruence.
  bool is_last_open_ = false;
  LatticeBasis basis_;
};

}  // namespace

// For a root r, the coefficient of x^(k - 1) in f / (x - r) is the sum of f_j r^(j - k) over j >= k, and also minus
// that over j < k. For any slope, one of the two has no term above the highest line of that slope through a point (j,
// log f_j). The best slope gives the upper hull of those points.
std::vector<size_t> Congruences::bounds(const IntegerPolynomial& f) {
  const size_t n = f.size() - 1;
  const auto height = [&](size_t j) { return static_cast<double>(f[j].bits()); };
  const auto between = [&](size_t left, size_t right, size_t j) {
    return height(left) +
           (height(right) - height(left)) * static_cast<double>(j - left) / static_cast<double>(right - left);
  };
  std::vector<size_t> hull;
  for (size_t j = 0; j <= n; ++j) {
    while (hull.size() >= 2 && height(hull.back()) <= between(hull.end()[-2], j, hull.back())) hull.pop_back();
    hull.push_back(j);
  }
  std::vector<size_t> bits;
  for (size_t k = n; k != 0; --k) {
    if (k <= hull.end()[-2]) hull.pop_back();
    bits.push_back(static_cast<size_t>(between(hull.end()[-2], hull.back(), k)) + 2 + 2 * bit_length(n));
  }
  return bits;
}

Congruences::Congruences(const IntegerPolynomial& f, const std::vector<size_t>& bounds, const HenselTree& tree,
                         size_t factors)
    : f_(f), bounds_(bounds), modulus_(tree.modulus()), known_(factors), shifted_(factors) {
  factors_.reserve(factors);
  while (factors_.size() < factors) factors_.push_back(tree.factor(factors_.size()));
  next_coefficient();  // the highest tells only the degree
  bits_ = 0;
}

// One step in the long division of f g' by g.
void Congruences::next_coefficient() {
  const size_t t = known_[0].size();
  for (size_t i = 0; i < factors_.size(); ++i) {
    poll_stop_before(t * modulus_.bits());
    const IntegerPolynomial& g = factors_[i];
    const size_t degree = g.size() - 1;
    Integer sum = f_[f_.size() - 1 - t] * degree;
    for (size_t u = 1; u <= std::min(t, degree); ++u)
      sum += g[degree - u] * (f_[f_.size() - 1 - t + u] * (degree - u) - known_[i][t - u]);
    sum %= modulus_;
    known_[i].push_back(shifted_[i] = sum.sign() < 0 ? sum + modulus_ : sum);
  }
  bits_ = modulus_.bits() - 1 - std::min(modulus_.bits() - 1, bounds_[t]);
}

std::optional<Congruence> Congruences::next() {
  constexpr size_t kLeastBits = 16;
  const bool is_continued = bits_ >= kLeastBits;
  while (bits_ < kLeastBits) {
    const size_t t = known_[0].size();
    if (t == bounds_.size() || bounds_[t] + kLeastBits >= modulus_.bits()) return std::nullopt;
    next_coefficient();
  }
  Congruence congruence{{}, bits_, is_continued};
  const Integer word = Integer::from_limbs(std::array<u64, 2>{0, 1});
  for (Integer& value : shifted_) {
    const Integer fraction = value * word / modulus_;
    congruence.fractions.push_back(fraction.sign() == 0 ? 0 : fraction.limbs()[0]);
    value =
        value * (u64{1} << Congruence::kStep) - (congruence.fractions.back() >> (64 - Congruence::kStep)) * modulus_;
  }
  bits_ -= std::min(bits_, Congruence::kStep);
  return congruence;
}

std::unique_ptr<Recombination> recombine_by_subsets(const std::vector<size_t>& degrees,
                                                    const std::vector<bool>& possible) {
  return std::make_unique<Subsets>(degrees, possible);
}

std::unique_ptr<Recombination> recombine_by_lattice(size_t factors, bool exactly) {
  return std::make_unique<Knapsack>(factors, exactly);
}

}  // namespace sumset::detail
