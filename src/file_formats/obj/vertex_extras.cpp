#include "file_formats/obj/vertex_extras.hpp"

#include <algorithm>

#include "file_formats/mesh_file.hpp"
#include "file_formats/obj/polypaint.hpp"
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

ExtrasWriter::ExtrasWriter(const SequenceInfo& info)
    : mesh_(info.mesh),
      space_(colour_space(info.format)),
      colour_(find_channel(mesh_, ChannelKind::colour)),
      weight_(find_channel(mesh_, ChannelKind::weight)),
      lengths_(find_channel(mesh_, ChannelKind::other, line_length_channel)),
      mask_(find_channel(mesh_, ChannelKind::other, mask_channel)) {
  if (!is_polypaint(mask_, colour_)) mask_ = nullptr;
  if (colour_ != nullptr && colour_->width < 3) colour_ = nullptr;
  if (colour_ == nullptr) return;
  const bool from_obj = colour_->type == NumberType::text && colour_->name.empty();
  colour_width_ = from_obj ? colour_->width : 3;
  if (mask_ != nullptr) return;
  if (lengths_ == nullptr) weight_ = nullptr;  // One line cannot hold both.
  converts_colours_ = space_ != ColourSpace::srgb || colour_->type == NumberType::uint8 ||
                      colour_->type == NumberType::uint16;
}

ExtrasWriter::Values ExtrasWriter::values_of(const Frame& frame) const {
  const auto own = [&](const Channel* channel) {
    return channel == nullptr ? std::span<const double>() : values_in(frame, mesh_, *channel);
  };
  const std::span<const double> colours = own(colour_);
  return {own(lengths_), own(weight_), own(mask_),
          converts_colours_ ? unit_colours(*colour_, colours, space_, ColourSpace::srgb)
                            : std::vector(colours.begin(), colours.end())};
}

void ExtrasWriter::append(std::string& text, const Values& values, std::size_t vertex) const {
  const bool has_colour = colour_ != nullptr && mask_ == nullptr;
  if (!has_colour && weight_ == nullptr) return;
  const double usual = has_colour ? colour_width_ : 1;
  const double count = lengths_ != nullptr ? values.lengths[vertex * lengths_->width] - 3 : usual;
  if (count == 1 && weight_ != nullptr)
    append_numbers(text, values.weights.subspan(vertex * weight_->width, 1));
  if (!(count >= 3) || !has_colour) return;
  const auto colour =
      std::span(values.colours).subspan(vertex * colour_->width, count == 3 ? 3 : colour_width_);
  constexpr int decimals = 6;  // Enough to tell 16-bit values apart.
  append_numbers(text, colour, converts_colours_ ? std::optional(decimals) : std::nullopt);
}

void ExtrasWriter::append_after(std::string& text, const Values& values, std::size_t begin,
                                std::size_t end) const {
  if (mask_ == nullptr) return;
  append_polypaint(text, values.masks.subspan(begin, end - begin),
                   std::span(values.colours).subspan(3 * begin));
}

}  // namespace dynmesh
