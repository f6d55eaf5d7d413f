#include "common/terms/key_sort.hpp"

#include <hwy/contrib/sort/vqsort.h>
#include <hwy/targets.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "common/base/isa.hpp"
#include "common/base/lifetime.hpp"
#include "common/base/stop.hpp"
#include "common/terms/keys.hpp"

namespace sumset::detail {
namespace {

// Up to this many keys are sorted by insertion, with whole comparisons.
constexpr size_t kFewKeys = 4;
constexpr size_t kLongKey = 8;
constexpr size_t kWordsInCache = size_t{1} << 17;
// A call to Highway has a fixed cost. Below these counts, by instruction set, comparing all pairs is cheaper.
constexpr std::array<size_t, 3> kMaxRanked{16, 48, 64};

/// Highway chooses its own instruction set, so it has to be told when SUMSET_ISA rules one out.
bool vector_sort_available() {
#ifdef __x86_64__
  static const bool available = [] {
    if (active_isa() == Isa::avx2 && __builtin_cpu_supports("avx512f")) hwy::DisableTargets(HWY_AVX2 - 1);
    return active_isa() != Isa::scalar;
  }();
  return available;
#else
  return true;
#endif
}

template <class K>
void insertion_sort(K key_ops, const u64* keys, u64* indices, size_t count) {
  for (size_t i = 1; i < count; ++i) {
    const u64 moving = indices[i];
    size_t j = i;
    for (; j != 0 && key_ops.less(key_ops.at(keys, indices[j - 1]), key_ops.at(keys, moving)); --j)
      indices[j] = indices[j - 1];
    indices[j] = moving;
  }
}

/// Moves each word to the place that the number of smaller words gives. It has no branch to mispredict.
void rank_sort(u64* words, size_t count) {
  constexpr size_t kLanes = 8;
  using Lanes = i64 __attribute__((vector_size(kLanes / 2 * sizeof(i64))));
  constexpr u64 kSign = u64{1} << 63;  // flipped, because AVX2 compares only signed words
  vectorised([=] {
    std::array<i64, kMaxRanked.back() + kLanes> copy;
    for (size_t i = 0; i < count; ++i) copy[i] = static_cast<i64>(words[i] ^ kSign);
    for (size_t k = 0; k < kLanes; ++k) copy[count + k] = 0;
    for (size_t first = 0; first < count; first += kLanes) {
      std::array<Lanes, 2> own;
      std::array<Lanes, 2> ranks{};
      std::memcpy(own.data(), &copy[first], sizeof own);
      for (size_t i = 0; i < count; ++i) {
        ranks[0] -= own[0] > copy[i];
        ranks[1] -= own[1] > copy[i];
      }
      std::array<size_t, kLanes> places;
      std::memcpy(places.data(), ranks.data(), sizeof places);
      for (size_t k = 0; k < std::min(kLanes, count - first); ++k) words[places[k]] = copy[first + k] ^ kSign;
    }
  });
}

/// Sorts distinct words in ascending order.
void sort_words(u64* words, size_t count) {
  if (count <= kMaxRanked[static_cast<size_t>(active_isa())]) return rank_sort(words, count);
  if (!vector_sort_available()) return std::sort(words, words + count);
  PerThread<hwy::Sorter>::get()(words, count, hwy::SortAscending());
}

}  // namespace

// An entry is a key's index below as many of the key's bits as fit, starting at the first bit on which the keys
// differ. Where those bits tie and more follow, the tied entries are sorted again by the bits that come next.
template <class K, class Index>
void KeySorter::sort_range(K key_ops, const u64* keys, Range range, Index index) {
  u64* const entries = entries_.data() + range.begin;
  const size_t count = range.end - range.begin;
  const u64 index_mask = index_mask_;
  const auto varying = [&](size_t word) {
    return word >= key_ops.words() ? 0 : vectorised([=] {
      const u64 first = key_ops.at(keys, index(entries, 0))[word];
      u64 bits = 0;
      for (size_t i = 0; i < count; ++i) bits |= key_ops.at(keys, index(entries, i))[word] ^ first;
      return bits;
    });
  };
  size_t word = range.word;
  u64 high = varying(word);
  while (high == 0 && word + 1 < key_ops.words()) high = varying(++word);
  const unsigned shift = std::countl_zero(high | 1);
  const bool two_words = word + 1 < key_ops.words();
  const bool exact = word + 2 >= key_ops.words() && varying(word + 1) == 0 && (high << shift & index_mask) == 0;

  vectorised([=] {
    for (size_t i = 0; i < count; ++i) {
      const u64* key = key_ops.at(keys, index(entries, i)) + word;
      const u64 window = key[0] << shift | (two_words ? key[1] >> 1 >> (63 - shift) : 0);
      entries[i] = (~window & ~index_mask) | index(entries, i);
    }
  });
  poll_stop_before(count);
  if (high != 0) sort_words(entries, count);
  poll_stop_before(count);

  if (exact) {
    return vectorised([=] {
      for (size_t i = 0; i < count; ++i) entries[i] &= index_mask;
    });
  }
  for (size_t begin = 0, end = 0; begin < count; begin = end) {
    const u64 prefix = entries[begin] | index_mask;
    for (; end < count && (entries[end] | index_mask) == prefix; ++end) entries[end] &= index_mask;
    if (end - begin > kFewKeys) {
      unsorted_.push_back({range.begin + begin, range.begin + end, word});
    } else {
      insertion_sort(key_ops, keys, entries + begin, end - begin);
    }
  }
}

// Long keys are mostly zeros. Word by word, each round would set few of them apart, and miss the cache on all the rest.
void KeySorter::split_by_leading_word(const u64* keys, size_t count, size_t words) {
  Buffer<u32> leading(count);
  std::vector<size_t> starts(words + 1);
  for (size_t i = 0; i < count; ++i) {
    poll_stop(i);
    const u64* const key = keys + i * words;
    leading[i] = static_cast<u32>(std::find_if(key, key + words - 1, [](u64 word) { return word != 0; }) - key);
    ++starts[leading[i] + 1];
  }
  for (size_t w = 0; w < words; ++w) {
    if (starts[w + 1] != 0) unsorted_.push_back({starts[w], starts[w] + starts[w + 1], w});
    starts[w + 1] += starts[w];
  }
  for (size_t i = 0; i < count; ++i) entries_[starts[leading[i]]++] = i;
}

std::span<const u64> KeySorter::sort(const u64* keys, size_t count, size_t words) {
  if (count == 0) return {};
  entries_.renew(count);
  unsorted_.clear();
  index_mask_ = low_bits(bit_length(count - 1));
  with_unrolled_keys(words, [&](auto key_ops) {
    if (words >= kLongKey && count * words > kWordsInCache) {
      split_by_leading_word(keys, count, words);
    } else {
      sort_range(key_ops, keys, {0, count, 0}, [](const u64*, size_t i) { return i; });
    }
    for (size_t turn = 0; !unsorted_.empty(); ++turn) {
      poll_stop(turn);
      const Range range = unsorted_.back();
      unsorted_.pop_back();
      sort_range(key_ops, keys, range, [](const u64* entries, size_t i) { return entries[i]; });
    }
  });
  return {entries_.data(), count};
}

}  // namespace sumset::detail
