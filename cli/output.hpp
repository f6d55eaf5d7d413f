#pragma once

#include <ostream>
#include <streambuf>
#include <string>
#include <vector>

namespace sumset::cli {

/// Standard output, or a file that appears whole or not at all. Failures are ResourceErrors.
class Output : private std::streambuf {
 public:
  /// An empty path stands for standard output.
  explicit Output(const std::string& path);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() override;

  std::ostream& stream() { return stream_; }
  /// Writes what is left, and puts the file in its place.
  void commit();

 private:
  std::streamsize xsputn(const char* text, std::streamsize count) override;
  int_type overflow(int_type c) override;
  void write_out(std::string_view text);
  [[noreturn]] void fail() const;

  std::string name_;
  std::string target_;
  std::string temporary_;  // empty if the output goes straight to its target
  int file_;
  std::string pending_;
  std::ostream stream_{this};
};

/// Makes a signal end the program at once, without leaving a temporary file behind.
void handle_signals();

}  // namespace sumset::cli
