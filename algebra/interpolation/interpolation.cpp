#include "algebra/interpolation/interpolation.hpp"

#include <algorithm>
#include <atomic>
#include <numeric>

#include "algebra/interpolation/columns.hpp"
#include "algebra/interpolation/logarithms.hpp"
#include "common/base/stop.hpp"
#include "univariate/newton_forms.hpp"
#include "univariate/roots.hpp"

namespace sumset::detail {
namespace {

std::vector<u64> random_point(const FiniteField& field, size_t variables, Random& random) {
  std::vector<u64> point(variables);
  for (u64& x : point) x = field.unit(random());
  return point;
}

/// Each term's factor in its bucket's sequence, over its divisor. `spare` more images than needed are checked.
std::optional<std::vector<u64>> solve_buckets(const FiniteField& field, ImageStream& stream, const Interpolant& f,
                                              const std::vector<u64>& ratios, const std::vector<u64>& divisors,
                                              size_t spare) {
  const size_t buckets = f.starts.size() - 1;
  size_t needed = 0;
  for (size_t b = 0; b < buckets; ++b) needed = std::max(needed, f.starts[b + 1] - f.starts[b] + spare);
  while (stream.images() < needed) {
    if (!stream.extend(needed)) return std::nullopt;
  }
  if (stream.buckets(f.target) != buckets) return std::nullopt;
  std::vector<u64> numerators(f.starts.back());
  std::vector<u64> denominators(f.starts.back());
  std::atomic<bool> all_fit = true;
  share_out(buckets, 10 * static_cast<double>(needed * f.starts.back()), [&](size_t b) {
    const size_t first = f.starts[b];
    const size_t terms = f.starts[b + 1] - first;
    Scratch values(terms + spare);
    for (size_t j = 0; j < terms + spare; ++j) values[j] = stream.value(f.target, b, j);
    if (!solve_vandermonde(field, {ratios.data() + first, terms}, values.limbs(), numerators.data() + first,
                           denominators.data() + first))
      all_fit = false;
  });
  if (!all_fit) return std::nullopt;
  for (size_t i = 0; i < divisors.size(); ++i) denominators[i] = field.multiply(denominators[i], divisors[i]);
  if (!field.invert_all(denominators)) return std::nullopt;
  for (size_t i = 0; i < numerators.size(); ++i) numerators[i] = field.multiply(numerators[i], denominators[i]);
  return numerators;
}

/// Looks for the recurrence of one bucket after another, and waits at the first that needs more images. So a target
/// that is not going to win costs little, above all as the search begins in the middle, where buckets are fullest.
struct TargetSearch {
  explicit TargetSearch(const FiniteField& field) : finder(field) {}

  /// Whether all are found.
  bool advance(const ImageStream& stream, size_t target) {
    recurrences.resize(stream.buckets(target));
    for (; found < recurrences.size(); ++found, finder.restart()) {
      poll_stop(found);
      const size_t bucket = (found + recurrences.size() / 2) % recurrences.size();
      while (!finder.is_confirmed()) {
        if (finder.values().size() == stream.images()) return false;
        finder.add(stream.value(target, bucket, finder.values().size()));
      }
      if (finder.values().size() > 1) recurrences[bucket] = finder.polynomial();
    }
    return true;
  }

  RecurrenceFinder finder;
  size_t found = 0;
  /// Empty for a bucket without terms.
  std::vector<DensePolynomial> recurrences;
};

/// Variables whose exponents are the digits of one logarithm.
struct DigitGroup {
  std::vector<size_t> variables;
  u64 bound = 1;
};

class Interpolation {
 public:
  Interpolation(const FiniteField& field, std::span<const i64> weights, std::span<const TargetShape> shapes,
                const ImageSource& source, Random& random)
      : field_(field),
        weights_(weights),
        shapes_(shapes),
        source_(source),
        random_(random),
        radices_(weights.size(), 1) {
    for (const TargetShape& shape : shapes) {
      for (size_t v = 0; v < radices_.size(); ++v) radices_[v] = std::max(radices_[v], (*shape.degrees)[v] + 1);
    }
    for (size_t v = 0; v < weights.size(); ++v) {
      if (weights[v] != 0 && (weights[implied_] == 0 || radices_[v] > radices_[implied_])) implied_ = v;
    }
  }

