#pragma once

#include <algorithm>
#include <functional>
#include <sumset/export.hpp>
#include <vector>

#include "common/base/words.hpp"

// Passes over terms take no options. They are cut into pieces, and shared out if their thread leads a team.
namespace sumset::detail {

/// Threads that wait for work.
class Helpers {
 public:
  Helpers(const Helpers&) = delete;
  Helpers& operator=(const Helpers&) = delete;

  [[nodiscard]] virtual unsigned threads() const = 0;
  /// Calls `body` with every index below `count`, dealing them out as threads come free. However it ends, no thread is
  /// still in `body`.
  virtual void for_each(size_t count, const std::function<void(size_t)>& body) = 0;

  /// The same for members that deal out the work among themselves, so that any one of them could do it all.
  virtual void for_members(size_t count, const std::function<void(size_t)>& body) { for_each(count, body); }

 protected:
  Helpers() = default;
  virtual ~Helpers() = default;
};

/// While it lives, this thread's passes go to the helpers; or with a null, to none.
class SUMSET_API HelperScope {
 public:
  explicit HelperScope(Helpers* helpers) noexcept;
  HelperScope(const HelperScope&) = delete;
  HelperScope& operator=(const HelperScope&) = delete;
  ~HelperScope();

 private:
  Helpers* outer_;
};

/// This thread and its helpers.
unsigned threads_at_hand();

/// As `Helpers::for_each`, with whatever helpers this thread has. It polls for a stop.
void share_out(size_t count, const std::function<void(size_t)>& body);

/// Calls `work(member)` for up to `most` of the threads at hand. The members deal out the work among themselves.
void share_among(size_t most, const std::function<void(size_t)>& work);

/// Pieces do not depend on the threads, so neither does any rounding.
constexpr size_t kPieceLength = size_t{1} << 14;

/// Calls `body(begin, end)` on the pieces of a range.
template <class Body>
void in_pieces(size_t length, Body body) {
  if (length <= kPieceLength) return body(size_t{0}, length);
  share_out(ceil_div(length, kPieceLength),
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
