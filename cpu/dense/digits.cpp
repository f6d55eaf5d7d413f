#include "common/numbers/limbs.hpp"
#include "cpu/dense/engines.hpp"
#include "cpu/dense/kronecker.hpp"

namespace sumset::detail {
namespace {

/// All digits of a coefficient are unsigned but its last, as in two's complement.
void scatter_digits(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places,
                    const Digits& digits, u64* image, Team& team) {
  const Operand operand = factor.operand;
  const size_t width = digits.limbs;
  const size_t count = ceil_div(operand.needed_limbs(), width);
  const size_t last_width = operand.needed_limbs() - (count - 1) * width;
  const auto encode = dense_kernels().encode;
  for_each_part(team, factor.size * count, [&, operand](size_t begin, size_t end) {
    const Residues m = prime.residues;
    for (size_t term = begin / count, j = begin % count; begin < end; ++term, j = 0) {
      u64* const out = image + places[term] * digits.slot;
      if (const size_t whole = std::min(count - 1 - j, end - begin); width == 1) {
        dense_kernels().from_words(prime, out + j, operand.coefficients + term * operand.limbs + j, whole);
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
  SlotReader(CellReader read, size_t slot, size_t limbs) : read_(std::move(read)), slot_(slot), limbs_(limbs) {}

  void operator()(u64* out, u64 place, size_t count) {
    std::array<u64, kStep * kSumLimbs> sums;
    std::array<u64, kSumLimbs> carry{};
    size_t written = 0;  // of the current coefficient, which ends where its limbs do: the rest is its sign
    const auto shift_out = [&] {
      for (size_t k = 0; k < Width; ++k, ++written) {
        if (written < limbs_) *out++ = carry[k];
      }
      const u64 sign = sign_mask(carry.back());
      for (size_t k = 0; k < kSumLimbs; ++k) carry[k] = k + Width < kSumLimbs ? carry[k + Width] : sign;
    };
    for (size_t done = 0, total = count * slot_; done < total; done += kStep) {
      const size_t step = std::min(kStep, total - done);
      read_(sums.data(), place * slot_ + done, step);
      for (size_t i = 0; i < step; ++i) {
        bool over = false;
        for (size_t k = 0; k < kSumLimbs; ++k) {
          const bool first = __builtin_add_overflow(carry[k], sums[i * kSumLimbs + k], &carry[k]);
          over = __builtin_add_overflow(carry[k], u64{over}, &carry[k]) | first;
        }
        shift_out();
        if (written < slot_ * Width) continue;
        while (written < limbs_) shift_out();
        carry = {};
        written = 0;
      }
    }
  }

 private:
  static constexpr size_t kStep = 128;
  static constexpr size_t kSumLimbs = 2 * Width + 1;

  CellReader read_;
  size_t slot_;
  size_t limbs_;
};

}  // namespace

void multiply_ntt_on_digits(const DenseTask& task, Sequencer& sequencer, Team& team) {
  team.monitor().record().host_engine = Engine::ntt;
  const Kronecker kronecker(task);
  const Digits digits = choose_digits(task.embedding);
  const TransformShape shape = choose_transform(static_cast<double>(kronecker.result_length * digits.slot)).value();
  const auto& factors = task.embedding.factors;
  Images images = multiply_by_transform(
      factors.size(), digits.sum_bits, shape, team, [&](const Prime& prime, size_t k, u64* image, Team& helpers) {
        clear_image(image, shape.length, helpers);
        scatter_digits(prime, factors[k], kronecker.places[k], digits, image, helpers);
      });
  const ReaderMaker make_sum_reader = read_images(images, 2 * digits.limbs + 1);
  const auto make_reader = [&]() -> CellReader {
    if (digits.limbs == 1) return SlotReader<1>(make_sum_reader(), digits.slot, task.format.sum_limbs());
    return SlotReader<2>(make_sum_reader(), digits.slot, task.format.sum_limbs());
  };
  emit_cells(task, true, make_reader, sequencer, team);
}

}  // namespace sumset::detail
