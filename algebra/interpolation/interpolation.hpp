#pragma once

#include <functional>
#include <memory>

#include "common/base/random.hpp"
#include "univariate/geometric.hpp"

// Sparse interpolation from weighted images. It does not know where those come from.
//
// An image of a polynomial sets each variable x to a number times y^w, for the variable's weight w. A coefficient of y
// then holds only the terms of one weight, its bucket. Image j takes the numbers start * ratio^j. So each bucket gives
// a sum of a few geometric sequences, whose ratios tell the terms' exponents.
namespace sumset::detail {

struct Progression {
  std::vector<u64> starts;
  std::vector<u64> ratios;
};

/// The images of several polynomials, the targets, along one progression.
class ImageStream {
 public:
  ImageStream() = default;
  ImageStream(const ImageStream&) = delete;
  ImageStream& operator=(const ImageStream&) = delete;
  virtual ~ImageStream() = default;

  /// Takes at least one more image. False if a point was unlucky, which ends the stream.
  virtual bool extend(size_t wanted) = 0;
  [[nodiscard]] virtual size_t images() const = 0;
  /// Once there is an image. The last bucket has the greatest weight.
  [[nodiscard]] virtual size_t buckets(size_t target) const = 0;
  [[nodiscard]] virtual u64 value(size_t target, size_t bucket, size_t image) const = 0;
};

using ImageSource = std::function<std::unique_ptr<ImageStream>(const Progression&)>;

/// What is known of a target beforehand.
struct TargetShape {
  /// No exponent is greater.
  const std::vector<u64>* degrees;
  i64 top_weight;
};

/// One of the targets.
struct Interpolant {
  size_t target = 0;
  /// The terms of bucket b begin at `starts[b]`.
  std::vector<size_t> starts;
  /// Of one term after another.
  std::vector<u64> exponents;
  std::vector<u64> coefficients;
};

/// Finds the target that needs the fewest images. Empty after bad luck; it may also be wrong, so the caller checks.
/// Some weight is not zero.
std::optional<Interpolant> interpolate(const FiniteField& field, std::span<const i64> weights,
                                       std::span<const TargetShape> shapes, const ImageSource& source, Random& random);

/// The same for the target with the fewest buckets, by an image for each monomial that it may have in all variables but
/// one, as in Brown's algorithm. It needs neither roots nor logarithms.
std::optional<Interpolant> interpolate_densely(const FiniteField& field, std::span<const i64> weights,
                                               std::span<const TargetShape> shapes, const ImageSource& source,
                                               Random& random);

/// Finds the coefficients anew, in another field, from half as many images. False after bad luck, or if the target has
/// other terms there.
bool interpolate_again(const FiniteField& field, size_t variables, Interpolant& known, const ImageSource& source,
                       Random& random);

}  // namespace sumset::detail
