#pragma once

#include "algebra/compose/monomial_tree.hpp"
#include "common/base/lazy.hpp"
#include "series/jets/product_table.hpp"

namespace sumset::detail {

/// A set of variables has a bit for each of the first seven, and one for all the others.
constexpr size_t kMaskBits = 8;

/// A basis with its tables. Each is made when it is first needed, so only the degrees in use cost anything.
class Subspace : public Basis {
 public:
  Subspace(const Cutoff& cutoff, std::vector<size_t> variables)
      : Basis(cutoff, std::move(variables)), tables_(2 * (top_degree() + 1)), free_of_(this->variables().size()) {}

  [[nodiscard]] const Symmetry& symmetry() const {
    return symmetry_.get([this] { return Symmetry(*this); });
  }
  [[nodiscard]] const ProductTable& products(size_t degree) const {
    return tables_[2 * degree].get([this, degree] { return ProductTable(*this, degree, {}); });
  }
  [[nodiscard]] const ProductTable& orbit_products(size_t degree) const {
    return tables_[2 * degree + 1].get(
        [this, degree] { return ProductTable(*this, degree, symmetry().of_degree(degree)); });
  }
  /// The monomials without a variable.
  [[nodiscard]] const Buffer<u32>& free_of(size_t position) const;
  /// The monomials other than 1 whose exponents are all even.
  [[nodiscard]] const Buffer<u32>& squares() const;
  /// Of all monomials. Its variables are those of the ring, and each step has the exponent 1.
  [[nodiscard]] const MonomialTree& tree() const {
    return tree_.get([this] { return make_tree(); });
  }

 private:
  friend class JetTables;
  [[nodiscard]] MonomialTree make_tree() const;

  Lazy<Symmetry> symmetry_;
  std::vector<Lazy<ProductTable>> tables_;
  std::vector<Lazy<Buffer<u32>>> free_of_;
  Lazy<Buffer<u32>> squares_;
  Lazy<MonomialTree> tree_;
  std::array<Lazy<Buffer<u32>>, 1 << kMaskBits> embeddings_;
};

/// What the jets of one space share. A jet has entries only for the variables that it may depend on, so there is a
/// subspace for each set of them.
class JetTables {
 public:
  explicit JetTables(const Cutoff& kept);

  /// A variable's bit. A small space is not worth dividing: all its bits are zero, and it has just one subspace.
  [[nodiscard]] u32 bit(size_t variable) const { return is_divided_ ? 1U << std::min(variable, kMaskBits - 1) : 0; }
  [[nodiscard]] u32 full_mask() const { return full_mask_; }
  [[nodiscard]] const Subspace& subspace(u32 mask) const {
    if (mask == full_mask_) return whole;
    return subspaces_[mask].get([this, mask] { return Subspace(cutoff, variables_in(mask)); });
  }
  /// The place of each monomial of one subspace in a greater one.
  [[nodiscard]] const Buffer<u32>& embedding(u32 from, u32 to) const;

  const Arithmetic& arithmetic;
  const Cutoff cutoff;
  const Subspace whole;
  const bool is_total_degree = cutoff.is_total_degree();

 private:
  [[nodiscard]] std::vector<size_t> variables_in(u32 mask) const;

  bool is_divided_;
  u32 full_mask_;
  std::array<Lazy<Subspace>, 1 << kMaskBits> subspaces_;
};

/// The numbers from 0 up to `count`.
std::vector<size_t> first_variables(size_t count);

}  // namespace sumset::detail
