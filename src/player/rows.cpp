#include "player/rows.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "exact/channels.hpp"
#include "mesh/channel_lookup.hpp"
#include "mesh/colours.hpp"

namespace dynmesh::playback {
namespace {

/// Row i of `values` gets what fits of row `picks[i]` of `source`. The rest of `values` is left as it is.
template <class From, class To>
void gather(const std::vector<From>& source, std::size_t source_width, std::span<const std::uint32_t> picks,
            std::span<To> values, std::size_t width) {
  const std::size_t shared = std::min(source_width, width);
  for (std::size_t i = 0; i < picks.size(); ++i) {
    for (std::size_t k = 0; k < shared && picks[i] != no_index; ++k)
      values[width * i + k] = static_cast<To>(source[source_width * picks[i] + k]);
  }
}

/// The entry of a table with one for each corner, for each row.
std::vector<std::uint32_t> through_corners(std::span<const std::uint32_t> table, DrawLayout& layout,
                                           Rows rows) {
  std::vector<std::uint32_t> picks = layout.corners(rows);
  for (std::uint32_t& row : picks) row = row == no_index ? no_index : table[row];
  return picks;
}

template <class Number>
void gather_channel(const Frame& frame, const Channel& channel, DrawLayout& layout, Rows rows,
                    std::span<Number> values, std::size_t width) {
  const Mesh& mesh = layout.mesh();
  const std::vector<double>& source = values_in(frame, mesh, channel);
  if (!is_per_corner(mesh, channel))
    return gather(source, channel.width, layout.vertices(rows), values, width);
  gather(source, channel.width, through_corners(mesh.corner_uvs, layout, rows), values, width);
}

/// A row with no length gets +z, as in `rebuild_normals`.
void normalise(std::span<float> normals) {
  for (std::size_t i = 0; i < normals.size(); i += 3) {
    float* const normal = &normals[i];
    const float square = normal[0] * normal[0] + normal[1] * normal[1] + normal[2] * normal[2];
    // Normals that are of unit length already keep their bits.
    if (std::abs(square - 1) < 4 * std::numeric_limits<float>::epsilon()) continue;
    const bool usable = square > 0 && std::isfinite(square);
    for (int axis = 0; axis < 3; ++axis)
      normal[axis] = usable ? normal[axis] / std::sqrt(square) : static_cast<float>(axis == 2);
  }
}

}  // namespace

template <class Number>
void fill_positions(const Pose& pose, DrawLayout& layout, Rows rows, std::span<Number> values) {
  const std::size_t size = 3 * std::size_t{layout.mesh().vertex_count};
  if (rows == Rows::corners) {
    std::vector<Number> positions(size);
    pose.positions(std::span(positions));
    return gather(positions, 3, layout.vertices(rows), values, 3);
  }
  pose.positions(values.first(size));
  copy_to_split_rows(layout, rows, values);
}

template <class Number>
void copy_to_split_rows(DrawLayout& layout, Rows rows, std::span<Number> values) {
  if (rows == Rows::vertices) return;
  const std::span<const std::uint32_t> vertices = layout.vertices(rows);
  for (std::size_t row = layout.mesh().vertex_count; row < vertices.size(); ++row)
    std::copy_n(&values[3 * std::size_t{vertices[row]}], 3, &values[3 * row]);
}

template void copy_to_split_rows(DrawLayout&, Rows, std::span<float>);
template void fill_positions(const Pose&, DrawLayout&, Rows, std::span<float>);
template void fill_positions(const Pose&, DrawLayout&, Rows, std::span<double>);

void fill_normals(const Pose& pose, DrawLayout& layout, Rows rows, std::span<float> values) {
  const Mesh& mesh = layout.mesh();
  const bool by_vertex = mesh.corner_fans.empty();
  const std::vector<float> stored = pose.stored_normals();
  std::fill(values.begin(), values.end(), 0.0F);
  if (stored.empty()) {
    std::vector<double> positions(3 * std::size_t{mesh.vertex_count});
    pose.positions(std::span(positions));
    const NormalLayout& shading = layout.shading(rows);
    const std::vector<float> normals = rebuild_normals(mesh, shading, positions);
    if (by_vertex || rows == Rows::vertices) {
      gather(normals, 3, layout.vertices(rows), values, 3);
    } else {
      gather(normals, 3, through_corners(shading.corner_normals, layout, rows), values, 3);
    }
  } else if (by_vertex) {
    gather(stored, 3, layout.vertices(rows), values, 3);
  } else if (rows == Rows::vertices) {
    for (std::size_t i = 0; i < stored.size(); ++i)
      values[3 * std::size_t{mesh.corners[i / 3]} + i % 3] += stored[i];
  } else {
    gather(stored, 3, layout.corners(rows), values, 3);
  }
  normalise(values);
}

void fill_uvs(const Frame& frame, DrawLayout& layout, Rows rows, std::span<float> values) {
  std::fill(values.begin(), values.end(), 0.0F);
  if (const Channel* uvs = find_channel(layout.mesh(), ChannelKind::uv))
    gather_channel(frame, *uvs, layout, rows, values, 2);
}

void fill_colours(const Frame& frame, FileFormat format, DrawLayout& layout, Rows rows,
                  std::span<float> values) {
  std::fill(values.begin(), values.end(), 1.0F);
  const Channel* const channel = find_channel(layout.mesh(), ChannelKind::colour);
  if (channel == nullptr) return;
  const std::vector<double> colours = unit_colours(*channel, values_in(frame, layout.mesh(), *channel),
                                                   colour_space(format), ColourSpace::linear);
  gather(colours, channel->width, layout.vertices(rows), values, 4);
}

void fill_attribute(const Frame& frame, const Channel& channel, DrawLayout& layout, Rows rows,
                    std::span<double> values) {
  std::fill(values.begin(), values.end(), 0.0);
  gather_channel(frame, channel, layout, rows, values, channel.width);
}

}  // namespace dynmesh::playback
