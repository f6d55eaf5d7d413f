#pragma once

#include "common/execution/passes.hpp"
#include "cpu/dense/engines.hpp"
#include "dispatch/candidates/candidate.hpp"

namespace sumset::detail {

/// An engine that forms no term products.
class DenseCandidate final : public Candidate {
 public:
  DenseCandidate(Plan what, double time, DenseEngine function, std::shared_ptr<const DenseSetup> geometry)
      : Candidate(std::move(what), time), engine(function), setup(std::move(geometry)) {}

  [[nodiscard]] std::string describe(const Box& box) const override {
    return Candidate::describe(box) + (engine == multiply_ntt_on_digits ? ", on the coefficients' digits"
                                       : engine == multiply_ntt_packed  ? ", with several coefficients in a word"
                                                                        : "");
  }

  DenseEngine engine;
  std::shared_ptr<const DenseSetup> setup;

 private:
  void run(const Product& product, const Portion& /*portion*/, Sequencer& sequencer, Monitor& monitor) const override {
    const Staircase staircase(setup->lower_set);
    engine({product, setup->embedding, staircase, product.matrix().truncated() ? &product.cutoff() : nullptr},
           sequencer, monitor);
  }
  // Its model has checked the dense form, which is larger than the result.
  void require_room(const Product& /*product*/, size_t /*memory*/) const override {}
};

/// Evaluation on just the monomials that a truncation keeps.
class DeflationCandidate final : public Candidate {
 public:
  DeflationCandidate(Plan what, double time, DenseSetup geometry)
      : Candidate(std::move(what), time), setup_(std::move(geometry)) {}

 private:
  void run(const Product& product, const Portion& /*portion*/, Sequencer& sequencer, Monitor& monitor) const override {
    const Staircase staircase(setup_.lower_set);
    multiply_deflation({product, setup_.embedding, staircase, nullptr}, setup_.lower_set,
                       product.cutoff().is_total_degree(), sequencer, monitor);
  }
  void require_room(const Product& /*product*/, size_t /*memory*/) const override {}

  DenseSetup setup_;
};

}  // namespace sumset::detail
