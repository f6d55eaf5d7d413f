#include "cpu/merge/hashed_tile.hpp"

#include "common/terms/key_sort.hpp"
#include "cpu/merge/indexed.hpp"

namespace sumset::detail {
namespace {

template <class K>
class HashIndex {
 public:
  HashIndex(K key_ops, const ProductMatrix& matrix) : key_ops_(key_ops), matrix_(matrix) {}

  // The last interval is the best guess at the size of this one.
  void begin() { rebuild(std::exchange(distinct_, 0)); }
  void locate(std::span<Addition> additions) { locate(additions.data(), additions.size()); }
  [[nodiscard]] size_t size() const { return distinct_; }
  [[nodiscard]] const u64* keys() const { return keys_.data(); }
  std::span<const u64> descending() { return sorter_.sort(keys_.data(), distinct_, key_ops_.words()); }

 private:
  static constexpr u32 kFree = ~u32{0};
  // A collision costs a mispredicted branch, and places are small.
  static constexpr size_t kPlacesPerKey = 6;

  static size_t place_of(K key_ops, const u64* key, unsigned shift) {
    u64 hash = 0;
    for (size_t w = 0; w < key_ops.words(); ++w) {
      // No product waits for another. The rotation tells the words apart.
      const u128 mixed = u128{key[w]} * 0x9e3779b97f4a7c15;
      hash = std::rotl(hash, 23) + (static_cast<u64>(mixed) ^ static_cast<u64>(mixed >> 64));
    }
    return hash * 0xbf58476d1ce4e5b9 >> shift;
  }

  void rebuild(size_t keys) {
    const unsigned bits = bit_length(kPlacesPerKey * (keys + Batch::kCapacity));
    shift_ = 64 - bits;
    table_.assign(size_t{1} << bits, kFree);
    for (size_t slot = 0; slot < distinct_; ++slot) {
      size_t place = place_of(key_ops_, key_ops_.at(keys_.data(), slot), shift_);
      while (table_[place] != kFree) place = (place + 1) & (table_.size() - 1);
      table_[place] = static_cast<u32>(slot);
    }
  }

  /// Gives each addition the slot of its key, a new one if the key is.
  void locate(Addition* additions, size_t count) {
    if ((distinct_ + count) * kPlacesPerKey / 2 > table_.size()) rebuild(distinct_);
    keys_.resize((distinct_ + count) * key_ops_.words());
    const K key_ops = key_ops_;
    const u64* const rows = matrix_.rows().keys;
    const u64* const columns = matrix_.columns().keys;
    u64* const keys = keys_.data();
    u32* const table = table_.data();
    const size_t mask = table_.size() - 1;
    const unsigned shift = shift_;
    auto distinct = static_cast<u32>(distinct_);
    for (size_t k = 0; k < count; ++k) {
      // The key is written to the next free slot first. A free place then leads to a match like any other, with no
      // branch on whether the key is new.
      u64* const next = key_ops.at(keys, distinct);
      LocalKey<K> own(next);
      u64* const key = own.data();
      key_ops.add(key, key_ops.at(rows, additions[k].pair.row), key_ops.at(columns, additions[k].pair.column));
      if (K::kWords != 0) key_ops.copy(next, key);
      size_t place = place_of(key_ops, key, shift);
      u32 slot = std::min(table[place], distinct);
      while (!key_ops.equal(key_ops.at(keys, slot), key)) [[unlikely]] {
          place = (place + 1) & mask;
          slot = std::min(table[place], distinct);
        }
      additions[k].slot = table[place] = slot;
      distinct += slot == distinct;
    }
    distinct_ = distinct;
  }

  K key_ops_;
  const ProductMatrix& matrix_;
  Buffer<u32> table_;
  unsigned shift_ = 0;
  Buffer<u64> keys_;
  size_t distinct_ = 0;
  KeySorter sorter_;
};

}  // namespace

std::unique_ptr<Merger> make_hashed_tile_merger(const ProductMatrix& matrix, const Accumulator& accumulator,
                                                WorkCounter& counter) {
  counter.record().host_merge = Merge::tile;
  return with_unrolled_keys(matrix.words(), [&](auto key_ops) {
    return make_indexed_merger(HashIndex(key_ops, matrix), matrix, accumulator, counter);
  });
}

}  // namespace sumset::detail
