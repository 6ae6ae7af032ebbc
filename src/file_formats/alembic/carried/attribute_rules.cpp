#include "file_formats/alembic/carried/attribute_rules.hpp"

#include <cmath>
#include <set>

#include "base/quoted_text.hpp"
#include "file_formats/alembic/carried/sample_coder.hpp"
#include "file_formats/alembic/schemas.hpp"

namespace dynmesh::alembic {
namespace {

/// Empty for a member of a schema that is no attribute.
std::string_view schema_attribute(std::string_view member) {
  if (member == ".velocities") return "velocity";
  if (member == "N") return "normal";
  if (member == ".widths" || member == "width") return "width";
  return member == "uv" ? "uv" : "";
}

/// Calls `visit` with each compound that can hold attributes, and a function that names its members.
template <class AnyArchive, class Visit>
void for_each_holder(AnyArchive& archive, const Visit& visit) {
  for_each_object(archive.top, [&](auto& object) {
    for (auto& schema : object.properties.members) {
      if (is_geometry(kind_of(object)) && schema.name == ".geom") visit(schema, schema_attribute);
      for (auto& member : schema.members) {
        if (member.name == ".arbGeomParams") visit(member, [](std::string_view name) { return name; });
      }
    }
  });
}

/// The least of the columns' that is above 0, over all finite values.
double least_deviation(const Property& property, const ArchiveReader& reader) {
  struct Column {
    double count = 0, mean = 0, squares = 0;
  };
  std::vector<Column> columns(row_width(property));
  for (std::uint32_t sample = 0; sample < property.timing.count; sample = property.next_slot(sample)) {
    const double repeats = property.next_slot(sample) - sample;
    std::size_t index = 0;
    for (const double value : reader.read(property, sample).as<float>()) {
      Column& column = columns[index++ % columns.size()];
      if (!std::isfinite(value)) continue;
      const double offset = value - column.mean;
      column.mean += repeats * offset / (column.count += repeats);
      column.squares += repeats * offset * (value - column.mean);
    }
  }
  double least = HUGE_VAL;
  for (const Column& column : columns) {
    // Rounding would change a column that is constant, unless it is 0.
    if (column.squares == 0 && column.mean != 0 && column.mean != 1) return 0;
    if (column.squares > 0) least = std::min(least, std::sqrt(column.squares / column.count));
  }
  return std::isfinite(least) ? least : 0;
}

}  // namespace

const AttributeSetting* setting_named(const EncodeSettings& settings, std::string_view name) {
  const auto found = std::find_if(settings.attributes.rbegin(), settings.attributes.rend(),
                                  [&](const auto& one) { return one.name == name; });
  return found != settings.attributes.rend() ? &*found : nullptr;
}

void apply_attribute_settings(Archive& archive, EncodeSettings& settings) {
  std::set<std::string> known;
  for (const auto& entry : attribute_names(archive)) known.insert(entry.second);
  for (AttributeSetting& setting : settings.attributes) {
    if (known.contains(setting.name)) continue;
    const std::string other(
        setting.name == "colour" || setting.name == "color" ? "Cd" : schema_attribute(setting.name));
    if (known.contains(other)) {
      setting.name = other;
      continue;
    }
    constexpr std::size_t most_listed = 400;
    std::string list;
    for (const std::string& name : known) {
      if (list.size() < most_listed) list += (list.empty() ? "" : ", ") + quoted_text(name);
    }
    throw UsageError("--attribute: there is no attribute " + quoted_text(setting.name) +
                     "; the archive has " + (list.empty() ? "none" : list));
  }
  for_each_holder(archive, [&](Property& holder, const auto& name_of) {
    std::erase_if(holder.members, [&](const Property& member) {
      const AttributeSetting* setting = setting_named(settings, name_of(member.name));
      return setting != nullptr && setting->treatment == Treatment::drop;
    });
  });
}

std::map<const Property*, std::string> attribute_names(const Archive& archive) {
  std::map<const Property*, std::string> names;
  for_each_holder(archive, [&](const Property& holder, const auto& name_of) {
    for (const Property& member : holder.members) {
      const Property* values = member.member(".vals");
      if (!name_of(member.name).empty()) names[values != nullptr ? values : &member] = name_of(member.name);
    }
  });
  return names;
}

double attribute_bound(const Property& property, std::string_view name, const EncodeSettings& settings,
                       const ArchiveReader& reader) {
  const AttributeSetting* setting = setting_named(settings, name);
  if (setting == nullptr && !settings.attribute_error) return 0;
  if (property.type != ValueType::float32 || property.timing.count == 0 || reader.is_constant(property))
    return 0;
  if (setting != nullptr) return setting->treatment == Treatment::bounded ? setting->max_error : 0;
  return settings.attribute_error.value_or(0) / 100 * least_deviation(property, reader);
}

}  // namespace dynmesh::alembic
