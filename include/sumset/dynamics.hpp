#pragma once

#include <sumset/jet_maps.hpp>

namespace sumset {

struct NormalForm;

namespace detail {
template <Coefficient C>
SUMSET_API std::vector<C> gaussian_mean(const std::vector<Jet<C>>& map, const std::vector<std::vector<C>>& covariance,
                                        const Options& options);
template <Coefficient C>
SUMSET_API std::vector<std::vector<C>> gaussian_covariance(const std::vector<Jet<C>>& map,
                                                           const std::vector<std::vector<C>>& covariance,
                                                           const Options& options);
template <Coefficient C>
SUMSET_API std::vector<Jet<C>> logarithm(const std::vector<Jet<C>>& map, const Options& options);
SUMSET_API NormalForm normal_form(const std::vector<Jet<double>>& map, const Options& options);
}  // namespace detail

/// Jets of one space, as the components of a map. The space's parameters have no components, and are carried along.
template <Coefficient C>
class JetMap {
 public:
  using Table = std::vector<std::vector<C>>;

  /// Plain numbers among them go into the space of the others. Throws InputError if there is no component.
  JetMap(std::vector<Jet<C>> components) : components_(std::move(components)) {
    if (components_.empty()) throw InputError("a map needs at least one component");
    Jet<C> zero = components_[0].space().constant(0);
    for (const Jet<C>& f : components_) zero += f.space().constant(0);
    for (Jet<C>& f : components_) f += zero;
  }
  JetMap(std::initializer_list<Jet<C>> components) : JetMap(std::vector<Jet<C>>(components)) {}
  // Declared so that a move copies, and never leaves an empty shell behind.
  JetMap(const JetMap&) = default;
  JetMap& operator=(const JetMap&) = default;

  [[nodiscard]] static JetMap identity(const JetSpace<C>& space) {
    std::vector<Jet<C>> all;
    for (const std::size_t v : space.coordinates()) all.push_back(space.variable(v));
    return all;
  }

  [[nodiscard]] const JetSpace<C>& space() const noexcept { return components_[0].space(); }
  [[nodiscard]] const std::vector<Jet<C>>& components() const noexcept { return components_; }
  [[nodiscard]] std::size_t size() const noexcept { return components_.size(); }
  [[nodiscard]] const Jet<C>& operator[](std::size_t index) const {
    if (index >= size()) throw InputError("the map has no such component");
    return components_[index];
  }
  [[nodiscard]] auto begin() const noexcept { return components_.begin(); }
  [[nodiscard]] auto end() const noexcept { return components_.end(); }

  [[nodiscard]] std::vector<C> constant() const {
    std::vector<C> all;
    for (const Jet<C>& f : components_) all.push_back(f.constant());
    return all;
  }
  /// The derivatives at the origin by the variables that are no parameters.
  [[nodiscard]] Table jacobian() const {
    Table rows;
    for (const Jet<C>& f : components_) {
      const std::vector<C> gradient = f.gradient();
      rows.emplace_back();
      for (const std::size_t v : space().coordinates()) rows.back().push_back(gradient[v]);
    }
    return rows;
  }
  /// At a point with a coordinate for each variable, parameters included.
  [[nodiscard]] std::vector<C> operator()(const std::vector<C>& point) const { return evaluate(components_, point); }

  /// Of the map less its constant terms.
  [[nodiscard]] JetMap inverse(const Options& options = {}) const {
    return invert((*this - constant()).components_, options);
  }
  /// The vector field whose Lie exponential is this map, which has no constant terms. Throws MathError if it is too far
  /// from the identity: a rotation must stay below 2 pi / (order + 1), and an exact map has no such linear part at all.
  [[nodiscard]] JetMap log(const Options& options = {}) const { return detail::logarithm(components_, options); }

  // The moments of the components, as the polynomials that they are, for Gaussian variables of mean zero. The
  // covariance is that of all variables, or of all but the parameters, which are then zero.
  [[nodiscard]] std::vector<C> mean(const Table& covariance, const Options& options = {}) const {
    return detail::gaussian_mean(components_, covariance, options);
  }
  [[nodiscard]] Table covariance(const Table& covariance, const Options& options = {}) const {
    return detail::gaussian_covariance(components_, covariance, options);
  }

  /// Of the map less its constant terms, which must be symplectic in q1, p1, q2, p2 and so on. Throws MathError if it
  /// is unstable, or if one of its terms drives a resonance.
  template <std::same_as<double> = C>
  [[nodiscard]] auto normal_form(const Options& options = {}) const;

  /// The first after the second.
  friend JetMap compose(const JetMap& outer, const JetMap& inner, const Options& options = {}) {
    return compose(outer.components_, inner.components_, options);
  }
  // `lie_exponential` of each component.
  friend JetMap lie_exponential(const JetMap& field, const JetMap& map, const Options& options = {}) {
    return map.each([&](const Jet<C>& f, std::size_t) { return lie_exponential(field.components_, f, options); });
  }
  friend JetMap lie_exponential(const Jet<C>& h, const JetMap& map, const Options& options = {}) {
    return lie_exponential(
        identity(h.space()).each([&](const Jet<C>& x, std::size_t) { return poisson_bracket(h, x); }), map, options);
  }

  friend JetMap operator+(const JetMap& a, const JetMap& b) { return a.plus(b.components_, 1); }
  friend JetMap operator-(const JetMap& a, const JetMap& b) { return a.plus(b.components_, -1); }
  friend JetMap operator+(const JetMap& a, const std::vector<C>& b) { return a.plus(b, 1); }
  friend JetMap operator-(const JetMap& a, const std::vector<C>& b) { return a.plus(b, -1); }
  friend JetMap operator*(const JetMap& a, const C& c) {
    return a.each([&](const Jet<C>& f, std::size_t) { return f * c; });
  }
  friend JetMap operator*(const C& c, const JetMap& a) { return a * c; }
  friend JetMap operator-(const JetMap& a) { return a * C(-1); }
  friend bool operator==(const JetMap&, const JetMap&) = default;

 private:
  template <class Function>
  [[nodiscard]] JetMap each(Function function) const {
    std::vector<Jet<C>> all;
    for (const Jet<C>& f : components_) all.push_back(function(f, all.size()));
    return all;
  }
  template <class T>
  [[nodiscard]] JetMap plus(const std::vector<T>& other, int sign) const {
    if (other.size() != size()) throw InputError("the maps have different numbers of components");
    return each([&](const Jet<C>& f, std::size_t k) { return sign > 0 ? f + other[k] : f - other[k]; });
  }

  std::vector<Jet<C>> components_;
};

/// A map is `transformation` after `normal` after the inverse of `transformation`.
struct NormalForm {
  /// For each plane, the angle of `normal` in turns. Its variables are the actions J1, J2 and so on, where
  /// J = (q^2 + p^2) / 2, and then the parameters. Its constant term lies from 0 up to 1.
  std::vector<Jet<double>> tunes;
  /// It takes (q, p) to (q cos + p sin, p cos - q sin) in each plane.
  JetMap<double> normal;
  /// It is symplectic. At the origin it gives the closed orbit, as a function of the parameters.
  JetMap<double> transformation;
};

template <Coefficient C>
template <std::same_as<double>>
auto JetMap<C>::normal_form(const Options& options) const {
  return detail::normal_form(components_, options);
}

}  // namespace sumset
