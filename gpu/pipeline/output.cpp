#include "gpu/pipeline/output.hpp"

#include <cstring>

#include "common/execution/passes.hpp"

namespace sumset::detail::gpu {
namespace {

// Long segments are cut, so that threads and blocks get even shares.
constexpr u64 kLongestMove = 4096;
constexpr size_t kMovesAtOnce = 16;

/// Does what it can of the moves with the bytes that have arrived of one array, whose elements take `width` bytes.
void scatter(std::span<const Move> moves, size_t width, const Lane::Arrival& part, void* to) {
  share_out(ceil_div(moves.size(), kMovesAtOnce), [&](size_t group) {
    for (size_t k = group * kMovesAtOnce; k < std::min(moves.size(), (group + 1) * kMovesAtOnce); ++k) {
      const size_t from = moves[k].from * width;
      const size_t begin = std::max(from, part.offset);
      const size_t end = std::min(from + moves[k].size * width, part.offset + part.bytes);
      if (begin >= end) continue;
      std::memcpy(static_cast<char*>(to) + moves[k].to * width + (begin - from), part.start + (begin - part.offset),
                  end - begin);
    }
  });
}

}  // namespace

void Output::add(DeviceTerms terms, std::span<const Segment> segments) {
  const auto earlier = static_cast<std::ptrdiff_t>(segments_.size());
  size_t used = 0;
  for (const Segment& segment : segments) {
    segments_.push_back({segment, pieces_.size()});
    used = std::max(used, segment.begin + segment.size);
    size_ += segment.size;
  }
  if (used == 0) return segments_.resize(earlier);
  pieces_.push_back({std::move(terms), {}, used});
  const auto before = [key_ops = AnyKeys(shape_.layout.words)](const Segment& a, const Segment& b) {
    return key_ops.less(b.lower, a.lower);
  };
  const auto middle = segments_.begin() + earlier;
  std::inplace_merge(std::upper_bound(segments_.begin(), middle, *middle, before), middle, segments_.end(), before);
}

size_t Output::device_bytes() const {
  size_t bytes = 0;
  for (auto piece = pieces_.rbegin(); piece != pieces_.rend() && piece->on_device.size != 0; ++piece)
    bytes += piece->on_device.size * shape_.bytes_per_term();
  return bytes;
}

std::array<Extent, 2> Output::extents(const Piece& piece, const u64* keys, const u64* coefficients) const {
  return {{{keys, piece.used * shape_.layout.words * sizeof(u64)},
           {coefficients, piece.used * shape_.result_limbs() * sizeof(u64)}}};
}

bool Output::make_room() {
  if (!for_host_ || device_bytes() == 0) return false;
  for (Piece& piece : pieces_) {
    if (piece.on_device.size == 0) continue;
    const auto both = extents(piece, piece.on_device.keys.as<u64>(), piece.on_device.coefficients.as<u64>());
    lane_.download(piece.on_host.keys.renew(both[0].bytes / sizeof(u64)), both[0].start, both[0].bytes);
    lane_.download(piece.on_host.sums.renew(both[1].bytes / sizeof(u64)), both[1].start, both[1].bytes);
    piece.on_device = {};
  }
  return true;
}

std::vector<std::vector<Move>> Output::moves() const {
  std::vector<std::vector<Move>> all(pieces_.size());
  u64 place = 0;
  for (const Placed& segment : segments_) {
    for (u64 done = 0; done < segment.size; done += kLongestMove)
      all[segment.piece].push_back({segment.begin + done, place + done, std::min(kLongestMove, segment.size - done)});
    place += segment.size;
  }
  return all;
}

void Output::deliver(TermArrays to) {
  const size_t limbs = shape_.result_limbs();
  const std::vector<std::vector<Move>> all = moves();
  const auto place = [&](size_t piece, size_t array, const Lane::Arrival& part) {
    scatter(all[piece], sizeof(u64) * (array == 0 ? shape_.layout.words : limbs), part,
            array == 0 ? to.keys : to.coefficients);
  };
  std::vector<Extent> on_device;
  for (size_t k = 0; k < pieces_.size(); ++k) {
    const Piece& piece = pieces_[k];
    if (piece.on_device.size != 0) {
      for (const Extent extent : extents(piece, piece.on_device.keys.as<u64>(), piece.on_device.coefficients.as<u64>()))
        on_device.push_back(extent);
      continue;
    }
    const Stopwatch time(lane_.report(), &GpuReport::copy);
    for (const auto [start, bytes] : extents(piece, piece.on_host.keys.data(), piece.on_host.sums.data())) {
      place(k, on_device.size() % 2, {0, 0, static_cast<const char*>(start), bytes});
      on_device.push_back({nullptr, 0});
    }
  }
  lane_.download(on_device, [&](const Lane::Arrival& part) { place(part.extent / 2, part.extent % 2, part); });
  if (shape_.arithmetic.exact) return;
  // The device does not look for an overflow.
  in_pieces(size_, [&](size_t begin, size_t end) {
    shape_.arithmetic.normalise(to.coefficients + begin * limbs, end - begin, limbs);
  });
}

DeviceTerms Output::gather() {
  constexpr size_t kMostBlocks = 1 << 20;
  DeviceTerms ordered = allocate_terms(lane_, size_, shape_.layout.words, shape_.result_limbs());
  const std::vector<std::vector<Move>> all = moves();
  for (size_t k = 0; k < pieces_.size(); ++k) {
    Gather kernel{all[k].size(),
                  static_cast<u32>(std::min(all[k].size(), kMostBlocks)),
                  nullptr,
                  shape_.layout.words,
                  static_cast<u32>(ordered.limbs),
                  pieces_[k].on_device.arrays(),
                  ordered.arrays()};
    Tables tables;
    tables.add<Move>(kernel.moves, all[k]);
    const Allocation sent = tables.send(lane_);
    lane_.launch(kernel);
  }
  return ordered;
}

}  // namespace sumset::detail::gpu
