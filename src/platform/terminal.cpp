#include "platform/terminal.hpp"

#include <sys/ioctl.h>
#include <unistd.h>

namespace dynmesh {

bool is_terminal(std::FILE* stream) { return isatty(fileno(stream)) != 0; }

std::optional<unsigned> terminal_width(std::FILE* stream) {
  winsize window{};
  if (ioctl(fileno(stream), TIOCGWINSZ, &window) != 0 || window.ws_col == 0) return std::nullopt;
  return window.ws_col;
}

}  // namespace dynmesh
