#include <numbers>
#include <numeric>
#include <sumset/dynamics.hpp>

#include "api/dynamics/linear_modes.hpp"
#include "api/jet_access.hpp"
#include "common/base/messages.hpp"

// In the coordinates h = q + i p and its conjugate, a rotation multiplies each monomial by a phase. Degree by degree,
// the flow of a field removes every term whose phase differs from that of its own component. The closed orbit comes
// from the terms that have only parameters, in the same way.
namespace sumset::detail {
namespace {

using ComplexMap = JetMap<Complex>;
constexpr double kTurn = 2 * std::numbers::pi;

void require_phase_space(const JetMap<double>& map) {
  const JetSpace<double>& space = map.space();
  const std::vector<size_t> coordinates = space.coordinates();
  if (map.size() != coordinates.size() || map.size() % 2 != 0)
    throw InputError(
        "a normal form needs a component for each of q1, p1, q2, p2 and so on; name the space's parameters");
  const Truncation& kept = space.truncation();
  const auto has_coordinate = [&](const Truncation::Group& group) {
    return std::ranges::find_first_of(group.variables, coordinates) != group.variables.end();
  };
  if (kept.max_degree().value_or(0) < 1 || !kept.generators().empty() ||
      std::ranges::any_of(kept.groups(), has_coordinate) ||
      std::ranges::any_of(kept.weights(), [](i64 weight) { return weight != 1; }))
    throw InputError("a normal form needs a limit of at least 1 on the total degree, and caps on parameters alone");
  for (const Jet<double>& f : map) {
    if (!isfinite(f)) throw InputError("the map has a coefficient that is not finite");
  }
}

/// The brackets of its components must be those of the coordinates, to well within the size of their terms.
void require_symplectic(const JetMap<double>& map) {
  constexpr double kTolerance = 1e-6;
  const auto order = static_cast<size_t>(map.space().order());
  std::vector<std::vector<double>> sizes;
  for (const Jet<double>& f : map) {
    std::vector<double>& norms = sizes.emplace_back(f.order_norms(1));
    for (size_t n = 1; n <= order; ++n) norms[n] = std::max(norms[n - 1], static_cast<double>(n) * norms[n]);
  }
  for (size_t j = 0; j < map.size(); ++j) {
    for (size_t i = 0; i < j; ++i) {
      const std::vector<double> errors =
          (poisson_bracket(map[i], map[j]) - (i % 2 == 0 && j == i + 1 ? 1 : 0)).order_norms();
      for (size_t n = 0; n < order; ++n) {
        double size = 0;
        for (size_t k = 1; k <= n + 1; ++k) size += sizes[i][k] * sizes[j][n + 2 - k];
        if (errors[n] <= kTolerance * size) continue;
        fail<MathError>("the map is not symplectic in its terms of degree {}: a Poisson bracket is off by {:.2g}",
                        n + 1, errors[n]);
      }
    }
  }
}

class Normaliser {
 public:
  Normaliser(const JetMap<double>& map, const Execution& execution, const Options& options)
      : execution_(execution),
        options_(options),
        real_(map.space()),
        space_(to_complex(map[0]).space()),
        basis_(JetAccess::tables(space_).whole),
        coordinates_(space_.coordinates()),
        modes_(map.jacobian()),
        to_real_(planewise({{{0.5, 0.5}, {Complex(0, -0.5), Complex(0, 0.5)}}})),
        to_phasors_(planewise({{{1, Complex(0, 1)}, {1, Complex(0, -1)}}})) {}

