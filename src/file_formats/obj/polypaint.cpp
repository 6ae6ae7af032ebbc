#include "file_formats/obj/polypaint.hpp"

#include <charconv>

namespace dynmesh {

void PolypaintReader::add(std::string_view digits) {
  constexpr std::size_t entry_size = 8;
  for (; digits.size() >= entry_size; digits.remove_prefix(entry_size)) {
    std::uint32_t entry = 0;
    const char* end = digits.data() + entry_size;
    if (std::from_chars(digits.data(), end, entry, 16).ptr != end) break;
    masks_.push_back(entry >> 24);
    for (const int shift : {16, 8, 0}) colours_.push_back(entry >> shift & 0xFF);
  }
  malformed_ = malformed_ || !digits.empty();
}

void PolypaintReader::finish(MeshFile& file) {
  if (masks_.empty() && !malformed_) return;
  Mesh& mesh = file.mesh;
  const auto drop = [&](const std::string& cause) {
    file.warnings.add("polypaint", file.name + ": its #MRGB colours are not kept, as " + cause);
  };
  if (malformed_) return drop("they are not eight hexadecimal digits for each vertex");
  if (masks_.size() != mesh.vertex_count) {
    return drop("there are " + std::to_string(masks_.size()) + " for " + std::to_string(mesh.vertex_count) +
                " vertices");
  }
  if (find_channel(mesh, ChannelKind::colour) != nullptr) return drop("its v lines have colours too");
  mesh.channels.push_back({ChannelKind::colour, NumberType::uint8, "red green blue", 3, std::move(colours_)});
  mesh.channels.push_back(
      {ChannelKind::other, NumberType::uint8, std::string(mask_channel), 1, std::move(masks_)});
}

bool is_polypaint(const Channel* mask, const Channel* colours) {
  const auto has_bytes = [](const Channel* channel, std::uint32_t width) {
    return channel != nullptr && channel->type == NumberType::uint8 && channel->width == width;
  };
  return has_bytes(mask, 1) && has_bytes(colours, 3);
}

void append_polypaint(std::string& text, std::span<const double> masks, std::span<const double> colours) {
  constexpr std::size_t entries_per_line = 64;  // As ZBrush writes them.
  constexpr std::string_view digits = "0123456789abcdef";
  for (std::size_t i = 0; i < masks.size(); ++i) {
    if (i % entries_per_line == 0) text += polypaint_keyword;
    for (const double value : {masks[i], colours[3 * i], colours[3 * i + 1], colours[3 * i + 2]}) {
      const auto byte = static_cast<std::uint8_t>(value);
      text += {digits[byte >> 4], digits[byte & 0xF]};
    }
    if ((i + 1) % entries_per_line == 0 || i + 1 == masks.size()) text += '\n';
  }
}

}  // namespace dynmesh
