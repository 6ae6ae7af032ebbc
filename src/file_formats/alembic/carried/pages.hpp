// What a .dmc carries of an archive besides its scene. Page 0 lists the metadata and the properties, and the
// later pages hold the samples that come from nowhere else. FROZEN.
#pragma once

#include "encode/scene/spool.hpp"
#include "file_formats/alembic/carried/origin.hpp"
#include "file_formats/alembic/ogawa/reader.hpp"
#include "file_formats/alembic/ogawa/writer.hpp"
#include "scene/stored/scene_file.hpp"

namespace dynmesh::alembic {

/// The names and the order of the objects, and the samplings, are left to the scene.
Bytes write_tree_page(Archive& archive, std::span<Leaf> leaves);
/// Fills `archive`, and returns its leaves.
std::vector<Leaf> read_tree_page(ByteSpan page, const scene::Scene& scene, MemoryLimit memory,
                                 Archive& archive);

void write_sample_pages(std::span<const Leaf> leaves, const ArchiveReader& reader, scene::Pieces& pages);
/// Gives `writer` every sample of the leaves that come from pages.
void read_sample_pages(std::span<const Leaf> leaves, scene::SceneFile& file, MemoryLimit memory,
                       ArchiveWriter& writer);

}  // namespace dynmesh::alembic
