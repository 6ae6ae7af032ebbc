// How the kinds of Rows relate to one mesh. Each table is built when it is first needed.
#pragma once

#include "dynmesh/player.hpp"
#include "mesh/normals.hpp"

namespace dynmesh::playback {

class DrawLayout {
 public:
  explicit DrawLayout(std::shared_ptr<const Mesh> mesh) : mesh_(std::move(mesh)) {}

  const Mesh& mesh() const { return *mesh_; }

  std::size_t row_count(Rows rows);
  /// The vertex of each row.
  std::span<const std::uint32_t> vertices(Rows rows);
  /// A corner of each row, or `no_index` for a vertex that no element uses.
  std::vector<std::uint32_t> corners(Rows rows);
  /// Which corners share a normal: with every edge soft for `Rows::vertices`, and else as in the file.
  const NormalLayout& shading(Rows rows);

  /// `positions` guide the triangulation.
  std::vector<std::uint32_t> indices(Primitive primitive, Rows rows, std::span<const double> positions);

 private:
  struct Split {
    std::vector<std::uint32_t> vertices;  ///< Per row.
    std::vector<std::uint32_t> corners;   ///< Per row, the first that uses it.
    std::vector<std::uint32_t> rows;      ///< Per corner.
  };

  const Split& split();

  std::shared_ptr<const Mesh> mesh_;
  std::optional<Split> split_;
  std::optional<NormalLayout> soft_shading_;
  std::optional<NormalLayout> own_shading_;
};

/// What an element is drawn as.
Primitive primitive_of(const Mesh& mesh, std::size_t element);

}  // namespace dynmesh::playback
