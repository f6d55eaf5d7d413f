#include "io/text/source.hpp"

#include <iconv.h>
#include <utf8proc.h>

#include <algorithm>
#include <sumset/error.hpp>

#include "common/base/messages.hpp"
#include "common/base/stop.hpp"

namespace sumset::detail {
namespace {

using namespace std::string_view_literals;

bool is_continuation(char byte) { return (static_cast<u8>(byte) & 0xc0) == 0x80; }

/// What a byte-order mark declares, unless that is UTF-8.
const char* wide_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv) || bytes.starts_with("\0\0\xfe\xff"sv)) return "UTF-32";
  return bytes.starts_with("\xff\xfe") || bytes.starts_with("\xfe\xff") ? "UTF-16" : nullptr;
}

/// Converts up to the first broken character, and tells whether there was none.
bool convert_to_utf8(std::string& bytes, const char* encoding) {
  std::string text(bytes.size() / 2 * 3, '\0');
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<std::intptr_t>(converter) == -1)
    throw ResourceError(std::string("this system cannot convert from ") + encoding + "; save the text as UTF-8");
  char* in = bytes.data();
  char* out = text.data();
  size_t unread = bytes.size();
  size_t room = text.size();
  iconv(converter, &in, &unread, &out, &room);
  iconv_close(converter);
  text.resize(text.size() - room);
  bytes = std::move(text);
  return unread == 0;
}

void unify_line_ends(std::string& text) {
  size_t out = text.find('\r');
  if (out == std::string::npos) return;
  for (size_t in = out; in < text.size(); ++in) {
    if (text[in] != '\r') {
      text[out++] = text[in];
    } else if (text[in + 1] != '\n') {
      text[out++] = '\n';
    }
  }
  text.resize(out);
}

size_t count_characters(std::string_view text) {
  return text.size() - std::count_if(text.begin(), text.end(), is_continuation);
}

/// Keeps control characters and broken bytes away from the terminal.
std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const Character c = decode_utf8(text);
    const bool control = c.code < ' ' || (c.code >= 0x7f && c.code < 0xa0);
    shown += c.length == 0 ? "?" : c.code == '\t' ? " " : control ? "?" : text.substr(0, c.length);
    text.remove_prefix(std::max<size_t>(c.length, 1));
  }
  return shown;
}

}  // namespace

Character decode_utf8(std::string_view text) {
  utf8proc_int32_t code = 0;
  const auto length = utf8proc_iterate(reinterpret_cast<const u8*>(text.data()), std::ssize(text), &code);
  if (length <= 0) return {static_cast<u8>(text[0]), 0};
  return {static_cast<char32_t>(code), static_cast<size_t>(length)};
}

Source::Source(std::string content, std::string origin) : origin_(std::move(origin)), original_(std::move(content)) {
  if (const char* encoding = wide_encoding(original_); encoding != nullptr && !convert_to_utf8(original_, encoding))
    fail(original_.size(), std::string("a character is not valid ") + encoding + "; is the file cut short?");
  if (original_.starts_with("\xef\xbb\xbf")) original_.erase(0, 3);
  if (original_.ends_with('\x1a')) original_.pop_back();  // the end-of-file mark of DOS
  unify_line_ends(original_);
  poll_stop_before(original_.size());
  join_wrapped_lines();
  poll_stop_before(original_.size());
}

void Source::join_wrapped_lines() {
  size_t copied = 0;
  for (size_t at = original_.find('\\'); at != std::string::npos; at = original_.find('\\', at + 1)) {
    const size_t end = original_.find_first_not_of(" \t", at + 1);
    if (end == std::string::npos || original_[end] != '\n') continue;
    // A comment ends with its line, whatever its last character is.
    const size_t line_start = original_.rfind('\n', at) + 1;
    if (std::string_view(original_).substr(line_start, at - line_start).find('#') != std::string::npos) continue;
    joined_.append(original_, copied, at - copied);
    copied = std::min(original_.find_first_not_of(" \t\n", end), original_.size());
    joins_.push_back({joined_.size(), copied});
  }
  if (!joins_.empty()) joined_.append(original_, copied);
}

Source::Place Source::place(size_t position) const {
  const auto after = std::partition_point(joins_.begin(), joins_.end(), [&](Join j) { return j.joined <= position; });
  const size_t offset = after == joins_.begin() ? position : after[-1].original + position - after[-1].joined;
  const std::string_view before = std::string_view(original_).substr(0, offset);
  const size_t line_start = before.rfind('\n') + 1;
  return {static_cast<size_t>(std::count(before.begin(), before.end(), '\n')) + 1,
          count_characters(before.substr(line_start)) + 1, line_start, before.size()};
}

std::string Source::locate(size_t position, std::string_view message) const {
  constexpr size_t kContext = 40;
  const Place at = place(position);
  const size_t line_end = std::min(original_.find('\n', at.offset), original_.size());
  size_t begin = at.offset - std::min(kContext, at.offset - at.line_start);
  size_t end = std::min(line_end, at.offset + kContext);
  while (begin < at.offset && is_continuation(original_[begin])) ++begin;
  while (end > at.offset && is_continuation(original_[end])) --end;
  const std::string left = (begin > at.line_start ? "..." : "") + printable(original_.substr(begin, at.offset - begin));
  const std::string right = printable(original_.substr(at.offset, end - at.offset)) + (end < line_end ? "..." : "");
  return fmt::format("{}{}:{}: {}\n  {}{}\n  {}^", (origin_.empty() ? "" : origin_ + ":"), at.line, at.column,
                     printable(message), left, right, std::string(count_characters(left), ' '));
}

void Source::fail(size_t position, std::string_view message) const {
  const Place at = place(position);
  throw ParseError(locate(position, message), at.line, at.column);
}

}  // namespace sumset::detail
