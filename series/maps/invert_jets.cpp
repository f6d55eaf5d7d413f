#include "common/execution/monitor.hpp"
#include "series/maps/inversion.hpp"
#include "series/maps/jet_maps.hpp"

namespace sumset::detail {
namespace {

/// What `invert_map` needs, on jets.
template <class Entry>
struct JetInversion {
  using Terms = JetTerms<Entry>;

  [[nodiscard]] Entry slope(size_t row, size_t variable) const {
    return checked(coefficient_of_product(jets.tables(), *map[row], {variable}));
  }
  [[nodiscard]] Terms linear(std::span<const Entry> gradient) const {
    const JetTables& tables = jets.tables();
    Terms f = jets.zeros(tables.full_mask(), std::min<size_t>(tables.whole.top_degree(), 1));
    for (size_t v = 0; v < gradient.size(); ++v) {
      if (const u32 index = tables.whole.product(0, v); index != Basis::kDropped) f.entries[index] = gradient[v];
    }
    return f;
  }
  [[nodiscard]] Terms variable(size_t index) const {
    return jets.widened(jets.variable(index), jets.tables().full_mask());
  }

  [[nodiscard]] std::vector<Terms> residual(std::vector<Terms>& inverse, size_t known, size_t precision) const {
    poll_stop();
    std::vector<Terms> images(map.size());
    SmallArray<Terms*, 256> pointers;
    pointers.renew(inverse.size() + images.size());
    for (size_t k = 0; k < pointers.size(); ++k)
      pointers[k] = k < inverse.size() ? &inverse[k] : &images[k - inverse.size()];
    JetMaps<Entry>::compose(jets.tables(), map, jets.tables(), {pointers.data(), inverse.size()}, precision, execution,
                            pointers.data() + inverse.size());
    for (Terms& f : images)
      std::fill_n(f.entries.data(), jets.tables().subspace(f.mask).start(std::min<size_t>(known, f.greatest) + 1),
                  Entry());
    return images;
  }

  [[nodiscard]] bool is_zero(const Terms& f) const { return degrees_of(jets.tables().subspace(f.mask), f).empty(); }
  [[nodiscard]] Terms derivative(const Terms& f, size_t variable, size_t precision) const {
    return jets.derivative(f, variable, precision);
  }
  [[nodiscard]] Terms product(const Terms& f, const Terms& g, size_t precision) const {
    return jets.product(f, g, precision);
  }
  [[nodiscard]] Terms scaled(const Terms& f, const Entry& c) const { return jets.scaled(f, c); }
  void subtract(Terms& f, const Terms& g) const { jets.add_to(f, g, true); }
  static void watch(const std::vector<Terms>& /*inverse*/, size_t /*known*/) {}

  JetComponents<Entry> map;
  JetArithmetic<Entry> jets;
  const Execution& execution;
};

}  // namespace

template <Native Entry>
auto JetMaps<Entry>::invert(const JetTables& tables, JetComponents<Entry> map, const Execution& execution)
    -> std::vector<Terms> {
  JetInversion<Entry> maps{map, JetArithmetic<Entry>(tables), execution};
  return invert_map(maps, tables.cutoff, map.size(), tables.whole.top_degree(), Entry());
}

#define SUMSET_INSTANTIATE(Entry)                                                                      \
  template std::vector<JetTerms<Entry>> JetMaps<Entry>::invert(const JetTables&, JetComponents<Entry>, \
                                                               const Execution&);
SUMSET_INSTANTIATE(double)
SUMSET_INSTANTIATE(Complex)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
