#include <map>

#include "gpu/engines.hpp"

namespace sumset::detail::gpu {
namespace {

/// Terms in one variable with coefficients of a whole word. The low ones pile up in the product, and the others do not.
Numerators test_factor(u64 seed) {
  constexpr u64 kTerms = 32;
  Numerators f(Layout::fitting(1, 0));
  for (u64 k = kTerms; k-- != 0;) {
    f.keys.push_back(k < kTerms / 2 ? k : (k << 24) + scramble(seed + k) % 1000);
    f.coefficients.flat.push_back(scramble(seed + kTerms + k) | 1);
  }
  return f;
}

bool multiplies_correctly(const Accelerator& device, Engine engine) {
  const PolynomialRing ring({"x"}, Order::lex, integer_arithmetic());
  const Cutoff none(ring, Truncation::none());
  const Numerators f = test_factor(0);
  const Numerators g = test_factor(1000);
  std::map<u64, Integer, std::greater<>> expected;
  for (size_t i = 0; i < f.size(); ++i) {
    for (size_t j = 0; j < g.size(); ++j)
      expected[f.keys[i] + g.keys[j]] += f.coefficients.integer(i) * g.coefficients.integer(j);
  }

  const Product product(ring, f.flat(), g.flat(), none);
  const Options options;
  Monitor monitor(options, 0);
  WorkCounter counter(monitor);
  Block block;
  const Box box = find_box(product);
  make_untested_merger({engine, device, 0, 1}, product, box, expected.size(), counter)->merge({}, block);
  const size_t limbs = product.result_limbs();
  if (block.keys.size() != expected.size() || block.sums.size() != expected.size() * limbs) return false;
  size_t index = 0;
  return std::all_of(expected.begin(), expected.end(), [&](const auto& term) {
    const size_t i = index++;
    return block.keys[i] == term.first && load_integer(&block.sums[i * limbs], limbs) == term.second;
  });
}

}  // namespace

// Lanes that start together may each run the test. That is rare, and needs no lock that a fork could leave held.
void require_trust(const Accelerator& device, Engine engine) {
  Trust* const trust = device.trust.get();
  if (trust == nullptr) return;
  const unsigned bit = 1U << static_cast<unsigned>(engine);
  if (!trust->failed && (trust->passed & bit) == 0) {
    if (multiplies_correctly(device, engine)) {
      trust->passed |= bit;
    } else {
      trust->failed = true;
    }
  }
  if (trust->failed)
    throw DeviceError("the GPU '" + device.description.name + "' gave a wrong result in its self-test");
}

}  // namespace sumset::detail::gpu
