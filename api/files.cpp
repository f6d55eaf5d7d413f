#include <sumset/operations.hpp>
#include "algebra/product/stream.hpp"
#include "algebra/sum/sum.hpp"
#include "api/access.hpp"
#include "api/fragments.hpp"
#include "io/encoder.hpp"
#include "io/tables/tables.hpp"

namespace sumset::detail {
namespace {

bool is_table(FileFormat format) { return format == FileFormat::dace || format == FileFormat::ptc; }

void write_file(std::ostream& out, const PolynomialRing& ring, const std::vector<const Value*>& all, FileFormat format,
                const Execution& execution) {
  const Encoder encoder(ring, format == FileFormat::binary);
  write_bytes(out, encoder.head());
  if (is_table(format)) {
    (format == FileFormat::dace ? write_dace : write_ptc)(out, ring, all);
  } else {
    for (const Value* f : all)
      write_bytes(out, encoder.end_of_polynomial(stream_terms(*f, {}, execution, write_to(out, encoder, true))));
  }
  write_bytes(out, encoder.end_of_file(all.size()));
}

}  // namespace

void untyped::write(std::ostream& out, PolynomialList polynomials, FileFormat format, const Options& options) {
  if (polynomials.empty()) throw InputError("a file needs at least one polynomial");
  const PolynomialRing& ring = polynomials[0].ring;
  executing_on_host(options, [&](const Execution& execution) {
    write_file(out, ring, terms_of_all(ring, polynomials), format, execution);
  });
}

void untyped::multiply_streaming(PolynomialRef f, PolynomialRef g, const std::function<void(SharedValue)>& receive,
                                 const Truncation& truncation, const Options& options, Share share) {
  require_same_ring(f.ring, g.ring);
  calling(f.ring, truncation, options, [&](const Call& call) {
    stream_product(call, f.terms(), g.terms(), share, [&](const Value& h, size_t begin, size_t end, bool /*lead*/) {
      Value piece = h.slice(begin, end);
      const size_t bytes = sizeof(u64) * (piece.keys.size() + piece.coefficients.flat.size());
      return Delivery{[&receive, block = hand_out(f.ring, std::move(piece))] {
                        const CallbackScope callback;
                        receive(block);
                      },
                      bytes};
    });
  });
}

void untyped::write_product(std::ostream& out, PolynomialRef f, PolynomialRef g, FileFormat format,
                            const Truncation& truncation, const Options& options) {
  require_same_ring(f.ring, g.ring);
  calling(f.ring, truncation, options, [&](const Call& call) {
    if (is_table(format)) {
      const SharedValue product = hand_out(f.ring, multiply_terms(call, f.terms(), g.terms()));
      return write_file(out, f.ring, {product.get()}, format, call.execution);
    }
    // The head waits for the first terms, so that a product that is refused has written nothing.
    const Encoder encoder(call.ring, format == FileFormat::binary);
    const Consumer body = write_to(out, encoder, true);
    const u64 terms =
        stream_product(call, f.terms(), g.terms(), {}, [&](const Value& h, size_t begin, size_t end, bool lead) {
          if (lead) write_bytes(out, encoder.head());
          return body(h, begin, end, lead);
        });
    if (terms == 0) write_bytes(out, encoder.head());
    write_bytes(out, encoder.end_of_polynomial(terms));
    write_bytes(out, encoder.end_of_file(1));
  });
}

SharedValue untyped::multiply_share(PolynomialRef f, PolynomialRef g, Share share, const Truncation& truncation,
                                    const Options& options) {
  require_same_ring(f.ring, g.ring);
  return calling(f.ring, truncation, options, [&](const Call& call) {
    return hand_out(f.ring, multiply_share_terms(call, f.terms(), g.terms(), share));
  });
}

u64 write_fragment(std::ostream& out, PolynomialRef f, PolynomialRef g, Share share, bool binary,
                   const Truncation& truncation, const Options& options) {
  require_same_ring(f.ring, g.ring);
  return calling(f.ring, truncation, options, [&](const Call& call) {
    return stream_product(call, f.terms(), g.terms(), share, write_to(out, Encoder(call.ring, binary), false));
  });
}

SharedValue join_parts(PolynomialList parts) {
  const PolynomialRing& ring = parts[0].ring;
  std::optional<Value> whole = guarded([&] { return concatenate_terms(ring, terms_of_all(ring, parts)); });
  return whole ? hand_out(ring, *std::move(whole)) : untyped::sum(parts, {.gpu = Gpu::off});
}

std::pair<std::string, std::string> fragment_frame(const PolynomialRing& ring, bool binary, u64 terms) {
  const Encoder encoder(ring, binary);
  const auto text = [](const Buffer<char>& bytes) { return std::string(bytes.begin(), bytes.end()); };
  return {text(encoder.head()), text(encoder.end_of_polynomial(terms)) + text(encoder.end_of_file(1))};
}

}  // namespace sumset::detail
