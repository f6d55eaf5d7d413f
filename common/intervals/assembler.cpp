#include "common/intervals/assembler.hpp"

#include <cstring>

#include "common/base/limits.hpp"

namespace sumset::detail {

// Address space that is never touched is free, so a large result gets much more than it is likely to need.
Assembler::Assembler(const TermFormat& format, u64 expected_terms, u64 most_terms, size_t memory_limit,
                     unsigned threads)
    : format_(format), memory_limit_(memory_limit), threads_(threads) {
  const u64 affordable = (memory_limit != 0 ? memory_limit : machine_memory()) / format.bytes_per_term();
  const u64 expected = std::min(expected_terms, affordable);
  const u64 generous = expected * format.bytes_per_term() < kHugePage ? expected * 3 / 2 : expected * 3;
  try {
    make_room(std::min({generous, affordable, most_terms}));
  } catch (const ResourceError&) {
    result_ = {};  // address space is limited: grow on demand instead
  }
}

void Assembler::make_room(size_t terms) {
  result_.keys.resize(terms * format_.layout().words);
  result_.sums.resize(terms * format_.result_limbs());
  room_ = terms;
}

void Assembler::write(Block& block, size_t terms_before) {
  const size_t words = format_.layout().words;
  const size_t end = terms_before + block.keys.size() / words;
  require_memory(static_cast<double>(end * format_.bytes_per_term()), memory_limit_, "the product");
  std::shared_lock copying(moving_);
  if (end > room_) {
    copying.unlock();
    if (const std::lock_guard growing(moving_); end > room_) make_room(end + end / 4);
    copying.lock();
  }
  copy(result_.keys, block.keys, terms_before * words);
  copy(result_.sums, block.sums, terms_before * format_.result_limbs());
}

// Neighbouring blocks share a huge page, and threads that fault on it together each clear one. So the block that enters
// a page also fetches the next. That thread is on the chiplet that the neighbouring intervals are on.
void Assembler::copy(Buffer<u64>& to, const Buffer<u64>& from, size_t first_word) const {
  std::memcpy(to.data() + first_word, from.data(), from.size() * sizeof(u64));
  const auto page_of = [](size_t word) { return word * sizeof(u64) / kHugePage; };
  const size_t page = page_of(first_word + from.size());
  if (threads_ > 1 && to.mapped() && page != page_of(first_word) && page + 1 < page_of(to.capacity())) {
    populate_page(to.data(), page + 1);
  }
}

Numerators Assembler::finish(size_t terms) {
  make_room(terms);
  return terms_of(format_, std::move(result_));
}

}  // namespace sumset::detail
