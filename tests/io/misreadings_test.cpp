// Text that could be read as another polynomial than its writer meant.

#include <gtest/gtest.h>

#include <sstream>

#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

using ComplexRing = Ring<std::complex<double>>;

/// All polynomials of a text, in the ring that it suggests, joined by " | ".
std::string reading(const std::string& content, const RingRequest& request = {}) {
  const Text text(content);
  const RingDescription found = suggest_ring({text}, request);
  std::string all;
  const auto print = [&](const auto& ring) {
    for (const auto& f : ring.parse_all(text, request.truncation)) all += (all.empty() ? "" : " | ") + f.to_string();
  };
  if (found.domain == Domain::complex) {
    print(ComplexRing(found.variables));
  } else if (found.domain == Domain::real) {
    print(Ring<double>(found.variables));
  } else if (found.domain == Domain::modular) {
    print(Ring<Modular>(found.variables, Modulus{found.modulus}));
  } else {
    print(Ring<Rational>(found.variables));
  }
  return all;
}

void expect_read(std::initializer_list<std::pair<std::string, std::string>> cases, const RingRequest& request = {}) {
  for (const auto& [text, expected] : cases) EXPECT_EQ(reading(text, request), expected) << text;
}

void expect_refused(const char* cause, std::initializer_list<const char*> texts, const RingRequest& request = {}) {
  for (const char* text : texts) EXPECT_ERROR(ParseError, cause, reading(text, request)) << text;
}

TEST(Misreadings, TheImaginaryUnitBesideDecimals) {
  expect_read({{"(1.0 + 2.0*I)*x", "(1.0 + 2.0*I)*x"},
               {"I^2*0.5", "(-0.5 + 0.0*I)"},
               {"2\n x + i*y;\n I*x;", "(1.0 + 0.0*I)*x + (0.0 + 1.0*I)*y | (0.0 + 1.0*I)*x"},
               {"I^2 + i", "I^2 + i"},
               {"I = 2.0; I*x", "2.0 | 2.0*x"},
               {"0.5*i", "0.5*i"}});
  expect_read({{"0.5*I^2", "0.5*I^2"}}, {.variables = {"I"}});
  expect_refused("compute over C", {"I*x"}, {.domain = Domain::real});
  EXPECT_EQ(suggest_ring({Text("I*x"), Text("0.5")}).domain, Domain::complex);
  EXPECT_ERROR(InputError, "'i' is a number", suggest_ring({Text("1\n x + i;"), Text("i^2")}));
}

TEST(Misreadings, ConstantsAreVariablesOnlyWhereThatIsRight) {
  expect_read({{"(Pi + Zeta[3]*Sqrt[2])*I/2", "1/2*I*Pi + 1/2*I*Sqrt[2]*Zeta[3]"},
               {"sqrt(2)*x", "sqrt(2)*x"},
               {"(Pi^2 - 1)/(Pi - 1)", "Pi + 1"},
               {"0.5*pi", "0.5*pi"},
               {"sinh(0) + 2.0*sqrt(4)*x + exp(0.0)", "4.0*x + 1.0"}});
  expect_refused("degree 1", {"exp(I*x)", "Pi^2*eps^2", "π*x", "Sqrt[2]*x^2", "Zeta[3]*x", "coth(1)", "EulerGamma"},
                 {.truncation = Truncation::degree(2)});
  expect_read({{"x[1]*F[1,4] + x(2)^3 + gamma[1]", "F[1,4]*x[1] + gamma[1]"}}, {.truncation = Truncation::degree(2)});
  expect_read({{"Pi^5*eps + eps^3", "Pi^5*eps"}}, {.truncation = Truncation::degree(2, {0, 1})});
  expect_refused("quotient", {"x + I", "sqrt(2)", "Zeta[2]", "Log[4]"}, {.purpose = Purpose::quotients});
  expect_read({{"Zeta[3] + Log[2]", "Log[2] + Zeta[3]"}}, {.purpose = Purpose::quotients});
  expect_refused("quotient", {"(I^2 + 1)/(I^2 + 1)", "(x + Sqrt[2])^-1", "d = I^2 + 1; d/d"});
  expect_refused("argument", {"Pi*x"}, {.purpose = Purpose::maps});
  expect_refused("rounded", {"0.5*Sqrt[2]"});
  expect_refused("looks like a number", {"Mod(1, 7)*x", "Rational(1,2)", "1.5*x + nan*y", "Inf*x", "x + oo"});
}

