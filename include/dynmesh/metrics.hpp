// How far a decoded sequence is from its original.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct Sted {
  double total = 0;
  double spatial = 0;
  double temporal = 0;
};

struct FrameError {
  double kg = 0;
  double rms = 0;
  double max_error = 0;
};

/// The error that is largest for the size of the detail around it.
struct LocalError {
  /// A vertex's distance from its original, over the mean length of its edges or, if it has none, over the
  /// distance to its nearest neighbours.
  double share = 0;
  std::uint32_t vertex = 0;
  std::uint32_t frame = 0;
};

/// The error of one of the original's attributes, in its own units, or of stored normals, in degrees.
struct AttributeError {
  std::string name;
  /// False if the decoded sequence lacks it, or has its rows in an order that the vertex map does not give.
  bool compared = true;
  double rms = 0;
  double max_error = 0;
  /// The RMS error of its worst column, in percent of that column's standard deviation. Unset for stored
  /// normals.
  std::optional<double> percent = {};
};

struct Evaluation {
  std::uint32_t vertices = 0;
  /// Percent. Where every frame is a single point it is 0 for an exact copy and otherwise infinite.
  double kg = 0;
  double rms = 0;                  ///< Of the distance between a vertex and its original.
  double max_error = 0;            ///< The largest such distance.
  std::uint32_t worst_vertex = 0;  ///< Index in the original.
  std::uint32_t worst_frame = 0;
  std::optional<Sted> sted;  ///< Unset if it was not asked for or neither side has edges.
  std::vector<FrameError> frames;
  std::optional<LocalError> worst_local;  ///< If it was asked for. Its vertex is an index in the original.
  std::vector<AttributeError> attributes = {};  ///< If they were asked for.
};

struct EvaluateOptions {
  bool sted = true;
  /// Empty, or entry i is the original index of decoded vertex i.
  std::vector<std::uint32_t> vertex_map;
  unsigned threads = 0;  ///< 0 uses every core. The result does not depend on it.
  /// Sees each pair of frames in order, both in the original's vertex order.
  std::function<void(std::uint32_t index, const Frame& original, std::span<const double> decoded)> observe;
  bool local = false;       ///< Also find the worst local error.
  bool attributes = false;  ///< Also compare the attributes, and the normals if both sides have their own.
};

/// Reads both sources to their end, holding only a few frames at a time. Throws Error if their vertex
/// or frame counts differ.
Evaluation evaluate(FrameSource& original, FrameSource& decoded, const EvaluateOptions& options = {});

}  // namespace dynmesh
