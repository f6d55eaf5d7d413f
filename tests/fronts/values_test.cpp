// What users of the standard library's value types type first.
#include <gmpxx.h>
#include <gtest/gtest.h>

#include <sstream>
#include <sumset/sumset.hpp>
#include <unordered_map>
#include <unordered_set>

namespace {

using sumset::Integer;
using sumset::Modular;
using sumset::Polynomial;
using sumset::Rational;

template <class T>
std::string printed(const T& value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

TEST(Values, ADefaultPolynomialIsZeroInAnyRing) {
  const auto check = []<class C>(const sumset::Ring<C>& ring) {
    const auto x = ring.gens()[0];
    std::vector<Polynomial<C>> all(3);
    std::map<int, Polynomial<C>> table;
    table[7] += x;
    table[7] -= all[0];
    all[1] *= x;
    EXPECT_TRUE(table[7] == x && all[1].ring() == ring && all[2] == ring.zero() && all[2] != x && x - all[2] == +x);
    table[7] = 3;
    EXPECT_TRUE(table[7] == ring.constant(3));
    EXPECT_EQ(std::hash<Polynomial<C>>()(all[2]), std::hash<Polynomial<C>>()(ring.zero()));
    EXPECT_THROW(all[2] /= ring.zero(), sumset::DivisionByZero);
    EXPECT_TRUE(all[2].ring().variables().empty());
  };
  check(sumset::Ring<Integer>({"x", "y"}));
  check(sumset::Ring<Modular>({"x"}, sumset::Modulus{7}));
  check(sumset::Ring<std::complex<double>>({"x"}));
  Polynomial<Rational> half;
  half = Rational(1, 2);
  EXPECT_EQ(printed(half * sumset::Ring<Rational>({"x"}).variable(0)), "1/2*x");
  // Without a modulus, a residue other than zero has no meaning.
  EXPECT_THROW(Polynomial<Modular>() + 3 + sumset::Ring<Modular>({"x"}, sumset::Modulus{7}).one(), sumset::MathError);
}

TEST(Values, AreKeys) {
  const sumset::Ring<Rational> ring({"x", "y"});
  std::unordered_set<std::size_t> hashes;
  const std::hash<Polynomial<Rational>> hash;
  for (const char* text : {"x", "y", "-x", "x/2", "2*x", "x^2", "x*y", "x+y", "x+1", "1", "0"})
    EXPECT_TRUE(hashes.insert(hash(ring.parse(text))).second) << text;
  EXPECT_EQ(hash(ring.parse("x^99999999999 + y") - ring.parse("x^99999999999")), hash(ring.parse("y")));
  const std::unordered_map<Rational, int> numbers{{Rational(1, 2), 1}, {Rational(2, 1), 2}};
  EXPECT_EQ(numbers.at(Rational("2/4")), 1);
  EXPECT_EQ(std::hash<sumset::Quad>()(-sumset::Quad(0)), std::hash<sumset::Quad>()(0));
}

TEST(Values, TakeTheShortCalls) {
  const sumset::Ring<Integer> ring({"x", "y"});
  const auto x = ring.gens()[0];
  const auto y = ring.gens()[1];
  const auto f = (x + y) * (x + y) + 3;
  EXPECT_EQ(f(1, 2), 12);
  EXPECT_EQ(f(0.5, 1), 5.25);
  EXPECT_EQ(f % x, y * y + 3);
  EXPECT_EQ(sumset::substitute(f, {{"x", 1}}), ring.parse("y^2 + 2*y + 4"));
  EXPECT_EQ(sumset::substitute(f, {{0, 0}, {"y", x}}, {.threads = 1}), x * x + 3);
  EXPECT_EQ(sumset::sum({x, y}), x + y);
  EXPECT_EQ(sumset::product({x, y}), x * y);
  EXPECT_EQ(sumset::truncate(f, 1), 3);
  EXPECT_EQ(f.begin()->coefficient(), 1);
  EXPECT_EQ(sumset::JetSpace(ring, 2).dimension(), 6);
}

TEST(Values, DeflateAndInflate) {
  const auto ring = sumset::Ring<Rational>({"x", "y", "z"}, sumset::Order::degrevlex).laurent();
  const auto f = ring.parse("x^6/2 + y^4/x^9 - y^10");
  EXPECT_EQ(sumset::strides(f), (std::vector<std::int64_t>{3, 2, 1}));
  EXPECT_EQ(deflate(f, strides(f)), ring.parse("x^2/2 + y^2/x^3 - y^5"));
  EXPECT_EQ(inflate(deflate(f, {3, 2, 5}), {3, 2, 7}), f);
  EXPECT_THROW((void)deflate(f, {2, 2, 1}), sumset::MathError);
  EXPECT_THROW((void)inflate(f, {0, 1, 1}), sumset::InputError);
  EXPECT_THROW((void)inflate(f, {INT64_MAX, 1, 1}), sumset::ResourceError);
}

TEST(Values, HaveQualifiedFunctions) {
  const auto jet = sumset::JetSpace(sumset::Ring<double>({"q", "p"}), 3).variable(0) + 0.5;
  EXPECT_EQ(sumset::exp(jet).constant(), std::exp(0.5));
  EXPECT_EQ(sumset::pow(jet, 2), jet * jet);
  EXPECT_DOUBLE_EQ(sumset::pow(2.0, jet).constant(), sumset::pow(jet, -0.5).constant());
  EXPECT_EQ(sumset::derivative(sumset::abs(-jet), "q"), 1);
  EXPECT_EQ(sumset::atan2(jet, jet), atan2(jet, jet));
  EXPECT_EQ(sumset::sqrt(sumset::Quad(4)), 2);
  const auto fraction = sumset::Ring<Integer>({"x"}).parse_fraction("1/x");
  EXPECT_EQ(sumset::derivative(fraction, "x"), -sumset::pow(fraction, 2));
  EXPECT_EQ(sumset::evaluate(fraction, {2}), Rational(1, 2));
  EXPECT_EQ(sumset::abs(sumset::pow(Rational(-2, 3), -3)), Rational(27, 8));
  EXPECT_EQ(sumset::abs(Integer(-2)), 2);
  EXPECT_THROW(sumset::pow(Rational(0), -1), sumset::MathError);
}

TEST(Values, ComeFromGmp) {
  const mpz_class large("-123456789012345678901234567890123456789012345678901234567890");
  EXPECT_EQ(Integer(large).to_string(), large.get_str());
  EXPECT_EQ(Integer(mpz_class(0)), 0);
  EXPECT_EQ(Rational(mpq_class(6, -4)), Rational(-3, 2));
  EXPECT_EQ(printed(sumset::Ring<Rational>({"x"}).variable(0) * mpq_class(1, 3) + mpz_class(2)), "1/3*x + 2");
}

TEST(Values, GoThroughStreams) {
  const sumset::Ring<Rational> ring({"x", "y"});
  std::istringstream in("12 -3/4\n\n(x + y)^2\nx + z\n");
  Integer n;
  Rational q;
  auto f = ring.zero();
  EXPECT_TRUE(in >> n >> q >> f);
  EXPECT_FALSE(in >> f);
  EXPECT_EQ(printed(n * q * f), "-9*x^2 - 18*x*y - 9*y^2");
  EXPECT_EQ(printed(f.term(1)), "2*x*y");
  EXPECT_EQ(printed(ring), "Q[x, y] in lex order");
  EXPECT_EQ(printed(sumset::sin(sumset::Series(sumset::Ring<Rational>({"t"}).variable(0)))),
            "t - 1/6*t^3 + 1/120*t^5 + O(t^6)");
  EXPECT_EQ(sumset::Series(f).to_string(1), "O(x, y)^2");
  EXPECT_EQ(sumset::version(), std::to_string(SUMSET_VERSION_MAJOR) + "." + std::to_string(SUMSET_VERSION_MINOR) + "." +
                                   std::to_string(SUMSET_VERSION_PATCH));
}

}  // namespace
