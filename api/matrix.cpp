#include <sumset/algebra.hpp>
#include <sumset/rules.hpp>

#include "algebra/matrix/linear.hpp"
#include "api/fractions.hpp"
#include "io/fractions.hpp"

namespace sumset::detail {
namespace {

constexpr const char* kAMatrix = "a matrix";

SharedMatrix share(SparseMatrix a) { return std::make_shared<const SparseMatrix>(std::move(a)); }

/// `body(call)` gives a matrix.
template <class Body>
SharedMatrix matrix_result(const PolynomialRing& ring, const Options& options, Body body) {
  return in_gcd_domain(kAMatrix, ring, options, [&](const Call& call) { return share(body(call)); });
}

void require_place(const SparseMatrix& a, size_t row, size_t column) {
  if (row >= a.rows.size() || column >= a.columns)
    fail<InputError>("a matrix of {} rows and {} columns has no entry ({}, {})", a.rows.size(), a.columns, row, column);
}

void require_fit(bool fits, const SparseMatrix& a, const SparseMatrix& b) {
  if (!fits)
    fail<InputError>("the shapes {} by {} and {} by {} do not fit", a.rows.size(), a.columns, b.rows.size(), b.columns);
}

const SparseMatrix& square(const SparseMatrix& a) {
  if (a.rows.size() != a.columns)
    fail<InputError>("the matrix is not square: it has {} rows and {} columns", a.rows.size(), a.columns);
  return a;
}

}  // namespace

SharedMatrix untyped::make_matrix(const PolynomialRing& ring, size_t rows, size_t columns, ListRef<EntryRef> entries) {
  return matrix_result(ring, {}, [&](const Call& call) {
    const Fractions fractions(call);
    SparseMatrix a(rows, columns);
    for (size_t k = 0; k < entries.size(); ++k) {
      const EntryRef entry = entries[k];
      require_same_ring(ring, entry.value.ring);
      require_place(a, entry.row, entry.column);
      a.rows[entry.row].push_back({entry.column, entry.value.shared});
    }
    for (MatrixRow& row : a.rows) {
      std::ranges::sort(row, {}, &MatrixEntry::column);
      for (MatrixEntry& entry : std::exchange(row, {})) {
        if (row.empty() || row.back().column != entry.column) {
          row.push_back(std::move(entry));
        } else {
          row.back().value = hand_out(fractions.add(*row.back().value, *entry.value));
        }
      }
      std::erase_if(row, [](const MatrixEntry& entry) { return entry.value->numerator.empty(); });
    }
    return a;
  });
}

SharedMatrix untyped::make_matrix(const PolynomialRing& ring, ListRef<FractionList> rows) {
  return matrix_result(ring, {}, [&](const Call& /*in force*/) {
    SparseMatrix a(rows.size(), rows.empty() ? 0 : rows[0].size());
    for (size_t i = 0; i < rows.size(); ++i) {
      if (rows[i].size() != a.columns)
        fail<InputError>("row {} has {} entries, but the first has {}", i + 1, rows[i].size(), a.columns);
      for (size_t j = 0; j < a.columns; ++j) {
        const FractionRef f = rows[i][j];
        require_same_ring(ring, f.ring);
        if (!f.value.numerator.empty()) a.rows[i].push_back({j, f.shared});
      }
    }
    return a;
  });
}

size_t untyped::rows(const SparseMatrix& a) noexcept { return a.rows.size(); }
size_t untyped::columns(const SparseMatrix& a) noexcept { return a.columns; }

SharedFraction untyped::entry(MatrixRef a, size_t row, size_t column) {
  require_place(a.value, row, column);
  const MatrixEntry* const found = a.value.find(row, column);
  return found != nullptr ? found->value : guarded([&] { return hand_out({zero_terms(a.ring)}); });
}

std::vector<UntypedEntry> untyped::entries(const SparseMatrix& a) {
  return guarded([&] {
    std::vector<UntypedEntry> all;
    for (size_t i = 0; i < a.rows.size(); ++i) {
      for (const auto& [j, value] : a.rows[i]) all.push_back({i, j, value});
    }
    return all;
  });
}

bool untyped::are_equal(MatrixRef a, MatrixRef b) {
  return a.ring == b.ring && a.value.columns == b.value.columns &&
         with_fractions(a.ring, {}, [&](const Fractions& fractions) {
           const auto agree = [&](const MatrixEntry& f, const MatrixEntry& g) {
             return f.column == g.column && fractions.are_equal(*f.value, *g.value);
           };
           return std::ranges::equal(a.value.rows, b.value.rows, [&](const MatrixRow& f, const MatrixRow& g) {
             return std::ranges::equal(f, g, agree);
           });
         });
}

SharedMatrix untyped::transpose(const SparseMatrix& a) {
  return guarded([&] { return share(transposed(a)); });
}

SharedMatrix untyped::combine(FieldOperation operation, MatrixRef a, MatrixRef b, const Options& options) {
  require_same_ring(a.ring, b.ring);
  const bool is_product = operation == FieldOperation::multiply;
  require_fit(is_product ? a.value.columns == b.value.rows.size()
                         : a.value.columns == b.value.columns && a.value.rows.size() == b.value.rows.size(),
              a.value, b.value);
  return matrix_result(a.ring, options, [&](const Call& call) {
    return is_product ? multiply_matrices(call, a.value, b.value)
                      : add_matrices(Fractions(call), a.value, b.value, operation == FieldOperation::subtract);
  });
}

SharedMatrix untyped::scale(MatrixRef a, FractionRef factor) {
  require_same_ring(a.ring, factor.ring);
  return matrix_result(a.ring, {}, [&](const Call& call) {
    const Fractions fractions(call);
    return map_entries(call.execution, a.value, [&](const Fraction& f) { return fractions.multiply(f, factor.value); });
  });
}

SharedMatrix untyped::derivative(MatrixRef a, const Variable& variable, const Options& options) {
  return matrix_result(a.ring, options, [&](const Call& call) {
    const Fractions fractions(call);
    const size_t index = variable.index_in(a.ring);
    return map_entries(call.execution, a.value, [&](const Fraction& f) { return fractions.derivative(f, index); });
  });
}

SharedMatrix untyped::substitute(MatrixRef a, ListRef<std::pair<Variable, FractionRef>> values,
                                 const Options& options) {
  return matrix_result(a.ring, options, [&](const Call& call) {
    const Fractions fractions(call);
    const std::vector<const Fraction*> all = values_by_variable(a.ring, values);
    return map_entries(call.execution, a.value, [&](const Fraction& f) { return fractions.substitute(f, all); });
  });
}

std::pair<SharedMatrix, std::vector<size_t>> untyped::rref(MatrixRef a, const Options& options) {
  return calling(a.ring, options, [&](const Call& call) {
    ReducedRows reduced = reduce_rows(call, a.value);
    return std::pair(share(std::move(reduced.matrix)), std::move(reduced.pivots));
  });
}

size_t untyped::rank(MatrixRef a, const Options& options) {
  return calling(a.ring, options, [&](const Call& call) { return rank_of(call, a.value); });
}

SharedMatrix untyped::nullspace(MatrixRef a, const Options& options) {
  return matrix_result(a.ring, options, [&](const Call& call) { return null_space(call, a.value); });
}

SharedMatrix untyped::solve(MatrixRef a, MatrixRef b, const Options& options) {
  require_same_ring(a.ring, b.ring);
  require_fit(a.value.rows.size() == b.value.rows.size(), a.value, b.value);
  return matrix_result(a.ring, options, [&](const Call& call) {
    std::optional<SparseMatrix> x = solve_system(call, a.value, b.value);
    if (!x) throw MathError("the equations have no solution");
    return *std::move(x);
  });
}

SharedMatrix untyped::inverse(MatrixRef a, const Options& options) {
  return matrix_result(a.ring, options, [&](const Call& call) {
    const Fractions fractions(call);
    if (rank_of(fractions.call, square(a.value)) != a.value.columns) throw SingularMatrix("the matrix is singular");
    return solve_system(call, a.value, identity_matrix(fractions, a.value.columns)).value();
  });
}

SharedFraction untyped::det(MatrixRef a, const Options& options) {
  return calling(a.ring, options, [&](const Call& call) { return hand_out(determinant_of(call, square(a.value))); });
}

SharedFraction untyped::charpoly(MatrixRef a, const Variable& variable, const Options& options) {
  return calling(a.ring, options, [&](const Call& call) {
    const size_t index = variable.index_in(a.ring);
    for (const MatrixRow& row : square(a.value).rows) {
      if (std::ranges::any_of(row, [&](const MatrixEntry& entry) { return has_variable(a.ring, *entry.value, index); }))
        fail<InputError>("the entries have '{}', so the characteristic polynomial needs another variable",
                         a.ring.variables[index]);
    }
    return hand_out(charpoly_of(call, a.value, index));
  });
}

SharedFraction untyped::determinant(ListRef<FractionList> rows, const Options& options) {
  require_square(rows);
  const PolynomialRing& ring = rows[0][0].ring;
  return det({ring, *make_matrix(ring, rows)}, options);
}

SharedValue untyped::determinant(ListRef<PolynomialList> rows, const Options& options) {
  require_square(rows);
  return in_gcd_domain("a determinant", rows[0][0].ring, options, [&](const Call& call) {
    const Fractions fractions(call);
    SparseMatrix a(rows.size(), rows.size());
    for (size_t i = 0; i < rows.size(); ++i) {
      for (size_t j = 0; const Value* f : terms_of_all(call.ring, rows[i]))
        append_entry(a.rows[i], j++, fractions.of(f->clone()));
    }
    Fraction found = determinant_of(call, a);
    // Only negative exponents leave a denominator.
    return hand_out(call.ring, found.denominator.empty()
                                   ? std::move(found.numerator)
                                   : fractions.quotient(found.numerator, multiply_out(fractions, found.denominator)));
  });
}

SharedMatrix untyped::parse_linear(const PolynomialRing& ring, const Text& text,
                                   const std::vector<std::string>& unknowns, const Options& options) {
  return matrix_result(ring, options,
                       [&](const Call& call) { return read_linear(call, Access::syntax(text), unknowns); });
}

std::vector<std::string> untyped::symbols_of_rules(const PolynomialRing& ring, const Text& text) {
  return guarded([&] {
    const Syntax& syntax = Access::syntax(text);
    if (syntax.rule_names.empty())
      throw InputError((syntax.source.origin().empty() ? "the text" : syntax.source.origin()) +
                       " holds no rules such as a[1] -> x*a[0]");
    std::vector<std::string> symbols;
    for (size_t name = 0; name < syntax.names.size(); ++name) {
      if (syntax.is_rule_symbol[name] && !ring.find(syntax.names[name])) symbols.push_back(syntax.names[name]);
    }
    return sort_variables(std::move(symbols));
  });
}

}  // namespace sumset::detail
