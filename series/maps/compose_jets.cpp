#include "common/base/limits.hpp"
#include "common/execution/monitor.hpp"
#include "series/maps/jet_maps.hpp"

namespace sumset::detail {
namespace {

template <class T>
using FewOf = SmallArray<T, 16 * sizeof(T)>;

/// The components of a map in one subspace.
template <class Entry>
class AlignedMap {
 public:
  /// `change(terms)`, if there is one, is applied to copies.
  template <class Change = std::nullptr_t>
  AlignedMap(const JetTables& tables, JetComponents<Entry> map, Change change = nullptr) {
    for (const JetTerms<Entry>* f : map) mask |= f->mask;
    subspace = &tables.subspace(mask);
    components.renew(map.size());
    for (size_t c = 0; c < map.size(); ++c) {
      components[c] = map[c];
      const bool fits = map[c]->mask == mask || map[c]->greatest == 0;
      if (fits && std::is_null_pointer_v<Change>) continue;
      copies_.reserve(map.size());
      components[c] = &copies_.emplace_back(fits ? *map[c] : JetArithmetic<Entry>(tables).widened(*map[c], mask));
      if constexpr (!std::is_null_pointer_v<Change>) change(copies_.back());
    }
  }

  u32 mask = 0;
  const Subspace* subspace;
  FewOf<const JetTerms<Entry>*> components;

 private:
  std::vector<JetTerms<Entry>> copies_;
};

/// Horner's rule down the tree of the outer map's monomials, with its components side by side in lanes.
///
/// The inner map's constant terms are left out, so what is multiplied by a monomial of degree d is only needed to d
/// degrees less. Most nodes lie deep in the tree, and cost next to nothing.
template <class Entry, size_t kLanes>
class LaneHorner {
 public:
  LaneHorner(const AlignedMap<Entry>& inner, const Degrees* degrees, size_t top, size_t depth,
             const Execution& execution)
      : inner_(inner), subspace_(*inner.subspace), degrees_(degrees), top_(top) {
    size_t size = 0;
    for (size_t d = 0; d <= depth; ++d) size += subspace_.start(top - d + 1);
    if (size > kUnchecked)
      require_memory(static_cast<double>(size) * sizeof(Pack), execution.memory(), "this composition");
    Pack* room = room_.renew(size);
    levels_.renew(depth + 1);
    for (size_t d = 0; d <= depth; room += subspace_.start(top - d + 1), ++d) levels_[d] = {room, 0, 0};
  }

  void run(const MonomialTree& tree, JetComponents<Entry> outer, JetTerms<Entry>* const* results) {
    vectorised([&] {
      tree.by_horner(
          [&](const MonomialTree::Node& node, size_t place) {
            if (node.depth < levels_.size()) add_coefficients(levels_[node.depth], outer, tree.order()[place]);
          },
          [&](const MonomialTree::Node& node) {
            if (node.depth < levels_.size() && levels_[node.depth].size != 0) fold(node.depth, node.variable);
          });
    });
    Level& sum = levels_[0];
    extend(sum, 0);
    for (size_t lane = 0; lane < outer.size(); ++lane) {
      Entry* const out = JetArithmetic<Entry>::shape(*results[lane], subspace_, inner_.mask, sum.greatest);
      for (size_t k = 0; k < sum.size; ++k) out[k] = sum.entries[k].get(lane);
    }
  }

 private:
  using Pack = Lanes<Entry, kLanes>;
  static constexpr size_t kUnchecked = 64;

  /// A sum of Horner's rule. It is zero beyond its size, which is that of all monomials up to a degree, or zero.
  struct Level {
    Pack* entries;
    size_t size;
    size_t greatest;
  };

  void extend(Level& level, size_t greatest) const {
    if (level.size != 0 && level.greatest >= greatest) return;
    level.greatest = greatest;
    for (const size_t size = subspace_.start(greatest + 1); level.size < size;) level.entries[level.size++] = {};
  }

  void add_coefficients(Level& level, JetComponents<Entry> outer, size_t index) const {
    bool any = false;
    Pack coefficients{};
    coefficients.fill([&](size_t lane) {
      const Entry c =
          lane < outer.size() && index < outer[lane]->entries.size() ? outer[lane]->entries[index] : Entry();
      any |= c != Entry();
      return c;
    });
    if (!any) return;
    extend(level, 0);
    level.entries[0] += coefficients;
  }

