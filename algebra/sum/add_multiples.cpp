#include "algebra/sum/add_multiples.hpp"

#include <cstring>

#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"
#include "common/execution/passes.hpp"
#include "common/intervals/assembler.hpp"
#include "cpu/merge/runs.hpp"
#include "dispatch/analysis/costs.hpp"

namespace sumset::detail {
namespace {

/// A multiple as a run in some layout.
class LaidOut {
 public:
  LaidOut(const Multiple& f, const Layout& layout)
      : run{f.terms->key(f.begin),
            f.terms->coefficients.at(f.begin),
            f.size(),
            f.terms->coefficients.limbs,
            f.shift,
            f.factor,
            f.negated} {
    if (f.terms->layout == layout) return;
    SUMSET_ASSERT(f.shift == nullptr);
    repacked_ = repack(run.keys, run.size, f.terms->layout, layout);
    run.keys = repacked_.data();
  }

  Run run;

 private:
  Buffer<u64> repacked_;
};

/// No integer of the run exceeds 2^bits in magnitude.
size_t bits_of(const Run& run) {
  const size_t factor = run.factor != nullptr ? bit_length(std::abs(static_cast<i64>(*run.factor)) - 1) : 0;
  return magnitude_bits(run.coefficients, run.size, run.limbs) + factor;
}

Run part_of(Run run, size_t words, size_t begin, size_t end) {
  run.keys += begin * words;
  run.coefficients += begin * run.limbs;
  run.size = end - begin;
  return run;
}

/// Cuts at evenly spaced terms of the longer run, and hands on each piece's sum as an engine would. Nothing is shifted.
Numerators merge_in_pieces(const TermFormat& format, const Run& longer, const Run& shorter, unsigned threads,
                           const Execution& execution) {
  constexpr size_t kPieceBytes = size_t{128} << 10;
  const size_t words = format.layout().words;
  const size_t step = kPieceBytes / format.bytes_per_term() + 1;
  const size_t pieces = ceil_div(longer.size, step);
  const auto start = [&](size_t piece) -> size_t {
    if (piece == 0 || piece == pieces) return piece == 0 ? 0 : shorter.size;
    const u64* const last_before = longer.keys + (piece * step - 1) * words;
    return first_below({format.layout(), shorter.keys, shorter.size}, 0, shorter.size, last_before);
  };
  const ThreadLimit limit(threads);
  Assembler assembler(format, longer.size, longer.size + shorter.size, execution.memory(), threads);
  Sequencer sequencer(format, assembler);
  std::atomic<size_t> next = 0;
  share_among(pieces, [&](Member& member) {
    Sequencer::Writer writer(sequencer);
    for (size_t k = 0; !member.should_leave() && (k = next.fetch_add(1, std::memory_order_relaxed)) < pieces;
         writer.submit(k)) {
      poll_stop();
      merge_runs(format, part_of(longer, words, k * step, std::min(longer.size, (k + 1) * step)),
                 part_of(shorter, words, start(k), start(k + 1)), writer.block());
    }
    writer.drain();
  });
  return assembler.finish(sequencer.terms());
}

/// For integers whose widths differ too much for one array.
Numerators merge_integers(const Layout& layout, const std::array<const Multiple*, 2>& sides,
                          const std::array<const Run*, 2>& runs) {
  const AnyKeys key_ops(layout.words);
  std::array<size_t, 2> next{};
  std::array keys{Buffer<u64>(layout.words), Buffer<u64>(layout.words)};
  const auto load_key = [&](size_t s) {
    if (next[s] == runs[s]->size) return;
    key_ops.copy(keys[s].data(), key_ops.at(runs[s]->keys, next[s]));
    if (runs[s]->shift != nullptr) key_ops.add(keys[s].data(), keys[s].data(), runs[s]->shift);
  };
  const auto take = [&](size_t s) {
    Integer value = sides[s]->terms->coefficients.integer(sides[s]->begin + next[s]++);
    if (runs[s]->factor != nullptr) value *= static_cast<i64>(*runs[s]->factor);
    return runs[s]->negated ? -std::move(value) : std::move(value);
  };
  Numerators sum(layout, {.limbs = std::min(runs[0]->limbs, runs[1]->limbs)});
  load_key(0);
  load_key(1);
  while (next[0] < runs[0]->size || next[1] < runs[1]->size) {
    const bool both = next[0] < runs[0]->size && next[1] < runs[1]->size;
    const size_t s = both ? key_ops.less(keys[0].data(), keys[1].data()) : next[0] == runs[0]->size;
    const bool alike = both && key_ops.equal(keys[0].data(), keys[1].data());
    if (!alike && runs[s]->factor == nullptr && !runs[s]->negated) {
      sum.coefficients.push_back(sides[s]->terms->coefficients, sides[s]->begin + next[s]++);
    } else if (const Integer value = alike ? take(0) + take(1) : take(s); value != 0) {
      sum.coefficients.push_back(value);
    }
    if (sum.size() * sum.coefficients.limbs != sum.coefficients.flat.size())
      sum.keys.append(keys[s].data(), layout.words);
    load_key(s);
    if (alike) load_key(1);
  }
  sum.coefficients.rebalance();
  return sum;
}

/// A run of residues that has a factor.
Numerators scaled_residues(const Arithmetic& arithmetic, const Layout& layout, Run run) {
  const Residues& m = arithmetic.residues.value();
  const u64 factor = m.from_balanced(*std::exchange(run.factor, nullptr));
  const bool negated = std::exchange(run.negated, false);
  const TermFormat format(arithmetic, layout, 0);
  Block block;
  merge_runs(format, run, {}, block);
  Value multiple(terms_of(format, std::move(block)));
  arithmetic.scale(multiple, {negated ? m.negate(factor) : factor});
  return multiple;
}

/// Moves the terms from `begin` up to `end` so that they start at `to`.
void move_terms(Numerators& f, size_t begin, size_t end, size_t to) {
  if (begin == to) return;
  const auto move = [&](Buffer<u64>& array, size_t width) {
    std::memmove(array.data() + to * width, array.data() + begin * width, (end - begin) * width * sizeof(u64));
  };
  move(f.keys, f.layout.words);
  move(f.coefficients.flat, f.coefficients.limbs);
}

}  // namespace

Numerators add_multiples(const Arithmetic& arithmetic, const Multiple& f, const Multiple& g,
                         const Execution* execution) {
  const Layout& layout = wider(f.terms->layout, g.terms->layout);
  const LaidOut first(f, layout);
  const LaidOut second(g, layout);
  const Run& a = first.run;
  const Run& b = second.run;
  const size_t most = a.size + b.size;
  if (arithmetic.grows() && (!f.terms->is_flat() || !g.terms->is_flat() ||
                             !one_width_suffices(most, std::max(a.limbs, b.limbs),
                                                 static_cast<double>(a.size * a.limbs + b.size * b.limbs)))) {
    return merge_integers(layout, {&f, &g}, {&a, &b});
  }
  if (arithmetic.residues && a.factor != nullptr && b.size == 0) return scaled_residues(arithmetic, layout, a);
  // The sum of two residues is no greater in magnitude than the modulus.
  const bool adds_residues = arithmetic.residues && a.factor == nullptr && b.factor == nullptr;
  const size_t bits = adds_residues                    ? bit_length(arithmetic.characteristic())
                      : arithmetic.has_integer_words() ? std::max(bits_of(a), bits_of(b)) + 1 + (b.size != 0)
                                                       : 0;
  const TermFormat format(arithmetic, layout, bits);
  const auto bytes = static_cast<double>(most * format.bytes_per_term());
  const unsigned threads = execution == nullptr || a.shift != nullptr || bytes < costs().least_shared_sum
                               ? 1
                               : execution->worthwhile_threads(bytes * costs().summed_byte);
  Numerators sum;
  if (threads > 1 || (execution != nullptr && a.shift == nullptr && !fits_memory(bytes, execution->memory()))) {
    sum = a.size >= b.size ? merge_in_pieces(format, a, b, threads, *execution)
                           : merge_in_pieces(format, b, a, threads, *execution);
  } else {
    Block block;
    merge_runs(format, a, b, block);
    // With an odd modulus that sum is zero only if it is as an integer, and the merge has dropped those.
    if (adds_residues && format.sum_limbs() == 1 && arithmetic.characteristic() % 2 != 0) {
      if (b.size != 0) arithmetic.normalise(block.sums.data(), block.sums.size(), 1);
    } else if (!arithmetic.grows()) {
      finish_block(format, block);
    }
    sum = terms_of(format, std::move(block));
  }
  sum.coefficients.narrow_if_wasteful();
  return sum;
}

// The terms that `g` meets are summed apart, where anything may still fail. What follows only moves words.
bool add_in_place(const Arithmetic& arithmetic, Numerators& f, const Multiple& g) {
  constexpr size_t kLopsided = 32;
  if (f.size() <= kLopsided * g.size() || !f.is_flat() || g.terms->layout.bits > f.layout.bits) return false;
  const AnyKeys key_ops(f.layout.words);
  const size_t size = f.size();
  const size_t limbs = f.coefficients.limbs;
  const LaidOut few(g, f.layout);
  const auto place_of = [&](const u64* key) {
    return first_failing(0, size, [&](size_t i) { return key_ops.less(key, f.key(i)); });
  };
  Numerators met = f.empty_like();
  Buffer<u64> places(g.size());
  for (size_t k = 0; k < g.size(); ++k) {
    const u64* const key = key_ops.at(few.run.keys, k);
    places[k] = place_of(key);
    if (places[k] != size && key_ops.equal(key, f.key(places[k]))) met.push_back(f, places[k]);
  }
  const Numerators patch = add_multiples(arithmetic, Multiple(met), g);
  if (!patch.is_flat() || (arithmetic.grows() && magnitude_bits(patch.coefficients) >= 64 * limbs)) return false;

  // After each term of `g` comes a stretch of terms that only move.
  struct Stretch {
    size_t begin;
    size_t end;
    size_t to;
    bool patched;  // whether a term of the patch goes just before it
  };
  Buffer<Stretch> stretches(g.size());
  size_t to = g.size() != 0 ? places[0] : size;
  for (size_t k = 0, m = 0, p = 0; k < g.size(); ++k) {
    const auto is_next = [&](const Numerators& list, size_t& index) {
      const bool found = index < list.size() && key_ops.equal(list.key(index), key_ops.at(few.run.keys, k));
      index += found;
      return found;
    };
    const bool patched = is_next(patch, p);
    stretches[k] = {places[k] + is_next(met, m), k + 1 < g.size() ? places[k + 1] : size, to + patched, patched};
    to = stretches[k].to + stretches[k].end - stretches[k].begin;
  }
  f.keys.reserve(to * f.layout.words);
  f.coefficients.flat.reserve(to * limbs);
  // Those that move down go first, from the front, and then the others from the back. So none lands on one yet to move.
  for (const Stretch& s : stretches) {
    if (s.to < s.begin) move_terms(f, s.begin, s.end, s.to);
  }
  for (size_t k = stretches.size(); k-- != 0;) {
    if (const Stretch& s = stretches[k]; s.to > s.begin) move_terms(f, s.begin, s.end, s.to);
  }
  f.keys.resize(to * f.layout.words);
  f.coefficients.flat.resize(to * limbs);
  size_t p = 0;
  for (const Stretch& s : stretches) {
    if (!s.patched) continue;
    key_ops.copy(key_ops.at(f.keys.data(), s.to - 1), patch.key(p));
    resize_limbs(&f.coefficients.flat[(s.to - 1) * limbs], limbs, patch.coefficients.at(p++), patch.coefficients.limbs);
  }
  return true;
}

}  // namespace sumset::detail
