// Times maps of jets for bench/suites/maps.py, and prints rows of a table:
//
//     sumset-maps LIBRARY        composing and inverting, beside the GTPSA in that shared library
//     sumset-maps LIBRARY jets   products and sines of single jets, beside the same
//     sumset-maps                evaluating, beside DACE's compiled form if DACE was found when this was built
#include <dlfcn.h>

#include <cstdio>
#include <iostream>
#include <numeric>
#include <random>
#include <sumset/sumset.hpp>

#ifdef SUMSET_HAS_DACE
#include <dace/dace.h>
#endif

#include "bench/support/timing.hpp"

using namespace sumset;

namespace {

using Complex = std::complex<double>;
constexpr double kBudget = 0.2;

/// Dense, and near the identity.
template <class C>
std::vector<Jet<C>> random_map(int variables, int order) {
  std::vector<std::string> names(variables);
  for (int v = 0; v < variables; ++v) names[v] = "x" + std::to_string(v);
  const JetSpace space(Ring<C>(names), Truncation::degree(order));
  std::vector<Jet<C>> map = space.variables();
  const auto monomials = (pow(std::accumulate(map.begin(), map.end(), Jet<C>(1)), order) - 1).terms();
  std::mt19937_64 random(order);
  std::uniform_real_distribution<double> small(-0.1, 0.1);
  for (Jet<C>& f : map) {
    for (const Term<C>& term : monomials) {
      C value = f.coefficient(term.exponents) + small(random);
      if constexpr (std::is_same_v<C, Complex>) value.imag(small(random));
      f.set_coefficient(term.exponents, value);
    }
  }
  return map;
}

/// A map in GTPSA, through the few functions of its C interface that are needed. Its series are never freed.
template <class C>
class Gtpsa {
 public:
  using Series = void*;

  Gtpsa(void* library, const std::vector<Jet<C>>& map) : library_(library), size_(static_cast<int>(map.size())) {
    const auto order = static_cast<unsigned char>(map[0].space().order());
    void* const description = find<void*(int, unsigned char)>("mad_desc_newv")(size_, order);
    for (const Jet<C>& f : map) {
      for (auto* all : {&given_, &results_})
        all->push_back(own<Series(void*, unsigned char)>("newd")(description, order));
      for (const Term<C>& term : f.terms())
        own<void(Series, int, const unsigned char*, C, C)>("setm")(given_.back(), size_, bytes_of(term).data(), 0,
                                                                   term.coefficient);
    }
  }

  auto composer() {
    return [this, f = own<void(int, Series*, int, Series*, Series*)>("compose")] {
      f(size_, given_.data(), size_, given_.data(), results_.data());
    };
  }
  auto inverter() {
    return
        [this, f = own<void(int, Series*, int, Series*)>("minv")] { f(size_, given_.data(), size_, results_.data()); };
  }
  auto multiplier() {
    return [this, f = own<void(Series, Series, Series)>("mul")] { f(given_[0], given_[1], results_[0]); };
  }
  auto sine() {
    return [this, f = own<void(Series, Series)>("sin")] { f(given_[0], results_[0]); };
  }
  void require_result(const Jet<C>& ours) { require_result(std::vector{ours}); }
  void require_result(const std::vector<Jet<C>>& ours) {
    for (std::size_t c = 0; c < ours.size(); ++c) {
      const double tolerance = 1e-11 * ours[c].norm();
      for (const Term<C>& term : ours[c].terms()) {
        const C theirs = own<C(Series, int, const unsigned char*)>("getm")(results_[c], size_, bytes_of(term).data());
        if (!(std::abs(theirs - term.coefficient) <= tolerance))
          throw std::runtime_error("the results differ from GTPSA's");
      }
    }
  }

