#include "common/product/assembler.hpp"

#include <cstring>

#include "common/base/limits.hpp"

namespace sumset::detail {

// Address space that is never touched is free, so a large result gets much more than it is likely to need.
Assembler::Assembler(const Product& product, u64 expected_terms, size_t memory_limit)
    : product_(product), memory_limit_(memory_limit) {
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
  std::memcpy(result_.keys.data() + terms_before * words, block.keys.data(), block.keys.size() * sizeof(u64));
  std::memcpy(result_.sums.data() + terms_before * product_.result_limbs(), block.sums.data(),
              block.sums.size() * sizeof(u64));
}

Terms Assembler::finish(size_t terms) {
  make_room(terms);
  return terms_of(product_, std::move(result_));
}

}  // namespace sumset::detail
