#include "cli/attribute_flags.hpp"

#include <cmath>

#include "attributes/rules.hpp"
#include "cli/console.hpp"
#include "cli/describe.hpp"
#include "cli/flags.hpp"
#include "cli/text.hpp"
#include "file_formats/mesh_file.hpp"

namespace dynmesh::cli {
namespace {

AttributeSetting parse_attribute(const std::string& text) {
  const std::size_t equals = text.rfind('=');
  const auto refusal = [&] {
    return UsageError("'" + text + "' is not NAME=exact, NAME=drop or a bound such as NAME=0.001");
  };
  if (equals == std::string::npos || equals == 0) throw refusal();
  const std::string name = text.substr(0, equals);
  const std::string value = lower_case(text.substr(equals + 1));
  if (value == "exact") return {name, Treatment::exact};
  if (value == "drop") return {name, Treatment::drop};
  try {
    return {name, Treatment::bounded, parse_number(value)};
  } catch (const UsageError&) {
    throw refusal();
  }
}

Flag stored_normals_flag(ReadOptions& read) {
  const std::vector<std::string> choices{"keep", "drop", "store"};
  const auto set = [&read, choices](const std::string& text) {
    const std::string& choice = choices[parse_choice(text, choices)];
    read.keep_normals = choice != "drop";
    read.own_normals = choice == "store";
  };
  return {"--normals", "WHAT", "Rebuild the normals, leave them out, or code them to 1 degree",
          set,         "",     choices};
}

}  // namespace

FlagGroup attribute_flags(EncodeSettings& settings, ReadOptions& read) {
  Flag one{"--attribute", "NAME=HOW", "One attribute: exact, drop, or a bound D; may be repeated",
           [&settings](const std::string& text) { settings.attributes.push_back(parse_attribute(text)); }};
  one.repeats = true;
  return {"Attributes",
          {number_flag("--attribute-error", "P",
                       "Changing attributes may be off by an RMS of P percent of their standard deviation",
                       settings.attribute_error),
           one, stored_normals_flag(read)}};
}

void bound_point_normals(const Mesh& mesh, const ReadOptions& read, EncodeSettings& settings) {
  // A unit vector whose three numbers are each within this is within 1 degree.
  constexpr double bound = 0.01;
  const Channel* const normals = find_channel(mesh, ChannelKind::other, normal_channel);
  if (!read.own_normals || settings.lossless || normals == nullptr || is_integer(normals->type)) return;
  // Later settings take precedence.
  settings.attributes.insert(settings.attributes.begin(), {"normal", Treatment::bounded, bound});
}

void warn_of_missing_normals(const ArchiveInfo& archive, const SequenceInfo& info, const ReadOptions& read) {
  if (!read.own_normals || has_stored_normals(archive) || info.format == FileFormat::alembic ||
      find_channel(info.mesh, ChannelKind::other, normal_channel) != nullptr)
    return;
  log_warning(
      "--normals store has no effect, as only OBJ, PLY and Alembic frames can have normals to store, and "
      "these have none");
}

std::string attribute_advice(const ArchiveInfo& archive, const Mesh& mesh, const EncodeSettings& settings) {
  constexpr std::size_t most_named = 4;
  if (settings.lossless) return "";
  std::vector<std::string> names;
  double bytes = 0;
  double integer_bytes = 0;
  const std::vector<NamedChannels> known = named_channels(mesh);
  for (const AttributeInfo& attribute : archive.attributes) {
    const auto is_it = [&](const auto& one) { return one.name == attribute.name; };
    const auto found = std::find_if(known.begin(), known.end(), is_it);
    const bool integers =
        found != known.end() && is_integer(channels_of(mesh, found->domain)[found->first].type);
    const bool settled = (settings.attribute_error && !integers) ||
                         std::any_of(settings.attributes.begin(), settings.attributes.end(), is_it);
    if (attribute.max_error > 0 || attribute.name == stored_normals_name || settled) continue;
    if (names.size() <= most_named)
      names.push_back(names.size() < most_named ? printable(attribute.name) : "...");
    bytes += static_cast<double>(attribute.bytes);
    integer_bytes += integers ? static_cast<double>(attribute.bytes) : 0;
  }
  const double share = bytes / static_cast<double>(archive.bytes);
  if (share <= 0.5) return "";
  return "; exact attributes (" + join(names, ", ") + ") are " +
         std::to_string(std::lround(std::floor(100 * share))) + " % of the file, so try " +
         (2 * integer_bytes > bytes
              ? "--attribute NAME=drop, or a bound for colours (--attribute-error leaves integers exact)"
              : "--attribute-error 1, or --attribute NAME=drop");
}

}  // namespace dynmesh::cli