  // If one logarithm can hold all exponents, the ratios are chosen so that they tell them. Otherwise they are random,
  // and each group of variables takes some more images from another start.
  std::optional<Interpolant> run() {
    const size_t n = weights_.size();
    logarithms_.emplace(field_, random_);
    std::vector<DigitGroup> groups = group_variables(logarithms_->capacity());
    const bool is_direct = groups.size() == 1;
    Progression progression{random_point(field_, n, random_),
                            is_direct ? with_places(std::vector<u64>(n, 1), groups[0], logarithms_->base())
                                      : random_point(field_, n, random_)};
    const auto stream = source_(progression);
    std::vector<u64> ratios;
    const auto recurrences = find_recurrences(*stream);
    if (!recurrences) return std::nullopt;
    ratios.resize(result_.starts.back());
    result_.exponents.resize(ratios.size() * n);
    if (is_direct && favours_search(groups[0])) {
      if (!search_box(*recurrences, groups[0], ratios)) return std::nullopt;
    } else if (!find_ratios(*recurrences, ratios)) {
      return std::nullopt;
    } else if (is_direct) {
      if (!read_digits(ratios, groups[0])) return std::nullopt;
    } else {
      for (size_t v = 0; v < n; ++v) radices_[v] = (*shapes_[result_.target].degrees)[v] + 1;
      const auto factors = solve_buckets(field_, *stream, result_, ratios, {}, 0);
      if (!factors) return std::nullopt;
      for (const DigitGroup& group : group_variables(logarithms_->capacity())) {
        const auto moved = source_({with_places(progression.starts, group, logarithms_->base()), progression.ratios});
        const auto quotients = solve_buckets(field_, *moved, result_, ratios, *factors, 0);
        if (!quotients || !read_digits(*quotients, group)) return std::nullopt;
      }
    }
    if (!find_implied_exponents()) return std::nullopt;
    auto coefficients =
        solve_buckets(field_, *stream, result_, ratios, monomials_at(field_, result_.exponents, progression.starts), 1);
    if (!coefficients) return std::nullopt;
    result_.coefficients = *std::move(coefficients);
    return std::move(result_);
  }

  // The exponents are the digits of the degree in one new variable, which is interpolated until an image brings no
  // news.
  std::optional<Interpolant> run_densely() {
    const size_t n = weights_.size();
    const DigitGroup group = group_variables(~u64{0})[0];
    const u64 base = field_.unit(random_());
    const Progression progression{random_point(field_, n, random_), with_places(std::vector<u64>(n, 1), group, base)};
    const auto stream = source_(progression);
    if (!stream->extend(1)) return std::nullopt;
    for (size_t k = 1; k < shapes_.size(); ++k)
      result_.target = stream->buckets(k) <= stream->buckets(result_.target) ? k : result_.target;
    const size_t buckets = stream->buckets(result_.target);
    NewtonForms forms(field_, buckets, group.bound);
    for (u64 point = 1; forms.size() < group.bound; point = field_.multiply(point, base)) {
      const size_t image = forms.size();
      if (image == stream->images() && !stream->extend(image + 1)) return std::nullopt;
      const auto fit = forms.add(point, [&](size_t b) { return stream->value(result_.target, b, image); });
      if (fit == NewtonForms::Fit::repeated_point) return std::nullopt;
      if (fit == NewtonForms::Fit::predicted) break;
    }
    std::vector<u64> degrees;
    result_.starts.assign(buckets + 1, 0);
    forms.for_each_term([&](size_t bucket, u64 degree, u64 coefficient) {
      ++result_.starts[bucket + 1];
      degrees.push_back(degree);
      result_.coefficients.push_back(coefficient);
    });
    std::partial_sum(result_.starts.begin(), result_.starts.end(), result_.starts.begin());
    result_.exponents.resize(degrees.size() * n);
    write_digits(std::move(degrees), group);
    if (!find_implied_exponents()) return std::nullopt;
    std::vector<u64> back = progression.starts;
    field_.invert_all(back);
    const std::vector<u64> factors = monomials_at(field_, result_.exponents, back);
    for (size_t i = 0; i < factors.size(); ++i)
      result_.coefficients[i] = field_.multiply(result_.coefficients[i], factors[i]);
    return std::move(result_);
  }

