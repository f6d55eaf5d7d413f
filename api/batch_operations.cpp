#include <sumset/jet_maps.hpp>

#include "api/batch_access.hpp"
#include "common/base/binary_power.hpp"
#include "common/base/messages.hpp"
#include "series/functions/entire.hpp"

// Operations on batches. On single jets they are those of `Jet`.
namespace sumset {
using namespace detail;
namespace {

using Effort = BatchNode::Effort;
using Jets = const BatchFunctions&;
using Operands = std::span<const JetRows>;

/// At least one operand is a true batch, and the first such gives its setting to the result.
JetBatch recorded(Effort effort, std::initializer_list<const JetBatch*> operands, BatchNode::Write write) {
  const auto& setting = BatchAccess::setting(
      **std::ranges::find_if_not(operands, [](const JetBatch* f) { return BatchAccess::is_single(*f); }));
  return BatchAccess::under(setting, [&](const Execution& execution) {
    std::vector<BatchNode::Pointer> nodes;
    nodes.reserve(operands.size());
    for (const JetBatch* f : operands) nodes.push_back(BatchAccess::operand(setting, *f, execution));
    return BatchAccess::wrap(setting,
                             BatchNode::record(setting->home, effort, std::move(nodes), std::move(write), execution));
  });
}

bool has_constant_terms(const JetBatch& f) {
  return std::ranges::any_of(f.constant(), [](double c) { return c != 0; });
}

/// The setting for the result of a composition: that of `inner`, or else one for its space beside `outer`.
BatchAccess::Setting setting_for(const std::vector<JetBatch>& outer, const std::vector<JetBatch>& inner) {
  if (const auto found = std::ranges::find_if_not(inner, BatchAccess::is_single); found != inner.end())
    return BatchAccess::setting(*found);
  const auto found = std::ranges::find_if_not(outer, BatchAccess::is_single);
  if (found == outer.end()) return nullptr;
  const BatchAccess::Setting& beside = BatchAccess::setting(*found);
  const JetSpace<double>* space = &JetAccess::numbers<double>();
  for (const JetBatch& f : inner) space = &JetAccess::common_space(*space, f.space());
  if (*space == beside->space || JetAccess::shared(*space).is_numbers) return beside;
  return BatchAccess::under(beside, [&](const Execution& execution) {
    return std::make_shared<const BatchSetting>(*space, beside->home.members(), beside->home.device(), beside->options,
                                                beside->home.device() ? execution : execution.on_host());
  });
}

JetBatch composed(const BatchAccess::Setting& setting, const JetBatch& outer, std::vector<BatchNode::Pointer> inner,
                  bool has_constants, const Execution& execution) {
  const JetSpace<double>& space = outer.space();
  if (!JetAccess::shared(space).is_numbers) require_coordinates(Access::context(space.ring()), inner.size());
  BatchNode::Write write;
  if (BatchAccess::is_single(outer)) {
    write = [=, terms = BatchAccess::entries_of(BatchAccess::jet(outer))](Jets jets, Operands operands) {
      const auto coefficient = [&](size_t k) {
        return k < terms.entries.size() && terms.entries[k] != 0 ? std::optional(jets.literal(terms.entries[k]))
                                                                 : std::nullopt;
      };
      return jets.compose(JetAccess::tables(space).whole, coefficient, operands, has_constants);
    };
  } else {
    // Its space may be another, so it is read where it lies, a coefficient at a time.
    const BatchAccess::Setting& own = BatchAccess::setting(outer);
    BatchAccess::require_side_by_side(*setting, *own);
    write = [=, stored = BatchNode::stored(BatchAccess::node(outer), own->home, execution)](Jets jets,
                                                                                            Operands operands) {
      const auto coefficient = [&](size_t k) -> std::optional<Symbol> {
        if (k >= own->home.basis().start(stored.greatest + 1) || own->home.members() == 0) return std::nullopt;
        return jets.coefficient(jets.load(stored.array.from(0, k), 0));
      };
      return jets.compose(own->home.basis(), coefficient, operands, has_constants);
    };
  }
  return BatchAccess::wrap(
      setting, BatchNode::record(setting->home, Effort::composition, std::move(inner), std::move(write), execution));
}

}  // namespace

JetBatch JetBatch::plus(const JetBatch& g, bool subtract) const {
  if (!node_ && !g.node_) return subtract ? common_ - g.common_ : common_ + g.common_;
  return recorded(Effort::linear, {this, &g}, [=](Jets jets, Operands in) { return jets.sum(in[0], in[1], subtract); });
}

JetBatch JetBatch::times(const JetBatch& g) const {
  if (!node_ && !g.node_) return common_ * g.common_;
  return recorded(Effort::product, {this, &g}, [](Jets jets, Operands in) { return jets.product(in[0], in[1]); });
}

JetBatch JetBatch::raised(i64 exponent) const { return binary_power(*this, exponent, std::multiplies()); }

JetBatch JetBatch::over(const JetBatch& g) const {
  if (!node_ && !g.node_) return common_ / g.common_;
  return recorded(Effort::product, {this, &g}, [](Jets jets, Operands in) { return jets.quotient(in[0], in[1]); });
}

JetBatch JetBatch::scaled(double c) const {
  if (!node_) return common_ * c;
  return recorded(Effort::linear, {this}, [c = JetAccess::entry(space(), c)](Jets jets, Operands in) {
    return jets.scaled(in[0], jets.literal(c));
  });
}

JetBatch JetBatch::divided(double c) const {
  if (!node_) return common_ / c;
  if (c == 0) throw DivisionByZero();
  return recorded(Effort::linear, {this}, [c = JetAccess::entry(space(), c)](Jets jets, Operands in) {
    return jets.divided(in[0], jets.literal(c));
  });
}

JetBatch JetBatch::constant_like(double c) const {
  const JetBatch single(space().constant(c));
  if (!node_) return single;
  return BatchAccess::under(setting_, [&](const Execution& execution) {
    return BatchAccess::wrap(setting_, BatchAccess::operand(setting_, single, execution));
  });
}

JetBatch JetBatch::apply(Elementary function, int order) const {
  if (!node_) return JetAccess::apply(common_, function, order);
  // What is wrong for every member is told at once.
  if (is_entire(function)) (void)taylor_coefficients(function, checked_order(order), 0.0, 1);
  return recorded(Effort::product, {this}, [=](Jets jets, Operands in) { return jets.apply(function, in[0], order); });
}

JetBatch JetBatch::power(const Rational& exponent) const {
  if (!node_) return pow(common_, exponent);
  return recorded(Effort::product, {this}, [=](Jets jets, Operands in) { return jets.power(in[0], exponent); });
}

JetBatch JetBatch::by_coefficients(const std::vector<double>& coefficients) const {
  if (!node_) return taylor(common_, coefficients);
  for (const double c : coefficients) (void)JetAccess::entry(space(), c);
  return guarded([&] {
    return recorded(Effort::product, {this}, [=](Jets jets, Operands in) { return jets.taylor(in[0], coefficients); });
  });
}

JetBatch JetBatch::calculus(const Variable& variable, bool up) const {
  if (!node_) return up ? integral(common_, variable) : derivative(common_, variable);
  return recorded(Effort::linear, {this},
                  [up, v = variable.index_in(ring())](Jets jets, Operands in) { return jets.calculus(in[0], v, up); });
}

JetBatch JetBatch::parts(i64 least, i64 greatest) const {
  // A single jet of the same space also refuses a negative degree.
  const Jet<double> single = least == 0 ? common_.truncate(greatest) : common_.homogeneous_part(greatest);
  if (!node_) return single;
  return recorded(Effort::linear, {this}, [=](Jets jets, Operands in) { return jets.parts(in[0], least, greatest); });
}

JetBatch JetBatch::absolute() const {
  if (!node_) return abs(common_);
  return recorded(Effort::linear, {this}, [](Jets jets, Operands in) { return jets.absolute(in[0]); });
}

JetBatch JetBatch::hypotenuse(const JetBatch& y) const {
  if (!node_ && !y.node_) return hypot(common_, y.common_);
  return recorded(Effort::product, {this, &y}, [](Jets jets, Operands in) { return jets.hypotenuse(in[0], in[1]); });
}

JetBatch JetBatch::angle(const JetBatch& x) const {
  if (!node_ && !x.node_) return atan2(common_, x.common_);
  return recorded(Effort::product, {this, &x}, [](Jets jets, Operands in) { return jets.angle(in[0], in[1]); });
}

std::vector<JetBatch> compose(const std::vector<JetBatch>& outer, const std::vector<JetBatch>& inner) {
  return guarded([&] {
    const BatchAccess::Setting setting = setting_for(outer, inner);
    if (!setting) {
      const auto jets = [](const std::vector<JetBatch>& map) {
        std::vector<Jet<double>> all(map.size());
        std::ranges::transform(map, all.begin(), BatchAccess::jet);
        return all;
      };
      const std::vector<Jet<double>> single = compose(jets(outer), jets(inner));
      return std::vector<JetBatch>(single.begin(), single.end());
    }
    return BatchAccess::under(setting, [&](const Execution& execution) {
      std::vector<BatchNode::Pointer> operands;
      operands.reserve(inner.size());
      for (const JetBatch& f : inner) operands.push_back(BatchAccess::operand(setting, f, execution));
      const bool has_constants = std::ranges::any_of(inner, has_constant_terms);
      std::vector<JetBatch> results;
      results.reserve(outer.size());
      for (const JetBatch& f : outer) results.push_back(composed(setting, f, operands, has_constants, execution));
      return results;
    });
  });
}

}  // namespace sumset
