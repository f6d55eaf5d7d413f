#pragma once

#include <complex>
#include <span>
#include <sumset/jet_batch.hpp>
#include <utility>
#include <vector>

namespace sumset {

/// A step's error may be `absolute` plus `relative` times the size of the state. That holds for each component, for
/// each degree of a jet, and for each member of a batch.
struct Tolerance {
  double relative = 1e-10;
  double absolute = 1e-12;
};

namespace detail {

/// The state of an integration and the slopes of one step, whatever their types are.
class Stages {
 public:
  /// For each component, the magnitudes that the error control looks at.
  using Sizes = std::vector<std::vector<double>>;

  virtual ~Stages() = default;
  /// Makes the state plus a combination of the first slopes the trial, and keeps the slope there as the next.
  virtual void try_stage(double time, std::span<const double> weights) = 0;
  [[nodiscard]] virtual Sizes sizes_of_trial() const = 0;
  [[nodiscard]] virtual Sizes sizes_of_combination(std::span<const double> weights) const = 0;
  /// Makes the trial the state, and its slope the first.
  virtual void accept() = 0;
};

SUMSET_API void run_integration(Stages& stages, std::pair<double, double> times, Tolerance tolerance,
                                const Options& options);

inline std::vector<double> controlled_sizes(double x) { return {std::abs(x)}; }
inline std::vector<double> controlled_sizes(const std::complex<double>& x) { return {std::abs(x)}; }
template <Coefficient C>
std::vector<double> controlled_sizes(const Jet<C>& f) {
  return f.order_norms();
}
SUMSET_API std::vector<double> controlled_sizes(const JetBatch& f);

template <class T, class Field>
class StagesOf final : public Stages {
 public:
  StagesOf(Field& field, std::vector<T> start) : state(std::move(start)), field_(field) {}

  void try_stage(double time, std::span<const double> weights) override {
    slopes_.resize(weights.size());
    trial_ = state;
    for (std::size_t c = 0; c < state.size() && !weights.empty(); ++c) trial_[c] = state[c] + combination(c, weights);
    const auto slope = field_(time, std::as_const(trial_));
    slopes_.emplace_back(slope.begin(), slope.end());
    if (slopes_.back().size() != state.size()) throw InputError("the function must give a slope for each component");
  }
  [[nodiscard]] Sizes sizes_of_trial() const override {
    Sizes sizes;
    for (const T& x : trial_) sizes.push_back(controlled_sizes(x));
    return sizes;
  }
  [[nodiscard]] Sizes sizes_of_combination(std::span<const double> weights) const override {
    Sizes sizes;
    while (sizes.size() < state.size()) sizes.push_back(controlled_sizes(combination(sizes.size(), weights)));
    return sizes;
  }
  void accept() override {
    state.swap(trial_);
    slopes_.front().swap(slopes_.back());
  }

  std::vector<T> state;

 private:
  [[nodiscard]] T combination(std::size_t component, std::span<const double> weights) const {
    T sum = slopes_[0][component] * weights[0];
    for (std::size_t k = 1; k < weights.size(); ++k) {
      if (weights[k] != 0) sum += slopes_[k][component] * weights[k];
    }
    return sum;
  }

  Field& field_;
  std::vector<T> trial_;
  std::vector<std::vector<T>> slopes_;
};

}  // namespace detail

/// The solution of y' = field(t, y) at the second time, if it is `state` at the first. The components are doubles,
/// complex numbers, jets of floats or batches. The method is Dormand and Prince's of order 8, for equations that are
/// not stiff. Throws MathError if the steps become too short, as at a singularity. Of the options, `stop` and
/// `progress` apply.
template <class T, class Field>
[[nodiscard]] std::vector<T> integrate(Field field, std::vector<T> state, std::pair<double, double> times,
                                       Tolerance tolerance = {}, const Options& options = {}) {
  detail::StagesOf<T, Field> stages(field, std::move(state));
  detail::run_integration(stages, times, tolerance, options);
  return std::move(stages.state);
}

}  // namespace sumset
