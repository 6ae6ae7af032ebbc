// Splits a mesh into the objects of an archive.
#pragma once

#include "file_formats/alembic/geometry.hpp"
#include "file_formats/warnings.hpp"

namespace dynmesh::alembic {

struct MeshPart {
  std::string name;  ///< As its `o` statement has it.
  ObjectKind kind = ObjectKind::mesh;
  Mesh mesh = {};  ///< Its vertices and elements, and nothing else.
  // Where each of these is in the whole. Corners are in Alembic's order.
  Indices vertices = {};
  Indices elements = {};
  Indices corners = {};
  std::vector<FaceSet> face_sets = {};
};

/// The parts have the vertices of `mesh` in their order, so objects that share vertices stay one.
std::vector<MeshPart> split_mesh(const Mesh& mesh, Warnings& warnings);

}  // namespace dynmesh::alembic
