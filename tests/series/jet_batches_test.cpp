#include <thread>

#include "api/batch_access.hpp"
#include "tests/support/batches.hpp"
#include "tests/support/calls.hpp"
#include "tests/support/devices.hpp"

namespace sumset::test {
namespace {

using RealJet = Jet<double>;

class JetBatches : public OnEachDevice {
 protected:
  /// The same jets, singly and as a batch.
  struct Both {
    std::vector<RealJet> singly;
    JetBatch batch;
  };

  /// With constant terms in a range, and terms up to a degree.
  static Both draw(const JetSpace<double>& space, std::size_t members, double low, double high, std::uint64_t seed,
                   std::int64_t greatest = 99) {
    const auto exponents = space.exponents();
    std::vector<double> all = uniform_numbers(members * exponents.size(), -0.3, 0.3, seed);
    const std::vector<double> constants = uniform_numbers(members, low, high, seed + 1);
    Both both;
    for (std::size_t m = 0; m < members; ++m) {
      all[m * exponents.size()] = constants[m];
      RealJet f = space.constant(0);
      for (std::size_t k = exponents.size(); k-- != 0;) f.set_coefficient(exponents[k], all[m * exponents.size() + k]);
      both.singly.push_back(f.truncate(greatest));
    }
    both.batch = JetBatch(space, {all.data(), members, exponents.size()}, options()).truncate(greatest);
    return both;
  }

