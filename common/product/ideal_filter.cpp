#include "common/product/ideal_filter.hpp"

namespace sumset::detail {

IdealFilter::IdealFilter(const Cutoff& cutoff, const Terms& rows, const Terms& columns)
    : generators_(cutoff.generators()) {
  std::vector<size_t> used;
  for (Generator& generator : generators_) {
    for (auto& power : generator) {
      const size_t place = std::find(used.begin(), used.end(), power.first) - used.begin();
      if (place == used.size()) used.push_back(power.first);
      power.first = place;
    }
  }
  // The degree in a group counts as one more variable, with a generator of its own.
  variables_ = used.size();
  for (const Truncation::Group& group : cutoff.groups())
    generators_.push_back({{variables_++, static_cast<u64>(group.limit) + 1}});
  std::vector<u64> reach(variables_);
  const auto read = [&](const Terms& f, Buffer<u64>& out) {
    std::vector<u64> greatest(variables_);
    ExponentReader reader(cutoff.ring(), f);
    for (size_t i = 0; i < f.size(); ++i) {
      const auto exponents = reader(i);
      for (size_t k = 0; k < variables_; ++k) {
        out.push_back(k < used.size() ? exponents[used[k]] : degree_in(cutoff.groups()[k - used.size()], exponents));
        greatest[k] = std::max(greatest[k], out.end()[-1]);
      }
    }
    for (size_t k = 0; k < variables_; ++k) reach[k] += greatest[k];
  };
  read(rows, rows_);
  read(columns, columns_);
  std::erase_if(generators_, [&](const Generator& generator) {
    return std::any_of(generator.begin(), generator.end(),
                       [&](const auto& power) { return reach[power.first] < power.second; });
  });
}

}  // namespace sumset::detail
