#include <gtest/gtest.h>

#include <sstream>

#include "algebra/matrix/linear.hpp"
#include "api/fractions.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/products.hpp"

// tests/fronts/matrices_test.py compares with FLINT. These tests force bad luck, and use the C++ interface.
namespace sumset::test {
namespace {

using namespace detail;

/// Short entries with many zeros and poles at small points.
template <class C>
Matrix<C> small_matrix(const Ring<C>& ring, Generator& random, size_t rows, size_t columns) {
  const std::vector<RationalFunction<C>> values = ring.parse_fractions(
      Text("0, 0, 0, 1, 30, x, y, x - y, x^2 - x, 1/(x + 1), 1/(x - y), (y - 1)/x, x*y - 1, 7*x + 3"));
  std::vector<typename Matrix<C>::Entry> entries;
  for (size_t k = 0; k < rows * columns; ++k)
    entries.push_back({k / columns, k % columns, values[random.below(values.size())]});
  return {ring, rows, columns, entries};
}

/// Returns whether a first attempt was found out.
template <class C>
bool check_with_bad_luck(const Ring<C>& ring, Generator& random) {
  const size_t inner = 1 + random.below(3);
  const Matrix<C> a =
      small_matrix(ring, random, random.below(5), inner) * small_matrix(ring, random, inner, random.below(5));
  const PolynomialRing& context = Access::context(ring);
  SparseMatrix plain(a.rows(), a.columns());
  for (const auto& entry : a.entries())
    append_entry(plain.rows[entry.row], entry.column, FractionRef(entry.value).value.clone());
  Plan ran;
  const Options options{.report = &ran};
  const ReducedRows found = reduce_rows({context, Cutoff(context, Truncation::none()), TestCall(options)}, plain, true);
  const auto expected = a.rref();
  EXPECT_EQ(found.pivots, expected.pivots);
  EXPECT_TRUE(Matrix<C>(std::make_shared<const SparseMatrix>(found.matrix), ring) == expected.matrix);
  EXPECT_TRUE((a * a.nullspace()).entries().empty());
  return has_step(ran, Method::another_image);
}

TEST(Matrices, UnluckyPrimesAndPointsChangeNothing) {
  int over_integers = 0;
  int over_residues = 0;
  for (u64 seed = 0; seed < 200 && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    over_integers += check_with_bad_luck(Ring<Integer>({"x", "y"}), random);
    over_residues += check_with_bad_luck(Ring<Modular>({"x", "y"}, Modulus{random.pick<u64>({2, 3, 5})}), random);
  }
  EXPECT_GT(over_integers, 5);
  EXPECT_GT(over_residues, 5);
}

TEST(Matrices, AreValues) {
  const Ring<Rational> ring({"x", "y", "t"});
  const auto f = [&](const char* text) { return ring.parse_fraction(text); };
  const Matrix<Rational> a(ring, {{f("x"), f("1/y")}, {f("1/2"), f("0")}});
  EXPECT_EQ(a.det(), f("-1/(2*y)"));
  EXPECT_EQ(a.charpoly("t"), f("t^2 - x*t - 1/(2*y)"));
  EXPECT_EQ(a.inverse()(1, 1), f("-2*x*y"));
  EXPECT_TRUE(a * a.solve(a.transpose()) == a.transpose());
  EXPECT_TRUE(derivative(a * f("y"), "y") ==
              substitute(a, {{"y", f("1")}}) - Matrix<Rational>(ring, 2, 2, {{0, 1, f("1")}}));
  EXPECT_EQ((a - a).rank(), 0);
  EXPECT_THROW((void)(a - a).inverse(), SingularMatrix);
  EXPECT_THROW((void)a(2, 0), InputError);
  EXPECT_THROW(Matrix<Rational>(ring, 1, 1, {{0, 1, f("1")}}), InputError);
  EXPECT_EQ(f("1/(x - x^2)").series("x", 0), (std::vector{std::pair(i64{-1}, f("1")), std::pair(i64{0}, f("1"))}));
}

TEST(Matrices, EquationsBecomeRules) {
  const Ring<Integer> ring({"d"});
  const std::vector<std::string> unknowns{"a[3]", "a[2]", "a[1]"};
  const Matrix<Integer> equations = parse_linear(ring, Text("2*a[3] == d*a[2], (d - 1)*a[2] == a[1] + 1"), unknowns);
  std::ostringstream out;
  write_rules(out, solve_for(equations, unknowns));
  EXPECT_EQ(out.str(), "a[3] -> a[1]*(d)/(2*d - 2) + (d)/(2*d - 2)\na[2] -> a[1]*(1)/(d - 1) + (1)/(d - 1)\n");
  const Rules<Integer> back = parse_rules(ring, Text(out.str()));
  EXPECT_EQ(back.names, (std::vector<std::string>{"a[3]", "a[2]"}));
  EXPECT_EQ(back.symbols, std::vector<std::string>{"a[1]"});
  EXPECT_EQ(back.coefficients(1, 0), ring.parse_fraction("1/(d - 1)"));
}

}  // namespace
}  // namespace sumset::test
