#include "common/execution/passes.hpp"

#include "common/execution/execution.hpp"

namespace sumset::detail {
namespace {

void schedule(const Work& work) {
  const Execution* const execution = thread_context().execution;
  const Stage* const stage = execution != nullptr ? execution->stage() : nullptr;
  if (stage != nullptr && stage->scheduler != nullptr) return stage->scheduler->run(work);
  run_on_pool(work);
}

void share_out_to(unsigned threads, size_t count, FunctionRef<void(size_t)> body) {
  if (threads > 1) {
    const auto iteration = [&](const Member& member) { body(member.index); };
    return schedule({Work::Kind::each, count, threads, iteration});
  }
  for (size_t index = 0; index < count; ++index) {
    poll_stop();
    body(index);
  }
}

}  // namespace

unsigned threads_at_hand() {
  ThreadContext& context = thread_context();
  if (context.threads != 0) return context.threads;
  return context.execution != nullptr ? context.threads = context.execution->threads() : 1;
}

void share_out(size_t count, FunctionRef<void(size_t)> body) {
  share_out_to(count > 1 ? threads_at_hand() : 1, count, body);
}

void share_out(size_t count, double nanoseconds, FunctionRef<void(size_t)> body) {
  const double worthwhile = nanoseconds / kWorkPerThread;
  share_out_to(
      count > 1 && worthwhile >= 2 ? static_cast<unsigned>(std::min<double>(worthwhile, threads_at_hand())) : 1, count,
      body);
}

void share_among(size_t most, FunctionRef<void(Member&)> body) {
  const unsigned threads = most > 1 ? threads_at_hand() : 1;
  if (threads > 1) return schedule({Work::Kind::members, std::min<size_t>(most, threads), threads, body});
  Member alone(0);
  if (most != 0) body(alone);
}

void run_together(unsigned members, FunctionRef<void(Member&)> body) {
  if (members > 1) return schedule({Work::Kind::together, members, std::max(members, threads_at_hand()), body});
  Member alone(0);
  body(alone);
}

}  // namespace sumset::detail
