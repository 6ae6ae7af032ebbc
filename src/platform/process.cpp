#include "platform/process.hpp"

#include <fcntl.h>
#include <malloc.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <cstdint>
#include <cstdlib>

#include "dynmesh/files.hpp"

namespace dynmesh {
namespace {

constexpr int largest_kept =
    32 << 20;  ///< Larger blocks are mapped by themselves, and given back when freed.
constexpr int usual_most_mappings = 65536;
constexpr std::uintptr_t huge_page = 2 << 20;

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

/// Page faults can take longer than decoding, above all in a virtual machine. So freed memory is kept
/// for reuse, and the start of the heap, which is all that a short clip needs, gets huge pages.
void prepare_heap() {
#ifdef __GLIBC__
  mallopt(M_MMAP_THRESHOLD, largest_kept);
  mallopt(M_TRIM_THRESHOLD, 2 * largest_kept);
  mallopt(M_ARENA_MAX, 1);
  constexpr std::size_t size = largest_kept - huge_page;
  if (auto* const block = static_cast<char*>(std::malloc(size))) {
    const std::size_t unaligned = huge_page - reinterpret_cast<std::uintptr_t>(block) % huge_page;
    madvise(block + unaligned, size - huge_page, MADV_HUGEPAGE);
    // The part before the first huge page stays allocated, so that nothing is placed in it.
    [[maybe_unused]] static void* volatile const kept = std::realloc(block, unaligned);
  }
#endif
}

}  // namespace

void prepare_process() {
  prepare_heap();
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

void reserve_heap([[maybe_unused]] std::size_t bytes) {
#ifdef __GLIBC__
  bytes = std::min<std::size_t>(bytes, 1 << 30);
  mallopt(M_TRIM_THRESHOLD, static_cast<int>(bytes) + 2 * largest_kept);
  // With mapping turned off, the block can only come from the heap.
  mallopt(M_MMAP_MAX, 0);
  void* volatile const block = std::malloc(bytes);
  mallopt(M_MMAP_MAX, usual_most_mappings);
  if (block != nullptr && bytes > huge_page) {
    const std::size_t unaligned = huge_page - reinterpret_cast<std::uintptr_t>(block) % huge_page;
    madvise(static_cast<char*>(block) + unaligned, bytes - huge_page, MADV_HUGEPAGE);
  }
  std::free(block);
#endif
}

long process_id() { return getpid(); }

Uninterrupted::Uninterrupted() { signal_state = uninterrupted; }

Uninterrupted::~Uninterrupted() {
  if (const int waiting = signal_state.exchange(interruptible); waiting > 0) end_by(waiting);
}

}  // namespace dynmesh
