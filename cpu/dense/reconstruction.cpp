#include "cpu/dense/reconstruction.hpp"

#include "common/base/isa.hpp"
#include "common/numbers/crt.hpp"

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
  return reader_by_steps(images, Limbs, [all = images.primes](u64* end, const u64* digits, size_t count) {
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

/// The integer is never formed: each digit is multiplied by the residue of its place value.
CellReader residue_reader(const Images& images, const Residues& modulus) {
  std::vector<u64> places{modulus.reduce(0, 1)};
  for (const Prime& prime : images.primes)
    places.push_back(modulus.multiply(places.back(), modulus.reduce(0, prime.value)));
  return reader_by_steps(images, 1, [=, all = images.primes](u64* end, const u64* digits, size_t count) {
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
          *(end - 1 - i) = m.to_balanced(m.reduce(high, low));
        }
      });
    });
  });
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

CellReader read_images(const Images& images, const TermFormat& format) {
  if (const auto& modulus = format.arithmetic().residues) return residue_reader(images, *modulus);
  const size_t limbs = format.sum_limbs();
  const size_t primes = images.primes.size();
  if (limbs == 1 && primes == 1) return short_reader<1, 1>(images);
  if (limbs == 1 && primes == 2) return short_reader<1, 2>(images);
  if (limbs == 2 && primes == 2) return short_reader<2, 2>(images);
  if (limbs == 2 && primes == 3) return short_reader<2, 3>(images);
  if (limbs == 3 && primes == 3) return short_reader<3, 3>(images);
  if (limbs == 3 && primes == 4) return short_reader<3, 4>(images);
  return reader_by_steps(images, limbs, [limbs, all = images.primes](u64* end, const u64* digits, size_t count) {
    for (size_t i = 0; i < count; ++i) from_mixed_radix(end - (i + 1) * limbs, limbs, all, digits + i, kDigitStride);
  });
}

}  // namespace sumset::detail
