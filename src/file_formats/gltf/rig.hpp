// What moves a glTF scene's vertices. Every index and size in it was checked when it was read.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "file_formats/gltf/affine.hpp"
#include "file_formats/gltf/track.hpp"

namespace dynmesh::gltf {

struct Node {
  std::optional<std::size_t> parent;
  std::optional<Affine> matrix;  ///< Stands in for translation, rotation and scale.
  std::array<std::vector<double>, 4> properties{{{0, 0, 0}, {0, 0, 0, 1}, {1, 1, 1}, {}}};

  std::vector<double>& operator[](Property property) { return properties[static_cast<int>(property)]; }
};

struct Skin {
  std::vector<std::size_t> joints;    ///< Nodes.
  std::vector<Affine> inverse_binds;  ///< One per joint.
};

struct Influence {
  std::uint32_t joint = 0;
  double weight = 0;

  bool operator==(const Influence&) const = default;
};

/// The vertices of one primitive as one node places them.
struct Part {
  std::size_t node = 0;
  Affine instance;  ///< Applied before the node's transform.
  std::vector<double> positions;
  /// The offsets of each of the node's morph targets; empty for one that moves nothing.
  std::vector<std::vector<double>> targets;
  std::optional<std::size_t> skin;
  std::vector<Influence> influences;  ///< Equally many for each vertex.
};

struct Rig {
  std::vector<Node> nodes;
  std::vector<std::size_t> parents_first;  ///< Every node, each after its parent.
  std::vector<Skin> skins;
  std::vector<Part> parts;
  std::vector<Track> tracks;
};

struct Pose {
  std::vector<double> positions;  ///< Of every part in turn, in world space.
  /// Per part: negative where it is mirrored, and 0 where it is scaled flat.
  std::vector<double> handedness;
};

/// Sets the nodes' animated properties to their values at `time`, and bakes the vertices.
void bake(Rig& rig, double time, Pose& pose);

}  // namespace dynmesh::gltf
