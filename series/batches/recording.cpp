#include "series/batches/recording.hpp"

#include <memory_resource>
#include <unordered_map>

#include "common/execution/execution.hpp"

namespace sumset::detail {
namespace {

/// The weight of the operations that run together. A longer program would gain little more, and hold more operands.
constexpr u64 kProgramWeight = 256;

std::atomic<u64> recorded_weight = 0;

// A longer program needs a larger arena. A device's shared memory is small, and a product of large jets has use for all
// of it, so there that runs at once.
u64 weight_of(BatchNode::Effort effort, const BatchHome& home) {
  if (effort == BatchNode::Effort::composition) return kProgramWeight;
  const u64 dimension = home.basis().size();
  if (!home.device()) return 1 + std::min(kProgramWeight, dimension / 256);
  return 1 +
         std::min(kProgramWeight, effort == BatchNode::Effort::linear ? dimension / 32 : dimension * dimension / 64);
}

}  // namespace

/// The operations that a batch waits for, and the stored batches that they read, as they are at one moment.
class BatchNode::Backlog {
 public:
  explicit Backlog(const Pointer& root) {
    places_.reserve(kProgramWeight);
    find(root);
    entries_[0].is_wanted = true;
    for (size_t k = 0; k < entries_.size(); ++k) {
      const Operation* const operation = entries_[k].state.operation.get();
      if (operation == nullptr) continue;
      weight_ += operation->weight;
      order_.push_back(k);
      for (const Pointer& operand : operation->operands) ++entries_[find(operand)].uses;
    }
  }

  [[nodiscard]] u64 weight() const { return weight_; }

  /// Also stores each result that someone else holds, who would otherwise compute it again.
  void run(const BatchHome& home, const Execution& execution, bool is_for_user = false) {
    if (order_.empty()) return;
    // In the order of the user's program, results live no longer in the arena than they did there.
    std::ranges::sort(order_, {}, [&](size_t k) { return entries_[k].state.operation->time; });
    for (Entry& entry : entries_) entry.is_wanted |= entry.node->use_count() > entry.uses;
    Program program(execution.memory());
    const BatchFunctions jets(program, home.basis());
    std::vector<JetRows> rows(entries_.size());
    std::vector<JetRows> operands;
    for (const size_t k : order_) {
      Entry& entry = entries_[k];
      operands.clear();
      for (const Pointer& operand : entry.state.operation->operands) {
        const size_t j = places_[operand.get()];
        if (const StoredJets& in = entries_[j].state.jets; !rows[j].rows) rows[j] = jets.load(in.array, in.greatest);
        operands.push_back(--entries_[j].uses == 0 ? std::move(rows[j]) : rows[j]);
      }
      rows[k] = entry.state.operation->write(jets, operands);
      if (!entry.is_wanted) continue;
      entry.state.jets = home.allocate(rows[k].greatest, k == 0 && is_for_user, execution);
      jets.store(entry.state.jets.array, rows[k], rows[k].greatest);
    }
    home.run(program, home.members(), execution);
    for (const size_t k : order_) {
      if (entries_[k].is_wanted) (*entries_[k].node)->set(entries_[k].state.jets);
    }
  }

 private:
  struct Entry {
    const Pointer* node;  // in an operation that another entry holds, so that this is no further owner
    State state;
    long uses = 0;
    bool is_wanted = false;
  };

  size_t find(const Pointer& node) {
    const auto [place, is_new] = places_.try_emplace(node.get(), entries_.size());
    if (is_new) entries_.push_back({&node, node->state()});
    return place->second;
  }

  std::vector<Entry> entries_;
  std::pmr::monotonic_buffer_resource room_;
  std::pmr::unordered_map<const BatchNode*, size_t> places_{&room_};
  std::vector<size_t> order_;
  u64 weight_ = 0;
};

BatchNode::State BatchNode::state() const {
  const std::lock_guard lock(mutex_);
  return state_;
}

void BatchNode::set(StoredJets jets) {
  State old{nullptr, std::move(jets)};
  since_ = ~u64{0};
  const std::lock_guard lock(mutex_);
  std::swap(old, state_);
}

BatchNode::Pointer BatchNode::of(StoredJets jets) {
  auto node = std::make_shared<BatchNode>();
  node->state_.jets = std::move(jets);
  return node;
}

BatchNode::Pointer BatchNode::record(const BatchHome& home, Effort effort, std::vector<Pointer> operands, Write write,
                                     const Execution& execution) {
  const u64 weight = weight_of(effort, home);
  const u64 time = recorded_weight.fetch_add(weight);
  u64 since = time;
  for (const Pointer& operand : operands) since = std::min<u64>(since, operand->since_);
  auto node = std::make_shared<BatchNode>();
  node->state_.operation =
      std::make_shared<const Operation>(Operation{std::move(write), std::move(operands), weight, time});
  node->since_ = since;
  if (time + weight - since < kProgramWeight) return node;
  // Much of that weight may belong to other batches, or have run by now.
  Backlog backlog(node);
  if (2 * backlog.weight() >= kProgramWeight) {
    backlog.run(home, execution);
  } else {
    node->since_ = time + weight - backlog.weight();
  }
  return node;
}

StoredJets BatchNode::stored(const Pointer& node, const BatchHome& home, const Execution& execution) {
  Backlog(node).run(home, execution);
  return node->state().jets;
}

StoredJets BatchNode::whole(const Pointer& node, const BatchHome& home, const Execution& execution) {
  Backlog(node).run(home, execution, true);
  StoredJets part = node->state().jets;
  if (part.is_whole) return part;
  StoredJets all = home.allocate(home.basis().top_degree(), true, execution);
  Program program(execution.memory());
  const BatchArithmetic jets(program, home.basis());
  jets.store(all.array, jets.load(part.array, part.greatest), all.greatest);
  home.run(program, home.members(), execution);
  all.greatest = part.greatest;
  node->set(all);
  return all;
}

}  // namespace sumset::detail
