#include "series/jets/product_table.hpp"

#include <numeric>

#include "common/base/limits.hpp"

namespace sumset::detail {

ProductTable::ProductTable(const Basis& basis, size_t width) : width_(width), first_groups_{0} {
  std::vector<u32> places(basis.size());  // each monomial's group times the width, plus its lane
  for (size_t degree = 0; degree <= basis.top_degree(); ++degree) {
    const size_t count = basis.start(degree + 1) - basis.start(degree);
    std::iota(&places[basis.start(degree)], &places[basis.start(degree)] + count,
              static_cast<u32>(first_groups_.back() * width));
    first_groups_.push_back(first_groups_.back() + ceil_div(count, width));
  }
  const auto for_each_entry = [&](auto take) {
    basis.for_each_multiplier(basis.top_degree() / 2, [&](size_t i, size_t degree, std::span<const u32> products) {
      poll_stop();
      for (size_t j = i; j < products.size() && degree != 0;) {
        if (products[j] == Basis::kDropped) {
          ++j;
          continue;
        }
        const u32 place = places[products[j]];
        const u32 lane = place % width;
        Entry entry{static_cast<u32>(j + width - lane), static_cast<u32>((2 * i + (i == j)) << 8 | 3U << 2 * lane)};
        const size_t first = j++;
        for (; first != i && j < products.size() && j - first + lane < width && products[j] != Basis::kDropped &&
               places[products[j]] == place + (j - first);
             ++j) {
          entry.rest |= 3U << 2 * (j - first + lane);
        }
        take(place / width, entry);
      }
    });
  };
  starts_.assign(first_groups_.back() + 2, 0);
  size_t total = 0;
  for_each_entry([&](size_t group, Entry /*entry*/) {
    ++starts_[group + 2];
    if (++total % (1 << 20) == 0)
      require_memory(4.0 * sizeof(Entry) * static_cast<double>(total), 0, "the tables of this jet space");
  });
  // A counting sort, after which each start has moved down to its place.
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  entries_.resize(total + 1);
  for_each_entry([&](size_t group, Entry entry) { entries_[starts_[group + 1]++] = entry; });
}

}  // namespace sumset::detail