  template <class Member>
  static void expect_members(const JetBatch& batch, Member member, const std::string& what) {
    EXPECT_EQ(batch.device(), device());
    const Array<double> found = batch.copy_to_host();
    const auto exponents = batch.space().exponents();
    for (std::size_t m = 0; m < batch.size(); m += 1 + m / 64) {
      const RealJet expected = member(m);
      for (std::size_t k = 0; k < exponents.size(); ++k) {
        ASSERT_NEAR(found(m, k), expected.coefficient(exponents[k]), 1e-11 * expected.norm())
            << what << ", member " << m << ", monomial " << k << " of " << exponents.size();
      }
    }
  }
};

#define EXPECT_AS_SINGLE_JETS(f, g, ...)                                                                              \
  {                                                                                                                   \
    const auto formula = [&]([[maybe_unused]] const auto& x, [[maybe_unused]] const auto& y) { return __VA_ARGS__; }; \
    expect_members(                                                                                                   \
        formula((f).batch, (g).batch), [&](std::size_t m) { return formula((f).singly[m], (g).singly[m]); },          \
        #__VA_ARGS__);                                                                                                \
  }

TEST_P(JetBatches, DoArithmeticAsSingleJetsDo) {
  for (std::uint64_t seed = 0; seed < scaled(device() == Device::cpu ? 40 : 5); ++seed) {
    SCOPED_TRACE(seed);
    RandomJets random(seed, 120);
    const JetSpace space(Ring<double>(random.names), random.truncation);
    const std::size_t members = 1 + random.below(device() == Device::cpu ? 70 : 20);
    const Both f = draw(space, members, -2, 2, seed, static_cast<std::int64_t>(random.below(7)));
    const Both g = draw(space, members, 0.5, 2, seed + 100, static_cast<std::int64_t>(random.below(7)));
    const RealJet common = space.jet(random.polynomial(space));
    const std::size_t v = random.below(random.names.size());
    EXPECT_AS_SINGLE_JETS(f, g, (x + y) * (x - 3 * y) - (2 - x) / 7);
    EXPECT_AS_SINGLE_JETS(f, g, x * y + x * x + x.truncate(1) * x);
    EXPECT_AS_SINGLE_JETS(f, g, x / y + 2 / y + pow(y, -2) + pow(x, 5) + pow(x, 0));
    EXPECT_AS_SINGLE_JETS(f, g, common * x - (common + y) + common / y);
    EXPECT_AS_SINGLE_JETS(f, g, derivative(x, v) + 3 * integral(y, v) + x.homogeneous_part(2));
    EXPECT_AS_SINGLE_JETS(f, g, taylor(x, {1, -2, 0, 0.5}) + abs(x) + hypot(x, y));
  }
}

TEST_P(JetBatches, HaveEveryFunctionOfTheTable) {
  for (const auto& [variables, order] : {std::pair{2, 4}, {3, 1}, {1, 0}}) {
    const JetSpace<double> space = real_space(variables, order);
    const Both inside = draw(space, 35, 0.2, 0.8, 1);
    const Both above = draw(space, 35, 1.5, 3, 2, 1);
    const Both any = draw(space, 35, -2, 2, 3);
    const Both other = draw(space, 35, -2, 2, 5);
#define SUMSET_CHECK(name, description)                                                     \
  {                                                                                         \
    const Both& f = detail::Elementary::name == detail::Elementary::acosh ? above : inside; \
    EXPECT_AS_SINGLE_JETS(f, f, name(x));                                                   \
  }
    SUMSET_FOR_EACH_ELEMENTARY(SUMSET_CHECK)
#undef SUMSET_CHECK
    EXPECT_AS_SINGLE_JETS(any, other, sinc(5 * x) + cos_sqrt(60 * y) + sinc_sqrt(x));
    EXPECT_AS_SINGLE_JETS(any, other, besselj(-3, 4 * x) + besselj(0, y) + besseli(2, y));
    EXPECT_AS_SINGLE_JETS(any, other, atan2(x, y));
    EXPECT_AS_SINGLE_JETS(any, above, sincos(x).first - 2 * sincos(x).second + pow(y, x) + pow(2.5, x));
    EXPECT_AS_SINGLE_JETS(inside, above, pow(x, -1.5) + pow(y, 2.5) + pow(y, 0.3) + pow(y, 4.5));
    EXPECT_AS_SINGLE_JETS(above, above, pow(-x, Rational(1, 3)) + pow(-x, Rational(-2, 5)) + cbrt(-x));
  }
}

TEST_P(JetBatches, KeepHugeAndTinyMembersInRange) {
  const JetSpace<double> space = real_space(2, 3);
  Both f = draw(space, 5, 1, 2, 1);
  const std::vector<double> sizes{1e-250, 1e-70, 1, 1e70, 1e250};
  f.batch *= f.batch.constants({sizes.data(), sizes.size()});
  for (std::size_t m = 0; m < sizes.size(); ++m) f.singly[m] *= sizes[m];
  EXPECT_AS_SINGLE_JETS(f, f, log(x));
  EXPECT_AS_SINGLE_JETS(f, f, 1 / x);
  EXPECT_AS_SINGLE_JETS(f, f, pow(x, -0.7));
  EXPECT_AS_SINGLE_JETS(f, f, atan(x) + tanh(x) + erf(x));
  EXPECT_AS_SINGLE_JETS(f, f, asinh(x));
  EXPECT_AS_SINGLE_JETS(f, f, hypot(x, 2 * x));
  EXPECT_AS_SINGLE_JETS(f, f, atan2(x, -x * 3));
}

TEST_P(JetBatches, ComposeAndEvaluate) {
  const JetSpace<double> outer = real_space(2, 4);
  const JetSpace inner(Ring<double>({"a", "b", "c"}), Truncation::degree(2));
  const Both f = draw(outer, 19, -1, 1, 1);
  for (const double size : {0.0, 1.0}) {
    const Both u = draw(inner, 19, -size, size, 2);
    const Both v = draw(inner, 19, -size, size, 4, 1);
    const std::vector<JetBatch> map{u.batch, v.batch};
    const auto single = [&](std::size_t m) { return std::vector{u.singly[m], v.singly[m]}; };
    expect_members(
        compose(std::vector{f.batch}, map)[0], [&](std::size_t m) { return compose(f.singly[m], single(m)); }, "both");
    expect_members(
        compose(std::vector{f.singly[0]}, map)[0], [&](std::size_t m) { return compose(f.singly[0], single(m)); },
        "inner");
    expect_members(
        compose(std::vector{f.batch}, single(0))[0], [&](std::size_t m) { return compose(f.singly[m], single(0)); },
        "outer");
  }
  const std::vector<double> points = uniform_numbers(38, -1, 1);
  const std::vector<double> at_one = evaluate(f.batch, {0.5, -0.25});
  const std::vector<double> at_own = evaluate_rows(f.batch, {points.data(), 19, 2});
  for (std::size_t m = 0; m < 19; ++m) {
    EXPECT_NEAR(at_one[m], evaluate(f.singly[m], {0.5, -0.25}), 1e-14);
    EXPECT_NEAR(at_own[m], evaluate(f.singly[m], {points[2 * m], points[2 * m + 1]}), 1e-14);
    EXPECT_EQ(f.batch.coefficient({1, 2})[m], f.singly[m].coefficient({1, 2}));
    EXPECT_EQ(f.batch[m], f.singly[m]);
  }
  EXPECT_EQ(f.batch.coefficient({9, 9}), std::vector<double>(19));
  EXPECT_ERROR(InputError, "2 variables", evaluate(f.batch, {1}));
}

/// As it would be written for doubles.
template <class T>
std::array<T, 4> leapfrog(std::array<T, 4> state, int steps) {
  using std::pow;
  auto& [x, y, u, v] = state;
  T time = 0;
  for (int k = 0; k < steps; ++k) {
    const T pull = -0.01 * pow(x * x + y * y, -1.5);
    time += 0.01;
    u += pull * x, v += pull * y + 1e-3 * time;
    x += 0.01 * u, y += 0.01 * v;
  }
  return state;
}

TEST_P(JetBatches, RunGenericCodeOverManyPrograms) {
  const JetSpace<double> space = real_space(2, 2);
  const std::size_t members = filling(device() == Device::cpu ? 3001 : 45);
  const std::vector<double> points = uniform_numbers(2 * members, 0.9, 1.1);
  Plan ran;
  Options reporting = options();
  reporting.report = &ran;
  const auto starts = JetBatch::variables(space, {points.data(), members, 2}, reporting);
  EXPECT_EQ(ran.method, Method::batch);
  EXPECT_EQ(ran.device, device());
  const auto ends = leapfrog<JetBatch>({starts[0], 0, 0, starts[1]}, 25);
  for (std::size_t c = 0; c < 4; ++c) {
    expect_members(
        ends[c],
        [&](std::size_t m) {
          return leapfrog<RealJet>({points[2 * m] + space.variable(0), 0, 0, points[2 * m + 1] + space.variable(1)},
                                   25)[c];
        },
        "an orbit");
  }
}

TEST_P(JetBatches, TakeJetsTooLargeForSharedMemory) {
  const JetSpace<double> space = real_space(device() == Device::cuda ? 90 : 40, 2);
  const std::vector<double> points = uniform_numbers(19 * space.ring().variables().size(), 0, 0.01);
  const auto all = JetBatch::variables(space, {points.data(), 19, space.ring().variables().size()}, options());
  const JetBatch sum = std::accumulate(all.begin(), all.end(), JetBatch());
  const JetBatch found = sin(sum * all[3]);
  EXPECT_LT((found[18] - sin(sum[18] * all[3][18])).norm(), 1e-14);
}

TEST_P(JetBatches, NameTheFirstMemberWithoutAResult) {
  std::vector<double> points(70, 1);
  points[37] = points[66] = -1;
  points[50] = 0;
  const JetBatch x = JetBatch::variables(real_space(1, 2), {points.data(), 70}, options())[0];
  const JetBatch late = exp(log(x) + 1);
  EXPECT_ERROR(MathError, "log has no power series at the constant term of member 37", late[0]);
  EXPECT_ERROR(MathError, "member 37", late.copy_to_host());
  EXPECT_ERROR(MathError, "member 37", pow(x, 0.5).constant());
  EXPECT_ERROR(MathError, "sqrt has no power series at the constant term of member 50", sqrt(abs(x)).constant());
  EXPECT_ERROR(MathError, "asin has no power series at the constant term of member 0", asin(x).constant());
  EXPECT_ERROR(MathError, "atan2 has no power series at the constant term of member 50", atan2(x, x).constant());
  EXPECT_ERROR(MathError, "member 37", exp(-1000 * x).constant());
  EXPECT_ERROR(DivisionByZero, "member 50", (1 / x).constant());
  EXPECT_ERROR(DivisionByZero, "member 50", (x / x.constants({points.data(), 70})).constant());
  EXPECT_THROW(x / 0, DivisionByZero);
  EXPECT_EQ((x + 1).constant()[37], 0);
}

TEST_P(JetBatches, RefuseWhatDoesNotMatchOrFit) {
  const JetSpace<double> space = real_space(2, 6);
  std::vector<double> points(2000, 1);
  const auto at = [&](const JetSpace<double>& in, std::size_t rows, const Options& given) {
    return JetBatch::variables(in, {points.data(), rows, 2}, given)[0];
  };
  const JetBatch x = at(space, 10, options());
  EXPECT_ERROR(InputError, "10 members", x + at(space, 11, options()));
  EXPECT_ERROR(InputError, "different spaces", x * at(real_space(2, 5), 10, options()));
  EXPECT_ERROR(InputError, "different spaces", x * real_space(2, 5).variable(0));
  EXPECT_ERROR(InputError, "9 rows", x.constants({points.data(), 9}));
  EXPECT_ERROR(InputError, "no member 10", x[10]);
  EXPECT_THROW(x * NAN, InputError);
  EXPECT_THROW(x + HUGE_VAL, InputError);
  EXPECT_THROW((void)JetBatch::variables(space, {points.data(), 10, 3}, options()), InputError);
  EXPECT_ERROR(InputError, "28 coefficients", JetBatch(space, {points.data(), 10, 27}, options()));
  if (device() != Device::cpu) {
    EXPECT_ERROR(InputError, "different devices", x + at(space, 10, {.gpu = Gpu::off}));
  }
  Options tight = options();
  (device() == Device::cpu ? tight.memory : tight.gpu_memory) = 100'000;
  EXPECT_ERROR(ResourceError, "one such batch", at(space, 1000, tight));
  EXPECT_EQ(sin(at(space, 0, options())).copy_to_host().rows, 0);
  EXPECT_EQ((x + at(space, 10, options())).constant(), std::vector<double>(10, 2));
  points[14] = NAN;
  EXPECT_ERROR(InputError, "not finite for member 7", at(space, 10, options()));
}

TEST_P(JetBatches, ShareTheirMemoryAndTakeItBackIn) {
  const JetSpace<double> space = real_space(1, 2);
  const std::vector<double> points = uniform_numbers(33, 1, 2);
  Array<const double> shared;
  {
    const JetBatch x = JetBatch::variables(space, {points.data(), 33}, options())[0];
    shared = x.coefficients();
    EXPECT_EQ(x.coefficients().data, shared.data);
  }
  EXPECT_EQ(shared.device, device());
  // An array on a device needs no option to choose it.
  const JetBatch again(space, shared, {.gpu = device() == Device::cpu ? Gpu::off : Gpu::automatic});
  EXPECT_EQ(again.device(), device());
  EXPECT_EQ(again[32], points[32] + space.variable(0));
  if (device() == Device::cpu) return;
  EXPECT_ERROR(InputError, "allow none", JetBatch(space, shared, {.gpu = Gpu::off}));
  shared.ordinal = 99;
  EXPECT_ERROR(InputError, "GPU 99", JetBatch(space, shared, options()));
  if (device() == Device::cuda) {
    EXPECT_ERROR(InputError, "not in the memory",
                 JetBatch(space, {.data = points.data(), .rows = 11, .columns = 3, .device = Device::cuda}, options()));
  }
}

TEST_P(JetBatches, ObeyAStopAndServeSeveralThreads) {
  std::stop_source stop;
  Options stoppable = options();
  stoppable.stop = stop.get_token();
  const std::vector<double> points = uniform_numbers(40, 1, 2);
  const JetBatch x = JetBatch::variables(real_space(1, 3), {points.data(), 40}, stoppable)[0];
  const JetBatch waiting = log(x * x);
  std::array<std::vector<double>, 3> found;
  {
    std::array<std::jthread, 3> threads;
    for (std::size_t k = 0; k < 3; ++k)
      threads[k] = std::jthread([&, k] { found[k] = (waiting + x).coefficient({2}); });
  }
  for (const auto& own : found) EXPECT_NEAR(own[39], -1 / (points[39] * points[39]), 1e-14);
  stop.request_stop();
  EXPECT_THROW((void)(x * x).constant(), Cancelled);
}

INSTANTIATE_TEST_SUITE_P(All, JetBatches, testing::ValuesIn(each_device()), testing::PrintToStringParamName());

using BatchesOnGpus = EmulatedGpu;

JetBatch first_variable_on(const Platform& platform, std::size_t members, std::int64_t order, const Options& options) {
  const JetSpace<double> space = real_space(4, order);
  const TestCall call(options, platform);
  const auto setting = std::make_shared<const BatchSetting>(space, members, nullptr, options, call);
  return BatchAccess::wrap(setting, BatchAccess::operand(setting, space.variable(0) + 1, call));
}

TEST_F(BatchesOnGpus, FuseOperationsAndFreeTheirMemory) {
  Watch watch;
  {
    const Platform platform = with_devices({watched(watch)});
    JetBatch x = first_variable_on(platform, 50, 1, {.gpu = Gpu::on, .gpu_memory = 1 << 20});
    for (int k = 0; k < 30; ++k) x = sin(x * x + 1) / 3;
    EXPECT_EQ(watch.launches, 0);
    const int copies = watch.copies;
    (void)x.coefficients();
    EXPECT_EQ(watch.launches, 1);
    EXPECT_EQ(watch.copies, copies + 2);  // the program, and whether a member has failed
    std::vector<Array<const double>> held;
    EXPECT_ERROR(ResourceError, "a batch needs", [&] {
      while (held.size() < 1000) held.push_back((x + 1).coefficients());
    }());
    held.clear();
    EXPECT_EQ((x - x).constant(), std::vector<double>(50));
  }
  EXPECT_EQ(watch.held, 0);
}

TEST_F(BatchesOnGpus, GoThereUnaskedOnlyIfLargeAndTheDevicePassesItsTest) {
  Watch watch;
  watch.needs_self_test = true;
  const Options unasked{.threads = 1, .gpu = Gpu::automatic};
  const Platform platform = with_devices({watched(watch, 100)});
  EXPECT_EQ(first_variable_on(platform, 10, 4, unasked).device(), Device::cpu);
  EXPECT_EQ(watch.launches, 0);
  EXPECT_EQ(first_variable_on(platform, 100'000, 4, unasked).device(), Device::cuda);
  EXPECT_GT(watch.launches, 0);
  EXPECT_EQ(first_variable_on(platform, 100'000, 4, {.gpu = Gpu::automatic, .gpu_memory = 1 << 26}).device(),
            Device::cpu);

  Watch failing;
  failing.needs_self_test = true;
  failing.failing_launch = 0;
  const Platform broken = with_devices({watched(failing, 100)});
  EXPECT_EQ(first_variable_on(broken, 100'000, 4, unasked).device(), Device::cpu);
  EXPECT_ERROR(ResourceError, "has failed", first_variable_on(broken, 100'000, 4, {.gpu = Gpu::on}));
}

}  // namespace
}  // namespace sumset::test
