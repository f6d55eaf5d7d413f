#include "io/text/lines.hpp"

#include <algorithm>

namespace sumset::detail {

Words split_words(std::string_view line) {
  Words words;
  for (size_t at = 0; at < line.size();) {
    const size_t end = std::min(line.find_first_of(" \t\xc2", at), line.size());
    if (end != at) words.push_back(line.substr(at, end - at));
    at = end + (line.substr(end).starts_with("\xc2\xa0") ? 2 : 1);
  }
  return words;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

}  // namespace sumset::detail
