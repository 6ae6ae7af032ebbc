#pragma once

#include <string>
#include <string_view>

namespace dynmesh {

/// Untrusted text for a message: in quotes, cut short, and with no control character.
inline std::string quoted_text(std::string_view text) {
  constexpr std::size_t longest = 80;
  std::string shown = "'";
  for (const char letter : text.substr(0, longest)) {
    shown += static_cast<unsigned char>(letter) < ' ' || letter == '\x7F' ? '?' : letter;
  }
  return shown + (text.size() > longest ? "...'" : "'");
}

}  // namespace dynmesh
