#pragma once

#include <memory>
#include <span>
#include <sumset/array.hpp>
#include <sumset/jet.hpp>
#include <vector>

namespace sumset {

namespace detail {
class BatchNode;
struct BatchAccess;
struct BatchSetting;
}  // namespace detail

/// Many jets of one space over doubles, which go through the same operations side by side: in the host's vector lanes,
/// or on a GPU, where they stay. The operators and functions are those of a `Jet`, member by member. A number or a
/// `Jet` among the operands counts for every member. It is cheap to copy, and several threads may read one.
///
/// Operations are recorded, and run together. So the MathError for a member without a result may come from a later
/// operation, and comes at the latest when a result that depends on it is read.
class SUMSET_API JetBatch : public detail::Analytic<JetBatch, double> {
 public:
  /// One jet or number, which takes the size and place of any batch that it meets.
  JetBatch() = default;
  JetBatch(const Jet<double>& common) : common_(common) {}
  template <detail::ScalarFor<double> T>
  JetBatch(const T& value) : common_(value) {}
  /// A member for each row, whose columns are in the order of `JetSpace::exponents`. An array on a GPU chooses that
  /// device. The options hold for all later operations, but their report is only that of this call.
  JetBatch(const JetSpace<double>& space, const Array<const double>& coefficients, const Options& options = {});
  // Declared so that a move copies, and never leaves an empty shell behind.
  JetBatch(const JetBatch&) = default;
  JetBatch& operator=(const JetBatch&) = default;

  /// Each variable of the space, plus its coordinate of the point in each row. The rest is as for the constructor.
  [[nodiscard]] static std::vector<JetBatch> variables(const JetSpace<double>& space, const Array<const double>& points,
                                                       const Options& options = {});
  /// A batch of this size and place with these constant terms, from one column on the host or on the batch's device.
  [[nodiscard]] JetBatch constants(const Array<const double>& values) const;

  [[nodiscard]] const JetSpace<double>& space() const noexcept { return common_.space(); }
  [[nodiscard]] const Ring<double>& ring() const noexcept { return common_.ring(); }
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] Device device() const noexcept;
  /// The number of that device, as `cudaSetDevice` takes it.
  [[nodiscard]] int ordinal() const noexcept;

  /// Throws InputError if there is no such member.
  [[nodiscard]] Jet<double> operator[](std::size_t member) const;
  /// Of each member, on the host.
  [[nodiscard]] std::vector<double> constant() const;
  [[nodiscard]] std::vector<double> coefficient(const std::vector<std::int64_t>& exponents) const;
  /// A row for each member: the batch's own memory, wherever that is, with one column after another.
  [[nodiscard]] Array<const double> coefficients() const;
  /// The same as a copy on the host, with one row after another.
  [[nodiscard]] Array<double> copy_to_host() const;

  [[nodiscard]] JetBatch homogeneous_part(std::int64_t degree) const { return parts(degree, degree); }
  [[nodiscard]] JetBatch truncate(std::int64_t degree) const { return parts(0, degree); }

  JetBatch& operator+=(const JetBatch& g) { return *this = plus(g, false); }
  JetBatch& operator-=(const JetBatch& g) { return *this = plus(g, true); }

  friend JetBatch abs(const JetBatch& f) { return f.absolute(); }
  friend JetBatch hypot(const JetBatch& x, const JetBatch& y) { return x.hypotenuse(y); }
  friend JetBatch atan2(const JetBatch& y, const JetBatch& x) { return y.angle(x); }

 private:
  friend detail::BatchAccess;
  friend detail::Analytic<JetBatch, double>;

  [[nodiscard]] JetBatch plus(const JetBatch& g, bool subtract) const;
  [[nodiscard]] JetBatch times(const JetBatch& g) const;
  [[nodiscard]] JetBatch raised(std::int64_t exponent) const;
  [[nodiscard]] JetBatch over(const JetBatch& g) const;
  [[nodiscard]] JetBatch shifted(double c, bool negate) const { return JetBatch(c).plus(*this, negate); }
  [[nodiscard]] JetBatch scaled(double c) const;
  [[nodiscard]] JetBatch divided(double c) const;
  [[nodiscard]] JetBatch under(double c) const { return JetBatch(c).over(*this); }
  [[nodiscard]] JetBatch constant_like(double c) const;
  [[nodiscard]] JetBatch apply(detail::Elementary function, int order) const;
  [[nodiscard]] JetBatch conjugated() const { return *this; }
  [[nodiscard]] JetBatch power(const Rational& exponent) const;
  [[nodiscard]] JetBatch real_power(double exponent) const { return power(Rational::from_double(exponent)); }
  [[nodiscard]] std::pair<JetBatch, JetBatch> sine_and_cosine() const { return {sin(*this), cos(*this)}; }
  [[nodiscard]] JetBatch by_coefficients(const std::vector<double>& coefficients) const;
  [[nodiscard]] JetBatch calculus(const Variable& variable, bool up) const;
  [[nodiscard]] JetBatch parts(std::int64_t least, std::int64_t greatest) const;
  [[nodiscard]] JetBatch absolute() const;
  [[nodiscard]] JetBatch hypotenuse(const JetBatch& y) const;
  [[nodiscard]] JetBatch angle(const JetBatch& x) const;

  Jet<double> common_;  // with a node, only its space counts
  std::shared_ptr<const detail::BatchSetting> setting_;
  std::shared_ptr<detail::BatchNode> node_;
};

/// Member by member, as `compose` of jets. The result lies in the space of `inner`. Either map may be of single jets.
[[nodiscard]] SUMSET_API std::vector<JetBatch> compose(const std::vector<JetBatch>& outer,
                                                       const std::vector<JetBatch>& inner);
[[nodiscard]] inline std::vector<JetBatch> compose(const std::vector<Jet<double>>& outer,
                                                   const std::vector<JetBatch>& inner) {
  return compose(std::vector<JetBatch>(outer.begin(), outer.end()), inner);
}
[[nodiscard]] inline std::vector<JetBatch> compose(const std::vector<JetBatch>& outer,
                                                   const std::vector<Jet<double>>& inner) {
  return compose(outer, std::vector<JetBatch>(inner.begin(), inner.end()));
}

/// The value of each member: at one point, or at the point in its own row.
[[nodiscard]] SUMSET_API std::vector<double> evaluate(const JetBatch& f, const std::vector<double>& point);
[[nodiscard]] SUMSET_API std::vector<double> evaluate_rows(const JetBatch& f, const Array<const double>& points);

}  // namespace sumset
