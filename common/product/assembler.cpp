#include "common/product/assembler.hpp"

#include <cstring>

#include "common/base/limits.hpp"

namespace sumset::detail {

// Address space that is never touched is free, so a large result gets much more than it is likely to need.
Assembler::Assembler(const Product& product, u64 expected_terms, size_t memory_limit, unsigned threads)
    : product_(product), memory_limit_(memory_limit), threads_(threads) {
  const u64 affordable = (memory_limit != 0 ? memory_limit : machine_memory()) / product.bytes_per_term();
  const u64 expected = std::min(expected_terms, affordable);
  const u64 generous = expected * product.bytes_per_term() < kHugePage ? expected * 3 / 2 : expected * 3;
  try {
    make_room(std::min({generous, affordable, product.matrix().count()}));
  } catch (const ResourceError&) {
    result_ = {};  // address space is limited: grow on demand instead
  }
}

void Assembler::make_room(size_t terms) {
  result_.keys.resize(terms * product_.layout().words);
  result_.sums.resize(terms * product_.result_limbs());
  room_ = terms;
}

void Assembler::write(const Block& block, size_t terms_before) {
  const size_t words = product_.layout().words;
  const size_t end = terms_before + block.keys.size() / words;
  require_memory(static_cast<double>(end * product_.bytes_per_term()), memory_limit_, "the product");
  std::shared_lock copying(moving_);
  if (end > room_) {
    copying.unlock();
    if (const std::lock_guard growing(moving_); end > room_) make_room(end + end / 4);
    copying.lock();
  }
  copy(result_.keys, key_pages_, block.keys, terms_before * words);
  copy(result_.sums, sum_pages_, block.sums, terms_before * product_.result_limbs());
}

// Neighbouring blocks share a huge page, and threads that fault on it together each clear one. So every page is claimed
// by one thread, a little before it is needed.
void Assembler::copy(Buffer<u64>& to, std::atomic<size_t>& populated, const Buffer<u64>& from,
                     size_t first_word) const {
  std::memcpy(to.data() + first_word, from.data(), from.size() * sizeof(u64));
  if (threads_ == 1 || !to.mapped()) return;
  const size_t reached = (first_word + from.size()) * sizeof(u64) / kHugePage + 1;
  const size_t lead = std::min<size_t>(ceil_div(threads_, 4), reached / 2);
  const size_t wanted = std::min(reached + lead, to.capacity() * sizeof(u64) / kHugePage);
  for (size_t seen = populated.load(std::memory_order_relaxed); std::max(seen, reached) < wanted;) {
    const size_t page = std::max(seen, reached);
    if (populated.compare_exchange_weak(seen, page + 1, std::memory_order_relaxed)) populate_page(to.data(), page);
  }
}

Terms Assembler::finish(size_t terms) {
  make_room(terms);
  return terms_of(product_, std::move(result_));
}

}  // namespace sumset::detail
