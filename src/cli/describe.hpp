// What a .dmc file holds, as text.
#pragma once

#include <string>

#include "cli/text.hpp"
#include "dynmesh/scene.hpp"

namespace dynmesh::cli {

/// Such as "48 frames of 425 vertices", with the number of runs if there are several.
std::string dimensions(const ArchiveInfo& archive);
/// Such as "1.2 bpfv, KG 0.05 %, max error 0.0012".
std::string rate_and_error(const ArchiveInfo& archive);
/// For the encoder's summary, starting with a semicolon. It is empty for an exact copy.
std::string local_error_note(const ArchiveInfo& archive);
/// One line with the file's name, dimensions, size, rate and error.
std::string archive_summary(const std::string& name, const ArchiveInfo& archive);
std::string archive_table(const std::string& name, const ArchiveInfo& archive);
/// An empty line and a table, or nothing if there are no objects.
std::string object_tree(const std::vector<SceneObject>& objects);
Json archive_json(const std::string& name, const SceneInfo& scene);

/// Logs the sections and segments, for -v.
void log_archive_details(const ArchiveInfo& archive);

bool has_stored_normals(const ArchiveInfo& archive);

}  // namespace dynmesh::cli
