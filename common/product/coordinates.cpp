#include "common/product/coordinates.hpp"

#include <algorithm>

namespace sumset::detail {

CellNumbers::CellNumbers(std::span<const Box::Axis> axes) : places(axes.size()), cells{1} {
  for (size_t a = axes.size(); a-- != 0;) {
    if (u128{cells.back()} * axes[a].extent() >> 64 != 0) cells.push_back(1);
    places[a] = {static_cast<u32>(cells.size() - 1), cells.back()};
    cells.back() *= axes[a].extent();
  }
  for (Place& place : places) place.word = static_cast<u32>(cells.size() - 1 - place.word);
  std::reverse(cells.begin(), cells.end());
}

}  // namespace sumset::detail
