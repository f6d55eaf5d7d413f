#include "tests/support/products.hpp"

#include <gtest/gtest.h>

#include "tests/support/flint.hpp"

namespace sumset::test {
namespace {

void expect_ran_as_asked(const Plan& ran, const Options& asked) {
  if (asked.engine == Engine::automatic) {
    EXPECT_EQ(ran.engine == Engine::automatic, ran.method == Method::none);
    return;
  }
  EXPECT_EQ(ran.engine, asked.engine);
  EXPECT_EQ(ran.device, asked.gpu == Gpu::emulate ? Device::emulated
                        : asked.gpu == Gpu::on    ? Device::cuda
                                                  : Device::cpu);
  EXPECT_TRUE(asked.merge == Merge::automatic || ran.merge == asked.merge);
  EXPECT_TRUE(asked.threads == 0 || ran.threads == asked.threads);
}

}  // namespace

std::vector<Variant> all_variants() {
  std::vector<Variant> variants{{"auto", {}}, {"heap", {.engine = Engine::heap}}};
  for (const unsigned threads : {1, 3}) {
    const std::string suffix = "_" + std::to_string(threads);
    for (const Merge merge : {Merge::heap, Merge::tree, Merge::tile, Merge::sort}) {
      variants.push_back({"trip_" + std::string(to_string(merge)) + suffix,
                          {.engine = Engine::trip, .merge = merge, .threads = threads}});
    }
    for (const Engine engine : {Engine::karatsuba, Engine::ntt, Engine::grid, Engine::deflation}) {
      variants.push_back(
          {std::string(to_string(engine)) + suffix, {.engine = engine, .threads = threads}, Shape::dense});
    }
    variants.push_back({"sdmp" + suffix, {.engine = Engine::sdmp, .threads = threads}});
  }
  variants.push_back({"trip_pinned", {.engine = Engine::trip, .threads = 3, .pinning = Pinning::core, .intervals = 7}});
  variants.push_back({"multicore_sort", {.engine = Engine::multicore_sort, .threads = 3}});
  variants.push_back({"chiplet", {.engine = Engine::chiplet}});
  variants.push_back({"chiplet_1_3_2", {.engine = Engine::chiplet, .groups = {1, 3, 2}}});
  for (const Engine engine : {Engine::gpu_tile, Engine::gpu_sort, Engine::gpu_tree}) {
    const std::string name = "gpu_" + std::string(to_string(engine).substr(4));
    variants.push_back({name + "_emulated", {.engine = engine, .gpu = Gpu::emulate}});
    variants.push_back({name + "_cuda", {.engine = engine, .gpu = Gpu::on}});
  }
  return variants;
}

std::string absence(const Options& options) {
  if ((options.gpu == Gpu::emulate || options.engine == Engine::multicore_sort) && !machine().can_emulate_gpu)
    return "this build cannot emulate a GPU";
  std::string why = options.gpu == Gpu::on ? machine().gpu_absence : "";
  if (!why.empty() && std::getenv("SUMSET_REQUIRE_GPU") != nullptr) ADD_FAILURE() << "a GPU is required: " << why;
  return why;
}

std::size_t scaled(std::size_t cases) {
  const char* effort = std::getenv("SUMSET_TEST_EFFORT");
  return effort == nullptr ? cases : static_cast<std::size_t>(static_cast<double>(cases) * std::stod(effort)) + 1;
}

void check_random_products(const Variant& variant, std::size_t cases, std::size_t most_terms) {
  const std::uint64_t first_seed = std::accumulate(variant.name.begin(), variant.name.end(), most_terms) * 1'000'000;
  for (std::uint64_t seed = first_seed; seed < first_seed + scaled(cases) && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(variant.name + ", seed " + std::to_string(seed));
    Generator random(seed, variant.shape);
    if (variant.options.engine == Engine::deflation) random.keep_exponents_low();
    const Setting& setting = random.setting();
    if (variant.shape == Shape::dense && setting.domain == Domain::real) continue;
    const Reference f = random.polynomial(most_terms);
    const bool square = random.one_in(8);
    const Reference g = square ? f : random.polynomial(most_terms);
    const Reference full = reference_product(setting, f, g);
    ASSERT_TRUE(full == flint_product(setting, f, g));
    const Truncation truncation = random.truncation(full);
    with_any_floats(setting, seed, [&](const auto& ring) {
      Plan ran;
      Options options = variant.options;
      options.report = &ran;
      const auto first = from_reference(ring, f);
      const auto product = multiply(first, square ? first : from_reference(ring, g), truncation, options);
      EXPECT_TRUE(to_reference(product) == reference_truncation(full, truncation)) << ran;
      expect_ran_as_asked(ran, options);
    });
  }
}

std::pair<Polynomial<Integer>, Polynomial<Integer>> pearce(int power) {
  const Ring<Integer> ring({"x", "y", "z", "t", "u"});
  return {pow(ring.parse("1+x+y+2*z^2+3*t^3+5*u^5"), power), pow(ring.parse("1+u+t+2*z^2+3*y^3+5*x^5"), power)};
}

std::pair<Polynomial<Integer>, Polynomial<Integer>> fateman(int power) {
  const auto f = pow(Ring<Integer>({"x", "y", "z", "t"}).parse("1+x+y+z+t"), power);
  return {f, f + 1};
}

Polynomial<Integer> scattered(std::size_t terms, std::size_t variables, std::uint64_t extent, std::uint64_t seed) {
  Generator random(seed);
  std::vector<Term<Integer>> all(terms, {1, Exponents(variables)});
  for (auto& term : all) {
    for (auto& exponent : term.exponents) exponent = static_cast<std::int64_t>(random.below(extent));
  }
  return Ring<Integer>(Setting{.variables = variables}.names()).from_terms(all);
}

}  // namespace sumset::test
