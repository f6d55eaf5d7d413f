#include "cluster/messages.hpp"

#include <algorithm>
#include <array>
#include <numeric>
#include <sumset/error.hpp>

namespace sumset::cluster {
namespace {

void require_success(int status) {
  if (status != MPI_SUCCESS) throw ResourceError("MPI has failed with code " + std::to_string(status));
}

int thread_support() {
  int level = 0;
  require_success(MPI_Query_thread(&level));
  return level;
}

/// MPI counts in an `int`, so longer messages go in pieces.
template <class Move>
void in_pieces(std::string& bytes, Move move) {
  constexpr std::size_t kPiece = std::size_t{1} << 30;
  for (std::size_t at = 0; at < bytes.size(); at += kPiece)
    require_success(move(bytes.data() + at, static_cast<int>(std::min(kPiece, bytes.size() - at))));
}

enum Failure : std::uint64_t { none, input, division_by_zero, math, resource, cancelled };

Failure attempt(const std::function<void()>& body, std::array<char, 4096>& message) {
  const auto keep = [&](std::string_view text, Failure kind) {
    text.copy(message.data(), message.size() - 1);
    return kind;
  };
  try {
    body();
    return none;
  } catch (const InputError& error) {
    return keep(error.what(), input);
  } catch (const DivisionByZero& error) {
    return keep(error.what(), division_by_zero);
  } catch (const MathError& error) {
    return keep(error.what(), math);
  } catch (const Cancelled&) {
    return cancelled;
  } catch (const std::bad_alloc&) {
    return keep("out of memory", resource);
  } catch (const std::exception& error) {
    return keep(error.what(), resource);
  } catch (...) {
    return keep("an unknown exception", resource);
  }
}

}  // namespace

Options options_of_rank(MPI_Comm ranks, Options options) {
  MPI_Comm node = MPI_COMM_NULL;
  require_success(MPI_Comm_split_type(ranks, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node));
  const Share own = share_of(node);
  require_success(MPI_Comm_free(&node));
  // At this level MPI allows no second thread in the process, not even one that never calls it.
  together(ranks, [&] {
    if (thread_support() != MPI_THREAD_SINGLE) return;
    if (options.threads > 1 || std::accumulate(options.groups.begin(), options.groups.end(), std::uint64_t{0}) > 1)
      throw InputError("MPI allows only one thread; ask MPI_Init_thread for MPI_THREAD_FUNNELED");
    options.threads = 1;
  });
  if (!options.gpu_device && own.count > 1) options.gpu_device = static_cast<unsigned>(own.index);
  return options;
}

Share share_of(MPI_Comm ranks) {
  // MPI would abort in each of these cases.
  int flag = 0;
  MPI_Initialized(&flag);
  if (flag == 0) throw InputError("MPI is not initialised; call MPI_Init_thread first");
  MPI_Finalized(&flag);
  if (flag != 0) throw InputError("MPI has been finalised, and cannot be used any more");
  require_success(MPI_Is_thread_main(&flag));
  if (flag == 0 && thread_support() < MPI_THREAD_SERIALIZED)
    throw InputError("only the thread that initialised MPI may call it; ask MPI_Init_thread for MPI_THREAD_SERIALIZED");
  if (ranks == MPI_COMM_NULL) throw InputError("the communicator is MPI_COMM_NULL");
  require_success(MPI_Comm_test_inter(ranks, &flag));
  if (flag != 0) throw InputError("the communicator joins two groups; merge them with MPI_Intercomm_merge");
  int rank = 0;
  int size = 0;
  require_success(MPI_Comm_rank(ranks, &rank));
  require_success(MPI_Comm_size(ranks, &size));
  return {static_cast<std::size_t>(rank), static_cast<std::size_t>(size)};
}

std::vector<std::uint64_t> all_values(MPI_Comm ranks, std::uint64_t own) {
  std::vector<std::uint64_t> all(share_of(ranks).count);
  require_success(MPI_Allgather(&own, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, ranks));
  return all;
}

void together(MPI_Comm ranks, const std::function<void()>& body) {
  (void)share_of(ranks);  // before the body has any effect
  std::array<char, 4096> message{};
  const auto all = all_values(ranks, attempt(body, message));
  const auto first = std::find_if(all.begin(), all.end(), [](std::uint64_t kind) { return kind != none; });
  if (first == all.end()) return;
  require_success(MPI_Bcast(message.data(), message.size(), MPI_CHAR, static_cast<int>(first - all.begin()), ranks));
  const std::string text =
      (first == all.begin() ? "" : "rank " + std::to_string(first - all.begin()) + ": ") + message.data();
  if (*first == input) throw InputError(text);
  if (*first == division_by_zero) throw DivisionByZero(text);
  if (*first == math) throw MathError(text);
  if (*first == cancelled) throw Cancelled();
  throw ResourceError(text);
}

std::string broadcast(MPI_Comm ranks, std::string bytes) {
  const std::uint64_t size = all_values(ranks, bytes.size())[0];
  together(ranks, [&] { bytes.resize(size); });
  in_pieces(bytes, [&](char* at, int count) { return MPI_Bcast(at, count, MPI_BYTE, 0, ranks); });
  return bytes;
}

std::vector<std::string> collect(MPI_Comm ranks, std::string own) {
  const auto sizes = all_values(ranks, own.size());
  const bool root = share_of(ranks).index == 0;
  std::vector<std::string> all;
  together(ranks, [&] {
    for (std::size_t rank = 0; root && rank < sizes.size(); ++rank) all.emplace_back(rank == 0 ? 0 : sizes[rank], '\0');
  });
  // On a communicator of their own, these messages cannot be mistaken for the caller's.
  MPI_Comm ours = MPI_COMM_NULL;
  require_success(MPI_Comm_dup(ranks, &ours));
  if (!root) in_pieces(own, [&](char* at, int count) { return MPI_Send(at, count, MPI_BYTE, 0, 0, ours); });
  for (std::size_t rank = 1; rank < all.size(); ++rank) {
    in_pieces(all[rank], [&](char* at, int count) {
      return MPI_Recv(at, count, MPI_BYTE, static_cast<int>(rank), 0, ours, MPI_STATUS_IGNORE);
    });
  }
  MPI_Comm_free(&ours);
  if (root) all[0] = std::move(own);
  return all;
}

}  // namespace sumset::cluster
