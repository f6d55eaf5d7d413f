#include <algorithm>
#include <sumset/text.hpp>

#include "api/access.hpp"
#include "common/base/guard.hpp"
#include "io/read.hpp"
#include "io/suggest.hpp"

namespace sumset {
using namespace detail;

namespace {

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Removes a run of digits from the front, and returns it without leading zeros.
std::string_view take_number(std::string_view& name) {
  std::string_view digits = name.substr(0, name.find_first_not_of("0123456789"));
  name.remove_prefix(digits.size());
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  return digits;
}

bool comes_before(const std::string& first, const std::string& second) {
  std::string_view a = first;
  std::string_view b = second;
  while (!a.empty() && !b.empty()) {
    if (is_digit(a[0]) && is_digit(b[0])) {
      const std::string_view x = take_number(a);
      const std::string_view y = take_number(b);
      if (x != y) return std::pair(x.size(), x) < std::pair(y.size(), y);
    } else if (a[0] != b[0]) {
      return static_cast<u8>(a[0]) < static_cast<u8>(b[0]);
    } else {
      a.remove_prefix(1);
      b.remove_prefix(1);
    }
  }
  return a.empty() != b.empty() ? a.empty() : first < second;
}

}  // namespace

Text::Text(std::string content, std::string origin) : Text(std::move(content), std::move(origin), {.gpu = Gpu::off}) {}

Text::Text(std::string content, std::string origin, const Options& options)
    : syntax_(executing_on_host(
          options, [&](const Execution& /*in force*/) { return read_syntax(std::move(content), std::move(origin)); })) {
}

size_t Text::size() const noexcept { return syntax_->polynomials.size(); }

std::vector<std::string> Text::variables() const { return variables(Truncation::none()); }

std::vector<std::string> Text::variables(const Truncation& truncation) const {
  return guarded([&] { return sumset::suggest_ring({*this}, {.truncation = truncation}).variables; });
}

std::vector<std::string> Text::names() const {
  return guarded([&] { return syntax_->names; });
}

std::vector<Label> Text::labels() const {
  return guarded([&] { return syntax_->labels; });
}

std::vector<std::string> Text::rule_names() const {
  return guarded([&] { return syntax_->rule_names; });
}

std::vector<std::string> Text::defined_names() const {
  return guarded([&] {
    std::vector<std::string> names;
    for (size_t k = 0; k < syntax_->names.size(); ++k) {
      if (syntax_->definitions.defines(k)) names.push_back(syntax_->names[k]);
    }
    return names;
  });
}

bool Text::declares_variables() const noexcept { return syntax_->declares_variables(); }

Domain Text::domain() const noexcept { return suggested_domain(*syntax_); }

std::optional<Order> Text::order() const noexcept {
  return syntax_->stored.ring ? std::optional(syntax_->stored.ring->order) : std::nullopt;
}

bool Text::is_laurent() const noexcept { return syntax_->stored.ring && syntax_->stored.ring->laurent; }

std::optional<Modulus> Text::modulus() const noexcept {
  if (domain() != Domain::modular) return std::nullopt;
  const auto& ring = syntax_->stored.ring;
  return Modulus{ring ? ring->arithmetic.characteristic() : syntax_->preamble.modulus};
}

RingDescription suggest_ring(const std::vector<Text>& texts, const RingRequest& request) {
  return guarded([&] {
    std::vector<const Syntax*> all;
    all.reserve(texts.size());
    for (const Text& text : texts) all.push_back(&Access::syntax(text));
    return detail::suggest_ring(all, request);
  });
}

std::vector<std::string> sort_variables(std::vector<std::string> names) {
  std::sort(names.begin(), names.end(), comes_before);
  names.erase(std::unique(names.begin(), names.end()), names.end());
  return names;
}

}  // namespace sumset
