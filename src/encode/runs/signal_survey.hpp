// One pass over a chunk's frames, for what each signal's values are like.
#pragma once

#include "attributes/names.hpp"
#include "encode/runs/held_frames.hpp"

namespace dynmesh::runs {

/// Of the values that the chunk has to code in one column.
struct ColumnSurvey {
  std::vector<double> sample;     ///< Spread evenly over those that differ from the frame before.
  std::vector<double> some_held;  ///< The first few of the others.
  double count = 0, mean = 0, squared_deviations = 0;
  double largest = 0;  ///< Magnitude; infinite if some value is not finite.

  void add(double value, bool held);

 private:
  std::size_t changed_ = 0, stride_ = 1;
};

struct SignalSurvey {
  Channel channel;  ///< Without values. For the positions it has only its width.
  Domain domain = Domain::vertices;
  std::vector<ColumnSurvey> columns;
  std::string name = {};                 ///< Of its attribute; empty unless it is the user's own data.
  std::uint32_t attribute_channels = 1;  ///< How many channels make up that attribute.
  double rows = 0;                       ///< In all of the frames, whether the chunk codes them or not.
  double continued = 0;                  ///< Values that have one to go by in the frame before,
  double held = 0;                       ///< and those among them that equal it.
};

class ChunkSurvey {
 public:
  /// `base` is the mesh that a carrier moves, or null.
  ChunkSurvey(const HeldFrames& frames, std::size_t count, const Mesh* base);

  /// The first is the positions.
  const std::vector<SignalSurvey>& signals() const { return signals_; }
  /// The signal of each of the mesh's channels.
  Indices signals_of(const Mesh& mesh) const;
  bool has_normals() const { return has_normals_; }

  /// Whether the chunk codes that row of a frame's channel, or else the carrier does.
  bool codes(const HeldFrame& held, std::size_t channel, std::size_t row) const;

 private:
  std::size_t find(const Channel& channel, Domain domain) const;
  void add_channel(const HeldFrame& held, const HeldFrame* before, std::size_t index);

  std::vector<SignalSurvey> signals_;
  const Mesh* base_;
  bool has_normals_ = false;
};

}  // namespace dynmesh::runs
