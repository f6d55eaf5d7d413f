#include "io/tables/table_builder.hpp"

#include <algorithm>
#include <charconv>

namespace sumset::detail {
namespace {

/// The magnitude of a number in C's syntax.
std::string unsigned_spelling(std::string_view word) {
  std::string digits(word.substr(word.starts_with('-') || word.starts_with('+')));
  for (char& c : digits) c = c == 'E' || c == 'D' || c == 'd' ? 'e' : c;
  // Fortran drops the letter when the exponent takes three digits.
  const size_t sign = digits.find_first_of("+-");
  if (sign != std::string::npos && digits.find('e') == std::string::npos) digits.insert(sign, "e");
  return digits;
}

}  // namespace

TableBuilder::TableBuilder(Syntax& syntax) : out_(syntax) {
  out_.domain = Domain::real;
  out_.positional = true;
}

void TableBuilder::fail(std::string_view where, const std::string& message) const {
  out_.source.fail(where.data() - text().data(), message);
}

void TableBuilder::fail_at_end(const std::string& message) const {
  out_.source.fail(text().size(), message + "; is the file cut short?");
}

u64 TableBuilder::whole_number(std::string_view word) const {
  u64 value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  if (error != std::errc() || end != word.data() + word.size() || value >> 32 != 0)
    fail(word, "expected a whole number in this table, but found '" + std::string(word.substr(0, 24)) + "'");
  return value;
}

double TableBuilder::real_number(std::string_view word) const {
  const std::string digits = unsigned_spelling(word);
  double value = 0;
  const auto [end, error] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
  if (error != std::errc() || end != digits.data() + digits.size() ||
      digits.find_first_not_of("0123456789.e+-") != std::string::npos || digits[0] == '-') {
    fail(word,
         "expected a coefficient within the range of doubles, but found '" + std::string(word.substr(0, 30)) + "'");
  }
  return word.starts_with('-') ? -value : value;
}

void TableBuilder::name_variables(u64 count, std::string_view where) {
  if (count > kMaxVariables) fail(where, "too many variables for a table");
  while (out_.names.size() < count)
    out_.names.push_back(std::string("x").append(std::to_string(out_.names.size() + 1)));
}

void TableBuilder::add_term(std::string_view coefficient, std::span<const u64> exponents) {
  const size_t position = coefficient.data() - text().data();
  name_variables(exponents.size(), coefficient);
  last_term_ = out_.nodes.size();
  out_.nodes.push_back(Node{Node::Kind::term, false, 0, position, 0});
  out_.nodes.push_back(Node{Node::Kind::decimal, false, 0, position, 0});
  replace_coefficient(coefficient);
  for (u32 v = 0; v < exponents.size(); ++v) {
    if (exponents[v] != 0) out_.nodes.push_back(Node{Node::Kind::variable, false, v, position, exponents[v]});
  }
}

void TableBuilder::add_imaginary_part(std::string_view coefficient, std::span<const u64> exponents) {
  if (real_number(coefficient) == 0) return;
  add_term(coefficient, exponents);
  out_.nodes[last_term_ + 1].index = Node::kImaginary;
  out_.domain = Domain::complex;
}

void TableBuilder::replace_coefficient(std::string_view coefficient) {
  out_.nodes[last_term_].inverted = real_number(coefficient) < 0;
  out_.nodes[last_term_ + 1].value = out_.spellings.size();
  out_.spellings.append(unsigned_spelling(coefficient)).push_back('\0');
}

void TableBuilder::end_table() {
  if (out_.nodes.size() == first_node_) {
    out_.nodes.push_back(Node{Node::Kind::term, false, 0, 0, 0});
    out_.nodes.push_back(Node{Node::Kind::short_integer, false, 0, 0, 0});
  }
  out_.polynomials.push_back({first_node_, out_.nodes.size()});
  first_node_ = out_.nodes.size();
}

}  // namespace sumset::detail
