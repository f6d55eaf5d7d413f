#pragma once

#include "common/base/isa.hpp"
#include "common/product/box.hpp"

// From keys to their coordinates in a box. The tile, the dense engines and the GPU all number its cells this way.

namespace sumset::detail {

/// Reads one axis from keys. The host and the device both use it.
struct AxisReader {
  constexpr AxisReader(const Layout& layout, size_t field, u64 step)
      : word(static_cast<u32>(layout.word_of(field))),
        shift(layout.shift_of(field)),
        mask(layout.field_mask()),
        stride(step) {}

  /// The steps from the value `greatest` down to a key's field.
  [[nodiscard]] constexpr u64 steps_down(u64 greatest, const u64* key) const { return steps(greatest - field_of(key)); }

  [[nodiscard]] constexpr u64 steps_between(FieldRange range) const { return steps(range.greatest - range.least); }

  /// Calls `visit(i, steps)` for some keys of the host, on vectors. The steps count up from `least`, and fit 32 bits.
  template <class Visit>
  void for_each(const u64* keys, size_t words, size_t begin, size_t end, u64 least, Visit visit) const {
    with_keys(words, [&](auto key_ops) {
      vectorised([=, reader = *this] {
        const auto distance = [&](size_t i) { return reader.field_of(key_ops.at(keys, i)) - least; };
        if (reader.stride == 1) {
          for (size_t i = begin; i < end; ++i) visit(i, static_cast<u32>(distance(i)));
        } else {
          for (size_t i = begin; i < end; ++i) visit(i, static_cast<u32>(distance(i) / reader.stride));
        }
      });
    });
  }

  u32 word;
  u32 shift;
  u64 mask;
  u64 stride;

 private:
  [[nodiscard]] constexpr u64 field_of(const u64* key) const { return key[word] >> shift & mask; }
  // Without the division, a loop over keys runs on vectors.
  [[nodiscard]] constexpr u64 steps(u64 distance) const { return stride == 1 ? distance : distance / stride; }
};

/// The cells of a box, numbered in mixed radix with the last axis running fastest. In a box of 5 by 3 by 4 the axes
/// weigh 12, 4 and 1. A number that passes 64 bits goes on in another word.
struct CellNumbers {
  struct Place {
    u32 word;    // the first is the most significant
    u64 weight;  // what one step along the axis adds to that word
  };

  explicit CellNumbers(std::span<const Box::Axis> axes);

  std::vector<Place> places;  // for each axis
  std::vector<u64> cells;     // for each word, the values that it takes
};

}  // namespace sumset::detail
