#include "gpu/check/checks.hpp"
#include "common/product/cuts.hpp"
#include "tests/support/gpu_products.hpp"

// The checks of what `auto` takes from a device.
namespace sumset::test {
namespace {

/// Calls `body(f, g, h, truncation)` with random nonzero flat polynomials of exact rings, which the truncation keeps.
template <class Body>
void for_random_factors(size_t cases, Body body) {
  for (u64 seed = 0; seed < cases && !testing::Test::HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Setting& setting = random.setting();
    if (setting.domain == Domain::real) continue;
    const std::array parts{random.polynomial(30), random.polynomial(30), random.polynomial(5)};
    const Truncation truncation = random.truncation(reference_product(setting, parts[0], parts[1]));
    with_ring(setting, [&](const auto& ring) {
      const auto kept = [&](size_t k) { return truncate(from_reference(ring, parts[k]), truncation); };
      const std::array all{kept(0), kept(1), kept(2)};
      const auto suits = [](const auto& f) { return !f.is_zero() && Access::terms(f).is_flat(); };
      if (std::all_of(all.begin(), all.end(), suits)) body(all[0], all[1], all[2], truncation);
    });
  }
}

/// The terms, spoilt in each of the ways that a device might.
std::vector<Numerators> spoilt(const Numerators& right) {
  std::vector<Numerators> all;
  const size_t size = right.size();
  if (size == 0) return all;
  const auto copy = [&]() -> Numerators& { return all.emplace_back(slice_terms(right, 0, size)); };
  all.push_back(slice_terms(right, 1, size));
  copy().coefficients.flat[size / 2 * right.coefficients.limbs] ^= 1;
  copy().keys[right.layout.words - 1] += u64{1} << right.layout.shift_of(0);
  copy().push_back(right, size - 1);
  if (size > 1) {
    Numerators& swapped = all.emplace_back(slice_terms(right, 1, size));
    swapped.push_back(right, 0);  // the same value, in the wrong order
  }
  std::erase_if(all, [](const Numerators& f) { return !f.is_flat(); });
  return all;
}

TEST(GpuChecks, PassEachIntervalThatIsRightAndNoOther) {
  size_t truncated = 0;
  size_t extended = 0;
  for_random_factors(scaled(250), [&](const auto& f, const auto& g, const auto&, const Truncation& truncation) {
    const Prepared both(f, g, truncation);
    const Product& product = both.product;
    if (!gpu::ProductCheck::grades_for(product) || product.matrix().count() == 0 || product.layout().fields == 0)
      return;
    truncated += product.matrix().truncated();
    extended += gpu::RandomPoint::cost_factor(product.arithmetic()) > 1;
    const gpu::ProductCheck check(product);
    const Numerators all = run_product(product, TestCall({.gpu = Gpu::off}));
    const Cuts cuts(product.matrix(), 3);
    for (size_t k = 0, begin = 0; k < cuts.size(); ++k) {
      const size_t end = cuts[k].lower != nullptr ? first_below(all, begin, all.size(), cuts[k].lower) : all.size();
      EXPECT_TRUE(check.passes(cuts[k], all.flat().slice(begin, end)));
      for (const Numerators& wrong : spoilt(slice_terms(all, std::exchange(begin, end), end)))
        EXPECT_FALSE(check.passes(cuts[k], wrong.flat()));
    }
  });
  EXPECT_GT(truncated, 0);
  EXPECT_GT(extended, 0);
}

TEST(GpuChecks, PassAChainThatIsRightAndNoOther) {
  size_t checked = 0;
  for_random_factors(scaled(150), [&](const auto& f, const auto& g, const auto& h, const Truncation& truncation) {
    const Cutoff cutoff(Access::context(f), truncation);
    if (!gpu::ChainCheck::exists_for(cutoff) || Access::terms(f).denominator() * Access::terms(h).denominator() != 1 ||
        Access::terms(g).denominator() != 1 || f.ring().variables().empty())
      return;
    gpu::ChainCheck check(cutoff, Access::terms(h).flat());
    check.square();
    check.set_factor(Access::terms(f).flat());
    check.multiply();
    const auto right = product(std::vector{h, h, f}, truncation);
    if (!Access::terms(right).is_flat()) return;
    EXPECT_TRUE(check.passes(Access::terms(right).flat()));
    for (const Numerators& wrong : spoilt(Access::terms(right))) EXPECT_FALSE(check.passes(wrong.flat()));
    ++checked;
  });
  EXPECT_GT(checked, 0);
}

TEST(GpuChecks, PassLongProductsInEveryWidthAndOrder) {
  const auto expect_checked = [](const auto& ring, const Integer& scale) {
    const auto f = ring.convert(pearce(6).first * -scale);
    const auto g = ring.convert(pearce(6).second - pearce(5).second * 9);
    const Prepared both(f, g);
    const gpu::ProductCheck check(both.product);
    const Numerators all = run_product(both.product, TestCall({.gpu = Gpu::off}));
    EXPECT_TRUE(check.passes({}, all.flat()));
    for (const Numerators& wrong : spoilt(all)) EXPECT_FALSE(check.passes({}, wrong.flat()));
  };
  const std::vector<std::string> names = pearce(1).first.ring().variables();
  for (const int bits : {0, 40, 200}) expect_checked(Ring<Integer>(names, Order::degrevlex), pow(Integer(2), bits));
  for (const u64 prime : {u64{32003}, u64{998244353}, ~u64{0} - 58})
    expect_checked(Ring<Modular>(names, Modulus{prime}), pow(Integer(3), 100));
}

TEST(GpuChecks, SeeErrorsThatVanishAtEveryPointOfASmallField) {
  const auto f = Ring<Modular>({"x", "y"}, Modulus{2}).parse("x + y + 1");
  const Prepared square(f, f);
  EXPECT_FALSE(gpu::ProductCheck(square.product).passes({}, Access::terms(f).flat()));
}

TEST(GpuChecks, SeeATermThatShouldHaveBeenDropped) {
  const auto f = fateman(2).first;
  const Truncation ideal = Truncation::ideal({{3, 1, 0, 0}});
  const Prepared square(f, f, ideal);
  EXPECT_FALSE(gpu::ProductCheck(square.product).passes({}, Access::terms(f * f).flat()));
}

/// A device that passes its self-test, and then gets one coefficient wrong in one launch.
class FaultyGpu : public EmulatedGpu {
 protected:
  Platform spoiling(size_t launch) {
    watch.after_windows = [launch](gpu::WindowPlan& plan, size_t number) {
      if (number == launch) plan.out.coefficients[plan.chunks[0].begin * plan.operands.result_limbs] += 2;
    };
    return with_ideal_device(device = watched(watch));
  }

