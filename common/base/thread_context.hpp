#pragma once

#include <atomic>
#include <stop_token>
#include <sumset/export.hpp>

namespace sumset::detail {

class Execution;
struct Loop;

/// Whether a thread of a parallel loop has failed. The others then give up, and so do the loops nested in that one.
struct Failure {
  std::atomic<bool> happened = false;  // relaxed: it publishes no data, and a late view only delays a reaction
  const Failure* outer = nullptr;
};

/// What a thread knows of the call that it works for. Passes over terms and GMP's allocator take no arguments for a
/// call, and so look here. A thread that helps with a parallel loop takes on the context of the thread that began it.
struct ThreadContext {
  const std::stop_token* stop = nullptr;
  const Failure* failure = nullptr;
  /// Without one, nothing is shared among threads.
  const Execution* execution = nullptr;
  /// The innermost parallel loop.
  Loop* loop = nullptr;
  /// The most threads for a parallel loop. Zero leaves that to the execution.
  unsigned threads = 0;
};

/// It is exported so that the Python module can stop operators too.
SUMSET_API ThreadContext& thread_context() noexcept;

/// Puts the thread's context back as it was.
class ContextScope {
 public:
  ContextScope() noexcept : own_(thread_context()), outer_(own_) {}
  explicit ContextScope(const ThreadContext& inner) noexcept : ContextScope() { own_ = inner; }
  ContextScope(const ContextScope&) = delete;
  ContextScope& operator=(const ContextScope&) = delete;
  ~ContextScope() { own_ = outer_; }

 protected:
  ThreadContext& own_;

 private:
  ThreadContext outer_;
};

}  // namespace sumset::detail