TEST(Misreadings, OtherProgramsNotations) {
  expect_refused("Singular", {"x3-xy2+x2z-y2z", "x2+y2", "x2+x+1", "a2-b2", "t3-t2", "x10-1", "a2b", "_[1]=x2-y"});
  expect_refused("may be a product",
                 {"x²y + 2xy² + y³", "x^2+xy", "x₁x₂", "a²bc + 2ab²", "x_1x_2 + 1", "ab + a + b", "a2+2ab+b2"});
  expect_refused("end of this number",
                 {"(1+2j)*x", "2i", "(1 + 2im)*x", "6.25b-4*y", "1.5f0*x", "0x1F", "1.0_dp*x", "1d0*x", "2.5f*x"});
  expect_read({{"x1+x2", "x1 + x2"},
               {"x2+x3", "x2 + x3"},
               {"s12+s23", "s12 + s23"},
               {"p2-m2", "-m2 + p2"},
               {"x2 + y2", "x2 + y2"},
               {"x2*y2", "x2*y2"},
               {"px^2+py^2+x^2", "px^2 + py^2 + x^2"},
               {"2*xy + x", "x + 2*xy"},
               {"2.5b - 4", "2.5*b - 4.0"},
               {"2x + 3eps", "3*eps + 2*x"}});
  expect_read({{"x2+2j", "2*j + x2"}}, {.variables = {"x2", "j"}});
  EXPECT_EQ(suggest_ring({Text("x2+y2"), Text("x2*y2")}).variables.size(), 2);
}

TEST(Misreadings, TitlesAndDrawnFormulas) {
  expect_refused("title", {"Katsura 3\nx + y", "Result:\nx^2;", "Eq 1\nx + y", "f1:\nx + y", "cyclic-5\n -x + y",
                           "x + y\ndone\n", "My system\n+x"});
  expect_read({{"alpha\nbeta", "alpha | beta"}, {"mass\nmass^2", "mass | mass^2"}, {"x +\nmass", "mass + x"}});
  expect_refused("exponent of the line below", {"   2\n3 x - 2 x + 1\n", "x +\n   2    3\n  y  + z"});
  expect_refused("bar of a fraction", {"x\n-\n2\n"});
}

TEST(Misreadings, ALineThatBeginsWithAMinus) {
  expect_read({{"x^2 +\ny\n- z\n- 1\n\n-x", "x^2 + y - z - 1 | -x"},
               {"f = x\n- y\n+ z\ng = f\n- 1", "x - y + z | x - y + z - 1"},
               {"x + 1\n-y + 1\n", "x + 1 | -y + 1"}});
  expect_refused("continue the polynomial above", {"x + 1\n- y", "x+\ny\n-z"});
}

TEST(Misreadings, FilesThatSayMore) {
  const std::string table =
      "     I  COEFFICIENT            ORDER EXPONENTS\n     1   2.000000000000000       1   1 0\n -----\n";
  expect_read(
      {{"#Reduced Groebner basis data\n#field characteristic: 7\n#variable order:  y, x\n[8*x^1+6*y^1]:", "6*y + x"},
       {"#Groebner basis in characteristic 7\n#for variable order x\n[-x]:", "6*x"},
       {"1\n x;\n\n y;\n\nTITLE : one is spare", "x"},
       {table + "done\n", "2.0*x1"},
       {" 0.  1.000000000  10\n 2.000000000  0.  01\n -----\n", "2.0*x2 | 1.0*x1"}});
  EXPECT_ERROR(ParseError, "cut short", Text(table + "second component:\n"));
  EXPECT_ERROR(ParseError, "cut short", Text(table + "     I  COEF"));
  EXPECT_EQ(Ring<double>({"x2", "x1"}).parse(table).to_string(), "2.0*x2");
  EXPECT_EQ(Ring<double>({"a", "x1", "x2"}).parse(table).to_string(), "2.0*x1");
}

