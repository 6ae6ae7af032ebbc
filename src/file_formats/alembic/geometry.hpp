// Between Alembic's arrays and a Mesh. Alembic winds polygons clockwise, so their corners are reversed.
#pragma once

#include <numeric>

#include "file_formats/alembic/schemas.hpp"
#include "scene/box.hpp"

namespace dynmesh::alembic {

using Indices = std::vector<std::uint32_t>;

// These two throw if the arrays do not fit together. They skip faces with no corners, and with no vertices
// they give an empty mesh.
Mesh mesh_of_faces(std::uint64_t vertices, const Indices& counts, const Indices& indices);
Mesh mesh_of_curves(std::uint64_t vertices, const Indices& counts);

/// For each corner, its row among the `rows` values of a parameter. Empty if the parameter does not fit.
Indices corner_rows(const Mesh& mesh, const Parameter& parameter, std::size_t rows, const Indices& indices);
/// For each corner, its item in a parameter that is per vertex, or else per corner.
Indices corner_items(const Mesh& mesh, bool per_vertex);

void add_uvs(Mesh& mesh, const Parameter& parameter, const std::vector<float>& values,
             const Indices& indices);

struct FaceSet {
  std::string name;
  Indices faces;
};

/// A face takes the first set that has it as its material, and one in no set a material with no name.
void add_materials(Mesh& mesh, const Indices& counts, std::span<const FaceSet> sets);

// The way back.
Sample float_sample(std::span<const double> values);
Sample box_sample(const scene::Box& box);
Sample element_counts(const Mesh& mesh);
Sample face_indices(const Mesh& mesh);

}  // namespace dynmesh::alembic
