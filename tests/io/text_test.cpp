#include <gtest/gtest.h>

#include <sstream>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

using namespace std::string_literals;

/// All polynomials of a text, in the ring that it suggests, joined by " | ".
std::string expand(const std::string& content) {
  const Text text(content, "f");
  std::string all;
  const auto print = [&](const auto& ring) {
    for (std::size_t k = 0; k < text.size(); ++k) all += (k == 0 ? "" : " | ") + ring.parse(text, k).to_string();
  };
  if (text.domain() == Domain::real) print(Ring<double>(text.variables()));
  if (text.domain() == Domain::rational) print(Ring<Rational>(text.variables()));
  if (text.domain() == Domain::integer) print(Ring<Integer>(text.variables()));
  return all;
}

void expect_readings(std::initializer_list<std::pair<std::string, std::string>> cases) {
  for (const auto& [text, expected] : cases) EXPECT_EQ(expand(text), expected) << text;
}

TEST(Parsing, Precedence) {
  expect_readings({{"-x^2", "-x^2"},
                   {"2^3^2", "512"},
                   {"(2^3)^2", "64"},
                   {"-2^2", "-4"},
                   {"2^-1*4*x", "2*x"},
                   {"x^2^3", "x^8"},
                   {"x^(3-1)", "x^2"},
                   {"x*-y - -x", "-x*y + x"},
                   {"12/2/3*x", "2*x"},
                   {"0^0", "1"},
                   {"2^-2^2", "1/16"},
                   {"x**2", "x^2"},
                   {"1/2x", "1/2*x"},
                   {"-(x-1)*-(y)", "x*y - y"},
                   {"x/(1+1)^2", "1/4*x"},
                   {"x*(1+y*(x+1)^2*3)*2", "6*x^3*y + 12*x^2*y + 6*x*y + 2*x"},
                   {"(x+1)(x-1)", "x^2 - 1"},
                   {"2x y + 3(x+1)", "2*x*y + 3*x + 3"},
                   {"x²y³ − 2·x×y", "x^2*y^3 - 2*x*y"},
                   {"(x+1)²", "x^2 + 2*x + 1"},
                   {"x^0*(y+1)^0", "1"},
                   {"0*(x+1)^2", "0"}});
}

TEST(Parsing, NamesAndNumbers) {
  expect_readings({{"F[1, 4]*F[1,4] + x(2) + z_(1,2)", "F[1,4]^2 + x(2) + z_(1,2)"},
                   {"x10*x2 + x9", "x2*x10 + x9"},
                   {"e*E + i*I + α", "E*e + I*i + α"},
                   {"2e + 2e+x", "4*e + x"},
                   {"2D-3", "2*D - 3"},
                   {"1.5*^-3*x + 1.0D-3 + .5*x^2", "0.5*x^2 + 0.0015*x + 0.001"},
                   {"1.5 E-3*x", "0.0015*x"},
                   {"2.*x + 1e16 + x^2*1e15", "1000000000000000.0*x^2 + 2.0*x + 1e+16"},
                   {"1//2*x", "1/2*x"},
                   {"x + 2.5e-7", "1.0*x + 2.5e-07"},
                   {"(5.0*x + 1)/3", "1.6666666666666667*x + 0.3333333333333333"},
                   {"000000000000000000000000000000000000000000000012", "12"}});
  EXPECT_EQ(Ring<Rational>({"x"}).parse("0.1*x + 1e-2 + 0e999999999999").to_string(), "1/10*x + 1/100");
  EXPECT_EQ(Ring<Modular>({"x"}, Modulus{7}).parse("x^8/3 + 2^(7+1)").to_string(), "5*x^8 + 4");
  EXPECT_EQ(Text("x^(3-1)").domain(), Domain::integer);
  EXPECT_EQ(Text("2^(1-3)").domain(), Domain::rational);
}

