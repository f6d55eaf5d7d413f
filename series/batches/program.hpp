#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "gpu/kernels/batch_program.hpp"

namespace sumset::detail {

/// A program for a batch of jets while it is being written. gpu/kernels/batch_program.hpp describes its form.
class Program {
 public:
  /// The first of some rows of the arena. They are free for later instructions once the last copy of this is gone.
  using Rows = std::shared_ptr<const u32>;

  /// What it means if a member fails a check.
  struct Check {
    enum class Kind { no_series, zero_divisor, not_finite };
    Kind kind;
    std::string_view function{};
  };

  /// The memory limit is as in `Options`.
  explicit Program(size_t memory_limit);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  [[nodiscard]] Rows take(size_t count);
  /// Does nothing for an instruction without rows. `products` are the term products that one member forms in it.
  void add(const gpu::Instruction& instruction, double products = 0);
  // Each returns the number by which instructions refer to what it has added.
  u32 add_constants(std::span<const double> values);
  u32 add_array(const gpu::Strided& array);
  u32 add_check(const Check& check);

  /// With the addresses of the host, and no tables yet.
  [[nodiscard]] gpu::BatchProgram view() const;
  [[nodiscard]] std::span<const double> constants() const { return constants_; }
  [[nodiscard]] std::span<const gpu::Strided> arrays() const { return arrays_; }
  /// The greatest degree of an inner product, or zero.
  [[nodiscard]] size_t top_degree() const { return top_degree_; }
  /// The rows and term products of one member.
  [[nodiscard]] double work() const { return work_; }

  /// Throws the error that a word from `gpu::failure_word` stands for, unless it is zero.
  void report(u64 failure) const;

 private:
  struct Range {
    u32 begin;
    u32 end;
  };

  size_t memory_limit_;
  std::vector<gpu::Instruction> instructions_;
  std::vector<double> constants_;
  std::vector<gpu::Strided> arrays_;
  std::vector<Check> checks_;
  std::vector<Range> taken_;  // in ascending order
  u32 rows_ = 1;
  size_t top_degree_ = 0;
  double work_ = 0;
};

}  // namespace sumset::detail
