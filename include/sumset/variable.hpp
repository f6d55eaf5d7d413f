#pragma once

#include <concepts>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace sumset {

/// A variable of some ring, given by its name or by its position, counted from 0.
class Variable {
 public:
  template <std::integral T>
  Variable(T index) noexcept : index_(static_cast<std::size_t>(index)) {}
  template <std::convertible_to<std::string_view> Name>
  Variable(const Name& name) : name_(std::string_view(name)) {}

  /// Its position. Throws InputError if the ring has no such variable.
  template <class AnyRing>
  [[nodiscard]] std::size_t index_in(const AnyRing& ring) const {
    return index_ ? ring.index(*index_) : ring.index(name_);
  }

 private:
  std::string name_;
  std::optional<std::size_t> index_;
};

}  // namespace sumset