  NormalForm run(const JetMap<double>& map) const {
    const JetMap<double> linear = linear_transformation();
    const JetMap<double> rotating = compose(linear.inverse(options_), compose(map, linear, options_), options_);
    std::vector<Jet<Complex>> widened;
    for (const Jet<double>& f : rotating) widened.push_back(to_complex(f));
    ComplexMap normal = compose(to_phasors_, compose(ComplexMap(widened), to_real_, options_), options_);
    const ComplexMap identity = ComplexMap::identity(space_);
    ComplexMap transformation = identity;
    for (size_t degree = 1; degree <= basis_.top_degree(); ++degree) {
      const ComplexMap field = removing_field(normal, degree);
      const ComplexMap flow = lie_exponential(field, identity, options_);
      normal = compose(lie_exponential(-field, identity, options_), compose(normal, flow, options_), options_);
      transformation = compose(transformation, flow, options_);
      execution_.progress(static_cast<double>(degree) / static_cast<double>(basis_.top_degree()));
    }
    normal = without_noise(normal);
    return {tunes_of(normal), in_real_coordinates(normal),
            compose(linear, in_real_coordinates(transformation), options_)};
  }

 private:
  [[nodiscard]] size_t planes() const { return modes_.tunes.size(); }

  [[nodiscard]] ComplexMap planewise(const std::array<std::array<Complex, 2>, 2>& matrix) const {
    std::vector<Jet<Complex>> all;
    for (size_t c = 0; c < coordinates_.size(); ++c) {
      all.push_back(matrix[c % 2][0] * space_.variable(coordinates_[c & ~size_t{1}]) +
                    matrix[c % 2][1] * space_.variable(coordinates_[c | 1]));
    }
    return all;
  }

  [[nodiscard]] JetMap<double> linear_transformation() const {
    std::vector<Jet<double>> all(coordinates_.size(), real_.constant(0));
    for (size_t i = 0; i < all.size(); ++i) {
      for (size_t j = 0; j < all.size(); ++j) all[i] += modes_.transformation[i][j] * real_.variable(coordinates_[j]);
    }
    return all;
  }

  /// How often each tune enters the phase of a monomial, beyond that of a component.
  [[nodiscard]] std::vector<int> multiples(size_t component, size_t monomial) const {
    std::vector<int> all(planes());
    for (size_t c = 0; c < coordinates_.size(); ++c)
      all[c / 2] +=
          (c % 2 == 0 ? 1 : -1) * (static_cast<int>(basis_.exponents(coordinates_[c])[monomial]) - (c == component));
    return all;
  }
  [[nodiscard]] bool stays(size_t component, size_t monomial) const {
    return multiples(component, monomial) == std::vector<int>(planes());
  }

  [[nodiscard]] ComplexMap removing_field(const ComplexMap& normal, size_t degree) const {
    constexpr double kOnResonance = 1e-9;
    constexpr double kNoise = 1e-11;
    double size = 1;
    for (const Jet<Complex>& f : normal) size = std::max(size, f.truncate(static_cast<i64>(degree)).norm());
    std::vector<Jet<Complex>> field;
    for (size_t c = 0; c < normal.size(); ++c) {
      const std::vector<Complex> terms = normal[c].coefficients();
      const Complex own = std::polar(1.0, (c % 2 == 0 ? -kTurn : kTurn) * modes_.tunes[c / 2]);
      std::vector<Complex> removing(terms.size());
      for (size_t k = basis_.start(degree); k < basis_.start(degree + 1); ++k) {
        poll_stop(k);
        // The linear part is diagonal already, but for rounding errors.
        if (stays(c, k) || (degree == 1 && std::ranges::count(coordinates_, basis_.first_variable(k)) != 0)) continue;
        const std::vector<int> counts = multiples(c, k);
        const double turns =
            std::remainder(std::inner_product(counts.begin(), counts.end(), modes_.tunes.begin(), 0.0), 1);
        if (std::abs(turns) > kOnResonance) {
          removing[k] = terms[k] / (own * scalar::expm1(Complex(0, -kTurn * turns)));
        } else if (std::abs(terms[k]) > kNoise * size) {
          refuse_resonance(counts, modes_.tunes);
        }
      }
      field.push_back(space_.from_coefficients(removing).truncate(static_cast<i64>(degree)));
    }
    return field;
  }

