#pragma once

#include <array>
#include <string>
#include <string_view>

// A remedy has other words in each interface. The library's messages have those of C++, and the command line and the
// Python module put in their own.
namespace sumset::detail::advice {

struct Words {
  const char* cpp;
  const char* command_line;
  const char* python;
};

inline constexpr Words kLaurent{"a Laurent ring (ring.laurent())", "a Laurent ring (--laurent)",
                                "a Laurent ring (laurent=True)"};
inline constexpr Words kVariables{"name all the variables in a Ring", "name all the variables (--vars)",
                                  "name all the variables in a Ring"};
inline constexpr Words kComplex{"compute over C (Ring<std::complex<double>>)", "compute over C (--ring C)",
                                "compute over C (the domain 'C')"};
inline constexpr Words kModulus{"choose one by giving a Ring", "choose one with --ring", "choose one by giving a Ring"};
inline constexpr Words kFractions{"Ring::parse_fraction takes rational functions",
                                  "'simplify' takes rational functions", "parse_fraction takes rational functions"};
inline constexpr Words kRules{"table of rules, which parse_rules reads",
                              "table of rules, which only simplify, subs, diff and series take",
                              "table of rules, which load_rules reads"};
inline constexpr Words kConvert{"convert one with ring.convert(f)", "choose one with --ring",
                                "convert them with ring(f), where the ring has the variables of both"};
inline constexpr Words kRationals{"it needs the rationals (Ring<Rational>)", "it needs the rationals (--ring Q)",
                                  "it needs the rationals (the domain 'Q')"};

inline std::string reworded(std::string message, const char* Words::*interface) {
  for (const Words& words : {kLaurent, kVariables, kComplex, kModulus, kFractions, kRules, kConvert, kRationals}) {
    if (const std::size_t place = message.rfind(words.cpp); place != std::string::npos)
      message.replace(place, std::string_view(words.cpp).size(), words.*interface);
  }
  return message;
}

}  // namespace sumset::detail::advice
