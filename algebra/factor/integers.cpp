#include "algebra/core/content.hpp"
#include "algebra/factor/methods.hpp"
#include "algebra/univariate/line.hpp"
#include "univariate/factor.hpp"
#include "univariate/gcd.hpp"
#include "univariate/recombination.hpp"

// Factoring in one variable over Z: modulo a prime, then modulo its powers, and last by joining those factors.
namespace sumset::detail {
namespace {

class IntegerFactoring {
 public:
  IntegerFactoring(const FactorTask& task, const Line& line, const Value& f)
      : task_(task), steps_(task.steps), line_(line), f_(f), dense_(line.integers(f)), possible_(dense_.size(), true) {}

  /// Empty if there seems to be a repeated factor.
  std::vector<Value> run(bool is_squarefree) {
    if (dense_.size() == 3) return split_quadratic();
    std::optional<Image> image = choose_prime(is_squarefree);
    if (!image) return {};
    if (is_proved_irreducible()) return Pieces::whole(f_).irreducible;
    const FiniteField field(image->m);
    const std::vector<DensePolynomial> factors = split_equal_degrees(field, std::move(image->parts), task_.random);
    for (const DensePolynomial& g : factors) degrees_.push_back(g.size() - 1);
    HenselTree tree(field, dense_, factors);
    return recombine(tree);
  }

 private:
  struct Image {
    Residues m;
    std::vector<EqualDegrees> parts;
    size_t count = 0;
  };

  [[nodiscard]] Value core_of(const IntegerPolynomial& g) const {
    return PrimitivePart(steps_.ring, line_.terms(g)).take_core();
  }

  [[nodiscard]] std::vector<Value> split_quadratic() const {
    const Integer discriminant = dense_[1] * dense_[1] - 4 * dense_[0] * dense_[2];
    if (discriminant.sign() == 0) return {};
    const auto root = steps_.ring.arithmetic.fractional_power({discriminant}, Rational(1, 2));
    if (!root) return Pieces::whole(f_).irreducible;
    std::vector<Value> both;
    for (const int sign : {-1, 1}) both.push_back(core_of({dense_[1] + sign * root->exact.numerator(), 2 * dense_[2]}));
    return both;
  }

  [[nodiscard]] bool is_proved_irreducible() const { return std::count(possible_.begin(), possible_.end(), true) == 2; }

  /// The degree of a true factor is a sum of some degrees modulo each prime.
  void keep_sums_of_degrees(Image& image) {
    std::vector<u8> sums(possible_.size());
    sums[0] = 1;
    for (const EqualDegrees& some : image.parts) {
      image.count += some.count();
      for (size_t copy = 0; copy < some.count(); ++copy) {
        for (size_t k = sums.size() - 1; k >= some.degree; --k) sums[k] |= sums[k - some.degree];
      }
    }
    for (size_t k = 0; k < sums.size(); ++k) possible_[k] = possible_[k] && sums[k] != 0;
  }

  /// Another prime may give fewer factors or prove that there is just one. That pays before a lattice or a long lift.
  [[nodiscard]] bool wants_another_prime(size_t count, size_t tried) const {
    constexpr size_t kMostTried = 5;
    const size_t digits = widest_bits(f_.coefficients) / HenselTree::kPrimeBits;
    const size_t n = dense_.size();
    return tried < kMostTried && !is_proved_irreducible() &&
           ((count > task_.tuning.most_for_subsets && count * count * count > 2 * n * n * tried) ||
            digits * (digits + 24) > 24 * (std::min<size_t>(n, 200) + 14) * tried);
  }

  std::optional<Image> choose_prime(bool is_known_squarefree) {
    // For a long polynomial, a shorter prime keeps each product to a single transform.
    RisingPrimes primes(task_.tuning.is_unlucky ? 1 : dense_.size() > 190 ? 16 : HenselTree::kPrimeBits);
    std::optional<Image> best;
    for (size_t tried = 0; !best || wants_another_prime(best->count, tried);) {
      poll_stop();
      const Residues m = primes.next();
      const FiniteField field(m);
      DensePolynomial f = line_.modulo(m, f_);
      if (f.size() != dense_.size()) continue;
      make_monic(field, f);
      if (!is_squarefree(field, f)) {
        if (!best && !is_known_squarefree) return std::nullopt;
        continue;
      }
      Image image{m, split_by_degrees(field, f, [&](double share) { task_.progress(share / 2); })};
      keep_sums_of_degrees(image);
      ++tried;
      if (!best || image.count < best->count) best = std::move(image);
    }
    return best;
  }

