#pragma once

#include <cstddef>
#include <memory>
#include <sumset/rational_function.hpp>
#include <vector>

namespace sumset {

namespace detail {
struct SparseMatrix;
using SharedMatrix = std::shared_ptr<const SparseMatrix>;

struct MatrixRef {
  const PolynomialRing& ring;
  const SparseMatrix& value;
};

struct EntryRef {
  template <class Typed>
  explicit EntryRef(const Typed& entry) : row(entry.row), column(entry.column), value(entry.value) {}

  std::size_t row;
  std::size_t column;
  FractionRef value;
};

struct UntypedEntry {
  std::size_t row;
  std::size_t column;
  SharedFraction value;
};

namespace untyped {
SUMSET_API SharedMatrix make_matrix(const PolynomialRing& ring, std::size_t rows, std::size_t columns,
                                    ListRef<EntryRef> entries);
SUMSET_API SharedMatrix make_matrix(const PolynomialRing& ring, ListRef<FractionList> rows);
SUMSET_API std::size_t rows(const SparseMatrix& a) noexcept;
SUMSET_API std::size_t columns(const SparseMatrix& a) noexcept;
SUMSET_API SharedFraction entry(MatrixRef a, std::size_t row, std::size_t column);
SUMSET_API std::vector<UntypedEntry> entries(const SparseMatrix& a);
SUMSET_API bool are_equal(MatrixRef a, MatrixRef b);
SUMSET_API SharedMatrix transpose(const SparseMatrix& a);
/// Not for a quotient.
SUMSET_API SharedMatrix combine(FieldOperation operation, MatrixRef a, MatrixRef b, const Options& options);
SUMSET_API SharedMatrix scale(MatrixRef a, FractionRef factor);
SUMSET_API SharedMatrix derivative(MatrixRef a, const Variable& variable, const Options& options);
SUMSET_API SharedMatrix substitute(MatrixRef a, ListRef<std::pair<Variable, FractionRef>> values,
                                   const Options& options);
SUMSET_API std::pair<SharedMatrix, std::vector<std::size_t>> rref(MatrixRef a, const Options& options);
SUMSET_API std::size_t rank(MatrixRef a, const Options& options);
SUMSET_API SharedMatrix nullspace(MatrixRef a, const Options& options);
SUMSET_API SharedMatrix solve(MatrixRef a, MatrixRef b, const Options& options);
SUMSET_API SharedMatrix inverse(MatrixRef a, const Options& options);
SUMSET_API SharedFraction det(MatrixRef a, const Options& options);
SUMSET_API SharedFraction charpoly(MatrixRef a, const Variable& variable, const Options& options);
}  // namespace untyped
}  // namespace detail

/// A sparse matrix over the fractions of a ring over Z, Q or Z/p. It is immutable and cheap to copy, and may have no
/// rows or no columns. Shapes that do not fit throw InputError. The options are those of algebra.hpp.
template <Coefficient C>
class Matrix {
 public:
  struct Entry {
    std::size_t row;
    std::size_t column;
    RationalFunction<C> value;
  };
  struct Echelon;

  /// By rows of equal lengths.
  Matrix(const Ring<C>& ring, const std::vector<std::vector<RationalFunction<C>>>& rows)
      : Matrix(detail::untyped::make_matrix(detail::Access::context(ring), detail::ListRef<detail::FractionList>(rows)),
               ring) {}
  /// By its entries, in any order. Those at one place are added up.
  Matrix(const Ring<C>& ring, std::size_t rows, std::size_t columns, const std::vector<Entry>& entries = {})
      : Matrix(detail::untyped::make_matrix(detail::Access::context(ring), rows, columns, entries), ring) {}
  /// For the library's own use.
  Matrix(detail::SharedMatrix value, const Ring<C>& ring) noexcept : ring_(ring), value_(std::move(value)) {}
  // Declared so that a move copies, and never leaves an empty shell behind.
  Matrix(const Matrix&) = default;
  Matrix& operator=(const Matrix&) = default;

  [[nodiscard]] const Ring<C>& ring() const noexcept { return ring_; }
  [[nodiscard]] std::size_t rows() const noexcept { return detail::untyped::rows(*value_); }
  [[nodiscard]] std::size_t columns() const noexcept { return detail::untyped::columns(*value_); }
  [[nodiscard]] RationalFunction<C> operator()(std::size_t row, std::size_t column) const {
    return detail::Access::wrap(ring_, detail::untyped::entry(ref(), row, column));
  }
  /// Those that are not zero, row by row.
  [[nodiscard]] std::vector<Entry> entries() const {
    return detail::allocating([&] {
      std::vector<Entry> all;
      for (detail::UntypedEntry& e : detail::untyped::entries(*value_))
        all.push_back({e.row, e.column, detail::Access::wrap(ring_, std::move(e.value))});
      return all;
    });
  }
  [[nodiscard]] Matrix transpose() const { return {detail::untyped::transpose(*value_), ring_}; }

