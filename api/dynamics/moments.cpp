#include <numeric>
#include <sumset/dynamics.hpp>

#include "api/jet_access.hpp"
#include "common/base/messages.hpp"

// Smoothing a polynomial with the Gaussian gives its coefficients in Hermite's polynomials. The first is its mean, and
// their orthogonality gives the mean of a product without forming it.
namespace sumset::detail {
namespace {

template <class C>
class Gaussian {
 public:
  Gaussian(const JetSpace<C>& space, const std::vector<std::vector<C>>& covariance)
      : space_(space), covariance_(covariance), variables_(space.coordinates()) {
    const size_t all = space.ring().variables().size();
    if (covariance.size() == all) variables_ = first_variables(all);
    const size_t n = variables_.size();
    if (covariance.size() != n || std::ranges::any_of(covariance, [&](const auto& row) { return row.size() != n; }))
      fail<InputError>("the covariance needs {} rows of {} numbers", n, n);
    for (size_t i = 0; i < n; ++i) {
      for (size_t j = 0; j <= i; ++j) {
        if (!is_symmetric_at(i, j)) throw InputError("the covariance must be symmetric, with no negative variance");
      }
    }
  }

  /// exp(L) f, where L is half the sum of the covariances times the second derivatives.
  [[nodiscard]] Jet<C> smoothed(const Jet<C>& f) const {
    Jet<C> sum = f + space_.constant(0);
    Jet<C> term = sum;
    for (i64 k = 1; 2 * k <= space_.order(); ++k) {
      std::vector<Jet<C>> slopes;
      for (const size_t v : variables_) slopes.push_back(derivative(term, v));
      term = space_.constant(0);
      for (size_t i = 0; i < slopes.size(); ++i) term += derivative(combination(i, slopes), variables_[i]);
      if (term == 0) break;
      sum += term /= 2 * k;
    }
    return sum;
  }

  /// Each variable goes to its row of the covariance, times the variables.
  [[nodiscard]] std::vector<Jet<C>> as_map() const {
    std::vector<Jet<C>> gens;
    for (const size_t v : variables_) gens.push_back(space_.variable(v));
    std::vector<Jet<C>> map(space_.ring().variables().size(), space_.constant(0));
    for (size_t i = 0; i < gens.size(); ++i) map[variables_[i]] = combination(i, gens);
    return map;
  }

 private:
  [[nodiscard]] Jet<C> combination(size_t row, const std::vector<Jet<C>>& jets) const {
    poll_stop();
    Jet<C> sum = space_.constant(0);
    for (size_t j = 0; j < jets.size(); ++j) sum += jets[j] * covariance_[row][j];
    return sum;
  }

  [[nodiscard]] bool is_symmetric_at(size_t i, size_t j) const {
    const auto& c = covariance_;
    if constexpr (Ordered<C>) {
      if (c[i][i] < C(0)) return false;
    }
    if constexpr (Floating<C>) {
      using std::abs;
      return abs(c[i][j] - c[j][i]) <= 1e-8 * (abs(c[i][i]) + abs(c[j][j]));
    } else {
      return c[i][j] == c[j][i];
    }
  }

  const JetSpace<C>& space_;
  const std::vector<std::vector<C>>& covariance_;
  std::vector<size_t> variables_;
};

}  // namespace

template <Coefficient C>
std::vector<C> gaussian_mean(const std::vector<Jet<C>>& map, const std::vector<std::vector<C>>& covariance,
                             const Options& options) {
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    const Gaussian<C> gaussian(JetAccess::common_space(map), covariance);
    std::vector<C> means;
    means.reserve(map.size());
    for (const Jet<C>& f : map) means.push_back(gaussian.smoothed(f).constant());
    return means;
  });
}

template <Coefficient C>
std::vector<std::vector<C>> gaussian_covariance(const std::vector<Jet<C>>& map,
                                                const std::vector<std::vector<C>>& covariance, const Options& options) {
  return executing_on_host(options, [&](const Execution& /*in force*/) {
    const JetSpace<C>& space = JetAccess::common_space(map);
    const Gaussian<C> gaussian(space, covariance);
    std::vector<Jet<C>> smoothed;
    smoothed.reserve(map.size());
    for (const Jet<C>& f : map) smoothed.push_back(gaussian.smoothed(f));
    const Basis& basis = JetAccess::tables(space).whole;
    std::vector<C> factorials(basis.size(), space.constant(1).constant());
    for (size_t k = 1; k < basis.size(); ++k)
      factorials[k] = factorials[basis.parent(k)] * C(static_cast<int>(basis.first_exponent(k)));
    std::vector<std::vector<C>> weighted;
    for (const Jet<C>& g : compose(smoothed, gaussian.as_map(), options)) {
      std::vector<C>& row = weighted.emplace_back(g.coefficients());
      for (size_t k = 0; k < row.size(); ++k) row[k] = row[k] * factorials[k];
    }
    std::vector rows(map.size(), std::vector<C>(map.size(), space.constant(0).constant()));
    for (size_t i = 0; i < map.size(); ++i) {
      poll_stop();
      const std::vector<C> own = smoothed[i].coefficients();
      for (size_t j = 0; j <= i; ++j)
        rows[i][j] = rows[j][i] = std::inner_product(own.begin() + 1, own.end(), weighted[j].begin() + 1, rows[i][j]);
    }
    return rows;
  });
}

#define SUMSET_INSTANTIATE(C)                                                                           \
  template std::vector<C> gaussian_mean(const std::vector<Jet<C>>&, const std::vector<std::vector<C>>&, \
                                        const Options&);                                                \
  template std::vector<std::vector<C>> gaussian_covariance(const std::vector<Jet<C>>&,                  \
                                                           const std::vector<std::vector<C>>&, const Options&);
SUMSET_FOR_EACH_COEFFICIENT(SUMSET_INSTANTIATE)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
