#include "cpu/dense/reconstruction.hpp"

#include "common/base/isa.hpp"
#include "common/modular/crt.hpp"
#include "common/modular/montgomery.hpp"

namespace sumset::detail {
namespace {

constexpr size_t kDigitStride = DigitReader::kStep;

/// `write(end, digits, count)` gets the cells step by step.
template <class Write>
CellReader reader_by_steps(const Images& images, size_t limbs, Write write) {
  return [=, reader = DigitReader(images)](u64* end, u64 place, size_t count) mutable {
    for (size_t done = 0; done < count; done += DigitReader::kStep) {
      const size_t step = std::min(DigitReader::kStep, count - done);
      write(end - done * limbs, reader.read(place + done, step), step);
    }
  };
}

template <size_t Limbs, size_t Primes>
CellReader short_reader(const Images& images) {
  return reader_by_steps(images, Limbs, [all = std::span(images.primes)](u64* end, const u64* digits, size_t count) {
    from_mixed_radix<Limbs, Primes>(end - Limbs, -i64{Limbs}, all, digits, kDigitStride, count);
  });
}

/// Calls `body` with the primes, as a span of a constant size if they are few.
template <class Body>
void with_primes(std::span<const Prime> primes, Body body) {
  switch (primes.size()) {
    case 1: return body(primes.first<1>());
    case 2: return body(primes.first<2>());
    case 3: return body(primes.first<3>());
    default: return body(primes);
  }
}

/// Up to here a residue times a residue, plus a digit, is exact in a double.
constexpr u64 kLargestSmallModulus = u64{1} << 26;

/// Reduces integers of up to 2^51 in magnitude, held in doubles.
class SmallModulus {
 public:
  explicit SmallModulus(u64 modulus)
      : modulus_(static_cast<i64>(modulus)), size_(static_cast<double>(modulus)), reciprocal_(1 / size_) {}

  static double to_double(u64 integer) { return std::bit_cast<double>(integer + std::bit_cast<u64>(kShift)) - kShift; }
  /// Congruent to x, and no greater than the modulus in magnitude.
  [[nodiscard]] double shrink(double x) const { return x - (x * reciprocal_ + kShift - kShift) * size_; }
  [[nodiscard]] i64 balance(double shrunk) const {
    const i64 r = std::bit_cast<i64>(shrunk + kShift) - std::bit_cast<i64>(kShift);
    return r + (2 * r <= -modulus_ ? modulus_ : 0) - (2 * r > modulus_ ? modulus_ : 0);
  }

 private:
  // Adding it rounds to an integer, which the low bits then hold. AVX2 has no other conversion for words.
  static constexpr double kShift = 0x1.8p52;

