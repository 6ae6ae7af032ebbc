// The one set of UVs that a mesh keeps: for each primitive, those at which its material's texture is sampled.
#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "dynmesh/mesh.hpp"
#include "file_formats/gltf/document.hpp"

namespace dynmesh::gltf {

/// The vertices of one part within the joined mesh.
struct VertexRange {
  std::uint32_t first = 0;
  std::uint32_t count = 0;
};

class UvReader {
 public:
  UvReader(Document& document, std::uint32_t vertex_count)
      : document_(document), vertex_count_(vertex_count) {}

  /// Returns the row of the first vertex of `range` as `primitive` draws it, if it has UVs. That is the
  /// vertex's own number, unless an earlier primitive gave the same vertices other UVs.
  std::optional<std::uint32_t> read(const tinygltf::Primitive& primitive, VertexRange range);

  /// Adds the channel to `mesh`, whose `corner_uvs` has an entry for each corner, and names the unused sets.
  void finish(Mesh& mesh);

 private:
  /// Which attribute holds the UVs, and the two rows of the affine map from those to the texture's.
  using Mapping = std::pair<std::string, std::array<double, 6>>;

  Mapping mapping_of(const tinygltf::Primitive& primitive) const;

  Document& document_;
  std::uint32_t vertex_count_;
  std::vector<double> values_;
  /// By a part's first vertex: where its rows start for each mapping, and its sets that none has used.
  std::map<std::uint32_t, std::map<Mapping, std::uint32_t>> first_rows_;
  std::map<std::uint32_t, std::set<std::string>> unused_sets_;
};

}  // namespace dynmesh::gltf
