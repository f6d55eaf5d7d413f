#include "gpu/pipeline/shape.hpp"

#include <map>

namespace sumset::detail::gpu {

Filter::Filter(const Cutoff& cutoff, bool with_degree) {
  const auto add_form = [&](const Cutoff& weighted) {
    const std::vector<u64> weights = weighted.field_weights();
    form_weights.insert(form_weights.end(), weights.begin(), weights.end());
    return static_cast<u32>(forms++);
  };
  if (with_degree && cutoff.active()) conditions.push_back({cutoff.limit() + 1, add_form(cutoff), true});
  const auto add_sum = [&](std::span<const size_t> variables) {
    std::vector<i64> weights(cutoff.ring().size());
    for (const size_t v : variables) weights[v] = 1;
    return add_form(Cutoff(cutoff.ring(), Truncation::degree(0, weights)));
  };
  for (const Truncation::Group& group : cutoff.groups())
    conditions.push_back({static_cast<u64>(group.limit) + 1, add_sum(group.variables), true});
  std::map<size_t, u32> exponent_forms;
  for (const Generator& generator : cutoff.generators()) {
    for (const auto& power : generator) {
      if (!exponent_forms.contains(power.first)) exponent_forms[power.first] = add_sum({&power.first, 1});
      conditions.push_back({power.second, exponent_forms[power.first], &power == &generator.back()});
    }
  }
}

std::vector<u32> compact_word_bits(const Box& box) {
  std::vector<u32> bits;
  for (const u64 cells : CellNumbers(box.axes).cells) bits.push_back(bit_length((cells - 1) | 1));
  return bits;
}

double ProductShape::resident_bytes() const {
  const auto side = [&](FactorSize factor) {
    return static_cast<double>(factor.terms * (2 * layout.words + factor.limbs + 1));
  };
  constexpr double kLayers = 3;  // a guess at how often each term is listed
  return sizeof(u64) * (layered ? kLayers : 1) * (side(rows) + side(columns));
}

ProductShape shape_of(const Product& product, const Box& box, double terms) {
  const ProductMatrix& matrix = product.matrix();
  const auto size_of = [&](const KeyList& list, const Operand& operand) {
    return FactorSize{list.size, product.arithmetic().has_integer_words() ? operand.needed_limbs() : operand.limbs};
  };
  return {.arithmetic = product.arithmetic(),
          .layout = product.layout(),
          .box = box,
          .sample = matrix,
          .rows = size_of(matrix.rows(), product.rows()),
          .columns = size_of(matrix.columns(), product.columns()),
          .sum_limbs = product.sum_limbs(),
          .layered = matrix.truncated(),
          .filter = matrix.has_ideal() ? Filter(product.cutoff(), false) : Filter(),
          .entries = static_cast<double>(matrix.truncated() ? matrix.count() : matrix.area()),
          .terms = std::max(1.0, terms)};
}

}  // namespace sumset::detail::gpu
