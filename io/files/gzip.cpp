#include "io/files/gzip.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <memory>
#include <sumset/error.hpp>

#include "common/base/limits.hpp"
#include "common/execution/execution.hpp"

namespace sumset::detail {

std::string decompress(std::string_view content, const std::string& origin) {
  constexpr size_t kPiece = size_t{1} << 20;
  constexpr int kWithGzipHeader = 16 + MAX_WBITS;
  z_stream stream{};
  if (inflateInit2(&stream, kWithGzipHeader) != Z_OK) throw std::bad_alloc();
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  const Execution* const execution = thread_context().execution;
  std::string text;
  std::string piece(kPiece, '\0');
  // Files that were joined end to end are one file.
  for (int status = Z_OK; status != Z_STREAM_END || !content.empty();) {
    poll_stop();
    if (status == Z_STREAM_END) inflateReset(&stream);
    require_memory(2 * static_cast<double>(text.size()), execution != nullptr ? execution->memory() : 0,
                   "this compressed file");
    stream.next_in = reinterpret_cast<const Bytef*>(content.data());
    stream.avail_in = std::min(content.size(), kPiece);
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = kPiece;
    status = inflate(&stream, Z_NO_FLUSH);
    if (status == Z_MEM_ERROR) throw std::bad_alloc();
    if (status != Z_OK && status != Z_STREAM_END)
      throw InputError((origin.empty() ? "" : origin + ": ") + "the gzip file is damaged or cut short");
    content.remove_prefix(reinterpret_cast<const char*>(stream.next_in) - content.data());
    text.append(piece, 0, kPiece - stream.avail_out);
  }
  return text;
}

}  // namespace sumset::detail