  /// The reduced row echelon form, with its rows of zeros last.
  [[nodiscard]] Echelon rref(const Options& options = {}) const {
    auto [reduced, pivots] = detail::untyped::rref(ref(), options);
    return {{std::move(reduced), ring_}, std::move(pivots)};
  }
  [[nodiscard]] std::size_t rank(const Options& options = {}) const { return detail::untyped::rank(ref(), options); }
  /// A basis, in the columns.
  [[nodiscard]] Matrix nullspace(const Options& options = {}) const {
    return {detail::untyped::nullspace(ref(), options), ring_};
  }
  /// An x such that this times x is b. Unknowns that are free are set to zero. Throws MathError if there is none.
  [[nodiscard]] Matrix solve(const Matrix& b, const Options& options = {}) const {
    return {detail::untyped::solve(ref(), b.ref(), options), ring_};
  }
  /// Throws SingularMatrix if there is none.
  [[nodiscard]] Matrix inverse(const Options& options = {}) const {
    return {detail::untyped::inverse(ref(), options), ring_};
  }
  [[nodiscard]] RationalFunction<C> det(const Options& options = {}) const {
    return detail::Access::wrap(ring_, detail::untyped::det(ref(), options));
  }
  /// The determinant of the variable times the identity, less this. No entry may have that variable.
  [[nodiscard]] RationalFunction<C> charpoly(const Variable& variable, const Options& options = {}) const {
    return detail::Access::wrap(ring_, detail::untyped::charpoly(ref(), variable, options));
  }

  friend Matrix derivative(const Matrix& a, const Variable& variable, const Options& options = {}) {
    return {detail::untyped::derivative(a.ref(), variable, options), a.ring_};
  }
  friend Matrix substitute(const Matrix& a, const typename RationalFunction<C>::Substitution& values,
                           const Options& options = {}) {
    return {detail::untyped::substitute(a.ref(), values, options), a.ring_};
  }
  friend Matrix multiply(const Matrix& a, const Matrix& b, const Options& options) {
    return a.combine(Operation::multiply, b, options);
  }
  friend Matrix operator+(const Matrix& a, const Matrix& b) { return a.combine(Operation::add, b, {}); }
  friend Matrix operator-(const Matrix& a, const Matrix& b) { return a.combine(Operation::subtract, b, {}); }
  friend Matrix operator*(const Matrix& a, const Matrix& b) { return multiply(a, b, {}); }
  friend Matrix operator*(const Matrix& a, const RationalFunction<C>& c) {
    return {detail::untyped::scale(a.ref(), c), a.ring_};
  }
  friend Matrix operator*(const RationalFunction<C>& c, const Matrix& a) { return a * c; }
  friend Matrix operator-(const Matrix& a) { return a * -a.ring_.one(); }
  /// Those of different rings are unequal.
  [[nodiscard]] bool operator==(const Matrix& b) const { return detail::untyped::are_equal(ref(), b.ref()); }

 private:
  using Operation = detail::untyped::FieldOperation;

  [[nodiscard]] detail::MatrixRef ref() const noexcept { return {detail::Access::context(ring_), *value_}; }
  [[nodiscard]] Matrix combine(Operation operation, const Matrix& b, const Options& options) const {
    return {detail::untyped::combine(operation, ref(), b.ref(), options), ring_};
  }

  Ring<C> ring_;
  detail::SharedMatrix value_;
};

template <Coefficient C>
struct Matrix<C>::Echelon {
  Matrix matrix;
  /// The column of each row's first entry.
  std::vector<std::size_t> pivots;
};

// These let a qualified call find the friends above, which win the tie with a template.
template <Coefficient C>
auto derivative(const Matrix<C>& a, const Variable& variable, const Options& options = {}) {
  return derivative(a, variable, options);
}
template <Coefficient C>
auto substitute(const Matrix<C>& a, const typename RationalFunction<C>::Substitution& values,
                const Options& options = {}) {
  return substitute(a, values, options);
}
template <Coefficient C>
auto multiply(const Matrix<C>& a, const Matrix<C>& b, const Options& options) {
  return multiply(a, b, options);
}

}  // namespace sumset