  Watch watch;
  gpu::Accelerator device;
  Plan ran;
  const Options unasked{.threads = 1, .report = &ran};
};

TEST_F(FaultyGpu, TheHostStartsOver) {
  const auto [f, g] = pearce(6);
  for (const Truncation& kept : {Truncation::none(), Truncation::degree(40), Truncation::ideal({{9, 2, 0, 0, 0}})}) {
    const Prepared both(f, g, kept);
    const auto expected = multiply(f, g, kept);
    for (const bool spoils : {false, true}) {
      const Platform platform = spoiling(spoils ? watch.batches.size() : ~size_t{0});
      EXPECT_TRUE(equal_numerators(run_product(both.product, TestCall(unasked, platform)), Access::terms(expected)));
      EXPECT_EQ(ran.device, spoils ? Device::cpu : Device::cuda);
      EXPECT_EQ(device->failure(), spoils ? "it gave a wrong product" : "");
    }
  }
}

TEST_F(FaultyGpu, NoWrongTermIsStreamedOut) {
  const GpuCase large(pearce(6));
  const auto streamed = large.plan(unasked, spoiling(2));
  streamed->plan.intervals = 5;
  EXPECT_TRUE(large.streams_right(*streamed, TestCall(unasked)));
  EXPECT_EQ(watch.batches.size(), 3);
}

TEST_F(FaultyGpu, AWrongPartialProductIsNoticed) {
  const Polynomial<Integer> f = pearce(5).first;
  const Polynomial<Integer> g = pearce(5).second;
  const auto h = f.ring().parse("1 + x + u");
  for (const Truncation& kept : {Truncation::none(), Truncation::degree(45)}) {
    EXPECT_TRUE(equal_numerators(chain_on<Integer>(spoiling(~size_t{0}), unasked, f, {g, h}, kept),
                                 Access::terms(truncate(f * g * h, kept))));
    EXPECT_ERROR(gpu::DeviceError, "wrong product",
                 chain_on<Integer>(spoiling(watch.batches.size()), unasked, f, {g, h}, kept));
  }
}

TEST_F(FaultyGpu, AListThatPointsOutsideTheOutputIsNotFollowed) {
  const GpuCase large(pearce(5));
  const Platform platform = spoiling(0);
  watch.after_windows = [](gpu::WindowPlan& plan, size_t) { plan.chunks[0].begin = ~u64{0} - 5; };
  EXPECT_TRUE(large.comes_right(unasked, platform));
  EXPECT_EQ(ran.device, Device::cpu);
}

TEST_F(FaultyGpu, WhatCannotBeCheckedStaysOnTheHost) {
  const Polynomial<Integer> f = pearce(6).first;
  const Polynomial<Integer> g = pearce(6).second;
  const auto device_for = [&](const auto& ring, const Truncation& kept) {
    const auto a = ring.convert(f);
    const auto b = ring.convert(g);
    return choose_candidate(Prepared(a, b, kept).product, TestCall(unasked, spoiling(0)))->plan.device;
  };
  const auto& names = f.ring().variables();
  EXPECT_EQ(device_for(Ring<Modular>(names, Modulus{32003}), Truncation::none()), Device::cuda);
  EXPECT_EQ(device_for(Ring<Modular>(names, Modulus{1 << 30}), Truncation::none()), Device::cpu);
  EXPECT_EQ(device_for(f.ring(), Truncation::degree(4000, {101, 102, 103, 104, 105})), Device::cpu);
}

}  // namespace
}  // namespace sumset::test