TEST(Parsing, SeveralPolynomials) {
  expect_readings({{"x, y; z", "x | y | z"},
                   {"x\n-y\n\nz\n", "x | -y | z"},
                   {"x\n+ y\n - z", "x + y - z"},
                   {"x -\ny", "x - y"},
                   {"(x\n- y)", "x - y"},
                   {"f = x\n- y;", "x - y"},
                   {"f :=\nx:\ng := y:", "x | y"},
                   {"s = {x,\ny\n- 1};", "x | y - 1"},
                   {"[[x, 1,2], [y]]", "x | 1 | 2 | y"},
                   {"y[1] = x(1)", "x(1)"},
                   {"# a, b\nx (* c; (* d *) *)\ny", "x | y"},
                   {"12\\\n   34*x^\n  2", "1234*x^2"},
                   {"x^2,3", "x^2 | 3"},
                   {"# path\\\nx", "x"},
                   {"x^2\n-y", "x^2 | -y"}});
}

TEST(Parsing, DefinedNamesStandForTheirValues) {
  expect_readings({{"f = x+y; g = f^2;", "x + y | x^2 + 2*x*y + y^2"},
                   {"f = x; f = 2f^2; g = x*(1 - f)/(1 - f)^1 + f^0", "x | 2*x^2 | x + 1"},
                   {"a = b := x\nc = a*(b)", "x | x^2"},
                   {"F[1] = x; F[1]²", "x | x^2"},
                   {"n = 3; m = n + 1; x^m/2^n", "3 | 4 | 1/8*x^4"},
                   {"n = -1; 2^n", "-1 | 1/2"},
                   {"x = x + p; p = p - x", "p + x | p - x"},
                   {"g = f; f = x; f", "f | x | f"}});
  const Text text("f = x + y; g = f^2");
  EXPECT_EQ(text.defined_names(), std::vector<std::string>{"f"});
  EXPECT_EQ(Ring<Integer>({"f", "x", "y"}).parse(text, 1).to_string(), "f^2");
  EXPECT_ERROR(ParseError, "is a list", expand("s = {x, y}; s^2"));

  std::ostringstream chain("t0 = x; t1 = 1;", std::ios::ate);
  for (int k = 2; k <= 20'000; ++k) chain << 't' << k << " = t" << k - 1 << " - t" << k - 2 << ';';
  const Ring<Integer> ring({"x"});
  EXPECT_EQ(ring.parse(Text(chain.str()), 20'000).to_string(), "-x + 1");
  EXPECT_EQ(ring.parse_all(Text(chain.str())).back().to_string(), "-x + 1");
}

TEST(Parsing, WhatIsLikelyMeantOtherwiseIsRefused) {
  for (const char* text : {"x^2+y^2 -- unit circle", "-- a circle\nx", "x --comment", "x -- 2 lines", "x\n------\ny"})
    EXPECT_ERROR(ParseError, "comment", Text(text)) << text;
  expect_readings(
      {{"x--y", "x + y"}, {"--x --y -- 2", "x + y + 2"}, {"x - - alpha", "alpha + x"}, {"1e-3x", "0.001*x"}});
  for (const char* text : {"sin x", "2 coth (x)", "cos^2(x)", "sin²(x)", "ln 2"})
    EXPECT_ERROR(ParseError, "argument in brackets", Text(text)) << text;

  const Ring<Rational> ring({"e", "f"});
  for (const char* text : {"3e+2f", "3e-2", "f^2e+1", "3e2"})
    EXPECT_ERROR(ParseError, "may be a number", ring.parse(text));
  EXPECT_EQ(ring.parse("3.0e+2f + 3*e+2f + 1E1"), ring.parse("302*f + 3*e + 10"));
  EXPECT_ERROR(ParseError, "'3e+2' may be", expand("e^2 + 3e+2g"));
  EXPECT_EQ(expand("1e+40*e"), "1e+40*e");
}

TEST(Parsing, HugePowersOfUnitsAndResidues) {
  expect_readings({{"(-1)^18446744073709551617*x", "-x"}, {"1^10^30 + 0^10^30 + (x-x-1)^-10^30", "2"}});
  EXPECT_EQ(Ring<Modular>({"x"}, Modulus{7}).parse("3^(6*10^30 + 2)*x").to_string(), "2*x");
  EXPECT_ERROR(ResourceError, "too large", expand("2^10^30"));
}

TEST(Parsing, AdviceWorksWhenItIsFollowed) {
  const Ring<Rational> ring({"x"});
  for (const char* text :
       {"1/x", "1/(1+x)", "x^-1", "(1-x)^-2", "x^(1/2)", "(4+x)^(1/2)", "2^(1/2)", "log(x)", "log(1+x)", "exp(1+x)"}) {
    const bool advised = message_of<Error>([&] { (void)ring.parse(text); }).find("truncate by") != std::string::npos;
    const bool works = message_of<Error>([&] { (void)ring.parse(text, Truncation::degree(2)); })[0] == '(';
    EXPECT_EQ(advised, works) << text;
  }
  EXPECT_ERROR(ParseError, "the functions are exp log", Text("coth(x)"));
  EXPECT_ERROR(ParseError, "the functions are exp log", Text("f(x, y)"));
  EXPECT_ERROR(ParseError, "write 'a*('", Text("a(x + y)"));
}

TEST(Parsing, FilesOfPhcpack) {
  expect_readings({{"2\n -x^2 + y;\n x*y - 1;\n", "-x^2 + y | x*y - 1"},
                   {" 2 3\n + x;\n y*z;\nTITLE : 50% of $; more\n\nTHE SOLUTIONS :\n1 2\n==", "x | y*z"},
                   {"1\n x^2 - 1;", "x^2 - 1"},
                   {"1\n -x;\n\nTITLE : one", "-x"},
                   {"# from a list; old\n1 1\n - x;", "-x"},
                   {"7\n + x;", "x + 7"},
                   {"1\n + x;\n1\n + y;", "x + 1 | y + 1"},
                   {"2\n*x;\ny;", "2*x | y"},
                   {"2\nx\ny", "2 | x | y"}});
  EXPECT_ERROR(ParseError, "count of the polynomials, or a term", Text("1\n - x;"));
  EXPECT_ERROR(ParseError, "count of the polynomials, or a term", Text("3\n - x;\n y;"));
  EXPECT_ERROR(ParseError, "only 2 follow", Text("3\n x;\n y;\n z"));
  EXPECT_ERROR(ParseError, "more follow", Text("1\n x;\n y;"));
  EXPECT_EQ(Ring<Integer>({"x"}).parse(Text("1\n - x;", "a.phc"), 0).to_string(), "-x");
}

TEST(Parsing, FilesOfMsolve) {
  const Text text("y, x,z\r\n7\r\nx^2+8*y,\r\nx*y\r\n-1\r\n");
  EXPECT_EQ(text.variables(), (std::vector<std::string>{"y", "x", "z"}));
  ASSERT_TRUE(text.size() == 2 && text.modulus() == Modulus{7});
  EXPECT_EQ(Ring<Modular>(text.variables(), Modulus{7}).parse(text, 1).to_string(), "y*x + 6");
  EXPECT_EQ(Text("x\n7\nx^3+8", "a.ms").modulus(), Modulus{7});
  expect_readings({{"y,x\n0\nx/2+y", "y + 1/2*x"},
                   {"x\n0\nx^2,\nx", "x^2 | x"},
                   {"x\n7\nx^3", "x | 7 | x^3"},
                   {"x, y,\n7\n+ x", "x | y | x + 7"}});
  EXPECT_ERROR(ParseError, "3:3: 'z' is not among", Text("x,y\n0\nx+z"));
  EXPECT_ERROR(ParseError, "twice", Text("x,x\n0\nx"));
}

TEST(Parsing, ScriptsAreRefusedByName) {
  EXPECT_ERROR(ParseError, "2:1: this is a Singular", Text("// cyclic\nring r=0,(x,y),dp;\nideal i = x, y;"));
  EXPECT_ERROR(ParseError, "Singular", Text("poly f = x2+y;"));
  EXPECT_ERROR(ParseError, "Macaulay2", Text("R = QQ[x,y]\nf = x^2"));
  EXPECT_ERROR(ParseError, "Macaulay2", Text("R = ZZ/101[a,b]\nf = a^2"));
  EXPECT_ERROR(ParseError, "Macaulay2", Text("I = ideal(x^2, y)"));
}

TEST(Parsing, Encodings) {
  expect_readings({{"\xef\xbb\xbfx + 1\r\n\r\ny\r\n", "x + 1 | y"},
                   {"x\ry\r", "x | y"},
                   {"x\xc2\xa0+ 1", "x + 1"},
                   {"\xff\xfex\0+\0\xb1\x03"s, "x + α"},
                   {"\xfe\xff\0x\0+\0y"s, "x + y"},
                   {"\xff\xfe\0\0x\0\0\0*\0\0\0y\0\0\0"s, "x*y"},
                   {"x # caf\xe9", "x"},
                   {"1\\\r\n2", "12"}});
}

TEST(Parsing, ErrorsNameTheirPlaceAndCause) {
  for (const auto& example : std::initializer_list<std::pair<std::string, std::string>>{
           {"x+*y", "f:1:3: expected a number"},
           {"x +\ny +\n)", "f:3:1:"},
           {"α + $", "f:1:5: unexpected character '$'"},
           {"(x+1", "f:1:1: this '(' is not closed"},
           {"x+1)", "no opening"},
           {"x^", "f:1:3:"},
           {"2 3", "two numbers"},
           {"x^y", "exponent must be a number"},
           {"", "empty"},
           {"# only\n", "empty"},
           {"1 + O(x^3)", "'O'"},
           {"Sqrt[x + 1]", "'Sqrt'"},
           {"x*Sqrt[x]", "'x' is a variable"},
           {"1e999*x", "1e999"},
           {"3x2y", "Singular"},
           {"1,5*x", "decimal comma"},
           {"(1.0, 2.0)", "complex"},
           {"x + 1 = 0", "equation"},
           {"{x, y", "never closed"},
           {"x (* y", "comment"},
           {"x\n  y", "f:2:3: expected an operator"},
           {"x\xb2", "UTF-8"},
           {"x\0+\0y\0"s, "UTF-16"},
           {"\xff\xfe#\0\0\xd8\n\0x\0"s, "not valid UTF-16"},
           {"xⁿ", "U+207F"},
           {"1\\\n  2 + ?", "f:2:7:"},
           {"x^1.5", "not an integer"},
           {"x,,y", "f:1:3:"},
           {"x // note", "'//'"},
           {"1.2.3", "two numbers"},
           {"x + y * ) + z", "\n  x + y * ) + z\n          ^"}}) {
    EXPECT_ERROR(ParseError, example.second, expand(example.first)) << example.first;
  }
  EXPECT_ERROR(ParseError, "'q'", Ring<Integer>({"x"}).parse("x + q"));
  EXPECT_ERROR(ParseError, "holds 2", Ring<Integer>({"x"}).parse("x, x"));
  EXPECT_ERROR(MathError, "f:1:3: division by zero", expand("x/0"));
  EXPECT_ERROR(MathError, "not divisible", Ring<Integer>({"x"}).parse("x/2"));
  EXPECT_ERROR(ResourceError, "too large", expand("9^9^9^9"));
  EXPECT_ERROR(ResourceError, "too large", expand("x^9223372036854775807*x"));
}

TEST(Parsing, DeepNestingNeedsNoStack) {
  constexpr std::size_t kDepth = 100'000;
  std::string horner;
  for (std::size_t k = 0; k < kDepth; ++k) horner += "(1+x*";
  EXPECT_EQ(Ring<Integer>({"x"}).parse(horner + "1" + std::string(kDepth, ')')).size(), kDepth + 1);
  EXPECT_ERROR(ResourceError, "nested", Text(std::string(2'000'000, '(')));
}

TEST(Parsing, WhatIsPrintedReadsBack) {
  for (std::uint64_t seed = 0; seed < scaled(300) && !HasFailure(); ++seed) {
    Generator random(seed);
    with_ring(random.setting(), [&](const auto& ring) {
      const auto f = from_reference(ring, random.polynomial(40));
      EXPECT_TRUE(ring.parse(f.to_string()) == f) << seed;
    });
  }
  const Ring<double> ring({"E", "e5"});
  Generator random(0);
  for (std::size_t k = 0; k < scaled(2000); ++k) {
    const auto f =
        ring.parse("E*e5 + e5 + 1") * std::bit_cast<double>(random.below(0x7ff0ULL << 48) >> random.below(3) * 20);
    ASSERT_TRUE(ring.parse(f.to_string()) == f) << f;
  }
}

TEST(Parsing, FewOfManyVariablesInEveryOrder) {
  std::vector<std::string> names(300);
  for (size_t v = 0; v < names.size(); ++v) names[v] = "x" + std::to_string(v);
  Generator random(7);
  for (const Order order : {Order::lex, Order::deglex, Order::degrevlex}) {
    const Ring<Integer> ring(names, order);
    std::string text = "x299^0";
    auto expected = ring.one();
    for (std::int64_t k = 1; k < 90; ++k) {
      const size_t a = random.below(2) * 299;
      const size_t b = random.below(300);
      text = (std::ostringstream() << '(' << text << ")*x" << a << " - x" << b << '^' << k * k << "*x" << a << "^0*3")
                 .str();
      expected = expected * ring.variable(a) - 3 * pow(ring.variable(b), k * k);
    }
    EXPECT_TRUE(ring.parse(text) == expected);
  }
}

TEST(Parsing, CoefficientsOnBothSidesOfAWord) {
  const Ring<Rational> ring({"x", "y"});
  for (int bits = 60; bits < 66; ++bits) {
    for (const Integer& c : {pow(Integer(2), bits) - 1, pow(Integer(2), bits), -pow(Integer(2), bits)}) {
      std::ostringstream text;
      text << c << "*y + " << c << "*x + " << c << "*y + x^2/3 + x - x^2/3 - " << c << " + " << c;
      const auto f = ring.parse(text.str());
      EXPECT_EQ(f.size(), 2);
      EXPECT_EQ(f.coefficient({1, 0}), Rational(c + 1));
      EXPECT_EQ(f.coefficient({0, 1}), Rational(2 * c));
    }
  }
}

TEST(Parsing, NamesThatEndAlike) {
  const std::vector<std::string> names{"a_longname", "b_longname", "longname", "ongname"};
  EXPECT_EQ(Text("longname + a_longname*longname + b_longname*ongname").variables(), names);
}

TEST(Parsing, OtherSystemsMarks) {
  EXPECT_EQ(Ring<double>({"x"}).parse("1.5`*x^2 + 25`20.*^-1*x + 3.``12").to_string(), "1.5*x^2 + 2.5*x + 3.0");
  EXPECT_ERROR(ParseError, "AssignNames", Text("P.1^2 + P.2"));
  EXPECT_ERROR(ParseError, "AssignNames", Text("$.1^2"));
  EXPECT_ERROR(ParseError, "grouped", Text("1_000*x"));
  EXPECT_ERROR(ParseError, "comment", Text("x^2 // x"));
}

TEST(Parsing, WhatFollowsAPlainExponent) {
  const Ring<Rational> ring({"x"});
  for (const char* text : {"x^2**3", "x^2 ^3", "x^8*1", "x^80*^-1", "(x^4)^2", "x^4 * x^4", "x^8 -0",
                           "(x^3)(x*x)*((x))^3", "(x^9)/(x)", "(-x)*-(x^7)", "x^2\n  ^3"})
    EXPECT_EQ(ring.parse(text).to_string(), "x^8") << text;
}

}  // namespace
}  // namespace sumset::test
