#include "gpu/check/grades.hpp"

#include "common/execution/passes.hpp"

namespace sumset::detail::gpu {

Grades::Grades(const Cutoff& cutoff) : filter_(cutoff, true), greatest_(filter_.forms) {
  for (const Condition& condition : filter_.conditions)
    greatest_[condition.form] = std::max(greatest_[condition.form], condition.least);
  for (const u64 greatest : greatest_) count_ *= static_cast<double>(greatest) + 1;
}

Buffer<u32> Grades::of(const Support& f) const {
  const size_t fields = f.layout.fields;
  Buffer<u32> grades(f.size());
  in_pieces(f.size(), [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      u64 grade = 0;
      for (size_t form = greatest_.size(); form-- != 0;) {
        const u64 value = f.layout.linear_form(f.key(i), filter_.form_weights.data() + form * fields);
        grade = grade * (greatest_[form] + 1) + std::min(value, greatest_[form]);
      }
      grades[i] = static_cast<u32>(grade);
    }
  });
  return grades;
}

std::optional<u32> Grades::of_product(u32 a, u32 b) const {
  std::array<u32, bit_length(static_cast<u64>(kMost))> digits{};
  u32 grade = 0;
  for (u32 form = 0, weight = 1; form < greatest_.size(); ++form) {
    const auto base = static_cast<u32>(greatest_[form] + 1);
    digits[form] = std::min(a / weight % base + b / weight % base, base - 1);
    grade += digits[form] * std::exchange(weight, weight * base);
  }
  const auto& conditions = filter_.conditions;
  if (meets_a_group(conditions.data(), static_cast<u32>(conditions.size()), [&](u32 form) { return digits[form]; }))
    return std::nullopt;
  return grade;
}

}  // namespace sumset::detail::gpu
