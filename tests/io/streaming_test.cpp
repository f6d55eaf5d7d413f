#include <gtest/gtest.h>

#include <fstream>
#include <sstream>

#include "cluster/seams.hpp"
#include "common/product/shares.hpp"
#include "io/binary/binary.hpp"
#include "tests/support/prepared.hpp"
#include "tests/support/products.hpp"

namespace sumset::test {
namespace {

template <class C>
std::string bytes_of(const std::vector<Polynomial<C>>& polynomials, FileFormat format = FileFormat::binary) {
  std::ostringstream out;
  write(out, polynomials, format);
  return out.str();
}

TEST(Streaming, SharesAndBlocksMakeUpTheProduct) {
  for (std::uint64_t seed = 0; seed < scaled(150) && !HasFailure(); ++seed) {
    SCOPED_TRACE(seed);
    Generator random(seed);
    const Reference f = random.polynomial(90);
    const Reference g = random.one_in(8) ? f : random.polynomial(90);
    const Reference full = reference_product(random.setting(), f, g);
    const Truncation truncation = random.truncation(full);
    const std::size_t count = random.pick<std::size_t>({1, 2, 5});
    const Options options{.merge = random.pick({Merge::automatic, Merge::heap, Merge::tree, Merge::tile, Merge::sort}),
                          .threads = 3};
    with_any_floats(random.setting(), seed, [&](const auto& ring) {
      const auto a = from_reference(ring, f);
      const auto b = from_reference(ring, g);
      const auto expected = from_reference(ring, reference_truncation(full, truncation));
      auto due = expected.begin();
      auto sum = ring.zero();
      for (std::size_t index = 0; index < count; ++index) {
        sum += multiply_share(a, b, {index, count}, truncation, options);
        const auto receive = [&](const auto& block) {
          for (const auto& term : block) {
            ASSERT_TRUE(due != expected.end() && term.exponents() == (*due).exponents() &&
                        term.coefficient() == (*due).coefficient());
            ++due;
          }
        };
        multiply_streaming(a, b, receive, truncation, options, {index, count});
      }
      EXPECT_TRUE(sum == expected && due == expected.end());
      for (const FileFormat format : {FileFormat::text, FileFormat::binary}) {
        std::ostringstream out;
        write_product(out, a, b, format, truncation, options);
        EXPECT_TRUE(format == FileFormat::text ? out.str() == expected.to_string() + "\n"
                                               : ring.parse(out.str()) == expected);
      }
    });
  }
}

TEST(Streaming, EveryEngineKeepsTheOrderOfManyBlocks) {
  const auto [f, g] = pearce(5);
  const std::string expected = (f * g).to_string() + "\n";
  for (const Variant& variant : all_variants()) {
    if (variant.shape == Shape::dense || !absence(variant.options).empty()) continue;
    std::ostringstream out;
    write_product(out, f, g, FileFormat::text, Truncation::none(), variant.options);
    EXPECT_TRUE(out.str() == expected) << variant;
  }
}

TEST(Streaming, TheReceiversErrorEndsTheProduct) {
  const auto factors = pearce(8);
  int calls = 0;
  const auto receive = [&](const auto& /*block*/) {
    if (++calls == 3) throw std::logic_error("enough");
  };
  EXPECT_ERROR(std::logic_error, "enough",
               multiply_streaming(factors.first, factors.second, receive, Truncation::none(), {.threads = 4}));
  EXPECT_EQ(calls, 3);
  EXPECT_ERROR(InputError, "no share 2", multiply_share(factors.first, factors.second, {2, 2}));
  EXPECT_ERROR(InputError, "share",
               multiply_share(factors.first, factors.second, {0, 2}, Truncation::none(), {.engine = Engine::sdmp}));
}

TEST(Streaming, TheBusiestOf64SharesIsNearTheMean) {
  const auto [f, g] = pearce(12);
  const Prepared prepared(f, g);
  const detail::ProductMatrix& matrix = prepared.product.matrix();
  const detail::Shares shares(matrix, 64);
  std::uint64_t all = 0;
  for (std::size_t index = 0; index < 64; ++index) {
    const std::uint64_t entries = count_entries(matrix, shares[index].value_or(detail::Interval{}));
    EXPECT_LT(entries, matrix.count() / 64 * 103 / 100);
    all += entries;
  }
  EXPECT_EQ(all, matrix.count());
}

TEST(Streaming, RanksWriteOnlyWholeBlocksOfTheirOwn) {
  constexpr std::uint64_t kBlock = cluster::kFileBlock;
  const std::initializer_list<std::uint64_t> places{0,      1,          9,          kBlock - 1,
                                                    kBlock, kBlock + 1, 3 * kBlock, 5 * kBlock + 7};
  for (const std::uint64_t begin : places) {
    for (const std::uint64_t size : places) {
      const cluster::SplitRange range(begin, begin + size);
      EXPECT_TRUE(begin <= range.middle_begin && range.middle_begin <= range.middle_end &&
                  range.middle_end <= range.end);
      EXPECT_TRUE(range.middle_begin == range.middle_end || (range.middle_begin | range.middle_end) % kBlock == 0);
      EXPECT_LT(std::max(range.middle_begin - begin, range.end - range.middle_end), kBlock);
    }
  }
}

TEST(BinaryFiles, ReadBackWhatIsWritten) {
  for (std::uint64_t seed = 0; seed < scaled(300) && !HasFailure(); ++seed) {
    Generator random(seed);
    with_any_floats(random.setting(), seed, [&](const auto& ring) {
      const std::vector all{from_reference(ring, random.polynomial(60)), ring.zero(),
                            from_reference(ring, random.polynomial(3))};
      const Text text(bytes_of(all));
      ASSERT_EQ(text.size(), all.size());
      EXPECT_TRUE(text.variables() == ring.variables() && text.order() == ring.order()) << seed;
      for (std::size_t k = 0; k < all.size(); ++k) EXPECT_TRUE(ring.parse(text, k) == all[k]) << seed;
    });
  }
}

TEST(BinaryFiles, EveryCutAndEveryFlippedByteIsRefusedByName) {
  const std::string whole = bytes_of<Rational>({Ring<Rational>({"x", "y"}, Order::deglex).parse("(x/3-y)^2+2^200")});
  for (std::size_t at = 1; at < whole.size(); ++at) {
    EXPECT_ERROR(InputError, "p.bin", Text(whole.substr(0, at), "p.bin"));
    std::string damaged = whole;
    damaged[at] ^= 0x40;
    EXPECT_ERROR(InputError, "p.bin", Text(damaged, "p.bin"));
  }
  EXPECT_ERROR(InputError, "follows", Text(whole + whole));
  EXPECT_ERROR(InputError, "version 5", Text(whole.substr(0, 8) + '\5' + whole.substr(9)));
}

TEST(BinaryFiles, AValidChecksumDoesNotMakeAFileTrusted) {
  const Ring<Integer> ring({"x", "y"}, Order::deglex);
  const auto file = [&](std::initializer_list<std::uint64_t> keys, std::initializer_list<std::uint64_t> coefficients) {
    detail::Value f = detail::zero_terms(detail::Access::context(ring));
    f.keys.append(keys.begin(), keys.size());
    f.coefficients.flat.append(coefficients.begin(), coefficients.size());
    detail::Buffer<char> out;
    detail::binary::append_head(out, detail::Access::context(ring));
    detail::binary::append_records(out, f, 0, f.size());
    detail::binary::append_end(out, detail::binary::Record::end_of_polynomial, f.size());
    detail::binary::append_end(out, detail::binary::Record::end_of_file, 1);
    return std::string(out.begin(), out.end());
  };
  EXPECT_EQ(ring.parse(file({1ULL << 32, 0}, {2, 3})).to_string(), "2*y + 3");
  EXPECT_ERROR(InputError, "out of order", Text(file({0, 1ULL << 32}, {2, 3})));
  EXPECT_ERROR(InputError, "zero", Text(file({0}, {0})));
  EXPECT_ERROR(InputError, "exponents", Text(file({1}, {1})));
}

// These files are never made anew: every release must read them as they are.
TEST(BinaryFiles, EveryVersionStillOpens) {
  const auto expect = [](const auto& ring, const std::string& name, std::initializer_list<const char*> polynomials) {
    std::ostringstream content;
    content << std::ifstream(SUMSET_FIXTURES "/" + name + ".bin", std::ios::binary).rdbuf();
    const Text text(content.str());
    ASSERT_TRUE(text.size() == polynomials.size() && text.variables() == ring.variables() &&
                text.order() == ring.order() && text.is_laurent() == ring.is_laurent())
        << name;
    for (std::size_t k = 0; k < text.size(); ++k)
      EXPECT_TRUE(ring.parse(text, k) == ring.parse(polynomials.begin()[k])) << name;
  };
  expect(Ring<Integer>({"x", "y"}), "v1-integer", {"(x-2*y+1)^12-7^3000*x^5", "0", "x^4611686018427387904-y"});
  expect(Ring<Rational>({"y", "F[1,2]"}, Order::deglex), "v1-rational", {"(y/3-F[1,2]/2^70)^2"});
  expect(Ring<Modular>({"a", "b", "c"}, Modulus{18446744073709551557ULL}, Order::degrevlex), "v1-modular",
         {"(a-b+5*c^2-1)^3"});
  expect(Ring<double>({"x"}), "v1-double", {"0.1*x^2-2.5e-300"});
  expect(Ring<std::complex<double>>({"x", "y"}), "v2-complex", {"(0.5*x-I*y+3)^3", "0"});
  expect(Ring<Quad>({"x"}, Order::deglex), "v2-quad", {"0.1*x^2-2.5e-4000*x+1e-4960"});
  expect(Ring<Rational>({"e", "z"}, Order::degrevlex).laurent(), "v2-laurent", {"(e/3+z^-2)^4-7^3000/z", "z", "0"});
}

}  // namespace
}  // namespace sumset::test