 private:
  [[nodiscard]] std::vector<DigitGroup> group_variables(u64 capacity) const {
    std::vector<DigitGroup> groups(1);
    for (size_t v = 0; v < radices_.size(); ++v) {
      if (v == implied_ || radices_[v] == 1) continue;
      if (groups.back().bound != 1 && u128{groups.back().bound} * radices_[v] > capacity) groups.emplace_back();
      groups.back().variables.push_back(v);
      groups.back().bound *= radices_[v];
    }
    return groups;
  }

  /// Multiplies the coordinates of a group by the base to their digits' place values.
  [[nodiscard]] std::vector<u64> with_places(std::vector<u64> point, const DigitGroup& group, u64 base) const {
    u64 power = base;
    for (const size_t v : group.variables) {
      point[v] = field_.multiply(point[v], power);
      power = field_.power(power, radices_[v]);
    }
    return point;
  }

  bool read_digits(std::vector<u64> powers, const DigitGroup& group) {
    if (!logarithms_->take(powers, group.bound)) return false;
    write_digits(std::move(powers), group);
    return true;
  }

  void write_digits(std::vector<u64> powers, const DigitGroup& group) {
    for (size_t i = 0; i < powers.size(); ++i) {
      for (const size_t v : group.variables) {
        result_.exponents[i * weights_.size() + v] = powers[i] % radices_[v];
        powers[i] /= radices_[v];
      }
    }
  }

  /// One for each bucket of the target that is found first. They are monic.
  std::optional<std::vector<DensePolynomial>> find_recurrences(ImageStream& stream) {
    std::vector<TargetSearch> searches;
    while (searches.size() < shapes_.size()) searches.emplace_back(field_);
    std::vector<size_t> order(shapes_.size());
    for (size_t k = 0; k < order.size(); ++k) order[k] = k;
    for (auto winner = order.end(); winner == order.end();) {
      if (!stream.extend(stream.images() + 1)) return std::nullopt;
      std::sort(order.begin(), order.end(),
                [&](size_t a, size_t b) { return std::pair(stream.buckets(a), a) < std::pair(stream.buckets(b), b); });
      winner = std::find_if(order.begin(), order.end(), [&](size_t k) { return searches[k].advance(stream, k); });
      result_.target = winner == order.end() ? 0 : *winner;
    }
    std::vector<DensePolynomial>& recurrences = searches[result_.target].recurrences;
    std::vector<u64> leads;
    for (const DensePolynomial& f : recurrences) {
      if (!f.empty()) leads.push_back(f[f.size() - 1]);
    }
    field_.invert_all(leads);
    const u64* inverse = leads.data();
    result_.starts.assign(1, 0);
    for (DensePolynomial& f : recurrences) {
      result_.starts.push_back(result_.starts.back() + f.size() - !f.empty());
      for (u64& c : f) c = field_.multiply(c, *inverse);
      inverse += !f.empty();
    }
    return std::move(recurrences);
  }

  /// Splitting a polynomial takes a squaring for each bit of the field, so a box that is well filled is better
  /// searched.
  [[nodiscard]] bool favours_search(const DigitGroup& group) const {
    const double cells = static_cast<double>(group.bound) * static_cast<double>(radices_[implied_]);
    return cells <= 6.0 * bit_length(field_.size()) * static_cast<double>(result_.starts.back()) &&
           group.bound <= 1 << 16;
  }

