#pragma once

#include "series/batches/symbol.hpp"
#include "series/jets/subspace.hpp"

namespace sumset::detail {

/// A jet of each member, in the arena. It has rows only up to the greatest degree that any member can have.
struct JetRows {
  [[nodiscard]] u32 row(size_t index = 0) const { return static_cast<u32>(*rows + index); }

  Program::Rows rows;
  size_t greatest;
};

/// The arithmetic of the jets of one space, as instructions of a program.
class BatchArithmetic {
 public:
  static constexpr size_t kAllDegrees = ~size_t{0};

  BatchArithmetic(Program& program, const Subspace& basis) : program_(program), basis_(basis) {}

  [[nodiscard]] Program& program() const { return program_; }
  [[nodiscard]] const Subspace& basis() const { return basis_; }
  /// The number of monomials up to a degree.
  [[nodiscard]] u32 size(size_t greatest) const { return static_cast<u32>(basis_.start(greatest + 1)); }
  [[nodiscard]] JetRows room(size_t greatest) const { return {program_.take(size(greatest)), greatest}; }
  [[nodiscard]] Symbol literal(double value) const { return {program_, value}; }
  [[nodiscard]] Symbol coefficient(const JetRows& f, size_t index = 0) const { return {program_, f.rows, index}; }

  [[nodiscard]] JetRows constant(const Symbol& c) const;
  /// The same jet for all members.
  [[nodiscard]] JetRows spread(std::span<const double> entries, size_t greatest) const;
  [[nodiscard]] JetRows load(const gpu::Strided& array, size_t greatest) const;
  /// Up to a degree, which may be above the jet's greatest.
  void store(const gpu::Strided& array, const JetRows& f, size_t greatest) const;

  /// a f + b g
  [[nodiscard]] JetRows combination(const Symbol& a, const JetRows& f, const Symbol& b, const JetRows& g) const;
  [[nodiscard]] JetRows sum(const JetRows& f, const JetRows& g, bool subtract = false) const {
    return combination(literal(1), f, literal(subtract ? -1 : 1), g);
  }
  [[nodiscard]] JetRows scaled(const JetRows& f, const Symbol& c) const;
  [[nodiscard]] JetRows divided(const JetRows& f, const Symbol& c) const;
  /// The terms whose degrees are in a range.
  [[nodiscard]] JetRows parts(const JetRows& f, size_t least, size_t greatest) const;
  [[nodiscard]] JetRows product(const JetRows& f, const JetRows& g, size_t top = kAllDegrees) const;
  /// The derivative, or with `up` the integral.
  [[nodiscard]] JetRows calculus(const JetRows& f, size_t variable, bool up) const;

  /// Some rows of a jet, which become a sum. It takes as few instructions as will hold its summands.
  class Sum {
   public:
    Sum(const BatchArithmetic& jets, const JetRows& out, size_t least, size_t greatest);
    /// A jet that ends below the rows adds nothing. The linear summands come first, and there are two at most.
    void add(const gpu::RowMultiple& factor, const JetRows& x);
    /// The product without the constant terms. The rows are those of one degree.
    void add(const gpu::RowMultiple& factor, const JetRows& x, const JetRows& y);
    /// Returns whether anything was added. If not, the rows are zero.
    bool finish();

   private:
    const BatchArithmetic& jets_;
    size_t degree_;
    size_t first_;
    gpu::Instruction pending_;
    bool is_begun_ = false;
  };

 private:
  Program& program_;
  const Subspace& basis_;
};

}  // namespace sumset::detail
