#include "gpu/device/host_algorithms.hpp"

#include <thrust/copy.h>
#include <thrust/execution_policy.h>
#include <thrust/iterator/counting_iterator.h>
#include <thrust/iterator/transform_iterator.h>
#include <thrust/reduce.h>
#include <thrust/sort.h>

#include <numeric>

#include "common/base/buffer.hpp"
#include "common/execution/passes.hpp"
#include "gpu/kernels/items.cuh"

namespace sumset::detail::gpu::on_host {
namespace {

namespace thrust = THRUST_NS_QUALIFIER;

/// For each piece of `in_pieces`, the sum of `measure(begin, end)` over those before it; and last the sum over all.
template <class Measure>
std::vector<u64> sums_before(size_t count, Measure measure) {
  std::vector<u64> sums(count / kPieceLength + 2);
  in_pieces(count, [&](size_t begin, size_t end) { sums[begin / kPieceLength + 1] = measure(begin, end); });
  std::partial_sum(sums.begin(), sums.end(), sums.begin());
  return sums;
}

}  // namespace

// The entries are dealt into buckets between sampled keys, in their order, and then each bucket is sorted by itself.
void sort_by_key(const u64* keys, const u32* values, u64* spare_keys, u32* spare_values, size_t count, unsigned bits) {
  constexpr size_t kSamplesEach = 16;
  const u64 mask = low_bits(bits);
  const size_t buckets = std::bit_floor(std::clamp<size_t>(count / kPieceLength, 1, 256));
  std::vector<u64> bounds(count != 0 ? buckets * kSamplesEach : 0);
  for (size_t k = 0; k < bounds.size(); ++k) bounds[k] = keys[below(scramble(k), count)] & mask;
  std::ranges::sort(bounds);

  Buffer<u8> bucket_of(count);
  std::vector<u32> places((count / kPieceLength + 1) * buckets);  // for each piece, those of all buckets
  in_pieces(count, [&](size_t begin, size_t end) {
    for (size_t i = begin; i < end; ++i) {
      size_t bucket = 0;
      for (size_t step = buckets / 2; step != 0; step /= 2)
        bucket += step * static_cast<size_t>(bounds[(bucket + step) * kSamplesEach] <= (keys[i] & mask));
      bucket_of[i] = static_cast<u8>(bucket);
      ++places[begin / kPieceLength * buckets + bucket];
    }
  });
  std::vector<u32> starts(buckets + 1);
  for (size_t bucket = 0; bucket < buckets; ++bucket) {
    u32& next = starts[bucket + 1] = starts[bucket];
    for (size_t k = bucket; k < places.size(); k += buckets) next += std::exchange(places[k], next);
  }
  in_pieces(count, [&](size_t begin, size_t end) {
    u32* const own = &places[begin / kPieceLength * buckets];
    for (size_t i = begin; i < end; ++i) {
      const u32 place = own[bucket_of[i]]++;
      spare_keys[place] = keys[i] & mask;
      spare_values[place] = values[i];
    }
  });
  share_out(buckets, [&](size_t k) {
    thrust::stable_sort_by_key(thrust::host, spare_keys + starts[k], spare_keys + starts[k + 1],
                               spare_values + starts[k]);
  });
}

void scan(u64* values, size_t count) {
  const auto before =
      sums_before(count, [=](size_t begin, size_t end) { return std::reduce(values + begin, values + end); });
  in_pieces(count, [&](size_t begin, size_t end) {
    std::exclusive_scan(values + begin, values + end, values + begin, before[begin / kPieceLength]);
  });
}

u32 select(const u8* flags, size_t count, u32* chosen) {
  const auto is_set = [](u8 flag) { return flag != 0; };
  const auto before =
      sums_before(count, [=](size_t begin, size_t end) { return std::count_if(flags + begin, flags + end, is_set); });
  in_pieces(count, [&](size_t begin, size_t end) {
    thrust::copy_if(thrust::host, thrust::counting_iterator<u32>(begin), thrust::counting_iterator<u32>(end),
                    flags + begin, chosen + before[begin / kPieceLength], is_set);
  });
  return static_cast<u32>(before.back());
}

// A run belongs to the piece in which it begins, so its sum is rounded as on one thread.
void reduce_by_key(const Runs& runs) {
  const ToRunKey key_at{runs.numbers, runs.entries};
  const u64 distinct = runs.numbers[runs.entries - 1] + 1;
  const auto next_start = [&](size_t position) {
    while (position != 0 && position != runs.count && key_at(position) == key_at(position - 1)) ++position;
    return static_cast<u32>(position);
  };
  in_pieces(runs.count, [&](size_t begin, size_t end) {
    const u32 first = next_start(begin);
    if (first >= end) return;
    const u64 run = first / runs.entries * distinct + runs.numbers[first % runs.entries];
    const auto keys = thrust::make_transform_iterator(thrust::counting_iterator<u32>(first), key_at);
    thrust::reduce_by_key(thrust::host, keys, keys + (next_start(end) - first),
                          thrust::make_transform_iterator(runs.limbs + first, ToLimbSum()), runs.members + run,
                          runs.sums + run, std::equal_to<>(), AddLimbSums{runs.format});
  });
  *runs.total = static_cast<u32>(runs.count / runs.entries * distinct);
}

}  // namespace sumset::detail::gpu::on_host
