// Sequences whose attributes change, and their errors worked out without the library's metrics.
#pragma once

#include <functional>

#include "support/round_trip.hpp"
#include "support/shading.hpp"

namespace dynmesh::test {

using ValueAt = std::function<double(std::size_t frame, std::size_t row, std::size_t column)>;

/// Adds a channel with `rows` rows, by default one for each vertex or, with `of_elements`, for each element.
inline void add_channel(Sequence& sequence, Channel channel, const ValueAt& value_at,
                        bool of_elements = false, std::size_t rows = 0) {
  Mesh& mesh = sequence.info.mesh;
  if (rows == 0) rows = of_elements ? mesh.element_count() : mesh.vertex_count;
  for (std::size_t index = 0; index < sequence.frames.size(); ++index) {
    std::vector<double> values;
    for (std::size_t cell = 0; cell < rows * channel.width; ++cell) {
      const double value = value_at(index, cell / channel.width, cell % channel.width);
      values.push_back(channel.type == NumberType::float32 ? static_cast<float>(value) : value);
    }
    if (index == 0) channel.values = values;
    Frame& frame = sequence.frames[index];
    (of_elements ? frame.element_channels : frame.channels).push_back(std::move(values));
  }
  (of_elements ? mesh.element_channels : mesh.channels).push_back(std::move(channel));
}

inline Channel named(const std::string& name, std::uint32_t width = 1, NumberType type = NumberType::float32,
                     ChannelKind kind = ChannelKind::other) {
  return {kind, type, name, width, {}};
}

/// Central differences at 24 frames a second, as the three channels of a PLY file.
inline void add_velocity(Sequence& sequence) {
  for (std::size_t axis = 0; axis < 3; ++axis) {
    add_channel(sequence, named(std::string("v") + "xyz"[axis]),
                [&](std::size_t frame, std::size_t row, std::size_t) {
                  const std::size_t before = std::max<std::size_t>(frame, 1) - 1;
                  const std::size_t after = std::min(frame + 1, sequence.frames.size() - 1);
                  return 24 * (sequence.position(after, row)[axis] - sequence.position(before, row)[axis]) /
                         static_cast<double>(after - before);
                });
  }
}

/// A smooth field from -1 to 1 that has nothing to do with the motion.
inline ValueAt smooth_field(const Sequence& sequence) {
  return [rest = sequence.frames[0].positions](std::size_t frame, std::size_t row, std::size_t column) {
    const double* const at = &rest[3 * row % rest.size()];
    const auto phase = static_cast<double>(column);
    return std::sin(7 * at[0] - 0.37 * static_cast<double>(frame) + phase) * std::cos(5 * at[1] + phase);
  };
}

inline void add_bent_normals(Sequence& sequence) {
  for (Frame& frame : sequence.frames) frame.normals = bent_normals(sequence.info.mesh, frame.positions);
}

inline const std::vector<double>& values_in(const Sequence& sequence, std::size_t frame, std::size_t channel,
                                            bool of_elements = false) {
  const Frame& own = sequence.frames.at(frame);
  const Mesh& mesh = sequence.info.mesh;
  const auto& lists = of_elements ? own.element_channels : own.channels;
  return lists.empty() ? (of_elements ? mesh.element_channels : mesh.channels).at(channel).values
                       : lists.at(channel);
}

struct ChannelError {
  double percent = 0;  ///< Of the worst column: its RMS error over its standard deviation.
  double largest = 0;  ///< Infinite if a value that is not finite came back as another.
};

inline ChannelError channel_error(const Sequence& original, const Sequence& decoded, std::size_t channel,
                                  bool of_elements = false) {
  const Mesh& mesh = original.info.mesh;
  const std::size_t width = (of_elements ? mesh.element_channels : mesh.channels).at(channel).width;
  ChannelError error;
  for (std::size_t column = 0; column < width; ++column) {
    std::vector<double> finite;
    double squared = 0;
    for (std::size_t frame = 0; frame < original.frames.size(); ++frame) {
      const std::vector<double>& wanted = values_in(original, frame, channel, of_elements);
      const std::vector<double>& found = values_in(decoded, frame, channel, of_elements);
      for (std::size_t cell = column; cell < wanted.size(); cell += width) {
        const bool same =
            std::bit_cast<std::uint64_t>(wanted[cell]) == std::bit_cast<std::uint64_t>(found.at(cell));
        const double miss = same ? 0 : std::abs(wanted[cell] - found[cell]);
        error.largest = std::isnan(miss) ? HUGE_VAL : std::max(error.largest, miss);
        squared += miss * miss;
        if (std::isfinite(wanted[cell])) finite.push_back(wanted[cell]);
      }
    }
    double mean = 0;
    double spread = 0;
    for (const double value : finite) mean += value / static_cast<double>(finite.size());
    for (const double value : finite) spread += (value - mean) * (value - mean);
    if (squared != 0)
      error.percent =
          std::max(error.percent, std::isnan(squared) ? HUGE_VAL : 100 * std::sqrt(squared / spread));
  }
  return error;
}

}  // namespace dynmesh::test