  [[nodiscard]] ComplexMap without_noise(const ComplexMap& normal) const {
    std::vector<Jet<Complex>> all;
    for (const Jet<Complex>& f : normal) {
      std::vector<Complex> terms = f.coefficients();
      for (size_t k = 0; k < terms.size(); ++k) terms[k] = stays(all.size(), k) ? terms[k] : 0;
      all.push_back(space_.from_coefficients(terms));
    }
    return all;
  }

  static Jet<double> real_part(const JetSpace<double>& space, const Jet<Complex>& f) {
    std::vector<double> parts;
    for (const Complex& c : f.coefficients()) parts.push_back(c.real());
    return space.from_coefficients(parts);
  }

  [[nodiscard]] JetMap<double> in_real_coordinates(const ComplexMap& map) const {
    std::vector<Jet<double>> all;
    for (const Jet<Complex>& f : compose(to_real_, compose(map, to_phasors_, options_), options_))
      all.push_back(real_part(real_, f));
    return all;
  }

  /// An action has the degree two, and a tune is known to one degree less than the map.
  [[nodiscard]] JetSpace<double> space_of_tunes() const {
    const std::vector<std::string>& given = real_.ring().variables();
    const std::vector<size_t>& parameters = real_.parameters();
    std::vector<std::string> carried;
    carried.reserve(parameters.size());
    for (const size_t v : parameters) carried.push_back(given[v]);
    std::vector<std::string> names;
    while (names.size() < planes()) {
      names.push_back(fmt::format("J{}", names.size() + 1));
      while (std::ranges::count(carried, names.back()) != 0) names.back() += '_';
    }
    names.insert(names.end(), carried.begin(), carried.end());
    std::vector<i64> weights(names.size(), 1);
    std::fill_n(weights.begin(), planes(), 2);
    Truncation kept = Truncation::degree(real_.order() - 1, weights);
    for (Truncation::Group group : real_.truncation().groups()) {
      for (size_t& v : group.variables) v = planes() + (std::ranges::lower_bound(parameters, v) - parameters.begin());
      kept = kept.with_group(group.variables, group.limit);
    }
    return {Ring<double>(names), kept, carried};
  }

  // The normal map takes h to h exp(-2 pi i Q), and h times its conjugate is twice the action.
  [[nodiscard]] std::vector<Jet<double>> tunes_of(const ComplexMap& normal) const {
    const JetSpace<double> space = space_of_tunes();
    std::vector<Jet<double>> tunes;
    for (size_t j = 0; j < planes(); ++j) {
      Jet<Complex> phase = to_complex(space.constant(0));
      for (const auto& [coefficient, given] : normal[2 * j].terms()) {
        std::vector<i64> exponents;
        while (exponents.size() < planes()) exponents.push_back(given[coordinates_[2 * exponents.size() + 1]]);
        const double scale = std::exp2(std::accumulate(exponents.begin(), exponents.end(), 0.0));
        for (const size_t v : real_.parameters()) exponents.push_back(given[v]);
        phase.set_coefficient(exponents, coefficient * scale);
      }
      const Jet<double> shift = real_part(space, log(phase) * Complex(0, 1 / kTurn));
      tunes.push_back(shift - shift.constant() + modes_.tunes[j]);
    }
    return tunes;
  }

  const Execution& execution_;
  const Options& options_;
  JetSpace<double> real_;
  JetSpace<Complex> space_;
  const Basis& basis_;
  std::vector<size_t> coordinates_;
  LinearModes modes_;
  ComplexMap to_real_;
  ComplexMap to_phasors_;
};

}  // namespace

NormalForm normal_form(const std::vector<Jet<double>>& components, const Options& options) {
  return executing_on_host(options, [&](const Execution& execution) {
    JetMap<double> map(components);
    require_phase_space(map);
    map = map - map.constant();
    require_symplectic(map);
    const Options inner{.threads = options.threads, .memory = options.memory, .stop = options.stop};
    return Normaliser(map, execution, inner).run(map);
  });
}

}  // namespace sumset::detail
