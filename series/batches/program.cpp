#include "series/batches/program.hpp"

#include "common/base/limits.hpp"
#include "common/base/messages.hpp"
#include "common/base/stop.hpp"

namespace sumset::detail {
namespace {

/// Longer ranges leave the first rows to single numbers, which would otherwise break up the gaps that they need.
constexpr u32 kRowsForNumbers = 12;
/// A device finds a row by an offset of 32 bits, in bytes.
constexpr size_t kMostRows = size_t{1} << 28;

}  // namespace

Program::Program(size_t memory_limit) : memory_limit_(memory_limit), taken_{{0, 1}} {
  instructions_.reserve(16);
  add({.code = gpu::Instruction::Code::spread, .x = add_constants(std::array{1.0})});
}

Program::Rows Program::take(size_t count) {
  u32 begin = count == 1 ? 0 : kRowsForNumbers;
  auto next = taken_.begin();
  for (; next != taken_.end() && next->begin < begin + count; ++next) begin = std::max(begin, next->end);
  if (begin + count > kMostRows) throw ResourceError("these jets are too large for a batch");
  const auto end = static_cast<u32>(begin + count);
  struct Lease {
    Lease(std::vector<Range>& ranges, u32 row) : taken(ranges), first(row) {}
    Lease(const Lease&) = delete;
    Lease& operator=(const Lease&) = delete;
    ~Lease() { taken.erase(std::ranges::lower_bound(taken, first, {}, &Range::begin)); }
    std::vector<Range>& taken;
    u32 first;
  };
  taken_.insert(next, {begin, end});
  rows_ = std::max(rows_, end);
  const auto lease = std::make_shared<Lease>(taken_, begin);
  return {lease, &lease->first};
}

void Program::add(const gpu::Instruction& instruction, double products) {
  if (instruction.rows == 0) return;
  if (const size_t length = instructions_.size(); length % 4096 == 4095) {
    poll_stop();
    require_memory(static_cast<double>(2 * length * sizeof instruction), memory_limit_, "the program for this batch");
  }
  instructions_.push_back(instruction);
  top_degree_ = std::max<size_t>(top_degree_, instruction.inner.degree);
  constexpr double kDecoding = 4;
  work_ += kDecoding + instruction.rows + products;
}

u32 Program::add_constants(std::span<const double> values) {
  constants_.insert(constants_.end(), values.begin(), values.end());
  return static_cast<u32>(constants_.size() - values.size());
}

u32 Program::add_array(const gpu::Strided& array) {
  arrays_.push_back(array);
  return static_cast<u32>(arrays_.size() - 1);
}

u32 Program::add_check(const Check& check) {
  checks_.push_back(check);
  return static_cast<u32>(checks_.size() - 1);
}

gpu::BatchProgram Program::view() const {
  return {
      instructions_.data(), static_cast<u32>(instructions_.size()), rows_, constants_.data(), arrays_.data(), nullptr};
}

void Program::report(u64 failure) const {
  if (failure == 0) return;
  const u64 member = ~failure >> gpu::kCheckBits;
  switch (const Check& check = checks_[~failure & low_bits(gpu::kCheckBits)]; check.kind) {
    case Check::Kind::no_series:
      fail<MathError>("{} has no power series at the constant term of member {} of the batch", check.function, member);
    case Check::Kind::zero_divisor:
      fail<DivisionByZero>("division by a jet whose constant term is zero, in member {} of the batch", member);
    case Check::Kind::not_finite: fail<InputError>("the array has a number that is not finite for member {}", member);
  }
}

}  // namespace sumset::detail