  i64 modulus_;
  double size_;
  double reciprocal_;
};

/// Horner's rule on the one or two digits that such a modulus needs, in doubles, so that it runs on vectors.
template <size_t Primes>
CellReader small_residue_reader(const Images& images, const Residues& modulus) {
  const auto radix = static_cast<double>(modulus.to_balanced(modulus.reduce(0, images.primes[0].value)));
  return reader_by_steps(images, 1,
                         [=, m = SmallModulus(modulus.modulus()), last = images.primes.back().value](
                             u64* end, const u64* digits, size_t count) {
                           vectorised([=] {
                             for (size_t i = 0; i < count; ++i) {
                               const u64 top = digits[(Primes - 1) * kDigitStride + i];
                               double rest =
                                   m.shrink(SmallModulus::to_double(top - (last & -(top >> (Prime::kBits - 1)))));
                               if constexpr (Primes == 2)
                                 rest = m.shrink(rest * radix + SmallModulus::to_double(digits[i]));
                               *(end - 1 - i) = m.balance(rest);
                             }
                           });
                         });
}

/// For a modulus that is its own prime.
CellReader own_residue_reader(const Images& images, const Residues& modulus) {
  return reader_by_steps(images, 1,
                         [m = static_cast<i64>(modulus.modulus())](u64* end, const u64* digits, size_t count) {
                           vectorised([=] {
                             for (size_t i = 0; i < count; ++i)
                               *(end - 1 - i) = digits[i] - (static_cast<i64>(digits[i]) > m / 2 ? m : 0);
                           });
                         });
}

/// The integer is never formed: each digit is multiplied by the residue of its place value. `reduce(high, low)` gives
/// the residue of two words over the `scale`.
template <class Reduce>
CellReader scaled_residue_reader(const Images& images, const Residues& modulus, u64 scale, Reduce reduce) {
  std::vector<u64> places{scale};
  for (const Prime& prime : images.primes)
    places.push_back(modulus.multiply(places.back(), modulus.reduce(0, prime.value)));
  return reader_by_steps(images, 1, [=, all = std::span(images.primes)](u64* end, const u64* digits, size_t count) {
    with_primes(all, [&](auto primes) {
      vectorised([=, m = modulus, weights = places.data(), half = primes.back().value / 2,
                  negative = modulus.modulus() - places.back()] {
        for (size_t i = 0; i < count; ++i) {
          u64 low = negative & sign_mask(half - digits[(primes.size() - 1) * kDigitStride + i]);
          u64 high = 0;
          for (size_t k = 0; k < primes.size(); ++k) {
            u64 carry = low;
            low = multiply_add(digits[k * kDigitStride + i], weights[k], carry);
            high += carry;
          }
          *(end - 1 - i) = m.to_balanced(reduce(high, low));
        }
      });
    });
  });
}

/// An odd modulus allows Montgomery's reduction, which needs no shifts and one correction.
CellReader residue_reader(const Images& images, const Residues& m) {
  if (m.modulus() % 2 == 0)
    return scaled_residue_reader(images, m, 1, [m](u64 high, u64 low) { return m.reduce(high, low); });
  return scaled_residue_reader(images, m, m.reduce(1, 0),
                               [odd = Montgomery(m)](u64 high, u64 low) { return odd.reduce(high, low); });
}

}  // namespace

DigitReader::DigitReader(const Images& images) : images_(images), in_(images.primes.size()) {
  const DenseKernels& kernels = dense_kernels();
  std::vector<std::vector<u64>> weights(in_.size());
  for (size_t k = 0; k < weights.size(); ++k) {
    const Prime& prime = images.primes[k];
    const Residues& m = prime.residues;
    weights[k] = garner_weights(images.primes, k);
    weights[k].back() = m.multiply(weights[k].back(), images.corrections[k]);
    const u64 radix = kernels.radix(prime);
    for (u64& weight : weights[k]) weight = kernels.encode(m.multiply(weight, radix));
  }
  weights_ = std::make_shared<decltype(weights)>(std::move(weights));
}

const u64* DigitReader::read(size_t place, size_t count) {
  return images_.packing.parts == 1 ? find_digits(place, count) : unpack(place, count);
}

const u64* DigitReader::unpack(size_t place, size_t count) {
  const Packing packing = images_.packing;
  const u64 prime = images_.primes[0].value;
  // With half of its range added to each, no field is negative and borrows from the next.
  const u64 half = u64{1} << (packing.bits - 1);
  u64 halves = 0;
  for (size_t part = 0; part < packing.parts; ++part) halves += half << (part * packing.bits);
  sums_.assign(kStep, 0);
  for (size_t part = 0; part < packing.parts; ++part) {
    const size_t start = part * packing.part_length;
    const size_t begin = std::max(place, start);
    const size_t end = std::min(place + count, start + packing.product_length);
    if (begin >= end) continue;
    vectorised([=, words = find_digits(begin - start, end - begin), sums = &sums_[begin - place]] {
      for (size_t i = 0; i < end - begin; ++i) {
        const u64 fields = words[i] - (prime & -(words[i] >> (Prime::kBits - 1))) + halves;
        sums[i] += (fields >> (part * packing.bits) & (2 * half - 1)) - half;
      }
    });
  }
  vectorised([=, sums = sums_.data()] {
    for (size_t i = 0; i < count; ++i) sums[i] += prime & -(sums[i] >> 63);
  });
  return sums_.data();
}

const u64* DigitReader::find_digits(size_t place, size_t count) {
  const DenseKernels& kernels = dense_kernels();
  scratch_.resize(2 * in_.size() * kStep);
  u64* const digits = scratch_.data() + in_.size() * kStep;
  for (size_t k = 0; k < in_.size(); ++k) {
    in_[k] = images_.words[k].data() + place;
    kernels.combine(images_.primes[k], &scratch_[k * kStep], digits + k * kStep, {in_.data(), k + 1},
                    (*weights_)[k].data(), padded(count));
    in_[k] = &scratch_[k * kStep];
  }
  return digits;
}

CellReader read_residues(const Images& images, const Residues& modulus) {
  const size_t primes = images.primes.size();
  if (primes == 1 && images.primes[0].value == modulus.modulus()) return own_residue_reader(images, modulus);
  if (modulus.modulus() > kLargestSmallModulus || primes > 2) return residue_reader(images, modulus);
  return primes == 1 ? small_residue_reader<1>(images, modulus) : small_residue_reader<2>(images, modulus);
}

CellReader read_images(const Images& images, const TermFormat& format) {
  if (const auto& modulus = format.arithmetic().residues) return read_residues(images, *modulus);
  const size_t primes = images.primes.size();
  const size_t limbs = format.sum_limbs();
  if (limbs == 1 && primes == 1) return short_reader<1, 1>(images);
  if (limbs == 1 && primes == 2) return short_reader<1, 2>(images);
  if (limbs == 2 && primes == 2) return short_reader<2, 2>(images);
  if (limbs == 2 && primes == 3) return short_reader<2, 3>(images);
  if (limbs == 3 && primes == 3) return short_reader<3, 3>(images);
  if (limbs == 3 && primes == 4) return short_reader<3, 4>(images);
  return reader_by_steps(images, limbs,
                         [limbs, all = std::span(images.primes)](u64* end, const u64* digits, size_t count) {
                           for (size_t i = 0; i < count; ++i)
                             from_mixed_radix(end - (i + 1) * limbs, limbs, all, digits + i, kDigitStride);
                         });
}

}  // namespace sumset::detail