  /// Tries the ratio of each monomial of the box in the recurrence of its bucket (Chien, 1964).
  bool search_box(const std::vector<DensePolynomial>& recurrences, const DigitGroup& group, std::vector<u64>& ratios) {
    const TargetShape& shape = shapes_[result_.target];
    const size_t buckets = recurrences.size();
    std::vector<size_t> next(result_.starts.begin(), result_.starts.end() - 1);
    std::vector<u64> logarithms(ratios.size());
    DensePolynomial powers(std::ranges::max_element(recurrences, {}, &DensePolynomial::size)->size() + 1);
    size_t missing = ratios.size();
    for (u64 k = 0, ratio = 1; k < group.bound && missing != 0;
         ++k, ratio = field_.multiply(ratio, logarithms_->base())) {
      poll_stop(k);
      i64 bucket = static_cast<i64>(buckets) - 1 - shape.top_weight;
      u64 digits = k;
      for (const size_t v : group.variables) {
        bucket += weights_[v] * static_cast<i64>(digits % radices_[v]);
        digits /= radices_[v];
      }
      powers[0] = 1;
      powers[1] = ratio;
      size_t known = 2;
      for (u64 e = 0; e <= (*shape.degrees)[implied_]; ++e, bucket += weights_[implied_]) {
        const auto b = static_cast<size_t>(bucket);
        if (b >= buckets || next[b] == result_.starts[b + 1]) continue;
        const DensePolynomial& f = recurrences[b];
        for (; known < f.size(); ++known) powers[known] = field_.multiply(powers[known / 2], powers[known - known / 2]);
        if (field_.dot(f.data(), powers.data(), 1, f.size()) != 0) continue;
        ratios[next[b]] = ratio;
        logarithms[next[b]++] = k;
        --missing;
      }
    }
    write_digits(std::move(logarithms), group);
    return missing == 0;
  }

  bool find_ratios(const std::vector<DensePolynomial>& recurrences, std::vector<u64>& ratios) {
    double work = 0;
    for (const DensePolynomial& f : recurrences)
      work += f.size() > 2 ? static_cast<double>(f.size() * (1000 + 100 * f.size())) : 0;
    std::atomic<bool> all_split = true;
    share_out(recurrences.size(), work, [&, seed = random_()](size_t b) {
      if (!find_roots(field_, recurrences[b], Random(scramble(seed + b)), ratios.data() + result_.starts[b]))
        all_split = false;
    });
    return all_split;
  }

  /// A term's weight is known from its bucket, and leaves one exponent no choice.
  bool find_implied_exponents() {
    const size_t n = weights_.size();
    const TargetShape& shape = shapes_[result_.target];
    const size_t buckets = result_.starts.size() - 1;
    for (size_t b = 0; b < buckets; ++b) {
      for (size_t i = result_.starts[b]; i < result_.starts[b + 1]; ++i) {
        u64* const exponents = &result_.exponents[i * n];
        i64 rest = shape.top_weight - static_cast<i64>(buckets - 1 - b);
        for (size_t v = 0; v < n; ++v) rest -= weights_[v] * static_cast<i64>(exponents[v]);
        exponents[implied_] = static_cast<u64>(rest / weights_[implied_]);
        if (rest % weights_[implied_] != 0 ||
            !std::equal(exponents, exponents + n, shape.degrees->begin(), std::less_equal()))
          return false;
      }
    }
    return true;
  }

  const FiniteField& field_;
  std::span<const i64> weights_;
  std::span<const TargetShape> shapes_;
  const ImageSource& source_;
  Random& random_;
  std::optional<Logarithms> logarithms_;
  std::vector<u64> radices_;
  size_t implied_ = 0;
  Interpolant result_;
};

}  // namespace

std::optional<Interpolant> interpolate(const FiniteField& field, std::span<const i64> weights,
                                       std::span<const TargetShape> shapes, const ImageSource& source, Random& random) {
  return Interpolation(field, weights, shapes, source, random).run();
}

std::optional<Interpolant> interpolate_densely(const FiniteField& field, std::span<const i64> weights,
                                               std::span<const TargetShape> shapes, const ImageSource& source,
                                               Random& random) {
  return Interpolation(field, weights, shapes, source, random).run_densely();
}

bool interpolate_again(const FiniteField& field, size_t variables, Interpolant& known, const ImageSource& source,
                       Random& random) {
  Progression progression;
  progression.starts = random_point(field, variables, random);
  progression.ratios = random_point(field, variables, random);
  auto coefficients =
      solve_buckets(field, *source(progression), known, monomials_at(field, known.exponents, progression.ratios),
                    monomials_at(field, known.exponents, progression.starts), 1);
  if (!coefficients) return false;
  known.coefficients = *std::move(coefficients);
  return true;
}

}  // namespace sumset::detail
