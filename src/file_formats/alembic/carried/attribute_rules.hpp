// Applies the attribute settings to an archive's properties.
#pragma once

#include <map>

#include "dynmesh/settings.hpp"
#include "file_formats/alembic/ogawa/reader.hpp"

namespace dynmesh::alembic {

/// Removes the attributes that `settings` drop, and respells its names as `attribute_names` has them. Throws
/// UsageError for a name that no attribute has.
void apply_attribute_settings(Archive& archive, EncodeSettings& settings);

/// What users call each property that holds an attribute's values: "velocity", "uv", "normal", "width", or
/// the name of a member of `.arbGeomParams`.
std::map<const Property*, std::string> attribute_names(const Archive& archive);

/// The last that has this name, or null.
const AttributeSetting* setting_named(const EncodeSettings& settings, std::string_view name);

/// How far each number of an attribute that is coded by itself may be off, or 0.
double attribute_bound(const Property& property, std::string_view name, const EncodeSettings& settings,
                       const ArchiveReader& reader);

}  // namespace dynmesh::alembic
