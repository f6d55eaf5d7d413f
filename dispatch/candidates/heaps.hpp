#pragma once

#include "dispatch/candidates/candidate.hpp"

// The engines whose merge is always a heap.

namespace sumset::detail {

/// One heap on one thread.
class HeapCandidate final : public Candidate {
 public:
  HeapCandidate(const Analysis& analysis, double time) : Candidate(plan_for(analysis, Engine::heap, 1), time) {}

 private:
  void run(const Product& product, const Portion& portion, Sequencer& sequencer, Monitor& monitor) const override;
};

/// All threads share one heap.
class SdmpCandidate final : public Candidate {
 public:
  SdmpCandidate(const Analysis& analysis, double time, unsigned threads)
      : Candidate(plan_for(analysis, Engine::sdmp, threads), time) {}
  void prepare(Analysis& analysis) override;

  Placement placement;

 private:
  void run(const Product& product, const Portion& portion, Sequencer& sequencer, Monitor& monitor) const override;
};

/// Groups of threads take intervals, and each group shares a heap.
class ChipletCandidate final : public Candidate {
 public:
  ChipletCandidate(const Analysis& analysis, double time, unsigned threads, size_t intervals,
                   std::vector<unsigned> sizes)
      : Candidate(plan_for(analysis, Engine::chiplet, threads, intervals), time), groups(std::move(sizes)) {}
  void prepare(Analysis& analysis) override;

  std::vector<unsigned> groups;  // empty for one on each chiplet
  Placement placement;

 private:
  void run(const Product& product, const Portion& portion, Sequencer& sequencer, Monitor& monitor) const override;
};

}  // namespace sumset::detail
