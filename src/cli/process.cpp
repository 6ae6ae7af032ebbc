#include "cli/process.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <atomic>
#include <csignal>

#include "dynmesh/files.hpp"

namespace dynmesh::cli {
namespace {

constexpr int interruptible = 0;
constexpr int uninterrupted = -1;
/// One of the two above, or the signal that is waiting.
std::atomic<int> signal_state = interruptible;

/// Dying of the signal itself, not by exit, tells a calling script to stop too.
void end_by(int signal) {
  discard_pending_outputs();
  std::signal(signal, SIG_DFL);
  std::raise(signal);
}

void on_signal(int signal) {
  int state = uninterrupted;
  if (!signal_state.compare_exchange_strong(state, signal) && state == interruptible) end_by(signal);
}

/// Otherwise the first file to be opened would take a closed stream's number and receive its text.
void occupy_closed_streams() {
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // Opened the wrong way round, so that using it still fails.
    if (fcntl(stream, F_GETFD) < 0) open("/dev/null", stream == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

}  // namespace

void prepare_process() {
  occupy_closed_streams();
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  for (const int signal : {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU}) {
    struct sigaction action {};
    sigaction(signal, nullptr, &action);
    if (action.sa_handler == SIG_IGN) continue;  // As under nohup.
    action.sa_handler = on_signal;
    action.sa_flags = SA_RESTART;
    sigfillset(&action.sa_mask);
    sigaction(signal, &action, nullptr);
  }
}

Uninterrupted::Uninterrupted() { signal_state = uninterrupted; }

Uninterrupted::~Uninterrupted() {
  if (const int waiting = signal_state.exchange(interruptible); waiting > 0) end_by(waiting);
}

}  // namespace dynmesh::cli
