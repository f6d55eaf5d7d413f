#include "api/dynamics/linear_modes.hpp"

#define EIGEN_NO_DEBUG
#define EIGEN_MPL2_ONLY
#include <Eigen/Eigenvalues>
#include <numbers>
#include <numeric>

#include "common/base/messages.hpp"

namespace sumset::detail {
namespace {

/// Equal eigenvalues come apart by the root of the rounding error.
constexpr double kEqualEigenvalues = 1e-7;

double turns_of(std::complex<double> eigenvalue) {
  const double turns = std::arg(eigenvalue) / (2 * std::numbers::pi);
  return turns < 0 ? turns + 1 : turns;
}

/// What the real and imaginary parts of a vector span in one plane.
double area_in(const Eigen::VectorXcd& vector, Eigen::Index plane) {
  return (std::conj(vector[2 * plane]) * vector[2 * plane + 1]).imag();
}

}  // namespace

void refuse_resonance(std::vector<int> multiples, const std::vector<double>& tunes) {
  const int sign = *std::ranges::find_if(multiples, [](int m) { return m != 0; }) < 0 ? -1 : 1;
  std::string text;
  for (size_t j = 0; j < multiples.size(); ++j) {
    const int m = multiples[j] *= sign;
    if (m == 0) continue;
    text += text.empty() ? "" : m > 0 ? " + " : " - ";
    text += std::abs(m) == 1 ? fmt::format("Q{}", j + 1) : fmt::format("{} Q{}", std::abs(m), j + 1);
  }
  fail<MathError>("the map has no normal form: its tunes lie on the resonance {} = {}", text,
                  std::lround(std::inner_product(tunes.begin(), tunes.end(), multiples.begin(), 0.0)));
}

LinearModes::LinearModes(const std::vector<std::vector<double>>& matrix)
    : tunes(matrix.size() / 2), transformation(matrix) {
  const Eigen::Index n = std::ssize(matrix);
  Eigen::MatrixXd own(n, n);
  for (Eigen::Index i = 0; i < n; ++i) std::ranges::copy(matrix[i], own.row(i).begin());
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(own);
  if (solver.info() != Eigen::Success) throw MathError("the eigenvalues of the map's linear part were not found");
  const Eigen::VectorXcd& values = solver.eigenvalues();
  const auto worst = *std::ranges::max_element(values, {}, [](auto value) { return std::abs(value); });
  if (std::abs(worst) > 1 + 10 * kEqualEigenvalues) {
    fail<MathError>("the map is unstable: its linear part has the eigenvalue {:.9g}{}", worst.real(),
                    worst.imag() != 0 ? fmt::format(" + {:.9g}i", std::abs(worst.imag())) : "");
  }

  // Of two conjugate eigenvectors, that with a positive area turns in the sense of the tune.
  std::vector<std::pair<std::complex<double>, Eigen::VectorXcd>> modes;
  for (Eigen::Index k = 0; k < n; ++k) {
    Eigen::VectorXcd vector = solver.eigenvectors().col(k);
    if (std::abs(values[k].imag()) < kEqualEigenvalues) {
      std::vector<int> multiples(tunes.size());
      Eigen::Index greatest = 0;
      vector.cwiseAbs().maxCoeff(&greatest);
      multiples[greatest / 2] = values[k].real() > 0 ? 1 : 2;
      tunes[greatest / 2] = values[k].real() > 0 ? 0 : 0.5;
      refuse_resonance(multiples, tunes);
    }
    double area = 0;
    for (Eigen::Index plane = 0; plane < n / 2; ++plane) area += area_in(vector, plane);
    if (values[k].imag() < 0) continue;
    if (area < 0) vector = vector.conjugate().eval();
    modes.emplace_back(area < 0 ? std::conj(values[k]) : values[k], vector / std::sqrt(std::abs(area)));
  }
  for (std::vector<bool> is_taken(tunes.size()); !modes.empty();) {
    std::tuple<double, size_t, size_t> best{-HUGE_VAL, 0, std::ranges::find(is_taken, false) - is_taken.begin()};
    for (size_t k = 0; k < modes.size(); ++k) {
      for (size_t plane = 0; plane < tunes.size(); ++plane) {
        if (!is_taken[plane])
          best = std::max(best, {area_in(modes[k].second, static_cast<Eigen::Index>(plane)), k, plane});
      }
    }
    const auto [area, k, plane] = best;
    const auto& [value, vector] = modes[k];
    const std::complex<double> phase = std::polar(1.0, -std::arg(vector[static_cast<Eigen::Index>(2 * plane)]));
    for (Eigen::Index i = 0; i < n; ++i) {
      transformation[i][2 * plane] = (vector[i] * phase).real();
      transformation[i][2 * plane + 1] = (vector[i] * phase).imag();
    }
    tunes[plane] = turns_of(value);
    is_taken[plane] = true;
    modes.erase(modes.begin() + static_cast<std::ptrdiff_t>(k));
  }
  for (size_t j = 0; j < tunes.size(); ++j) {
    for (size_t i = 0; i < j; ++i) {
      for (const int sign : {-1, 1}) {
        if (std::abs(std::remainder(tunes[i] + sign * tunes[j], 1.0)) > kEqualEigenvalues / 10) continue;
        std::vector<int> multiples(tunes.size());
        multiples[i] = 1;
        multiples[j] = sign;
        refuse_resonance(multiples, tunes);
      }
    }
  }
}

}  // namespace sumset::detail
