#pragma once

#include "series/functions/recipe.hpp"
#include "series/jets/entries.hpp"
#include "series/jets/inner_product.hpp"

// Operations on the entries of jets. A result comes in as zeros, and is none of the operands.

namespace sumset::detail {

template <class Entry>
void multiply_jets(const JetTables& tables, const Entry* a, const Entry* b, Entry* result) {
  const size_t size = tables.basis.size();
  result[0] = a[0] * b[0];
  assign_entries(tables.arithmetic, result, 1, size,
                 [a, b, a0 = a[0], b0 = b[0]](size_t k) { return a0 * b[k] + b0 * a[k]; });
  InnerProduct<Entry> product(tables, a, b);
  for (size_t n = 2; n <= tables.basis.top_degree(); ++n) product.add(n, 1, result);
  reduce_entries(tables.arithmetic, std::span(result, size));
}

/// The derivative, or if `up` the integral.
template <class Entry>
void shift_jet(const JetTables& tables, const Entry* f, size_t variable, bool up, Entry* result) {
  const Arithmetic& k = tables.arithmetic;
  for (size_t low = 0; low < tables.basis.size(); ++low) {
    const u32 high = tables.basis.times(low, variable);
    if (high == Basis::kDropped || f[up ? low : high] == Entry()) continue;
    const Number exponent = k.from(tables.basis.exponents(high)[variable]);
    const Number value = number_of(f[up ? low : high]);
    result[up ? high : low] = entry_of<Entry>(up ? k.divide(value, exponent) : k.multiply(value, exponent));
  }
}

/// The registers of a recipe as jets, for `run_steps`.
template <class Entry>
class JetRegisters {
 public:
  JetRegisters(const JetTables& tables, const Recipe& recipe, std::vector<const Entry*> arguments, Entry* result)
      : tables_(tables),
        first_own_(recipe.arguments),
        result_(result),
        all_(std::move(arguments)),
        others_((recipe.registers - recipe.arguments - 1) * tables.basis.size()) {
    while (all_.size() < recipe.registers) all_.push_back(own(all_.size()));
    for_each_inner_product(recipe, [&](size_t x, size_t y) { products_.emplace_back(tables, all_[x], all_[y]); });
  }

  void next_degree() { ++n_; }

  // The factor n^power goes into each summand's own, which saves a pass.
  bool begin(const Recipe::Step& step) {
    const Arithmetic& k = tables_.arithmetic;
    target_ = own(step.target);
    scale_ = step.power == 0 ? Entry(1) : entry_of<Entry>(step.power > 0 ? k.from(n_) : k.divide(k.one(), k.from(n_)));
    return true;
  }

  void add_inner(size_t number, const Number& factor) {
    products_[number].add(n_, scale_ * entry_of<Entry>(factor), target_);
  }

  // Every step has a linear summand, and this reduces the residues of its inner products too.
  void add_linear(size_t source, const Number& factor) {
    assign_entries(tables_.arithmetic, target_, tables_.basis.start(n_), tables_.basis.start(n_ + 1),
                   [to = target_, from = all_[source], by = scale_ * entry_of<Entry>(factor)](size_t k) {
                     return to[k] + by * from[k];
                   });
  }

  void end(const Recipe::Step& step) const { SUMSET_ASSERT(!step.linear.empty()); }

 private:
  Entry* own(size_t r) { return r == first_own_ ? result_ : &others_[(r - first_own_ - 1) * tables_.basis.size()]; }

  const JetTables& tables_;
  size_t first_own_;
  Entry* result_;
  std::vector<const Entry*> all_;
  std::vector<Entry> others_;
  std::vector<InnerProduct<Entry>> products_;
  size_t n_ = 0;
  Entry* target_ = nullptr;
  Entry scale_ = 1;
};

template <class Entry>
void run_on_jets(const JetTables& tables, const Recipe& recipe, std::vector<const Entry*> arguments, Entry* result) {
  JetRegisters<Entry> registers(tables, recipe, std::move(arguments), result);
  result[0] = entry_of<Entry>(recipe.constant);
  for (size_t n = 1; n <= tables.basis.top_degree(); ++n) {
    registers.next_degree();
    run_steps(recipe, registers);
  }
}

}  // namespace sumset::detail
