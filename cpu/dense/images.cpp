#include "cpu/dense/images.hpp"

#include "common/numbers/limbs.hpp"

namespace sumset::detail {
namespace {

// In words.
constexpr size_t kImageInCache = size_t{1} << 19;
constexpr size_t kLeastSharedImage = size_t{1} << 13;

/// Threads that touch a fresh page together each clear one, and a strip of columns touches every page.
void fetch_pages(AlignedWords& words) {
  constexpr size_t kPage = kHugePage / sizeof(u64);
  share_out(words.size() / kPage, [first = words.data()](size_t page) { first[page * kPage] = 0; });
}

}  // namespace

void clear_image(u64* image, size_t size) {
  in_pieces(size, [=](size_t begin, size_t end) { std::fill(image + begin, image + end, 0); });
}

void scatter(const Prime& prime, const Embedding::Factor& factor, const Buffer<u64>& places, u64* image, size_t size) {
  clear_image(image, size);
  const Operand operand = factor.operand;
  const size_t limbs = operand.needed_limbs();
  const WordRange range = limbs == 1 && operand.bits > kShortBits ? WordRange::any_signed : WordRange::short_signed;
  const auto write = [&](size_t begin, size_t end) {
    constexpr size_t kStep = 256;
    std::array<u64, kStep> words;
    std::optional<LimbReducer> reduce;
    if (limbs != 1) reduce.emplace(prime.residues, limbs);
    for (; begin < end; begin += kStep) {
      const size_t count = std::min(kStep, end - begin);
      const u64* const values = operand.coefficients + begin * operand.limbs;
      for (size_t i = 0; i < count && operand.limbs != 1; ++i)
        words[i] = reduce ? (*reduce)(values + i * operand.limbs) : values[i * operand.limbs];
      dense_kernels().from_words(prime, words.data(), operand.limbs == 1 ? values : words.data(), count, range);
      const u64* const at = &places[begin];
      u64* const out = image;
#pragma GCC unroll 4
      for (size_t i = 0; i < count; ++i) out[at[i]] = words[i];
    }
  };
  constexpr double kNanosecondsForLimb = 3;
  const size_t piece = kPieceLength / std::min<size_t>(2 * limbs, 16);
  share_out(ceil_div(factor.size, piece), kNanosecondsForLimb * static_cast<double>(limbs * factor.size),
            [&](size_t k) { write(k * piece, std::min(factor.size, (k + 1) * piece)); });
}

Images compute_images(std::vector<Prime> primes, size_t image_size, size_t scratch_size, const ImageMaker& make,
                      const Execution& execution) {
  const size_t count = primes.size();
  const size_t threads = threads_at_hand();
  // A scratch array for each thread is only worth it while it stays in the cache, or is small beside all the images.
  const size_t apart = image_size < kLeastSharedImage                        ? count
                       : image_size <= kImageInCache || count >= 8 * threads ? count - count % threads
                                                                             : 0;
  Images images{std::move(primes), {}, std::vector<u64>(count)};
  for (size_t k = 0; k < count; ++k) images.words.emplace_back(image_size);
  std::vector<AlignedWords> scratch;
  while (scratch.size() < std::clamp<size_t>(apart, 1, threads)) scratch.emplace_back(scratch_size);

  std::atomic<size_t> done = 0;
  const auto work = [&](size_t k, AlignedWords& room) {
    poll_stop();
    AlignedWords& image = images.words[k];
    for (AlignedWords* words : {&image, &room}) std::fill_n(words->data() + words->size(), kDensePadding, 0);
    images.corrections[k] = make(images.primes[k], image, room.data());
    execution.progress(static_cast<double>(++done) / static_cast<double>(count + 1));
  };
  std::atomic<size_t> next = 0;  // relaxed: it hands out numbers and publishes nothing
  share_among(apart, [&](Member& member) {
    for (size_t k = 0; !member.should_leave() && (k = next.fetch_add(1, std::memory_order_relaxed)) < apart;)
      work(k, scratch[member.index]);
  });
  for (size_t k = apart; k < count; ++k) {
    if (k == apart) fetch_pages(scratch[0]);
    fetch_pages(images.words[k]);
    work(k, scratch[0]);
  }
  return images;
}

}  // namespace sumset::detail
