// The flags of `encode` that say what happens to attributes and normals.
#pragma once

#include "cli/command.hpp"
#include "dynmesh/archive.hpp"
#include "dynmesh/files.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh::cli {

/// They store into the arguments, which must outlive them.
FlagGroup attribute_flags(EncodeSettings& settings, ReadOptions& read);

/// A point cloud's normals are an attribute. Under `--normals store` this bounds it, unless the user has.
void bound_point_normals(const Mesh& mesh, const ReadOptions& read, EncodeSettings& settings);

/// Warns if `--normals store` found nothing to store.
void warn_of_missing_normals(const ArchiveInfo& archive, const SequenceInfo& info, const ReadOptions& read);

/// What the summary adds where exact attributes are most of the file, and the user has not asked for that.
std::string attribute_advice(const ArchiveInfo& archive, const Mesh& mesh, const EncodeSettings& settings);

}  // namespace dynmesh::cli
