#pragma once

#include <string>
#include <string_view>

namespace sumset::detail {

inline bool is_gzip(std::string_view content) { return content.starts_with("\x1f\x8b"); }

/// Throws InputError, which names the origin, if it is damaged or cut short.
std::string decompress(std::string_view content, const std::string& origin);

}  // namespace sumset::detail
