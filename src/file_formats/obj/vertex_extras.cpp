#include "file_formats/obj/vertex_extras.hpp"

#include <algorithm>

#include "file_formats/mesh_file.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {

// What a vertex lacks is 1: OBJ's default weight, and opaque white.
void ExtrasReader::add(std::size_t vertex, std::span<const double> numbers) {
  numbers_.resize(most * (vertex + 1), 1);
  counts_.resize(vertex + 1);
  std::copy(numbers.begin(), numbers.end(), &numbers_[most * vertex]);
  counts_[vertex] = static_cast<std::uint8_t>(numbers.size());
}

void ExtrasReader::finish(Mesh& mesh) {
  if (counts_.empty()) return;
  numbers_.resize(most * mesh.vertex_count, 1);
  counts_.resize(mesh.vertex_count);
  const auto add_channel = [&](ChannelKind kind, std::uint32_t width) {
    Channel channel{kind, NumberType::text, "", width, std::vector<double>(counts_.size() * width, 1)};
    for (std::size_t vertex = 0; vertex < counts_.size(); ++vertex) {
      if ((counts_[vertex] == 1) != (kind == ChannelKind::weight)) continue;
      std::copy_n(&numbers_[most * vertex], width, &channel.values[width * vertex]);
    }
    mesh.channels.push_back(std::move(channel));
  };
  const auto [fewest, largest] = std::minmax_element(counts_.begin(), counts_.end());
  if (std::count(counts_.begin(), counts_.end(), 1) > 0) add_channel(ChannelKind::weight, 1);
  if (*largest >= 3) add_channel(ChannelKind::colour, *largest);
  if (*fewest == *largest) return;
  Channel lengths{ChannelKind::other, NumberType::uint8, std::string(line_length_channel), 1, {}};
  for (const std::uint8_t count : counts_) lengths.values.push_back(3 + count);
  mesh.channels.push_back(std::move(lengths));
}

ExtrasWriter::ExtrasWriter(const Mesh& mesh)
    : mesh_(mesh),
      colour_(find_channel(mesh, ChannelKind::colour)),
      weight_(find_channel(mesh, ChannelKind::weight)),
      lengths_(find_channel(mesh, ChannelKind::other, line_length_channel)) {
  if (colour_ != nullptr && colour_->width < 3) colour_ = nullptr;
  if (colour_ == nullptr) return;
  if (lengths_ == nullptr) weight_ = nullptr;  // One line cannot hold both.
  const bool from_obj = colour_->type == NumberType::text && colour_->name.empty();
  colour_width_ = from_obj ? colour_->width : 3;
  if (colour_->type == NumberType::uint8) full_colour_ = 255;
  if (colour_->type == NumberType::uint16) full_colour_ = 65535;
}

void ExtrasWriter::append(std::string& text, const Frame& frame, std::size_t vertex) const {
  if (colour_ == nullptr && weight_ == nullptr) return;
  const auto row = [&](const Channel& channel) {
    return std::span(values_in(frame, mesh_, channel)).subspan(vertex * channel.width, channel.width);
  };
  const double count = lengths_ != nullptr ? row(*lengths_)[0] - 3 : std::max(colour_width_, 1U);
  if (count == 1 && weight_ != nullptr) append_numbers(text, row(*weight_).first(1));
  if (!(count >= 3) || colour_ == nullptr) return;
  const std::span<const double> colour = row(*colour_).first(count == 3 ? 3 : colour_width_);
  if (full_colour_ == 1) return append_numbers(text, colour);
  constexpr int decimals = 6;  // Enough to tell 16-bit values apart.
  const double scaled[] = {colour[0] / full_colour_, colour[1] / full_colour_, colour[2] / full_colour_};
  append_numbers(text, scaled, decimals);
}

}  // namespace dynmesh