  /// Adds a level, times a component of the inner map, to the level above, and clears it.
  void fold(size_t depth, size_t variable) {
    Level& from = levels_[depth];
    Level& to = levels_[depth - 1];
    if (std::exchange(from.size, 0) > kUnchecked) poll_stop();
    const size_t precision = top_ - depth + 1;
    const Degrees degrees = degrees_[variable];
    if (degrees.empty() || degrees.least > precision) return;
    const Entry* const g = inner_.components[variable]->entries.data();
    extend(to, std::min(precision, from.greatest + degrees.greatest));
    Pack* const out = to.entries;
    const Pack constant = from.entries[0];
    for (size_t k = subspace_.start(degrees.least), end = subspace_.start(std::min(precision, degrees.greatest) + 1);
         k < end; ++k)
      add_product(out[k], g[k], constant);
    for (size_t n = degrees.least + 1; n <= precision && reach(degrees, {1, from.greatest}, n); ++n) {
      inner_product<Pack>(subspace_.products(n), g, degrees, from.entries, {1, from.greatest},
                          [part = out + subspace_.start(n)](size_t row, const Pack& sum) { part[row] += sum; });
    }
  }

  const AlignedMap<Entry>& inner_;
  const Subspace& subspace_;
  const Degrees* degrees_;
  size_t top_;
  FewOf<Level> levels_;
  AlignedArray<Pack, 4096> room_;
};

template <class Entry>
void compose_at_origin(const AlignedMap<Entry>& outer, const AlignedMap<Entry>& inner, size_t top,
                       const Execution& execution, JetTerms<Entry>* const* results) {
  FewOf<Degrees> degrees;
  degrees.renew(inner.components.size());
  for (size_t v = 0; v < degrees.size(); ++v) degrees[v] = degrees_of(*inner.subspace, *inner.components[v]);
  top = std::min(top, inner.subspace->top_degree());
  const size_t depth = std::min(top, outer.subspace->top_degree());
  for (JetComponents<Entry> rest(outer.components.data(), outer.components.size()); !rest.empty();) {
    const auto take = [&]<size_t kLanes>() {
      const size_t count = std::min(kLanes, rest.size());
      LaneHorner<Entry, kLanes>(inner, degrees.data(), top, depth, execution)
          .run(outer.subspace->tree(), rest.first(count), results);
      rest = rest.subspan(count);
      results += count;
    };
    // Eight complex lanes would not fit the registers.
    if constexpr (std::is_same_v<Entry, double>) {
      if (rest.size() > 4) {
        take.template operator()<8>();
        continue;
      }
    }
    rest.size() <= 2 ? take.template operator()<2>() : take.template operator()<4>();
  }
}

}  // namespace

template <Native Entry>
void JetMaps<Entry>::compose(const JetTables& outer_tables, JetComponents<Entry> outer, const JetTables& tables,
                             JetComponents<Entry> inner, size_t top, const Execution& execution,
                             Terms* const* results) {
  FewOf<Entry> constants;
  constants.renew(inner.size());
  bool moves = false;
  for (size_t v = 0; v < inner.size(); ++v) moves |= (constants[v] = inner[v]->entries[0]) != Entry();
  // The inner map's constant terms move into the outer map, which is then expanded about them.
  const auto expand = [&](Terms& f) {
    for (size_t v = 0; v < constants.size(); ++v) {
      if (constants[v] != Entry()) JetArithmetic<Entry>(outer_tables).substitute_affine(f, v, 1, constants[v]);
    }
  };
  compose_at_origin(moves ? AlignedMap<Entry>(outer_tables, outer, expand) : AlignedMap<Entry>(outer_tables, outer),
                    AlignedMap<Entry>(tables, inner), top, execution, results);
}

#define SUMSET_INSTANTIATE(Entry)                                                                 \
  template void JetMaps<Entry>::compose(const JetTables&, JetComponents<Entry>, const JetTables&, \
                                        JetComponents<Entry>, size_t, const Execution&, Terms* const*);
SUMSET_INSTANTIATE(double)
SUMSET_INSTANTIATE(Complex)
#undef SUMSET_INSTANTIATE

}  // namespace sumset::detail
