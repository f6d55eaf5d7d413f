#include <cmath>
#include <cstring>
#include <numeric>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "common/numbers/limbs.hpp"
#include "common/terms/keys.hpp"
#include "io/binary/binary.hpp"
#include "io/text/names.hpp"

#include "common/base/messages.hpp"
#include "common/polynomials/laurent.hpp"
#include "common/polynomials/term_list.hpp"

namespace sumset::detail {
namespace {

using binary::Record;

void require(bool sound, const char* fault) {
  if (!sound) throw InputError(std::string("the binary file is damaged: ") + fault);
}

/// Takes words from the front of some bytes, which need not be aligned.
struct Cursor {
  std::string_view rest;
  const char* shortage = "a record is shorter than its content";

  std::string_view take(u128 words) {
    require(words <= rest.size() / 8, shortage);
    const std::string_view taken = rest.substr(0, 8 * static_cast<size_t>(words));
    rest.remove_prefix(taken.size());
    return taken;
  }
  u64 word() {
    u64 value = 0;
    std::memcpy(&value, take(1).data(), sizeof value);
    return value;
  }
};

void append_words(Buffer<u64>& to, std::string_view bytes) {
  if (!bytes.empty()) std::memcpy(to.extend(bytes.size() / 8), bytes.data(), bytes.size());
}

/// A record of terms, whose arrays are still in the file.
struct TermRecord {
  size_t count;
  Layout layout;
  size_t limbs;
  Integer denominator;
  std::string_view keys;
  std::string_view coefficients;
};

std::shared_ptr<const PolynomialRing> read_ring(Cursor& in, u64 version) {
  const u64 domain = in.word();
  const u64 modulus = in.word();
  const u64 order = in.word();
  const u64 flags = version >= 2 ? in.word() : 0;
  require(domain < (version >= 2 ? binary::kDomains.size() : binary::kDomainsOfVersion1) && order <= 2 && flags <= 1 &&
              (binary::kDomains[domain] == Domain::modular ? modulus >= 2 : modulus == 0),
          "its ring is unknown");
  std::vector<std::string> names;
  for (u64 count = in.word(); count != 0; --count) {
    const u64 length = in.word();
    names.emplace_back(in.take((u128{length} + 7) / 8).substr(0, length));
  }
  return checked_ring(std::move(names), static_cast<Order>(order), binary::kDomains[domain], modulus, flags == 1);
}

TermRecord read_run(const PolynomialRing& ring, Cursor& in) {
  const u64 count = in.word();
  const u64 bits = in.word();
  const u64 per_word = in.word();
  const u64 limbs = in.word();
  require(count != 0 && bits != 0 && per_word != 0 && u128{bits} * per_word <= 64,
          "its monomials have no valid packing");
  require(limbs != 0 && limbs <= kMaxCoefficientBits / 64 + 1 && limbs == ring.arithmetic.result_limbs(limbs),
          "its coefficients have no valid width");
  const Layout layout{static_cast<u32>(ring.size()), static_cast<u32>(bits), static_cast<u32>(per_word),
                      static_cast<u32>(std::max<size_t>(ceil_div(ring.size(), per_word), 1))};
  Buffer<u64> digits;
  append_words(digits, in.take(in.word()));
  Integer denominator = Integer::from_limbs({digits.data(), digits.size()});
  require(denominator == 1 || (denominator != 0 && ring.arithmetic.has_denominators), "a denominator is not valid");
  const std::string_view keys = in.take(u128{count} * layout.words);
  return {count, layout, limbs, std::move(denominator), keys, in.take(u128{count} * limbs)};
}

/// Appends the run's keys in the layout of `f`.
void append_keys(const PolynomialRing& ring, const TermRecord& run, Numerators& f) {
  const Layout& layout = run.layout;
  const size_t before = f.keys.size();
  append_words(f.keys, run.keys);
  const u64* const keys = f.keys.data() + before;
  const Buffer<u64> used = layout.leading_mask(layout.fields);
  u64 stray = 0;
  for (size_t w = 0; w < layout.words; ++w) {
    for (size_t i = 0; i < run.count; ++i) stray |= keys[i * layout.words + w] & ~used[w];
  }
  require(stray == 0, "a monomial has bits outside its fields");
  if (ring.order != Order::lex || u128{layout.field_mask()} * layout.fields > kMaxDegree) {
    std::vector<u64> values(layout.fields);
    for (size_t i = 0; i < run.count; ++i) {
      layout.unpack(values.data(), keys + i * layout.words);
      fields_to_exponents(ring.order, values);
      u128 degree = 0;  // a negative exponent has wrapped around, and counts as huge
      for (const u64 exponent : values) degree += exponent;
      require(degree <= kMaxDegree, "a monomial's exponents are not valid");
    }
  }
  if (layout == f.layout) return;
  const Buffer<u64> repacked = repack(keys, run.count, layout, f.layout);
  f.keys.resize(before);
  f.keys.append(repacked.data(), repacked.size());
}

constexpr const char* kBadCoefficient = "a coefficient is zero or outside its ring";

Shift read_shift(const PolynomialRing& ring, Cursor& in) {
  require(ring.laurent, "it has negative exponents, but its ring has none");
  Shift shift(ring.size());
  for (u64& exponent : shift) exponent = in.word();
  require(std::accumulate(shift.begin(), shift.end(), u128{0}) <= kMaxDegree, "a monomial's exponents are not valid");
  return shift;
}

Value join_runs(const PolynomialRing& ring, const std::vector<TermRecord>& runs, u64 terms) {
  u64 count = 0;
  u64 largest = 0;
  Integer denominator = 1;
  const TermRecord* longest = nullptr;
  for (const TermRecord& run : runs) {
    count += run.count;
    largest = std::max(largest, run.layout.field_mask());
    if (run.denominator != denominator) denominator *= run.denominator / gcd(denominator, run.denominator);
    if (longest == nullptr || run.count > longest->count) longest = &run;
  }
  require(count == terms, "some of its blocks are missing or repeated");
  if (longest == nullptr) return zero_terms(ring);

  Numerators f(Layout::fitting(ring.size(), largest), ring.arithmetic.no_coefficients(longest->limbs));
  Coefficients& c = f.coefficients;
  double words = 0;
  for (const TermRecord& run : runs) words += static_cast<double>(run.coefficients.size()) / 8;
  if (!one_width_suffices(count, c.limbs, words)) c.limbs = 1;
  require_memory(8 * static_cast<double>(count) * static_cast<double>(f.layout.words + c.limbs), 0, "this binary file");
  f.keys.reserve(count * f.layout.words);
  c.flat.reserve(count * c.limbs);
  for (const TermRecord& run : runs) {
    poll_stop();
    append_keys(ring, run, f);
    const bool plain = run.limbs == c.limbs && run.denominator == denominator;
    Coefficients own = ring.arithmetic.no_coefficients(run.limbs);
    Coefficients& target = plain ? c : own;
    const size_t first = target.size();
    append_words(target.flat, run.coefficients);
    bool nonzero = true;
    for (size_t i = first; i < first + run.count; ++i) nonzero &= !is_zero(target.at(i), run.limbs);
    require(nonzero, kBadCoefficient);
    if (run.denominator != denominator) own = rescale(own, denominator / run.denominator, 1);
    for (size_t i = 0; i < own.size(); ++i) c.push_back(own, i);
  }
  require(ring.arithmetic.holds(c), kBadCoefficient);
  require(keys_descend(f), "its terms are out of order");
  if (!f.is_flat()) c.rebalance();
  return {std::move(f), std::move(denominator)};
}

Stored read_records(std::string_view content) {
  Cursor file{content, "it is cut short"};
  file.take(1);
  const u64 version = file.word();
  if (version == 0 || version > binary::kNewestVersion) {
    throw InputError(
        fmt::format("the binary file has format version {}, and this release reads versions 1 to 4; it is damaged, or "
                    "needs a newer release",
                    version));
  }
  Stored stored;
  std::vector<TermRecord> runs;
  Shift shift;
  while (true) {
    poll_stop();
    const char* const start = file.rest.data();
    const auto kind = static_cast<Record>(file.word());
    Cursor in{file.take(file.word())};
    const u64 checksum = binary::record_checksum({start, file.rest.data()});
    require(checksum == file.word(), "a block's checksum does not match");
    require((kind == Record::ring) == (stored.ring == nullptr), "it does not begin with its one ring");
    switch (kind) {
      case Record::ring: stored.ring = read_ring(in, version); break;
      case Record::terms:
      case Record::shifted_terms: {
        Shift own = kind == Record::terms ? Shift() : read_shift(*stored.ring, in);
        require(runs.empty() || own == shift, "the blocks of a polynomial have different shifts");
        shift = std::move(own);
        runs.push_back(read_run(*stored.ring, in));
        break;
      }
      case Record::end_of_polynomial:
        stored.polynomials.push_back(
            std::make_shared<Value>(lowered(*stored.ring, join_runs(*stored.ring, runs, in.word()), shift)));
        runs.clear();
        break;
      case Record::end_of_denominator:
      case Record::end_of_factor: {
        const auto below =
            std::make_shared<Value>(lowered(*stored.ring, join_runs(*stored.ring, runs, in.word()), shift));
        const bool is_factor = kind == Record::end_of_factor;
        const auto exponent = static_cast<i64>(is_factor ? in.word() : 1);
        const size_t index = stored.polynomials.size() - 1;
        require((is_factor ? version >= 4 : version == 3) && exponent > 0 && !below->empty() &&
                    !stored.polynomials.empty() && (is_factor || !stored.denominators.contains(index)),
                "a denominator is zero or has no numerator");
        stored.denominators.emplace(index, Stored::Power{below, exponent});
        runs.clear();
        break;
      }
      case Record::end_of_file:
        require(runs.empty() && in.word() == stored.polynomials.size() && !stored.polynomials.empty(),
                "polynomials are missing");
        require(in.rest.empty() && file.rest.empty(), "something follows its end mark");
        return stored;
      default: require(false, "a record is of an unknown kind");
    }
    require(in.rest.empty(), "a record is longer than its content");
  }
}

}  // namespace

bool is_binary(std::string_view content) {
  return !content.empty() && binary::kMagic.starts_with(content.substr(0, 8));
}

Stored read_binary(std::string_view content, const std::string& origin) {
  try {
    return read_records(content);
  } catch (const InputError& error) {
    throw InputError((origin.empty() ? "" : origin + ": ") + error.what());
  }
}

}  // namespace sumset::detail