TEST(Misreadings, PolesMayCancelInASum) {
  const RingRequest cubic{.truncation = Truncation::degree(3)};
  expect_read({{"1/sin(x) - 1/x", "7/360*x^3 + 1/6*x"},
               {"1/sin(x)^2 - 1/x^2", "1/15*x^2 + 1/3"},
               {"1/(exp(x) - 1) - x^-1", "-1/720*x^3 + 1/12*x - 1/2"},
               {"(1/x + 1)^2 - 1/x^2 - 2/x", "1"},
               {"1/(1/x + 1)", "x^3 - x^2 + x"},
               {"1/x + 1/y - (x + y)/(x*y) + x", "x"}},
              cubic);
  for (const char* text : {"1/x + 1", "exp(1/x + 1)", "1/x - 1/y", "1/(1/(x - x) + 1)"})
    EXPECT_THROW(reading(text, cubic), DivisionByZero) << text;
}

template <class C>
void expect_read_back(const Map<C>& all, FileFormat format) {
  std::ostringstream out;
  write(out, all, format);
  EXPECT_TRUE(all[0].ring().parse_all(Text(out.str())) == all) << out.str();
}

TEST(Misreadings, WhateverIsPrintedReadsBack) {
  const std::vector<std::string> awkward{"x2", "x1",  "I",      "e",   "E", "i",     "j",  "xy",
                                         "Pi", "nan", "sin(1)", "sin", "f", "Title", "x2y"};
  for (std::uint64_t seed = 0; seed < scaled(600) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    if (seed % 2 == 0) random.keep_exponents_low();
    with_any_floats(random.setting(), seed, [&]<class C>(const Ring<C>& plain) {
      std::vector<std::string> names = plain.variables();
      if (seed % 4 < 2 && names.size() <= awkward.size()) {
        for (std::size_t v = 0; v < names.size(); ++v) names[v] = awkward[(seed / 4 + v) % awkward.size()];
      }
      Ring<C> ring = [&] {
        if constexpr (std::is_same_v<C, Modular>) {
          return Ring<C>(names, *plain.modulus(), plain.order());
        } else {
          return Ring<C>(names, plain.order());
        }
      }();
      const bool laurent = seed % 10 == 0 && !names.empty();
      if (laurent) ring = ring.laurent();
      Map<C> all;
      for (const std::size_t terms : {1, 12, 2}) {
        all.push_back(from_reference(ring, random.polynomial(terms)));
        if (laurent) all.back() *= pow(ring.variable(0), -3);
        if (random.one_in(2)) all.back() = -all.back();
      }
      all.push_back(ring.zero());
      expect_read_back(all, FileFormat::text);
      expect_read_back(all, FileFormat::binary);
      constexpr bool kIsComplex = std::is_same_v<C, std::complex<double>>;
      const bool fits_table = !laurent && !names.empty() &&
                              std::all_of(all.begin(), all.end(), [](const auto& f) { return f.degree() < 100; });
      if (fits_table && (kIsComplex || std::is_same_v<C, double>)) expect_read_back(all, FileFormat::ptc);
      if (fits_table && std::is_same_v<C, double>) expect_read_back(all, FileFormat::dace);
      if constexpr (kIsComplex) {
        if (names != plain.variables() || laurent || all[1].is_zero()) return;
        const Text text(all[1].to_string());
        EXPECT_EQ(text.domain(), Domain::complex);
        EXPECT_TRUE(ring.convert(ComplexRing(text.variables()).parse(text, 0)) == all[1]);
      }
    });
  }
  const auto f = ComplexRing({"I", "V"}).parse("I*V") * std::complex(1.5, -2.0);
  EXPECT_EQ(f.to_string(), "(1.5 - 2.0*sqrt(-1))*I*V");
  EXPECT_EQ(reading(f.to_string()), f.to_string());
}

template <class Base, class Exponent>
constexpr bool kHasPower = requires(Base f, Exponent e) {
  pow(f, e);
};

TEST(Misreadings, AFloatIsNoWholeExponent) {
  EXPECT_FALSE((kHasPower<Polynomial<double>, double> || kHasPower<RationalFunction<Integer>, double>));
  EXPECT_FALSE((kHasPower<Integer, float> || kHasPower<Series<Rational>, double>));
  EXPECT_TRUE((kHasPower<Polynomial<double>, unsigned> && kHasPower<Jet<double>, double>));
}

}  // namespace
}  // namespace sumset::test
