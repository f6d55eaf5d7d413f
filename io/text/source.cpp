#include "io/text/source.hpp"

#include <algorithm>
#include <array>
#include <sumset/error.hpp>

#include "common/base/stop.hpp"

namespace sumset::detail {
namespace {

using namespace std::string_view_literals;

constexpr char32_t kReplacement = 0xfffd;

bool is_continuation(char byte) { return (static_cast<u8>(byte) & 0xc0) == 0x80; }

void append_utf8(std::string& text, char32_t code) {
  if (code < 0x80) return text.push_back(static_cast<char>(code));
  const int trailing = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text.push_back(static_cast<char>(0xff80U >> trailing | code >> 6 * trailing));
  for (int k = trailing; k-- != 0;) text.push_back(static_cast<char>(0x80 | (code >> 6 * k & 0x3f)));
}

struct Encoding {
  size_t unit;
  bool big_endian;
};

/// Without a byte-order mark the zero bytes tell, since expressions are mostly ASCII.
Encoding detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return {4, true};
  if (bytes.starts_with("\xff\xfe")) return {2, false};
  if (bytes.starts_with("\xfe\xff")) return {2, true};
  const size_t looked_at = std::min<size_t>(bytes.size(), 256);
  std::array<size_t, 4> zeros{};
  for (size_t k = 0; k < looked_at; ++k) zeros[k % 4] += bytes[k] == '\0';
  if (zeros == decltype(zeros){}) return {1, false};
  if (bytes.size() % 4 == 0 && zeros[3] == looked_at / 4 && zeros[2] == zeros[3]) return {4, false};
  if (bytes.size() % 4 == 0 && zeros[0] == looked_at / 4 && zeros[1] == zeros[0]) return {4, true};
  if (bytes.size() % 2 == 0 && zeros[1] + zeros[3] > looked_at / 4) return {2, false};
  if (bytes.size() % 2 == 0 && zeros[0] + zeros[2] > looked_at / 4) return {2, true};
  return {1, false};
}

/// Broken units become U+FFFD, which the lexer reports with its place.
std::string to_utf8(std::string_view bytes, Encoding encoding) {
  const auto unit = [&](size_t at) {
    char32_t code = 0;
    for (size_t k = 0; k < encoding.unit; ++k) {
      code = code << 8 | static_cast<u8>(bytes[at + (encoding.big_endian ? k : encoding.unit - 1 - k)]);
    }
    return code;
  };
  std::string text;
  size_t at = 0;
  for (; at + encoding.unit <= bytes.size(); at += encoding.unit) {
    poll_stop(at / encoding.unit);
    char32_t code = unit(at);
    if (encoding.unit == 2 && code >> 10 == 0x36 && at + 4 <= bytes.size() && unit(at + 2) >> 10 == 0x37) {
      code = 0x10000 + ((code & 0x3ff) << 10 | (unit(at += 2) & 0x3ff));
    }
    append_utf8(text, code > 0x10ffff || code >> 11 == 0x1b ? kReplacement : code);
  }
  if (at != bytes.size()) append_utf8(text, kReplacement);
  return text;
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
  const auto lead = static_cast<u8>(text[0]);
  if (lead < 0x80) return {lead, 1};
  const size_t length = std::countl_one(lead);
  if (length < 2 || length > 4 || length > text.size()) return {lead, 0};
  char32_t code = lead & 0x7fU >> length;
  for (size_t k = 1; k < length; ++k) {
    if (!is_continuation(text[k])) return {lead, 0};
    code = code << 6 | (text[k] & 0x3f);
  }
  constexpr std::array<char32_t, 5> kLeast{0, 0, 0x80, 0x800, 0x10000};
  if (code < kLeast[length] || code > 0x10ffff || code >> 11 == 0x1b) return {lead, 0};
  return {code, length};
}

Source::Source(std::string content, std::string origin) : origin_(std::move(origin)), original_(std::move(content)) {
  if (const Encoding encoding = detect_encoding(original_); encoding.unit != 1)
    original_ = to_utf8(original_, encoding);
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
  return (origin_.empty() ? "" : origin_ + ":") + std::to_string(at.line) + ":" + std::to_string(at.column) + ": " +
         printable(message) + "\n  " + left + right + "\n  " + std::string(count_characters(left), ' ') + "^";
}

void Source::fail(size_t position, std::string_view message) const {
  const Place at = place(position);
  throw ParseError(locate(position, message), at.line, at.column);
}

}  // namespace sumset::detail
