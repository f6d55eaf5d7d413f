// Each instruction set includes this in a namespace of its own.

namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::ScalableTag<i64>;
using Vector = hn::Vec<Tag>;
constexpr size_t kLanes = hn::MaxLanes(Tag());

/// The keys have their top bits flipped, since AVX2 compares only signed words.
struct Terms {
  Vector keys;
  Vector sums;
};
constexpr u64 kTopBit = u64{1} << 63;

inline Vector all(u64 word) { return hn::Set(Tag(), static_cast<i64>(word)); }
inline Vector load(const u64* from) { return hn::LoadU(Tag(), reinterpret_cast<const i64*>(from)); }
inline void store(u64* to, Vector words) { hn::StoreU(words, Tag(), reinterpret_cast<i64*>(to)); }

inline unsigned bits_of(hn::Mask<Tag> mask) {
  std::array<u8, 8> bytes{};
  hn::StoreMaskBits(Tag(), mask, bytes.data());
  return bytes[0];
}

/// Exchanges the lanes that lie `Distance` apart.
template <size_t Distance>
inline Vector partners(Vector v) {
  if constexpr (Distance == 1) return hn::Reverse2(Tag(), v);
  if constexpr (Distance == 2) return hn::SwapAdjacentBlocks(v);
  return hn::ConcatLowerUpper(Tag(), v, v);
}

/// Sorts keys that first fall and then rise, by Batcher's bitonic network.
template <size_t Distance = kLanes / 2>
inline Terms sorted(Terms terms) {
  // Complements compare the other way round, so the later lane of a pair takes the lesser key.
  const Vector later = hn::VecFromMask(Tag(), hn::TestBit(hn::Iota(Tag(), 0), all(Distance)));
  const Vector other = partners<Distance>(terms.keys);
  const auto exchange = (other ^ later) > (terms.keys ^ later);
  terms = {hn::IfThenElse(exchange, other, terms.keys),
           hn::IfThenElse(exchange, partners<Distance>(terms.sums), terms.sums)};
  if constexpr (Distance > 1) return sorted<Distance / 2>(terms);
  return terms;
}

/// For each set of lanes, the halves of words that come first once all other lanes are left out. Highway's own Compress
/// has GCC copy a table like this for each call.
constexpr auto kKeptHalves = [] {
  std::array<std::array<u8, 2 * kLanes>, size_t{1} << kLanes> table{};
  for (size_t set = 0; set < table.size(); ++set) {
    size_t size = 0;
    for (u8 half = 0; half < 2 * kLanes; ++half) {
      if ((set >> half / 2 & 1) != 0) table[set][size++] = half;
    }
  }
  return table;
}();

inline Vector only(unsigned lanes, Vector words) {
  const hn::Repartition<std::int32_t, Tag> halves;
  const auto from = hn::PromoteTo(halves, hn::LoadU(hn::Rebind<u8, decltype(halves)>(), kKeptHalves[lanes].data()));
  return hn::BitCast(Tag(), hn::TableLookupLanes(hn::BitCast(halves, words), hn::IndicesFromVec(halves, from)));
}

/// Writes sorted terms, of which at most two share a key, as sums that are not zero. Returns their number.
inline size_t put_sums(Terms terms, u64* keys, u64* sums) {
  const auto following = hn::IndicesFromVec(Tag(), hn::Iota(Tag(), 1) & all(kLanes - 1));
  const auto doubled = terms.keys == hn::TableLookupLanes(terms.keys, following);
  const Vector total = terms.sums + hn::IfThenElseZero(doubled, hn::TableLookupLanes(terms.sums, following));
  const unsigned dropped = bits_of(doubled) << 1 | bits_of(total == all(0));
  const unsigned kept = ~dropped & ((1U << kLanes) - 1);
  store(keys, only(kept, terms.keys) ^ all(kTopBit));
  store(sums, only(kept, total));
  return hwy::PopCount(kept);
}

/// `times(words, factors)` multiplies them. Set the next keys of one run against those of the other in reverse: the
/// greater of each pair are the greatest of all. If a pair is equal, it is the least of those, and is added at once.
template <class Times>
inline size_t merge_with(WordRun& first, WordRun& second, u64* keys, u64* sums, Times times) {
  // Copies cannot alias the output.
  WordRun a = first;
  WordRun b = second;
  size_t size = 0;
  size_t from_a = 0;
  size_t from_b = 0;
  const auto greater_of = [&](size_t i, size_t j) HWY_ATTR {
    const Vector x = load(a.keys + i) + all(a.shift + kTopBit);
    const Vector y = hn::Reverse(Tag(), load(b.keys + j) + all(b.shift + kTopBit));
    const auto only_a = x > y;
    const auto only_b = y > x;
    from_a += kLanes - hn::CountTrue(Tag(), only_b);
    from_b += kLanes - hn::CountTrue(Tag(), only_a);
    return Terms{hn::IfThenElse(only_a, x, y),
                 hn::IfThenZeroElse(only_b, times(load(a.coefficients + i), a.factor)) +
                     hn::IfThenZeroElse(only_a, hn::Reverse(Tag(), times(load(b.coefficients + j), b.factor)))};
  };
  const auto move_on = [&] {
    a.next += std::exchange(from_a, 0);
    b.next += std::exchange(from_b, 0);
  };
  // Each step waits long for the counts of the one before, so it takes two vectors while it can. Equal keys that would
  // fall into different halves meet in one lane, and are added there.
  for (; a.next + 2 * kLanes <= a.end && b.next + 2 * kLanes <= b.end; move_on()) {
    const Terms x = greater_of(a.next, b.next + kLanes);
    const Terms y = greater_of(a.next + kLanes, b.next);
    const auto only_x = x.keys > y.keys;
    const auto only_y = y.keys > x.keys;
    const Terms upper{hn::IfThenElse(only_x, x.keys, y.keys),
                      hn::IfThenZeroElse(only_y, x.sums) + hn::IfThenZeroElse(only_x, y.sums)};
    const Terms lower{hn::IfThenElse(only_x, y.keys, x.keys),
                      hn::IfThenElse(only_x, y.sums, hn::IfThenElseZero(only_y, x.sums))};
    size += put_sums(sorted(upper), keys + size, sums + size);
    size += put_sums(sorted(lower), keys + size, sums + size);
  }
  for (; a.next + kLanes <= a.end && b.next + kLanes <= b.end; move_on())
    size += put_sums(sorted(greater_of(a.next, b.next)), keys + size, sums + size);
  first.next = a.next;
  second.next = b.next;
  return size;
}

inline size_t merge_by_vectors(WordRun& a, WordRun& b, u64* keys, u64* sums) {
  if (std::abs(a.factor) == 1 && std::abs(b.factor) == 1) {
    return merge_with(a, b, keys, sums,
                      [](Vector words, i64 sign) HWY_ATTR { return (words ^ all(sign >> 1)) - all(sign >> 1); });
  }
  return merge_with(a, b, keys, sums, [](Vector words, i64 factor) HWY_ATTR { return words * all(factor); });
}
