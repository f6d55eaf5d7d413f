#include "io/files/temporary_name.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <climits>
#include <random>
#include <sumset/files.hpp>

#include "common/base/messages.hpp"

namespace sumset::detail {

/// A signal handler may walk the list of entries at any moment. So they are reused but never freed, and whoever moves
/// an entry out of the state `free` or `listed` owns its path.
struct TemporaryName::Entry {
  enum State { free, owned, listed };

  std::atomic<State> state = owned;
  Entry* next = nullptr;
  std::array<char, PATH_MAX> path{};

  bool take(State from) { return state.compare_exchange_strong(from, owned); }
};

namespace {

constinit std::atomic<TemporaryName::Entry*> first_entry = nullptr;

TemporaryName::Entry* take_entry() {
  for (auto* entry = first_entry.load(); entry != nullptr; entry = entry->next) {
    if (entry->take(TemporaryName::Entry::free)) return entry;
  }
  auto* const fresh = new TemporaryName::Entry;
  while (!first_entry.compare_exchange_weak(fresh->next, fresh)) {
  }
  return fresh;
}

std::string random_name() {
  std::random_device random;
  return fmt::format(".sumset-{}{}", random(), random());
}

}  // namespace

TemporaryName::TemporaryName(const std::filesystem::path& folder)
    : path_(folder / random_name()), entry_(take_entry()) {
  // A longer path cannot be created either.
  entry_->path[path_.size() < entry_->path.size() ? path_.copy(entry_->path.data(), path_.size()) : 0] = '\0';
  entry_->state = Entry::listed;
}

TemporaryName::~TemporaryName() {
  unlink(path_.c_str());
  if (entry_->take(Entry::listed)) entry_->state = Entry::free;
}

}  // namespace sumset::detail

void sumset::remove_unfinished_files() noexcept {
  for (auto* entry = detail::first_entry.load(); entry != nullptr; entry = entry->next) {
    if (entry->take(detail::TemporaryName::Entry::listed)) unlink(entry->path.data());
  }
}
