#include "common/modular/crt.hpp"
#include "common/numbers/limbs.hpp"
#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {
namespace {

/// All digits of a coefficient are unsigned but its last, as in two's complement.
void scatter_digits(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places,
                    const Digits& digits, u64* image) {
  const Operand operand = factor.operand;
  const size_t width = digits.limbs;
  const size_t count = ceil_div(operand.needed_limbs(), width);
  const size_t last_width = operand.needed_limbs() - (count - 1) * width;
  const auto encode = dense_kernels().encode;
  in_pieces(factor.size * count, [&, operand](size_t begin, size_t end) {
    const Residues m = prime.residues;
    for (size_t term = begin / count, j = begin % count; begin < end; ++term, j = 0) {
      u64* const out = image + places[term] * digits.slot;
      if (const size_t whole = std::min(count - 1 - j, end - begin); width == 1) {
        dense_kernels().from_words(prime, out + j, operand.coefficients + term * operand.limbs + j, whole,
                                   WordRange::any_unsigned);
        j += whole;
        begin += whole;
      }
      for (; j < count && begin < end; ++j, ++begin) {
        const u64* const digit = operand.coefficients + term * operand.limbs + j * width;
        out[j] = encode(j + 1 == count ? m.reduce_flat(digit, last_width) : m.reduce(m.reduce(0, digit[1]), digit[0]));
      }
    }
  });
}

/// Adds up the sums of a slot, each shifted by one digit more than the one before.
template <size_t Width>
class SlotReader {
 public:
  SlotReader(const Images& images, size_t slot, size_t limbs)
      : digits_(images),
        slot_(slot),
        limbs_(limbs),
        sums_(kOverlap + std::max(slot, ceil_div(limbs, Width)) * kSumLimbs) {}

  void operator()(u64* end, u64 place, size_t count) {
    for (size_t cell = 0; cell < count; ++cell) read_slot(end - (cell + 1) * limbs_, (place + cell) * slot_);
  }

 private:
  // Limb j of the coefficient is the sum of a few limbs of the sums and a carry. Only a sum's last limb has a sign.
  void read_slot(u64* out, u64 place) {
    u64* const sums = sums_.data() + kOverlap;
    for (size_t done = 0; done < slot_; done += DigitReader::kStep) {
      const size_t step = std::min(DigitReader::kStep, slot_ - done);
      from_mixed_radix<kSumLimbs, 3 * Width>(sums + done * kSumLimbs, kSumLimbs, digits_.primes(),
                                             digits_.read(place + done, step), DigitReader::kStep, step);
    }
    i64 carry = 0;
    for (size_t j = 0, limbs = limbs_; j < limbs; ++j) {
      const u64* const own = sums + j / Width * kSumLimbs + j % Width;
      const i64 top = j % Width == 0 ? static_cast<i64>(*(own - 2 * kSumLimbs + 2 * Width)) : 0;
      const u64 small = top + carry;
      u64 word = 0;
      carry = static_cast<i64>(sign_mask(small)) + __builtin_add_overflow(*own, *(own - kSumLimbs + Width), &word);
      carry += __builtin_add_overflow(word, small, &out[j]);
    }
  }

  static constexpr size_t kSumLimbs = 2 * Width + 1;

  static constexpr size_t kOverlap = 2 * kSumLimbs;

  DigitReader digits_;
  size_t slot_;
  size_t limbs_;
  std::vector<u64> sums_;  // between zeros
};

}  // namespace

void multiply_ntt_on_digits(const DenseTask& task, Sequencer& sequencer, Monitor& monitor) {
  monitor.record().host_engine = Engine::ntt;
  const Kronecker kronecker(task);
  const Digits digits = choose_digits(task.embedding);
  const TransformShape shape = choose_transform(static_cast<double>(kronecker.result_length * digits.slot)).value();
  std::vector<size_t> lengths = kronecker.lengths;
  for (size_t& length : lengths) length *= digits.slot;
  const auto write = [&](const Prime& prime, size_t k, u64* image, size_t size) {
    clear_image(image, size);
    scatter_digits(prime, task.embedding.factors[k], kronecker.places[k], digits, image);
  };
  const Images images =
      multiply_by_transform(lengths, choose_primes({}, digits.sum_bits, 0), shape, write, monitor.execution());
  SUMSET_ASSERT(task.format.arithmetic().grows() && images.primes.size() == 3 * digits.limbs);
  const size_t limbs = task.format.sum_limbs();
  emit_cells(task, true,
             digits.limbs == 1 ? CellReader(SlotReader<1>(images, digits.slot, limbs))
                               : CellReader(SlotReader<2>(images, digits.slot, limbs)),
             sequencer);
}

}  // namespace sumset::detail