  // The congruences need far less precision than the factors do, and they alone prove irreducibility.
  std::vector<Value> recombine(HenselTree& tree) {
    const FactorTuning& tuning = task_.tuning;
    const size_t memory = steps_.call.execution.memory();
    const size_t count = degrees_.size();
    const bool by_subsets = count <= tuning.most_for_subsets;
    const std::unique_ptr<Recombination> search =
        by_subsets ? recombine_by_subsets(degrees_, possible_) : recombine_by_lattice(count, tuning.has_exact_lattice);
    const std::vector<size_t> bounds = Congruences::bounds(dense_);
    const size_t for_factors = tuning.is_unlucky ? 2 : widest_bits(f_.coefficients) + 8;
    for (size_t bits = tuning.is_unlucky ? 2 : bounds[1] + 2 * count + 20;; bits = 2 * tree.modulus().bits()) {
      tree.lift(bits, memory);
      Congruences congruences(dense_, bounds, tree, count);
      size_t tried = 0;
      for (bool has_more = true; has_more;) {
        poll_stop();
        const std::optional<Congruence> next = congruences.next();
        has_more = next.has_value();
        const bool has_changed = next && search->add(*next);
        Groups groups = search->groups();
        if (groups.size() == 1) return Pieces::whole(f_).irreducible;
        if (groups.empty() || (has_changed && !by_subsets) || std::exchange(tried, groups.size()) == groups.size())
          continue;
        tree.lift(for_factors, memory);
        if (std::vector<Value> factors = divide_by_groups(tree, groups); !factors.empty()) return factors;
      }
      enter_method(Method::more_precision);
    }
  }

  [[nodiscard]] IntegerPolynomial product_of(const HenselTree& tree, std::span<const size_t> group) const {
    if (group.size() == 1) return tree.factor(group[0]);
    const auto half = [&](std::span<const size_t> some) { return line_.terms(product_of(tree, some)); };
    IntegerPolynomial product =
        line_.integers(steps_.product(half(group.first(group.size() / 2)), half(group.subspan(group.size() / 2))));
    for (Integer& c : product) c %= tree.modulus();
    return product;
  }

  /// Empty unless each group gives a factor. The longest is left as the quotient.
  std::vector<Value> divide_by_groups(const HenselTree& tree, Groups& groups) const {
    std::ranges::sort(groups, {}, [&](const std::vector<size_t>& group) {
      size_t degree = 0;
      for (const size_t i : group) degree += degrees_[i];
      return degree;
    });
    const Integer& modulus = tree.modulus();
    const Integer half = modulus / 2;
    std::vector<Value> factors;
    Value rest = f_.clone();
    for (size_t k = 0; k + 1 < groups.size(); ++k) {
      IntegerPolynomial candidate = product_of(tree, groups[k]);
      const Integer lead = rest.coefficients.integer(0);
      for (Integer& c : candidate) {
        c = c * lead % modulus;
        if (c > half) c -= modulus;
        if (c.bits() + 3 > modulus.bits()) return {};
      }
      if (candidate.back() != lead) return {};
      factors.push_back(core_of(candidate));
      std::optional<Value> quotient = try_divide(steps_.call, rest, Divisor(factors.back()));
      if (!quotient) return {};
      rest = *std::move(quotient);
    }
    factors.push_back(std::move(rest));
    return factors;
  }

  const FactorTask& task_;
  const Steps& steps_;
  const Line& line_;
  const Value& f_;
  IntegerPolynomial dense_;
  /// The degrees that a factor may have.
  std::vector<bool> possible_;
  /// Of the modular factors.
  std::vector<size_t> degrees_;
};

}  // namespace

// A polynomial in x^k is factored as such first, and then one prime of k after another is put back.
Pieces factor_over_integers(const FactorTask& task, const Value& f, size_t variable) {
  Pieces pieces = Pieces::whole(f);
  bool is_squarefree = task.is_squarefree;
  for (u64 stride = Line(task.steps.call, variable, f, f).stride(), prime = 2;; stride /= prime) {
    const Line line(task.steps.call, variable, stride);
    for (Value& g : std::exchange(pieces.irreducible, {})) {
      if (line.place(g) == 1) {
        pieces.irreducible.push_back(std::move(g));
        continue;
      }
      std::vector<Value> factors = IntegerFactoring(task, line, g).run(is_squarefree);
      if (factors.empty()) return {};
      std::ranges::move(factors, std::back_inserter(pieces.irreducible));
    }
    if (stride == 1) return pieces;
    is_squarefree = true;
    while (stride % prime != 0) ++prime;
  }
}

}  // namespace sumset::detail
