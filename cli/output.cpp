#include "cli/output.hpp"

#include <unistd.h>

#include <csignal>

namespace sumset::cli {
namespace {

extern "C" void end_at_signal(int signal) {
  remove_unfinished_files();
  _exit(128 + signal);
}

}  // namespace

void handle_signals() {
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, end_at_signal);
  // Batch systems end a job with any of these. One that is ignored, as under nohup, stays so.
  for (const int signal : {SIGHUP, SIGQUIT, SIGALRM, SIGXCPU, SIGUSR1, SIGUSR2}) {
    if (std::signal(signal, end_at_signal) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
  std::signal(SIGPIPE, SIG_DFL);  // a closed pipe ends the program quietly, whatever the parent had set
  std::signal(SIGXFSZ, SIG_IGN);  // the write then fails, and is reported
}

}  // namespace sumset::cli
