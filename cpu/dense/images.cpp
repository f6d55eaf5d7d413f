#include "cpu/dense/images.hpp"

#include "common/numbers/crt.hpp"
#include "common/numbers/gmp.hpp"
#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// In words.
constexpr size_t kImageInCache = size_t{1} << 19;
constexpr size_t kLeastSharedImage = size_t{1} << 13;

/// Turns images into integers. The kernels find the mixed-radix digits of many cells at once.
class Reconstruction {
 public:
  Reconstruction(Images& images, size_t limbs) : images_(images), limbs_(limbs), weights_(images.primes.size()) {
    const DenseKernels& kernels = dense_kernels();
    for (size_t k = 0; k < weights_.size(); ++k) {
      const Prime& prime = images.primes[k];
      const Residues& m = prime.residues;
      weights_[k] = garner_weights(images.primes, k);
      weights_[k].back() = m.multiply(weights_[k].back(), images.corrections[k]);
      const u64 radix = kernels.radix(prime);
      for (u64& weight : weights_[k]) weight = kernels.encode(m.multiply(weight, radix));
    }
  }

  [[nodiscard]] CellReader reader() const {
    const size_t primes = weights_.size();
    return [this, scratch = std::vector<u64>(2 * primes * kStep), in = std::vector<const u64*>(primes)](
               u64* sums, u64 place, size_t count) mutable {
      for (size_t done = 0; done < count; done += kStep) {
        read(sums + done * limbs_, place + done, std::min(kStep, count - done), scratch.data(), in.data());
      }
    };
  }

 private:
  static constexpr size_t kStep = 128;

  void read(u64* sums, size_t first, size_t count, u64* scratch, const u64** in) const {
    const DenseKernels& kernels = dense_kernels();
    const size_t primes = weights_.size();
    const u64* const digits = scratch + primes * kStep;
    for (size_t k = 0; k < primes; ++k) {
      in[k] = images_.words[k].data() + first;
      kernels.combine(images_.primes[k], scratch + k * kStep, scratch + (primes + k) * kStep, {in, k + 1},
                      weights_[k].data(), padded(count));
      in[k] = scratch + k * kStep;
    }
    with_limbs(limbs_, [=, all = images_.primes](auto limbs) {
      for (size_t i = 0; i < count; ++i) from_mixed_radix(sums + i * limbs, limbs, all, digits + i, kStep);
    });
  }

  Images& images_;
  size_t limbs_;
  std::vector<std::vector<u64>> weights_;
};

}  // namespace

void for_each_part(Team& team, size_t size, const std::function<void(size_t, size_t)>& body) {
  constexpr size_t kPart = size_t{1} << 14;
  team.for_each(ceil_div(size, kPart), [&](size_t part) { body(part * kPart, std::min(size, (part + 1) * kPart)); });
}

void clear_image(u64* image, size_t size, Team& team) {
  for_each_part(team, size, [&](size_t begin, size_t end) { std::fill(image + begin, image + end, 0); });
}

void scatter(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places, u64* image, size_t size,
             Team& team) {
  clear_image(image, size, team);
  const Operand operand = factor.operand;
  const size_t limbs = operand.needed_limbs();

  const auto encode = dense_kernels().encode;
  for_each_part(team, factor.size, [&, operand](size_t begin, size_t end) {
    const Residues m = prime.residues;
    LimbReducer reduce_wide(m, limbs);
    for (size_t i = begin; i < end; ++i) {
      const u64* value = operand.coefficients + i * operand.limbs;
      image[places[i]] = encode(operand.bits < Prime::kBits - 1 ? m.from_balanced(*value)
                                : limbs > 2                     ? reduce_wide(value)
                                                                : m.reduce_flat(value, limbs));
    }
  });
}

Images compute_images(size_t sum_bits, size_t image_size, size_t scratch_size, Team& team, const ImageMaker& make) {
  const size_t count = primes_for(sum_bits);
  Images images{dense_primes(count), std::vector<AlignedWords>(count), std::vector<u64>(count)};
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  std::atomic<size_t> done = 0;
  const auto work = [&](Team& helpers) {
    AlignedWords scratch(scratch_size);
    for (size_t k = 0; (k = next.fetch_add(1, std::memory_order_relaxed)) < count;) {
      images.words[k] = AlignedWords(image_size);
      images.corrections[k] = make(images.primes[k], images.words[k], scratch.data(), helpers);
      team.monitor().report(static_cast<double>(++done) / static_cast<double>(count + 1));
    }
  };
  // A scratch array for each thread is only worth it while it stays in that thread's cache.
  const bool apart = count >= 8 * team.threads() || (count % team.threads() == 0 && image_size <= kImageInCache) ||
                     image_size < kLeastSharedImage;
  if (apart) {
    team.for_each(std::min<size_t>(team.threads(), count), [&](size_t /*member*/) {
      Team alone(team.monitor());
      work(alone);
    });
  } else {
    work(team);
  }
  return images;
}

ReaderMaker read_images(Images& images, size_t limbs) {
  // A row is read in whole vectors, so the last may look past the end.
  for (AlignedWords& image : images.words) std::fill_n(image.data() + image.size(), kDensePadding, 0);
  return [reconstruction = Reconstruction(images, limbs)] { return reconstruction.reader(); };
}

void emit_images(const DenseTask& task, Images& images, bool boxed, Sequencer& sequencer, Team& team) {
  emit_cells(task, boxed, read_images(images, task.format.sum_limbs()), sequencer, team);
}

}  // namespace sumset::detail
