// A mesh in the form that a GPU draws: one index per corner, and one material per list.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <tuple>
#include <vector>

#include "dynmesh/sequence.hpp"
#include "mesh/normals.hpp"

namespace dynmesh::gltf {

/// Rows of the positions, the UVs and the normals. The last two may be `no_index`.
struct BatchVertex {
  std::uint32_t position = 0;
  std::uint32_t uv = no_index;
  std::uint32_t normal = no_index;

  bool operator==(const BatchVertex&) const = default;
  bool operator<(const BatchVertex& other) const {
    return std::tie(position, uv, normal) < std::tie(other.position, other.uv, other.normal);
  }
};

/// Becomes one glTF primitive.
struct Batch {
  std::size_t object = 0;
  std::size_t material = 0;
  ElementKind kind = ElementKind::polygon;
  std::vector<BatchVertex> vertices;   ///< Sorted, so a mesh with no seams keeps its order.
  std::vector<std::uint32_t> indices;  ///< Triangles, segments or points.
};

struct Batches {
  std::vector<std::string> objects;  ///< Names; one may be empty.
  std::vector<std::string> materials;
  std::vector<Batch> batches;  ///< Those of one object are adjacent.
};

/// The mesh's own hard and soft edges, with every polygon that has none smooth.
NormalLayout shading_layout(const SequenceInfo& info);

/// `positions` guide the triangulation. A mesh with no elements becomes points.
Batches make_batches(const Mesh& mesh, const NormalLayout& normals, std::span<const double> positions);

}  // namespace dynmesh::gltf
