#pragma once

#include <vector>

namespace sumset::detail {

/// The normal form of a symplectic matrix in q1, p1, q2, p2 and so on.
struct LinearModes {
  /// Throws MathError if it is unstable, or if its planes of rotation are not unique.
  explicit LinearModes(const std::vector<std::vector<double>>& matrix);

  /// In turns. Each mode belongs to the plane that has most of its area.
  std::vector<double> tunes;
  /// It is symplectic, and takes the rotations' coordinates to the matrix's own. As with Courant and Snyder's
  /// functions, a mode's p does not enter the q of its own plane.
  std::vector<std::vector<double>> transformation;
};

/// Throws MathError for the resonance at which these multiples of the tunes add up to a whole number.
[[noreturn]] void refuse_resonance(std::vector<int> multiples, const std::vector<double>& tunes);

}  // namespace sumset::detail
