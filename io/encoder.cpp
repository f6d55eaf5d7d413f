#include "io/encoder.hpp"

#include <sumset/error.hpp>

#include "common/base/float_scope.hpp"
#include "io/binary/binary.hpp"
#include "io/text/print.hpp"

namespace sumset::detail {

Buffer<char> Encoder::head() const {
  Buffer<char> out;
  if (binary_) binary::append_head(out, ring_);
  return out;
}

Buffer<char> Encoder::terms(const Value& f, size_t begin, size_t end, bool lead) const {
  Buffer<char> out;
  if (binary_) {
    out.reserve(sizeof(u64) * ((end - begin) * (f.layout.words + f.coefficients.limbs) + 16));
    binary::append_records(out, f, begin, end);
  } else {
    append_terms(out, ring_, f, begin, end, lead);
  }
  return out;
}

Buffer<char> Encoder::end_of_polynomial(u64 terms) const {
  if (!binary_) return Buffer<char>(std::string_view(terms == 0 ? "0\n" : "\n"));
  Buffer<char> out;
  binary::append_end(out, binary::Record::end_of_polynomial, terms);
  return out;
}

Buffer<char> Encoder::end_of_file(u64 polynomials) const {
  Buffer<char> out;
  if (binary_) binary::append_end(out, binary::Record::end_of_file, polynomials);
  return out;
}

Consumer write_to(std::ostream& out, const Encoder& encoder, bool lead) {
  return [&out, encoder, lead](const Value& f, size_t begin, size_t end, bool first) {
    const auto bytes = std::make_shared<Buffer<char>>(encoder.terms(f, begin, end, lead && first));
    return Delivery{[&out, bytes] { write_bytes(out, *bytes); }, bytes->capacity()};
  };
}

void write_bytes(std::ostream& out, const Buffer<char>& bytes) {
  const FloatScope floats;  // the stream may be a user's own class
  if (!bytes.empty()) out.write(bytes.data(), static_cast<std::streamsize>(bytes.size()));
  if (!out) throw ResourceError("cannot write: the stream has failed");
}

}  // namespace sumset::detail
