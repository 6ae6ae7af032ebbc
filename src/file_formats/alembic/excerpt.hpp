// Cuts an archive down to some of its objects and frames. The samples stay where they are in its file.
#pragma once

#include "dynmesh/files.hpp"
#include "file_formats/alembic/ogawa/reader.hpp"

namespace dynmesh::alembic {

/// Keeps the objects that `globs` pick, and their ancestors. Instances become copies, since their sources may
/// go.
void keep_objects(Archive& archive, const ArchiveReader& reader, std::span<const std::string> globs);

/// Keeps the samples that hold during `range`, at their own times.
void keep_frames(Archive& archive, const ArchiveReader& reader, const FrameRange& range,
                 const WarningHandler& warn);

/// Removes every normal of a mesh.
void drop_normals(Archive& archive);

/// Writes `archive`, whose samples `reader` has, to a new `file`.
void copy_archive(Archive archive, const ArchiveReader& reader, File& file);

}  // namespace dynmesh::alembic
