#pragma once

#include "algebra/gcd/weights.hpp"
#include "algebra/interpolation/interpolation.hpp"
#include "common/execution/execution.hpp"
#include "cpu/gcd/kernels.hpp"

namespace sumset::detail {

/// What the images of one choice of weights have shown.
struct GcdEvidence {
  /// Is told of each batch of images.
  const Execution& whole;
  /// The gcd's span is no greater. Zero proves the operands coprime.
  size_t least_degree = ~size_t{0};
  size_t images = 0;
  unsigned threads = 1;
};

/// A bound on the gcd's span, from the cheapest image: each variable is set to its power of y alone. Empty after bad
/// luck.
std::optional<size_t> span_at_ones(const GcdOperands& operands, const Residues& m);

/// The images of three targets: the two operands' cofactors, each times the gcd's top term, and the gcd times the top
/// term of the first cofactor. So all have whole coefficients, and lie within the degrees of an operand.
class GcdImages final : public ImageStream {
 public:
  static constexpr size_t kGcd = 2;

  GcdImages(const Call& call, const GcdOperands& operands, const FiniteField& field, const Progression& progression,
            GcdEvidence& evidence);

  bool extend(size_t wanted) override;
  [[nodiscard]] size_t images() const override { return batches_.size() * kImagesAtOnce; }
  [[nodiscard]] size_t buckets(size_t target) const override {
    return target == kGcd ? degree_ + 1 : sizes_[target] - degree_;
  }
  [[nodiscard]] u64 value(size_t target, size_t bucket, size_t image) const override {
    const size_t first = target == kGcd ? sizes_[0] + sizes_[1] : target * sizes_[0] + degree_;
    return batches_[image / kImagesAtOnce][first + bucket][image % kImagesAtOnce];
  }

 private:
  /// Some terms of one operand, with their values at the next image.
  struct Piece {
    size_t operand;
    size_t begin;
    size_t end;
    Buffer<u64> values{};
    Buffer<u64> ratios{};
  };

  void prepare(Piece& piece) const;

  const Call& call_;
  const GcdOperands& operands_;
  const FiniteField& field_;
  const GcdKernels& kernels_;
  Progression progression_;
  GcdEvidence& evidence_;
  std::array<size_t, 2> sizes_;
  unsigned threads_;
  size_t degree_ = 0;
  std::vector<Piece> pieces_;
  /// Each has the rows of the two operands, and then the room in which the gcd is left.
  std::vector<Buffer<ImageRow>> batches_;
};

}  // namespace sumset::detail
