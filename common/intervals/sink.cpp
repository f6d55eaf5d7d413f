#include "common/intervals/sink.hpp"

namespace sumset::detail {

void Sink::write_in_place(const TermFormat& format, size_t terms_before, size_t terms, const FillTerms& fill) {
  Block block;
  fill(block.keys.renew(terms * format.layout().words), block.sums.renew(terms * format.result_limbs()));
  write(block, terms_before);
}

void Sequencer::announce(size_t number, size_t numbers, size_t terms) {
  {
    const std::lock_guard lock(mutex_);
    if (number + numbers > sizes_.size()) sizes_.resize(number + numbers);
    std::fill_n(&sizes_[number], numbers, 0);
    sizes_[number] = terms;
    if (number + 1 != starts_.size()) return;
    for (size_t next = number; next < sizes_.size() && sizes_[next]; ++next) {
      starts_.push_back(starts_.back() + sizes_[next].value_or(0));
    }
  }
  advanced_.notify_all();
}

std::optional<size_t> Sequencer::start_of(size_t number, bool wait) {
  std::unique_lock lock(mutex_);
  while (number >= starts_.size()) {
    if (!wait) return std::nullopt;
    poll_stop();
    advanced_.wait_for(lock, kPatience);
  }
  return starts_[number];
}

void Sequencer::Writer::submit(size_t number, size_t numbers, bool finished) {
  if (!finished) finish_block(sequencer_.format_, current_);
  sequencer_.announce(number, numbers, current_.keys.size() / sequencer_.format_.layout().words);
  if (current_.keys.empty()) return;
  parked_bytes_ += current_.bytes();
  parked_.push_back({number, std::move(current_)});
  write_placed(sequencer_.bytes_ahead_);
  current_ = {};
  if (spare_.empty()) return;
  current_ = std::move(spare_.back());
  spare_.pop_back();
}

void Sequencer::Writer::submit_in_place(IntervalRun run, size_t terms, const FillTerms& fill) {
  sequencer_.announce(run.begin, run.end - run.begin, terms);
  if (terms == 0) return;
  drain();
  sequencer_.sink_.write_in_place(sequencer_.format_, sequencer_.start_of(run.begin, true).value_or(0), terms, fill);
}

// Waiting cannot deadlock: the first block that is missing belongs to a thread that has nothing earlier to wait for.
void Sequencer::Writer::write_placed(size_t bytes_to_keep) {
  for (; !parked_.empty(); parked_.pop_front()) {
    Block& oldest = parked_.front().block;
    const auto start = sequencer_.start_of(parked_.front().number, parked_bytes_ > bytes_to_keep);
    if (!start) return;
    sequencer_.sink_.write(oldest, *start);
    parked_bytes_ -= oldest.bytes();
    oldest.clear();
    spare_.push_back(std::move(oldest));
  }
}

}  // namespace sumset::detail
