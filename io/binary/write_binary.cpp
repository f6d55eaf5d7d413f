#include <xxhash.h>

#include "io/binary/binary.hpp"

namespace sumset::detail::binary {
namespace {

class RecordWriter {
 public:
  RecordWriter(Buffer<char>& out, Record kind) : out_(out), start_(out.size()) { add({static_cast<u64>(kind), 0}); }

  void add(std::span<const u64> words) { out_.append(reinterpret_cast<const char*>(words.data()), words.size_bytes()); }
  void add(std::initializer_list<u64> words) { add(std::span(words)); }
  void add_name(const std::string& name) {
    add({name.size()});
    out_.append(name.data(), name.size());
    std::fill_n(out_.extend(-name.size() % 8), -name.size() % 8, '\0');
  }
  void close() {
    const u64 payload = (out_.size() - start_) / 8 - 2;
    std::copy_n(reinterpret_cast<const char*>(&payload), 8, out_.data() + start_ + 8);
    add({record_checksum({out_.data() + start_, out_.size() - start_})});
  }

 private:
  Buffer<char>& out_;
  size_t start_;
};

void append_record(Buffer<char>& out, const Value& f, size_t begin, size_t count, std::span<const u64> coefficients) {
  if (count == 0) return;
  RecordWriter record(out, f.is_shifted() ? Record::shifted_terms : Record::terms);
  record.add(f.shift);
  record.add({count, f.layout.bits, f.layout.per_word, coefficients.size() / count, f.denominator().limbs().size()});
  record.add(f.denominator().limbs());
  record.add({f.key(begin), count * f.layout.words});
  record.add(coefficients);
  record.close();
}

}  // namespace

u64 record_checksum(std::string_view bytes) { return XXH64(bytes.data(), bytes.size(), 0); }

void append_head(Buffer<char>& out, const PolynomialRing& ring) {
  const Arithmetic& arithmetic = ring.arithmetic;
  const u64 domain = std::find(kDomains.begin(), kDomains.end(), arithmetic.domain) - kDomains.begin();
  SUMSET_ASSERT(domain < kDomains.size());
  out.append(kMagic.data(), kMagic.size());
  out.append(reinterpret_cast<const char*>(&kNewestVersion), sizeof kNewestVersion);
  RecordWriter record(out, Record::ring);
  record.add({domain, arithmetic.characteristic(), static_cast<u64>(ring.order), u64{ring.laurent}, ring.size()});
  for (const std::string& name : ring.variables) record.add_name(name);
  record.close();
}

// An outlier has a record of its own, so that it widens no other coefficient.
void append_records(Buffer<char>& out, const Value& f, size_t begin, size_t end) {
  const Coefficients& c = f.coefficients;
  auto outlier =
      std::partition_point(c.outliers.begin(), c.outliers.end(), [&](const auto& o) { return o.index < begin; });
  for (; outlier != c.outliers.end() && outlier->index < end; begin = outlier++->index + 1) {
    append_record(out, f, begin, outlier->index - begin, {c.at(begin), c.at(outlier->index)});
    Coefficients wide{outlier->value.limbs().size() + 1};
    wide.push_back(outlier->value);
    append_record(out, f, outlier->index, 1, {wide.flat.data(), wide.limbs});
  }
  append_record(out, f, begin, end - begin, {c.at(begin), c.at(end)});
}

void append_end(Buffer<char>& out, Record kind, std::initializer_list<u64> payload) {
  RecordWriter record(out, kind);
  record.add(payload);
  record.close();
}

}  // namespace sumset::detail::binary
