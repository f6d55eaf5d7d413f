#include <map>

#include "algebra/fractions/fraction.hpp"

namespace sumset::detail {
namespace {

/// Adds a few fractions whose atoms are all irreducible. Those with the nearest denominators go together first, and
/// nothing is cancelled before the end.
class NearestFirst {
 public:
  NearestFirst(const Fractions& fractions, std::vector<Fraction>& summands) : k_(fractions) {
    for (const Fraction& f : summands) {
      for (const AtomPower& power : f.denominator) index_(power.atom);
    }
    for (const AtomPointer& atom : index_.atoms)
      weights_.push_back(static_cast<double>(bit_length(atom->terms.size() - 1)) + 0.1);
    for (Fraction& f : summands) {
      Part& part = parts_.emplace_back(Part{std::move(f.numerator), std::vector<u64>(weights_.size())});
      for (const auto& [atom, exponent] : f.denominator) part.exponents[index_(atom)] = exponent;
    }
  }

  Fraction run() {
    // An atom cannot cancel if just one summand has its highest power.
    std::vector<std::pair<u64, size_t>> highest(weights_.size());
    for (const Part& part : parts_) {
      for (size_t a = 0; a < highest.size(); ++a) {
        if (part.exponents[a] > highest[a].first) highest[a] = {part.exponents[a], 0};
        highest[a].second += part.exponents[a] == highest[a].first;
      }
    }
    while (parts_.size() > 1) join_nearest();
    Fraction sum{std::move(parts_[0].numerator)};
    for (size_t a = 0; a < highest.size() && !sum.numerator.empty(); ++a) {
      const AtomPower power{index_.atoms[a], highest[a].first};
      highest[a].second > 1 ? cancel_power(k_, sum.numerator, power, sum.denominator)
                            : sum.denominator.push_back(power);
    }
    return sum;
  }

 private:
  struct Part {
    Value numerator;
    std::vector<u64> exponents;
  };

  /// About the work of bringing both over one denominator.
  [[nodiscard]] double distance(const Part& f, const Part& g) const {
    std::array<double, 2> lacking{};
    for (size_t a = 0; a < weights_.size(); ++a) {
      const auto [least, most] = std::minmax(f.exponents[a], g.exponents[a]);
      lacking[f.exponents[a] == most] += static_cast<double>(most - least) * weights_[a];
    }
    const auto work = [](double degree, const Part& part) {
      return degree * (1 + degree) * static_cast<double>(part.numerator.size() + 4);
    };
    return work(lacking[0], f) + work(lacking[1], g);
  }

  void join_nearest() {
    poll_stop();
    std::pair<size_t, size_t> best{0, 1};
    double least = HUGE_VAL;
    for (size_t j = 1; j < parts_.size() && least != 0 && parts_.size() > 2; ++j) {
      for (size_t i = 0; i < j; ++i) {
        if (const double own = distance(parts_[i], parts_[j]); own < least)
          std::tie(least, best) = std::pair(own, std::pair(i, j));
      }
    }
    Part& f = parts_[best.first];
    Part& g = parts_[best.second];
    std::array<Denominator, 2> lacking;
    for (size_t a = 0; a < weights_.size(); ++a) {
      const u64 most = std::max(f.exponents[a], g.exponents[a]);
      if (f.exponents[a] != g.exponents[a])
        lacking[f.exponents[a] == most].push_back({index_.atoms[a], most - std::min(f.exponents[a], g.exponents[a])});
      f.exponents[a] = most;
    }
    const auto expanded = [&](Part& part, const Denominator& powers) {
      return powers.empty() ? std::move(part.numerator) : k_.product(part.numerator, multiply_out(k_, powers));
    };
    f.numerator = add_terms(k_.ring, expanded(f, lacking[0]), expanded(g, lacking[1]), &k_.call.execution);
    std::swap(g, parts_.back());
    parts_.pop_back();
  }

  const Fractions& k_;
  AtomIndex index_;
  std::vector<double> weights_;
  std::vector<Part> parts_;
};

}  // namespace

Fraction Fractions::sum(std::vector<Fraction> summands) const {
  constexpr size_t kFew = 16;
  std::erase_if(summands, [](const Fraction& f) { return f.numerator.empty(); });
  if (summands.empty()) return {zero_terms(ring)};
  const auto add_two = [&](const Fraction& f, const Fraction& g) { return add(f, g); };
  if (summands.size() <= 2) return in_pairs(summands, add_two);
  const auto is_factored = [](const Fraction& f) {
    return std::ranges::all_of(f.denominator, [](const AtomPower& power) { return power.atom->is_irreducible; });
  };
  if (summands.size() <= kFew && std::ranges::all_of(summands, is_factored)) return NearestFirst(*this, summands).run();
  // Those with equal denominators go first. The groups keep the order of the text, where neighbours mostly share
  // factors.
  std::map<u64, size_t> places;
  std::vector<std::vector<Fraction>> groups;
  for (Fraction& f : summands) {
    u64 digest = 0;
    for (const auto& [atom, exponent] : f.denominator) digest += scramble(atom->digest + exponent);
    const size_t place = places.try_emplace(digest, groups.size()).first->second;
    (place == groups.size() ? groups.emplace_back() : groups[place]).push_back(std::move(f));
  }
  summands.clear();
  for (std::vector<Fraction>& group : groups) summands.push_back(in_pairs(group, add_two));
  return in_pairs(summands, add_two);
}

Fraction Fractions::dot(std::span<const FractionPair> pairs) const {
  std::vector<Fraction> summands;
  std::array<std::vector<const Value*>, 2> polynomials;
  for (const auto& [f, g] : pairs) {
    if (f->denominator.empty() && g->denominator.empty()) {
      polynomials[0].push_back(&f->numerator);
      polynomials[1].push_back(&g->numerator);
    } else {
      summands.push_back(multiply(*f, *g));
    }
  }
  if (!polynomials[0].empty()) summands.push_back({dot_terms(call, polynomials[0], polynomials[1])});
  return sum(std::move(summands));
}

}  // namespace sumset::detail
