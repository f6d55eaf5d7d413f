#include "common/polynomials/laurent.hpp"

#include <numeric>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "common/polynomials/exponents.hpp"

namespace sumset::detail {
namespace {

Shift within_limit(Shift shift) {
  if (std::accumulate(shift.begin(), shift.end(), u128{0}) > kMaxDegree) throw_degree_too_large();
  return shift;
}

bool is_trivial(const Shift& shift) { return is_zero(shift.data(), shift.size()); }

/// Adds the key of a monomial to all keys, or subtracts it.
void move_keys(Order order, const Layout& layout, Buffer<u64>& keys, std::span<const u64> exponents, bool down) {
  Buffer<u64> step(layout.words, 0);
  for (size_t v = 0; v < exponents.size(); ++v) add_power(order, layout, step.data(), v, exponents[v]);
  for (u64& word : step) word = down ? -word : word;
  with_keys(layout.words, [&](auto key_ops) {
    in_stoppable_steps(keys.size() / layout.words, [=, all = keys.data(), by = step.data()](size_t begin, size_t end) {
      for (size_t i = begin; i < end; ++i) key_ops.add(key_ops.at(all, i), key_ops.at(all, i), by);
    });
  });
}

/// Divides the keys by the greatest monomial that they share with `most`, and returns that. The last terms mostly show
/// that there is none, which ends the search.
Shift take_out(const PolynomialRing& ring, Value& f, Shift most) {
  Column exponents;
  for (size_t v = 0; v < most.size(); ++v) {
    if (most[v] == 0) continue;
    const VariableReader reader(ring.order, f.layout, v);
    for (size_t end = f.size(), count = 0; end != 0 && most[v] != 0; end -= count) {
      poll_stop();
      count = std::min(kColumnLength, end);
      reader.read(exponents.data(), f.key(end - count), count);
      most[v] = std::min(most[v], range_of(exponents.data(), count).least);
    }
  }
  if (!f.empty() && !is_trivial(most)) move_keys(ring.order, f.layout, f.keys, most, true);
  return most;
}

}  // namespace

Shift add_shifts(const Shift& a, const Shift& b) {
  Shift sum = a.empty() ? b : a;
  for (size_t v = 0; v < std::min(a.size(), b.size()); ++v) sum[v] += b[v];
  return within_limit(std::move(sum));
}

Shift multiply_shift(Shift shift, u64 factor) {
  for (u64& exponent : shift) exponent = static_cast<u64>(std::min<u128>(u128{exponent} * factor, kMaxDegree + 1));
  return within_limit(std::move(shift));
}

Shift common_shift(std::span<const Value* const> all) {
  Shift common;
  for (const Value* f : all) {
    if (f == nullptr || !f->is_shifted()) continue;
    common.resize(f->shift.size());
    for (size_t v = 0; v < common.size(); ++v) common[v] = std::max(common[v], f->shift[v]);
  }
  return within_limit(std::move(common));
}

void reduce_shift(const PolynomialRing& ring, Value& f) {
  if (!f.is_shifted()) return;
  const Shift shared = take_out(ring, f, f.shift);
  for (size_t v = 0; v < shared.size(); ++v) f.shift[v] -= shared[v];
  if (is_trivial(f.shift)) f.shift.clear();
}

Value lowered(const PolynomialRing& ring, Value f, const Shift& by) {
  if (!by.empty()) f.shift = add_shifts(f.shift, by);
  reduce_shift(ring, f);
  return f;
}

Value without_shift(const Value& f) {
  Value copy = f.clone();
  copy.shift.clear();
  return copy;
}

Value raised(const PolynomialRing& ring, const Value& f, const Shift& by) {
  Value result = without_shift(f);
  Shift rest = by;
  for (size_t v = 0; v < f.shift.size(); ++v) rest[v] -= f.shift[v];
  if (!is_trivial(rest)) raise_keys(ring.order, result.layout, result.keys, rest);
  return result;
}

Shift take_out_monomial(const PolynomialRing& ring, Value& f) {
  return take_out(ring, f, Shift(ring.size(), f.empty() ? 0 : kMaxDegree));
}

void raise_keys(Order order, Layout& layout, Buffer<u64>& keys, std::span<const u64> exponents) {
  const size_t count = keys.size() / layout.words;
  Shift fields = within_limit({exponents.begin(), exponents.end()});
  exponents_to_fields(order, fields);
  Buffer<u64> any(layout.words);
  or_of_keys(any.data(), {layout, keys.data(), count});
  u64 largest = 0;
  u128 all = 0;
  for (size_t field = 0; field < layout.fields; ++field) {
    const u64 bound = layout.field(any.data(), field) + fields[field];
    largest = std::max(largest, bound);
    all += bound;
  }
  if (largest > layout.field_mask()) {
    const Layout wide = Layout::fitting(layout.fields, largest);
    keys = repack(keys.data(), count, layout, wide);
    layout = wide;
  }
  move_keys(order, layout, keys, exponents, false);
  for (size_t i = 0; i < count && all > kMaxDegree; ++i) {
    layout.unpack(fields.data(), &keys[i * layout.words]);
    fields_to_exponents(order, fields);
    fields = within_limit(std::move(fields));
  }
}

u64 total_shift(const Value& f) { return std::accumulate(f.shift.begin(), f.shift.end(), u64{0}); }

void refuse_negative_exponents(const Value& f, const char* what) {
  if (f.is_shifted()) throw InputError(std::string(what) + " cannot have negative exponents");
}

}  // namespace sumset::detail
