#include "univariate/half_gcd.hpp"

#include "common/base/isa.hpp"
#include "univariate/divide.hpp"
#include "univariate/multiply.hpp"

namespace sumset::detail {
namespace {

void pad_with_zeros(DensePolynomial& f, size_t size) {
  if (const size_t more = size - std::min(size, f.size()); more != 0) std::fill_n(f.extend(more), more, 0);
}

DenseView part_of(DenseView f, size_t from, size_t most) {
  f = f.subspan(std::min(from, f.size()));
  return f.first(std::min(most, f.size()));
}

bool has_step_within(const Remainders& pair, size_t budget) {
  return !pair[1].empty() && pair[0].size() - pair[1].size() <= budget;
}

}  // namespace

HalfGcd::Matrix HalfGcd::Matrix::identity() { return {{DensePolynomial(1, 1), {}, {}, DensePolynomial(1, 1)}}; }

size_t HalfGcd::Matrix::degree() const {
  return std::ranges::max_element(entries, {}, &DensePolynomial::size)->size() - 1;
}

Convolution& HalfGcd::convolution_for(size_t coefficients) {
  const size_t length = std::max(Convolution::kShortest, std::bit_ceil(coefficients));
  return convolutions_.try_emplace(length, field_.residues(), length).first->second;
}

void HalfGcd::transform(Matrix& matrix, const Convolution& convolution) {
  if (std::exchange(matrix.length, convolution.length()) == convolution.length()) return;
  for (size_t k = 0; k < 4; ++k) matrix.transforms[k] = convolution.transformed(matrix.entries[k]);
}

// The polynomials go in pieces, so that the matrix needs only the transforms that its product with the next needs too.
void HalfGcd::add_image(Matrix& matrix, DenseView a, DenseView b, Remainders& pair) {
  const size_t degree = matrix.degree();
  Convolution& convolution = convolution_for(2 * degree);
  transform(matrix, convolution);
  const size_t piece = convolution.length() - degree;
  DensePolynomial product(convolution.length());
  for (size_t from = 0; from < a.size(); from += piece) {
    const auto first = convolution.transformed(part_of(a, from, piece));
    const auto second = convolution.transformed(part_of(b, from, piece));
    const size_t count = std::min(piece, a.size() - from) + degree;
    for (size_t row = 0; row < 2; ++row) {
      convolution.multiply(product.data(), count,
                           {{matrix.transforms[2 * row], first}, {matrix.transforms[2 * row + 1], second}});
      pad_with_zeros(pair[row], from + count);
      vectorised([=, m = field_.residues(), to = &pair[row][from], more = product.data()] {
        for (size_t i = 0; i < count; ++i) to[i] = m.add(to[i], more[i]);
      });
    }
  }
  for (DensePolynomial& f : pair) trim_zeros(f);
}

HalfGcd::Matrix HalfGcd::product(Matrix& later, Matrix& earlier) {
  const std::array degrees{later.degree(), earlier.degree()};
  const size_t degree = degrees[0] + degrees[1];
  Convolution& convolution = convolution_for(std::max({degree, degrees[0] + 1, degrees[1] + 1}));
  transform(later, convolution);
  transform(earlier, convolution);
  Matrix both;
  for (size_t k = 0; k < 4; ++k) {
    const size_t row = k / 2 * 2;
    const size_t column = k % 2;
    u64* const entry = both.entries[k].renew(degree + 1);
    convolution.multiply(entry, std::min(degree + 1, convolution.length()),
                         {{later.transforms[row], earlier.transforms[column]},
                          {later.transforms[row + 1], earlier.transforms[column + 2]}});
    // The highest coefficient may just have wrapped around, and is cheaper to mend than a longer transform would be.
    if (degree == convolution.length()) {
      const auto top = [](const DensePolynomial& f, size_t at) { return at < f.size() ? f[at] : 0; };
      const std::array left{top(later.entries[row], degrees[0]), top(later.entries[row + 1], degrees[0])};
      const std::array right{top(earlier.entries[column], degrees[1]), top(earlier.entries[column + 2], degrees[1])};
      entry[degree] = field_.dot(left.data(), right.data(), 1, 2);
      entry[0] = field_.subtract(entry[0], entry[degree]);
    }
    trim_zeros(both.entries[k]);
  }
  return both;
}

void HalfGcd::take_step(Remainders& pair, Matrix* matrix) {
  auto& [a, b] = pair;
  if (steps_ != nullptr) steps_->push_back({a.size() - b.size(), b[b.size() - 1], 1});
  const DensePolynomial q = divide(field_, a, b);
  std::swap(a, b);
  if (matrix == nullptr) return;
  matrix->length = 0;
  for (size_t column = 0; column < 2; ++column) {
    DensePolynomial& upper = matrix->entries[column];
    DensePolynomial& lower = matrix->entries[column + 2];
    DensePolynomial multiple(q.size() + lower.size());
    multiply_arrays(field_.residues(), multiple.data(), q, lower, 0, multiple.size());
    pad_with_zeros(upper, multiple.size());
    for (size_t i = 0; i < multiple.size(); ++i) upper[i] = field_.subtract(upper[i], multiple[i]);
    trim_zeros(upper);
    std::swap(upper, lower);
  }
}

HalfGcd::Matrix HalfGcd::take_steps(Remainders& pair, size_t budget) {
  if (!has_step_within(pair, budget)) return Matrix::identity();
  poll_stop();
  const size_t size = pair[0].size();
  if (size > 2 * budget + 1) {
    const size_t low = size - (2 * budget + 1);
    Remainders high{DensePolynomial(part_of(pair[0], low, size)), DensePolynomial(part_of(pair[1], low, size))};
    Matrix matrix = take_steps(high, budget);
    Remainders next;
    for (size_t k = 0; k < 2; ++k) {
      next[k].reserve(size + budget);
      pad_with_zeros(next[k], low);
      next[k].append(high[k].data(), high[k].size());
    }
    add_image(matrix, part_of(pair[0], 0, low), part_of(pair[1], 0, low), next);
    pair = std::move(next);
    return matrix;
  }
  if (budget <= plain_budget_) {
    Matrix matrix;
    take_euclid_steps(field_, pair, budget, &matrix.entries, steps_);
    return matrix;
  }
  const size_t half = std::bit_ceil(budget) / 2;
  Matrix first = take_steps(pair, half);
  const auto left = [&] { return budget - (size - pair[0].size()); };
  // A step that crosses the middle is taken alone.
  if (left() > budget - half && has_step_within(pair, left())) take_step(pair, &first);
  if (!has_step_within(pair, left())) return first;
  Matrix second = take_steps(pair, left());
  return product(second, first);
}

}  // namespace sumset::detail
