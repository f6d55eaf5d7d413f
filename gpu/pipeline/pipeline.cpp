#include "gpu/pipeline/pipeline.hpp"

#include "common/terms/key_sort.hpp"

namespace sumset::detail::gpu {
namespace {

// A larger workspace would not be faster, and its batches would keep a stop request waiting.
constexpr size_t kLargestWorkspace = size_t{1} << 30;
constexpr size_t kWorkspacePerMultiprocessor = size_t{16} << 20;
constexpr size_t kLargestBatchDivisor = 1024;
constexpr size_t kMostParts = 1024;

/// The next key up, or none if there is none.
std::vector<u64> successor(std::vector<u64> key) {
  for (size_t w = key.size(); w-- != 0;) {
    if (++key[w] != 0) return key;
  }
  return {};
}

}  // namespace

Pipeline::Pipeline(Lane& lane, const Job& job, WorkCounter& counter, bool results_stay)
    : lane_(lane),
      stream_(lane.stream()),
      job_(job),
      in_(job.operands()),
      counter_(counter),
      results_stay_(results_stay) {}

void Pipeline::open_arena() {
  constexpr size_t kLibraryScratch = size_t{64} << 10;
  constexpr size_t kBytesPerRow = 16;
  const u64 entries = std::min<u64>(u64{in_.rows.size} * in_.columns.size, kLargestWorkspace);
  // Every row may have an entry with one key, and those cannot be split.
  const size_t most = std::max(kWorkspacePerMultiprocessor * lane_.multiprocessors(), 2 * bytes_wanted(in_.rows.size));
  const size_t wanted =
      std::min({bytes_wanted(entries), most, kLargestWorkspace}) + kLibraryScratch + kBytesPerRow * in_.rows.size;
  workspace_ = lane_.allocate_up_to(results_stay_ ? std::min(wanted, lane_.room() / 3) : wanted);
  arena_ = Arena(workspace_.as<void>(), workspace_.bytes());
}

std::list<Piece> Pipeline::multiply(const Bounds& bounds) {
  if (workspace_.bytes() == 0) open_arena();
  parts_.clear();
  parts_.push_back({bounds, ~u64{0}});
  std::list<Piece> pieces;
  while (!parts_.empty()) {
    if (auto& piece = parts_.front().piece) {
      pieces.push_back(std::move(*piece));
      parts_.pop_front();
      continue;
    }
    counter_.check();
    try {
      const Arena::Scope scope(arena_);
      advance(parts_.begin());
    } catch (const DeviceFull&) {
      // The libraries' scratch space is not known in advance, so a batch can be planned too large.
      if ((batch_divisor_ *= 2) > kLargestBatchDivisor) throw;
    }
  }
  return pieces;
}

Interval Pipeline::upload(const Bounds& bounds) {
  const auto on_device = [&](const std::vector<u64>& key) -> const u64* {
    if (key.empty()) return nullptr;
    u64* copy = arena_.take<u64>(key.size());
    lane_.upload(copy, key.data(), key.size() * sizeof(u64));
    return copy;
  };
  return {on_device(bounds.upper), on_device(bounds.lower)};
}

Pipeline::Edges Pipeline::find_edges(const Bounds& bounds) {
  const size_t count = in_.rows.size + size_t{1};
  u32* begins = arena_.take<u32>(count);
  u64* starts = arena_.take<u64>(count);
  stream_.launch(FindEdges{count, in_, upload(bounds), begins, starts});
  stream_.scan(starts, count, arena_);
  return {begins, starts, lane_.read(starts + in_.rows.size)};
}

/// Distinct and descending.
std::vector<std::vector<u64>> Pipeline::sample_splitters(const Edges& edges, size_t count) {
  constexpr size_t kSamplesPerPart = 16;
  const size_t words = in_.packing.words;
  const Arena::Scope scope(arena_);
  const size_t samples =
      std::max<size_t>(std::min(count * kSamplesPerPart, arena_.room() / 2 / (words * sizeof(u64))), 1);
  u64* on_device = arena_.take<u64>(samples * words);
  stream_.launch(SampleKeys{samples, in_, edges.begins, edges.starts, on_device});
  Buffer<u64> keys(samples * words);
  lane_.download(keys.data(), on_device, keys.size() * sizeof(u64));
  KeySorter sorter;
  const auto order = sorter.sort(keys.data(), samples, words);
  std::vector<std::vector<u64>> splitters;
  for (size_t k = 1; k < count; ++k) {
    const u64* key = keys.data() + order[k * samples / count] * words;
    splitters.emplace_back(key, key + words);
  }
  splitters.erase(std::unique(splitters.begin(), splitters.end()), splitters.end());
  return splitters;
}

void Pipeline::split(Parts::iterator part, const Edges& edges, size_t count) {
  if (edges.entries == 0) throw DeviceFull(Arena::kAlignment);
  const Bounds whole = part->bounds;
  auto splitters = sample_splitters(edges, std::clamp<size_t>(count, 2, kMostParts));
  // A lone splitter may be the least key there is. Setting that key apart still makes every part smaller.
  if (splitters.size() == 1) splitters.insert(splitters.begin(), successor(splitters[0]));
  std::erase_if(splitters, [&](const auto& key) { return key.empty() || key == whole.upper || key == whole.lower; });
  if (splitters.empty()) throw DeviceFull(bytes_wanted(edges.entries));  // the products of a single key do not fit

  const u64 entries = edges.entries / (splitters.size() + 1);
  *part = {{whole.upper, splitters[0]}, entries};
  const auto after = std::next(part);
  for (size_t k = 0; k < splitters.size(); ++k) {
    parts_.insert(after, {{splitters[k], k + 1 < splitters.size() ? splitters[k + 1] : whole.lower}, entries});
  }
}

Piece Pipeline::finish(const RawTerms& terms) {
  const Arena::Scope scope(arena_);
  const Arithmetic& arithmetic = job_.shape().arithmetic;
  u8* flags = arena_.take<u8>(terms.count);
  u32* chosen = arena_.take<u32>(terms.count);
  stream_.launch(FlagTerms{terms.count, terms, in_.sum_limbs, in_.format, arithmetic.residues.has_value(),
                           arithmetic.residues.value_or(Residues(1)), flags});
  const size_t count = stream_.select(flags, terms.count, chosen, arena_);

  Piece piece;
  const auto limbs = static_cast<u32>(job_.shape().result_limbs());
  const size_t key_words = count * in_.packing.words;
  const size_t sum_words = count * limbs;
  if (results_stay_) {
    piece.on_device = {{lane_, Memory::device, key_words * sizeof(u64)},
                       {lane_, Memory::device, sum_words * sizeof(u64)},
                       count,
                       limbs};
  }
  u64* keys = results_stay_ ? piece.on_device.keys.as<u64>() : arena_.take<u64>(key_words);
  u64* coefficients = results_stay_ ? piece.on_device.coefficients.as<u64>() : arena_.take<u64>(sum_words);
  stream_.launch(DecodeTerms{count, terms, chosen, in_.packing, in_.sum_limbs, limbs, keys, coefficients});
  if (!results_stay_) {
    lane_.download(piece.on_host.keys.renew(key_words), keys, key_words * sizeof(u64));
    lane_.download(piece.on_host.sums.renew(sum_words), coefficients, sum_words * sizeof(u64));
  }
  return piece;
}

}  // namespace sumset::detail::gpu
