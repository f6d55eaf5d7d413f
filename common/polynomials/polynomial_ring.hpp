#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/rings/arithmetic.hpp"

namespace sumset::detail {

/// A ring without its C++ coefficient type.
struct PolynomialRing {
  /// Throws InputError if a name comes twice.
  PolynomialRing(std::vector<std::string> names, Order monomial_order, std::shared_ptr<const Arithmetic> scalars,
                 bool negative_exponents = false);

  [[nodiscard]] size_t size() const { return variables.size(); }
  [[nodiscard]] std::optional<size_t> find(std::string_view name) const;
  /// Throws InputError if there is no such variable.
  [[nodiscard]] size_t index(std::string_view name) const;
  [[nodiscard]] size_t index(size_t position) const;
  /// Such as "Z[x, y] in lex order".
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] bool operator==(const PolynomialRing& other) const;

  std::vector<std::string> variables;
  Order order;
  const Arithmetic& arithmetic;
  bool laurent;

 private:
  std::shared_ptr<const Arithmetic> owner_;
  std::map<std::string, size_t, std::less<>> positions_;
};

}  // namespace sumset::detail
