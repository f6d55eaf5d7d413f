#include "gpu/check/random_point.hpp"

#include <random>

#include "common/execution/passes.hpp"
#include "common/intervals/block.hpp"
#include "common/polynomials/monomial_tables.hpp"

namespace sumset::detail::gpu {
namespace {

constexpr unsigned kEnoughFieldBits = 40;

/// Replaces each of some coefficients by its term's value.
struct FieldLane {
  using Value = u64;
  using Sum = u64;

  [[nodiscard]] static Value one() { return 1; }
  [[nodiscard]] Value multiply(Value a, Value b) const { return field.multiply(a, b); }
  void add(Sum& sum, size_t term, Value monomial) const {
    values[term] = field.multiply(values[term], monomial);
    sum = field.add(sum, values[term]);
  }

  const FiniteField& field;
  u64* values;
};

/// The values of all monomials in the low bits of a key's last two fields.
///
/// A long product has runs of terms that differ only there. Within a run, a term then costs one look into this table
/// and a product that is not even reduced. The rest of the key is evaluated once for the whole run.
class TailTable {
 public:
  TailTable(const FiniteField& field, std::span<const u64> point, const Support& f) {
    constexpr unsigned kMostBits = 12;
    const Layout& layout = f.layout;
    const std::vector<u64> bounds = field_bounds(f);
    unsigned room = std::min(kMostBits, bit_length(f.size() / 8));
    values_.push_back(1);
    for (size_t k = 0; k < 2 && k < layout.fields && layout.word_of(layout.fields - 1 - k) + 1 == layout.words; ++k) {
      const size_t index = layout.fields - 1 - k;
      const unsigned bits = std::min(room, bit_length(bounds[index]));
      room -= bits;
      masks_[k] = low_bits(bits) << layout.shift_of(index);
      shifts_[k] = layout.shift_of(index) - (bit_length(values_.size()) - 1);
      const size_t known = values_.size();
      for (size_t i = known; i < known << bits; ++i)
        values_.push_back(field.multiply(values_[i - known], point[index]));
    }
  }

  /// The bits of a key's last word that the table covers.
  [[nodiscard]] u64 mask() const { return masks_[0] | masks_[1]; }
  [[nodiscard]] size_t place(u64 word) const {
    return (word & masks_[0]) >> shifts_[0] | (word & masks_[1]) >> shifts_[1];
  }
  [[nodiscard]] const Buffer<u64>& values() const { return values_; }

 private:
  std::array<u64, 2> masks_{};
  std::array<unsigned, 2> shifts_{};
  Buffer<u64> values_;
};

/// Lists each run's key without its tail, and `finish` of what `add(sum, term, place)` has made of its terms.
template <class Sum, class Add, class Finish>
void add_runs(const Support& f, const TailTable& tails, Block& runs, Add add, Finish finish) {
  with_keys(f.layout.words, [&](auto key_ops) {
    const size_t last = key_ops.words() - 1;
    const u64 head_mask = ~tails.mask();
    for (size_t i = 0; i < f.size();) {
      const u64* const first = key_ops.at(f.keys, i);
      const auto is_in_run = [&](const u64* key) {
        return ((key[last] ^ first[last]) & head_mask) == 0 && std::equal(key, key + last, first);
      };
      Sum sum{};
      for (; i < f.size() && is_in_run(key_ops.at(f.keys, i)); ++i)
        add(sum, i, tails.place(key_ops.at(f.keys, i)[last]));
      u64* const head = runs.keys.extend(key_ops.words());
      key_ops.copy(head, first);
      head[last] &= head_mask;
      runs.sums.push_back(finish(sum));
    }
  });
}

}  // namespace

std::vector<RandomPoint> RandomPoint::draw(const PolynomialRing& ring) {
  std::mt19937_64 random(std::random_device{}());
  const u64 own = ring.arithmetic.characteristic();
  const FiniteField field(own != 0 ? own : random_prime(random, 62).modulus(), kEnoughFieldBits);
  std::vector<RandomPoint> points(field.size() >> kEnoughFieldBits != 0 ? 1 : 2, RandomPoint(field));
  for (RandomPoint& point : points) {
    while (point.coordinates_.size() < ring.size()) point.coordinates_.push_back(field.unit(random()));
  }
  return points;
}

double RandomPoint::cost_factor(const Arithmetic& arithmetic) {
  const unsigned bits = bit_length(arithmetic.characteristic());
  if (bits == 0 || bits > kEnoughFieldBits) return 1;
  // Most of the time goes into one product for each term, which in an extension of degree k takes k^2 of residues.
  const double degree = bits <= 26 ? std::ceil(static_cast<double>(kEnoughFieldBits) / bits) : 1;
  return std::max(2.0, degree * degree / 2);
}

u64 RandomPoint::value(const Terms& f) const {
  if (f.empty()) return 0;
  const Residues& m = field_.residues();
  const TailTable tails(field_, coordinates_, f);
  const u64* const values = tails.values().data();
  const u64* const c = f.coefficients;
  // A multiple of the modulus that makes any negative word positive.
  const u64 lift = ~u64{0} / m.modulus() * m.modulus();
  const auto positive = [lift](u64 word) { return word + (lift & sign_mask(word)); };
  Block runs;
  const auto add_lazily = [&](auto add) {
    add_runs<WordProducts>(f, tails, runs, add, [&](const WordProducts& sum) { return m.reduce(sum); });
  };
  if (field_.degree() != 1) {
    const auto add = [&](u64& sum, size_t i, size_t place) {
      sum = field_.add(sum, field_.multiply(m.from_balanced(*f.coefficient(i)), values[place]));
    };
    add_runs<u64>(f, tails, runs, add, std::identity());
  } else if (f.limbs == 1) {
    add_lazily([=](WordProducts& sum, size_t i, size_t place) { sum.add(positive(c[i]), values[place]); });
  } else if (f.limbs == 2) {
    Buffer<u64> shifted = tails.values().clone();
    for (u64& value : shifted) value = m.reduce(value, 0);
    add_lazily([=, high = shifted.data()](WordProducts& sum, size_t i, size_t place) {
      sum.add(c[2 * i], values[place]);
      sum.add(positive(c[2 * i + 1]), high[place]);
    });
  } else {
    LimbReducer reduce(m, f.limbs);
    add_lazily([&](WordProducts& sum, size_t i, size_t place) { sum.add(reduce(f.coefficient(i)), values[place]); });
  }
  return MonomialTables({f.layout, runs.keys.data(), runs.sums.size()})
      .sum(FieldLane{field_, runs.sums.data()}, coordinates_.data(), 0);
}

Buffer<u64> RandomPoint::term_values(const Terms& f) const {
  Buffer<u64> values(f.size());
  in_pieces(f.size(), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) values[i] = field_.residues().reduce_flat(f.coefficient(i), f.limbs);
    (void)MonomialTables(f.slice(begin, end)).sum(FieldLane{field_, values.data()}, coordinates_.data(), begin);
  });
  return values;
}

}  // namespace sumset::detail::gpu
