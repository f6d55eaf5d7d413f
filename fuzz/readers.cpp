// The libFuzzer target for the three readers, which SUMSET_FUZZ_READER chooses among: expression, table or binary.
// Whatever is read must print and save as something that reads back equal.

#include <cstring>
#include <sstream>
#include <sumset/sumset.hpp>
#include <thread>

#include "io/binary/binary.hpp"
#include "io/tables/tables.hpp"

using namespace sumset;

namespace {

/// Mutations would hardly ever get past a checksum.
void repair_checksums(std::string& file) {
  for (std::size_t at = 16; at + 24 <= file.size();) {
    std::uint64_t words = 0;
    std::memcpy(&words, &file[at + 8], sizeof words);
    if (words > (file.size() - at - 24) / 8) return;
    const std::uint64_t checksum = detail::binary::record_checksum({&file[at], 16 + 8 * words});
    std::memcpy(&file[at + 16 + 8 * words], &checksum, sizeof checksum);
    at += 24 + 8 * words;
  }
}

template <class C>
void round_trip_fraction(const Ring<C>& ring, const Text& text, const Options& options) {
  const auto f = ring.parse_fraction(text, text.size() - 1, options);
  const Polynomial<C> below = f.denominator(options);
  if (!gcd(f.numerator(), below, options).is_constant()) __builtin_trap();
  for (const FileFormat format : {FileFormat::binary, FileFormat::text}) {
    std::ostringstream out;
    write_fractions(out, std::vector{f}, format, options);
    const auto back = ring.parse_fraction(out.str(), options);
    if (back.numerator() != f.numerator() || back.denominator(options) != below) __builtin_trap();
  }
  (void)determinant(ring.parse_matrix(text, 0, options), options);
}

template <class C>
void round_trip(const Ring<C>& ring, const Text& text, const Truncation& truncation,
                [[maybe_unused]] bool as_fraction = false) {
  // A short text may rightly ask for hours of work, so the work is cancelled after a moment.
  std::stop_source stop;
  const std::jthread timer([&](const std::stop_token& done) {
    for (int k = 0; k < 1000 && !done.stop_requested(); ++k) std::this_thread::sleep_for(std::chrono::microseconds(50));
    stop.request_stop();
  });
  const Options options{.threads = 1, .gpu = Gpu::off, .memory = 1 << 22, .stop = stop.get_token()};
  if constexpr (!detail::Floating<C>) {
    if (as_fraction) return round_trip_fraction(ring, text, options);
  }
  const auto f = ring.parse(text, text.size() - 1, truncation, options);
  for (const FileFormat format : {FileFormat::binary, FileFormat::text}) {
    std::ostringstream out;
    write(out, std::vector{f}, format);
    if (out.view().size() > 1 << 20) return;
    try {
      if (ring.parse(out.str()) != f) __builtin_trap();
    } catch (const Error&) {
      __builtin_trap();
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) try {
  static const char* const chosen = std::getenv("SUMSET_FUZZ_READER");
  const std::string_view reader = chosen != nullptr ? chosen : "expression";
  std::string content(data, size);
  if (reader == "binary") repair_checksums(content);
  if (detail::is_binary(content) != (reader == "binary")) return -1;
  if (reader == "table" && !detail::begins_with_table(detail::Source(content, {}).text())) return -1;
  const Text text(content);
  const Order order = text.order().value_or(static_cast<Order>(size % 3));
  const Truncation truncation = size % 2 == 0 ? Truncation::none() : Truncation::degree(5);
  if (text.domain() == Domain::complex) {
    round_trip(Ring<std::complex<double>>(text.variables(), order), text, truncation);
  } else if (text.domain() == Domain::quad) {
    round_trip(Ring<Quad>(text.variables(), order), text, truncation);
  } else if (text.domain() == Domain::real) {
    round_trip(Ring<double>(text.variables(), order), text, truncation);
  } else if (text.modulus() || size % 5 == 0) {
    round_trip(Ring<Modular>(text.variables(), text.modulus().value_or(Modulus{size % 4 == 0 ? 7U : 12U}), order), text,
               truncation, size % 4 == 0);
  } else {
    round_trip(Ring<Rational>(text.variables(), order), text, truncation, size % 4 == 0);
  }
  return 0;
} catch (const Error&) {
  return 0;
}
