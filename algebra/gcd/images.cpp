#include "algebra/gcd/images.hpp"

#include "common/base/limits.hpp"
#include "univariate/gcd.hpp"

namespace sumset::detail {
namespace {

/// For the first batch of images, about, in nanoseconds.
double batch_time(const GcdOperands& operands) {
  const auto& [a, b] = operands.both;
  return 15 * static_cast<double>(a.padded + b.padded) + 5 * static_cast<double>(a.span) * static_cast<double>(b.span);
}

}  // namespace

std::optional<size_t> span_at_ones(const GcdOperands& operands, const Residues& m) {
  std::array<DensePolynomial, 2> images;
  for (size_t k = 0; k < images.size(); ++k) {
    const TermColumns& f = operands.both[k];
    images[k].assign(f.span + 1, 0);
    Column residues;
    in_columns(f.terms->size(), [&, sums = images[k].data()](size_t begin, size_t count) {
      reduce_coefficients(m, residues.data(), f.terms->coefficients, begin, begin + count);
      for (size_t i = 0; i < count; ++i) sums[f.buckets[begin + i]] = m.add(sums[f.buckets[begin + i]], residues[i]);
    });
  }
  // The gcd's own ends stand if each stands in one of the operands.
  if (images[0].end()[-1] == 0 || (images[0][0] == 0 && images[1][0] == 0)) return std::nullopt;
  trim_zeros(images[1]);
  return gcd(FiniteField(m), std::move(images[0]), std::move(images[1])).size() - 1;
}

GcdImages::GcdImages(const Call& call, const GcdOperands& operands, const FiniteField& field,
                     const Progression& progression, GcdEvidence& evidence)
    : call_(call),
      operands_(operands),
      field_(field),
      kernels_(gcd_kernels(field)),
      progression_(progression),
      evidence_(evidence),
      sizes_{operands.both[0].span + 1, operands.both[1].span + 1},
      threads_(call.execution.worthwhile_threads(batch_time(operands))) {
  evidence.threads = std::max(evidence.threads, threads_);
  for (size_t k = 0; k < sizes_.size(); ++k) {
    const size_t size = operands.both[k].padded;
    // Short pieces stay in the cache between their passes, but each has sums of its own to add up.
    const size_t pieces = threads_ * std::clamp<size_t>(size / threads_ / (kPieceLength + 100 * sizes_[k]), 1, 4);
    const size_t step = ceil_div(size, pieces * kImagesAtOnce) * kImagesAtOnce;
    for (size_t begin = 0; begin < size; begin += step) pieces_.push_back({k, begin, std::min(size, begin + step)});
  }
}

void GcdImages::prepare(Piece& piece) const {
  const TermColumns& columns = operands_.both[piece.operand];
  piece.values = coefficients_in(field_, columns, piece.begin, piece.end);
  times_monomials(field_, columns, progression_.starts, piece.values, piece.begin);
  piece.ratios.assign(piece.values.size(), 1);
  times_monomials(field_, columns, progression_.ratios, piece.ratios, piece.begin);
}

bool GcdImages::extend(size_t wanted) {
  poll_stop();
  // The first batch mostly settles the matter. After it each thread takes one.
  const size_t first = batches_.size();
  const size_t count = std::min<size_t>(threads_, first == 0 ? ceil_div(wanted, kImagesAtOnce) : threads_);
  const size_t rows = sizes_[0] + sizes_[1];
  require_memory(
      static_cast<double>(sizeof(ImageRow) * rows) * static_cast<double>(2 * (first + count) + count * pieces_.size()),
      call_.execution.memory(), "this gcd");
  while (batches_.size() < first + count) batches_.emplace_back(2 * rows);
  // The first piece of each operand writes the batches, and the others have sums of their own.
  std::vector<Buffer<ImageRow>> sums(pieces_.size());
  const auto rows_of = [&](size_t batch, size_t operand) {
    return std::span(&batches_[first + batch][operand * sizes_[0]], sizes_[operand]);
  };
  const auto evaluate = [&](size_t k) {
    Piece& piece = pieces_[k];
    if (first == 0) prepare(piece);
    const size_t size = sizes_[piece.operand];
    if (piece.begin != 0) sums[k].resize(count * size);
    for (size_t batch = 0; batch < count; ++batch) {
      kernels_.sum_terms(field_, {piece.values.data(), piece.values.size()}, piece.ratios.data(),
                         &operands_.both[piece.operand].buckets[piece.begin],
                         piece.begin == 0 ? rows_of(batch, piece.operand) : std::span(&sums[k][batch * size], size));
    }
  };
  std::vector<std::optional<size_t>> degrees(count);
  const auto divide = [&](size_t batch) {
    for (size_t k = 0; k < pieces_.size(); ++k) {
      const std::span<ImageRow> total = rows_of(batch, pieces_[k].operand);
      for (size_t i = 0; i < total.size() && !sums[k].empty(); ++i) {
        for (size_t j = 0; j < kImagesAtOnce; ++j)
          total[i][j] = field_.add(total[i][j], sums[k][batch * total.size() + i][j]);
      }
    }
    const std::span<ImageRow> a = rows_of(batch, 0);
    const std::span<ImageRow> b = rows_of(batch, 1);
    // Only while its ends stand does an image keep the span of every factor.
    for (const ImageRow* end : {&a.front(), &a.back(), &b.front(), &b.back()}) {
      if (std::find(end->begin(), end->end(), 0) != end->end()) return;
    }
    degrees[batch] = kernels_.euclid(field_, a, b, b.data() + b.size());
  };
  {
    const ThreadLimit limit(threads_);
    share_out(pieces_.size(), evaluate);
    share_out(count, divide);
  }
  evidence_.images += count * kImagesAtOnce;
  // Nobody knows how many it will take, so the share creeps towards the part that is not the proof.
  evidence_.whole.progress(0.7 * static_cast<double>(evidence_.images) / static_cast<double>(evidence_.images + 64));
  for (const auto degree : degrees)
    evidence_.least_degree = std::min(evidence_.least_degree, degree.value_or(~size_t{0}));
  if (first == 0) degree_ = evidence_.least_degree;
  return degree_ != 0 && std::count(degrees.begin(), degrees.end(), degree_) == std::ssize(degrees);
}

}  // namespace sumset::detail
