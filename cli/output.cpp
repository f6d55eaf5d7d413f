#include "cli/output.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>

namespace sumset::cli {
namespace {

std::atomic<const char*> unfinished_file = nullptr;

void remove_unfinished_file() {
  if (const char* path = unfinished_file.load()) unlink(path);
  unfinished_file = nullptr;
}

extern "C" void end_at_signal(int signal) {
  remove_unfinished_file();
  _exit(128 + signal);
}

}  // namespace

void handle_signals() {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, end_at_signal) == SIG_IGN && signal == SIGHUP) std::signal(signal, SIG_IGN);  // nohup
  }
  std::signal(SIGPIPE, SIG_DFL);  // a closed pipe ends the program quietly, whatever the parent had set
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails, and is reported
}

Output::Output(const std::string& path) : OutputFile(path.empty() ? "/dev/stdout" : path) {
  if (!temporary_path().empty()) unfinished_file = temporary_path().c_str();
}

Output::~Output() { remove_unfinished_file(); }

}  // namespace sumset::cli
