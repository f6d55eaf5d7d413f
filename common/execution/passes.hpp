#pragma once

#include <algorithm>
#include <vector>

#include "common/base/stop.hpp"
#include "common/execution/pool.hpp"

// Parallel loops. They run on the threads of the execution that their thread works for, and may be nested. Each polls
// for a stop, and however it ends, no thread is still in its body.
namespace sumset::detail {

/// While it lives, the thread's parallel loops take just so many threads.
class ThreadLimit : ContextScope {
 public:
  explicit ThreadLimit(unsigned threads) noexcept { own_.threads = threads; }
};

/// The most threads that a loop may take now, this one included.
unsigned threads_at_hand();

/// Calls `body` with every index below `count`. The calls begin in ascending order, as threads come free.
void share_out(size_t count, FunctionRef<void(size_t)> body);
/// The same on only the threads that are worthwhile, if all the calls would take this long on one.
void share_out(size_t count, double nanoseconds, FunctionRef<void(size_t)> body);

/// Calls `body` for up to `most` members. They deal out the work among themselves, so that any one could do it all.
void share_among(size_t most, FunctionRef<void(Member&)> body);

/// Calls `body` for just so many members at once, which may therefore wait for each other.
void run_together(unsigned members, FunctionRef<void(Member&)> body);

/// Pieces do not depend on the threads, so neither does any rounding.
constexpr size_t kPieceLength = size_t{1} << 14;

/// Calls `body(begin, end)` on the pieces of a range. The time for each element decides how many threads take part.
template <class Body>
void in_pieces(size_t length, Body body, double nanoseconds_each = 1) {
  if (length <= kPieceLength) return body(size_t{0}, length);
  share_out(ceil_div(length, kPieceLength), static_cast<double>(length) * nanoseconds_each,
            [&](size_t k) { body(k * kPieceLength, std::min(length, (k + 1) * kPieceLength)); });
}

/// The same, and joins the results from left to right.
template <class Body, class Join>
auto join_pieces(size_t length, Body body, Join join) {
  if (length <= kPieceLength) return body(size_t{0}, length);
  std::vector<decltype(body(length, length))> results(ceil_div(length, kPieceLength));
  in_pieces(length, [&](size_t begin, size_t end) { results[begin / kPieceLength] = body(begin, end); });
  for (size_t k = 1; k < results.size(); ++k) results[0] = join(std::move(results[0]), results[k]);
  return std::move(results[0]);
}

}  // namespace sumset::detail
