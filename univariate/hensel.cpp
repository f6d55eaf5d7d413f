#include "univariate/hensel.hpp"

#include <cmath>
#include <queue>

#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"
#include "common/numbers/gmp.hpp"
#include "univariate/multiply.hpp"

namespace sumset::detail {
namespace {

/// So many digits fit a word.
constexpr size_t kDigitsInWord = 3;
constexpr size_t kMostDigitProducts = size_t{1} << (61 - 2 * HenselTree::kPrimeBits);

}  // namespace

HenselTree::HenselTree(const FiniteField& field, const IntegerPolynomial& f,
                       const std::vector<DensePolynomial>& factors)
    : field_(field), f_(f) {
  // Joining the two shortest each time keeps long factors out of the deep levels.
  std::priority_queue<std::pair<size_t, size_t>, std::vector<std::pair<size_t, size_t>>, std::greater<>> open;
  nodes_.reserve(2 * factors.size());
  const auto add_node = [&](DenseView first_digits) -> Node& {
    open.emplace(first_digits.size(), nodes_.size());
    Node& node = nodes_.emplace_back(Node{PaddedRows(1, first_digits.size())});
    std::ranges::copy(first_digits, node.digits[0]);
    return node;
  };
  for (const DensePolynomial& factor : factors) add_node(factor);
  while (open.size() > 1) {
    poll_stop();
    std::array<size_t, 2> children{};
    for (size_t& child : children) {
      child = open.top().second;
      open.pop();
    }
    const DenseView g = nodes_[children[0]].digits.view(0);
    const DenseView h = nodes_[children[1]].digits.view(0);
    Node& node = add_node(multiply(field, g, h));
    node.children = children;
    node.equation.emplace(LiftEquation::of(field, g, h).value());
    node.carry.reset(2, node.digits.width());
  }
}

void HenselTree::lift(size_t bits, size_t memory_limit) {
  const auto digits =
      static_cast<size_t>(std::ceil(static_cast<double>(bits) / std::log2(static_cast<double>(field_.size()))));
  if (digits <= digits_) return;
  enter_method(Method::hensel);
  if (digits * (f_.size() / 2 + 1) > kMostDigitProducts)
    throw ResourceError("the degree and the coefficients are too large for factoring over the integers");
  double words = 0;
  for (const Node& node : nodes_) words += static_cast<double>(digits * (node.digits.width() + 2 * kRowBlock));
  require_memory(words * sizeof(u64), memory_limit, "this factoring");
  for (Node& node : nodes_) node.digits.extend(digits);
  modulus_ = pow(Integer(field_.size()), static_cast<i64>(digits));
  write_root(digits);
  lift_node(nodes_.size() - 1, digits);
  digits_ = digits;
}

// The root is f over its leading coefficient.
void HenselTree::write_root(size_t digits) {
  const Residues& m = field_.residues();
  const u64 p = m.modulus();
  const Integer& lead = f_.back();
  Integer inverse = m.require_inverse(m.reduce(lead));
  for (size_t known = 1; known < digits && lead != 1; known *= 2) inverse = inverse * (2 - lead * inverse) % modulus_;
  PaddedRows& root = nodes_.back().digits;
  Scratch rest(modulus_.limbs().size());
  for (size_t k = 0; k + 1 < f_.size(); ++k) {
    poll_stop_before(digits * digits);
    Integer c = f_[k] * inverse % modulus_;
    if (c.sign() < 0) c += modulus_;
    std::ranges::copy(c.limbs(), rest.data());
    for (size_t j = 0, size = c.limbs().size(); size != 0; size -= rest[size - 1] == 0) {
      u64 word = mpn_divrem_1(rest.data(), 0, rest.data(), static_cast<mp_size_t>(size), p * p * p);
      for (size_t i = 0; i < kDigitsInWord && j < digits; ++i, word /= p) root[j++][k] = word % p;
    }
  }
}

void HenselTree::lift_node(size_t index, size_t digits) {
  Node& node = nodes_[index];
  if (!node.equation) return;
  const Residues m = field_.residues();
  const u64 over_prime = inverse_of_odd(m.modulus());
  PaddedRows& g = nodes_[node.children[0]].digits;
  PaddedRows& h = nodes_[node.children[1]].digits;
  const size_t width = node.digits.width();
  u64* const carry = node.carry[0];
  u64* const error = node.carry[1];
  for (size_t j = digits_; j < digits; ++j) {
    poll_stop_before(j * width * width);
    const u64* const own = node.digits[j];
    for (size_t k = 0; k < width; ++k) carry[k] += own[k];
    if (j != 0) {
      convolve_integers(carry, {g.up_from(1), h.down_from(j - 1), 0, width, j - 1, carry});
      for (size_t k = 0; k < width; ++k) error[k] = m.reduce_flat(carry + k, 1);
      node.equation->solve(g[j], h[j], error);
    }
    // These are the two products with a new digit.
    const Rows g_ends{g[0], g.width(), g[j] - g[0]};
    const Rows h_ends{h[j], h.width(), h[0] - h[j]};
    convolve_integers(carry, {g_ends, h_ends, 0, width, j == 0 ? size_t{1} : 2, carry});
    for (size_t k = 0; k < width; ++k) carry[k] *= over_prime;
  }
  const auto size = static_cast<double>(g.width() * digits);
  share_out(2, size * size / 16, [&](size_t k) { lift_node(node.children[k], digits); });
}

IntegerPolynomial HenselTree::factor(size_t index) const {
  const PaddedRows& digits = nodes_[index].digits;
  const u64 p = field_.size();
  IntegerPolynomial g(digits.width());
  Scratch limbs(modulus_.limbs().size());
  for (size_t k = 0; k < g.size(); ++k) {
    poll_stop_before(digits_ * digits_);
    size_t size = 0;
    for (size_t j = digits_; j != 0;) {
      u64 carry = 0;
      u64 radix = 1;
      for (size_t i = 0; i < kDigitsInWord && j != 0; ++i, radix *= p) carry = carry * p + digits[--j][k];
      for (size_t i = 0; i < size; ++i) limbs[i] = multiply_add(limbs[i], radix, carry);
      if (carry != 0) limbs[size++] = carry;
    }
    g[k] = Integer::from_limbs(limbs.limbs().first(size));
  }
  return g;
}

}  // namespace sumset::detail