 private:
  static std::vector<unsigned char> bytes_of(const Term<C>& term) {
    return {term.exponents.begin(), term.exponents.end()};
  }
  template <class Function>
  Function* find(const std::string& name) {
    void* const address = dlsym(library_, name.c_str());
    if (address == nullptr) throw std::runtime_error("GTPSA has no " + name);
    return reinterpret_cast<Function*>(address);
  }
  template <class Function>
  Function* own(const char* name) {
    return find<Function>(std::string(std::is_same_v<C, double> ? "mad_tpsa_" : "mad_ctpsa_") + name);
  }

  void* library_;
  int size_;
  std::vector<Series> given_;
  std::vector<Series> results_;
};

constexpr std::array<std::pair<int, int>, 7> kShapes{{{2, 2}, {2, 10}, {4, 3}, {4, 8}, {6, 2}, {6, 4}, {6, 8}}};

template <class C, class Theirs, class Ours>
void race(Gtpsa<C>& peer, Theirs theirs, Ours ours) {
  const double peers = least_seconds(theirs, kBudget);
  peer.require_result(ours());
  const double seconds = least_seconds(ours, kBudget);
  std::printf(" %.2g | %.2g |", seconds, peers / seconds);
}

template <class C>
void race_gtpsa(void* library, int variables, int order) {
  const auto map = random_map<C>(variables, order);
  Gtpsa<C> peer(library, map);
  race(peer, peer.composer(), [&] { return compose(map, map); });
  race(peer, peer.inverter(), [&] { return invert(map); });
}

void race_single_jets(void* library, int variables, int order) {
  auto jets = random_map<double>(variables, order);
  for (Jet<double>& f : jets) f += 0.5;
  Gtpsa<double> peer(library, jets);
  race(peer, peer.multiplier(), [&] { return jets[0] * jets[1]; });
  race(peer, peer.sine(), [&] { return sin(jets[0]); });
}

void race_dace(int variables, int order) {
  constexpr std::size_t kPoints = 10'000;
  const auto map = random_map<double>(variables, order);
  const Evaluator turn(map);
  const std::size_t n = map.size();
  std::vector<double> points(kPoints * n);
  for (std::size_t k = 0; k < points.size(); ++k) points[k] = std::sin(static_cast<double>(k)) / 10;
  std::vector<double> values(points.size());
  const Options serial{.threads = 1, .gpu = Gpu::off};
  const double one =
      least_seconds([&] { turn(std::span(points).first(n), std::span(values).first(n), serial); }, kBudget);
  const double all = least_seconds([&] { turn(points, values, serial); }, kBudget) / kPoints;
  double peers = NAN;
#ifdef SUMSET_HAS_DACE
  DACE::DA::init(order, variables);
  std::vector<DACE::DA> components(n);
  for (std::size_t c = 0; c < n; ++c) {
    for (const auto& term : map[c].terms())
      components[c].setCoefficient({term.exponents.begin(), term.exponents.end()}, term.coefficient);
  }
  const DACE::compiledDA compiled(components);
  const std::vector point(points.begin(), points.begin() + variables);
  std::vector<double> result(n);
  peers = least_seconds([&] { compiled.eval(point, result); }, kBudget);
  if (!(std::abs(result[0] - values[0]) < 1e-14)) throw std::runtime_error("the values differ from DACE's");
#endif
  std::printf(" %.2g | %.2g | %.2g | %.2g |", one, peers / one, all, peers / all);
}

}  // namespace

int main(int count, char** values) try {
  void* const library = count >= 2 ? dlopen(values[1], RTLD_NOW) : nullptr;
  if (count >= 2 && library == nullptr) throw std::runtime_error(std::string("cannot load ") + values[1]);
  for (const auto& [variables, order] : kShapes) {
    std::printf("| %d | %d |", variables, order);
    if (count == 3) {
      race_single_jets(library, variables, order);
    } else if (library != nullptr) {
      race_gtpsa<double>(library, variables, order);
      race_gtpsa<Complex>(library, variables, order);
    } else {
      race_dace(variables, order);
    }
    std::puts("");
  }
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
