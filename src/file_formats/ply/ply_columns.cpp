#include "file_formats/ply/ply_columns.hpp"

#include <algorithm>

#include "base/quoted_text.hpp"
#include "dynmesh/limits.hpp"

namespace dynmesh {
namespace {

struct KnownGroup {
  ChannelKind kind;
  std::vector<std::string_view> names;
};

/// Longer groups come first, so that they win.
const std::vector<KnownGroup>& known_groups() {
  static const std::vector<KnownGroup> groups = {
      {ChannelKind::other, {"nx", "ny", "nz"}},
      {ChannelKind::colour, {"red", "green", "blue", "alpha"}},
      {ChannelKind::colour, {"red", "green", "blue"}},
      {ChannelKind::colour, {"diffuse_red", "diffuse_green", "diffuse_blue"}},
      {ChannelKind::colour, {"r", "g", "b", "a"}},
      {ChannelKind::colour, {"r", "g", "b"}},
      {ChannelKind::uv, {"s", "t"}},
      {ChannelKind::uv, {"u", "v"}},
      {ChannelKind::uv, {"texture_u", "texture_v"}},
      {ChannelKind::uv, {"texture_s", "texture_t"}}};
  return groups;
}

class ColumnPlanner {
 public:
  ColumnPlanner(const PlyElement& element, MeshFile& file, std::vector<Channel>& channels)
      : element_(element),
        properties_(element.properties),
        file_(file),
        channels_(channels),
        columns_(properties_.size()),
        taken_(properties_.size()) {}

  void place_positions() {
    const std::vector<std::size_t> axes = find_all({"x", "y", "z"});
    if (axes.empty()) throw Error(file_.name + ": its vertices lack one of the properties x, y and z");
    file_.position_type =
        same_type(axes) ? stored_type(properties_[axes[0]].type, file_.format) : NumberType::float64;
    place(axes, &file_.positions);
  }

  void leave_lists() {
    for (std::size_t index = 0; index < properties_.size(); ++index) {
      if (properties_[index].length_type) taken_[index] = true;
    }
  }

  void place_channels(bool keep_normals) {
    channels_.reserve(limits::channels);  // Columns point into it.
    for (std::size_t index = 0; index < properties_.size(); ++index) {
      if (!taken_[index]) place_channel(index, keep_normals);
    }
  }

  const std::vector<PlyColumn>& columns() const { return columns_; }

 private:
  /// The index of each name, or nothing if one is missing.
  std::vector<std::size_t> find_all(const std::vector<std::string_view>& names) const {
    std::vector<std::size_t> found;
    for (const std::string_view name : names) {
      std::size_t index = 0;
      while (index < properties_.size() && properties_[index].name != name) ++index;
      if (index == properties_.size() || taken_[index] || properties_[index].length_type) return {};
      found.push_back(index);
    }
    return found;
  }

  bool same_type(const std::vector<std::size_t>& group) const {
    return std::all_of(group.begin(), group.end(), [&](std::size_t index) {
      return properties_[index].type == properties_[group[0]].type;
    });
  }

  void place(const std::vector<std::size_t>& group, std::vector<double>* values) {
    for (std::size_t i = 0; i < group.size(); ++i) {
      columns_[group[i]] = {values, group.size(), i};
      taken_[group[i]] = true;
    }
  }

  /// A mesh has one colour and one set of UVs for its vertices, and one colour for its faces.
  bool is_free(ChannelKind kind) const {
    if (kind == ChannelKind::uv && element_.name != "vertex") return false;
    const auto is_of_kind = [&](const Channel& channel) { return channel.kind == kind; };
    return kind == ChannelKind::other || std::none_of(channels_.begin(), channels_.end(), is_of_kind);
  }

  void place_channel(std::size_t index, bool keep_normals) {
    const PlyProperty& property = properties_[index];
    Channel channel{ChannelKind::other, stored_type(property.type, file_.format), "", 1, {}};
    std::vector<std::size_t> group{index};
    for (const KnownGroup& known : known_groups()) {
      if (std::find(known.names.begin(), known.names.end(), property.name) == known.names.end()) continue;
      if (!is_free(known.kind)) continue;
      const std::vector<std::size_t> found = find_all(known.names);
      if (found.empty() || !same_type(found) || std::count(found.begin(), found.end(), index) == 0) continue;
      channel.kind = known.kind;
      group = found;
      break;
    }
    for (const std::size_t member : group)
      channel.name += (channel.name.empty() ? "" : " ") + properties_[member].name;
    channel.width = static_cast<std::uint32_t>(group.size());
    if (channel.name == normal_channel && !keep_normals) return place(group, nullptr);
    // One channel is left for the UVs of faces.
    if (property.length_type || channels_.size() + 1 >= limits::channels) {
      const std::string what = "the " + element_.name + " property " + quoted_text(channel.name);
      file_.warnings.add_named(what, file_.name + ": " + what + " is not kept, as " +
                                         (property.length_type ? "it is a list" : "there are too many"));
      return place(group, nullptr);
    }
    channels_.push_back(std::move(channel));
    place(group, &channels_.back().values);
  }

  const PlyElement& element_;
  const std::vector<PlyProperty>& properties_;
  MeshFile& file_;
  std::vector<Channel>& channels_;
  std::vector<PlyColumn> columns_;
  std::vector<bool> taken_;
};

}  // namespace

NumberType stored_type(NumberType declared, FileFormat format) {
  return format == FileFormat::ply_ascii && declared == NumberType::float32 ? NumberType::text : declared;
}

std::vector<PlyColumn> vertex_columns(const PlyElement& element, const ParseOptions& options,
                                      MeshFile& file) {
  ColumnPlanner planner(element, file, file.mesh.channels);
  planner.place_positions();
  if (!options.positions_only) planner.place_channels(options.keep_normals);
  return planner.columns();
}

std::vector<PlyColumn> face_columns(const PlyElement& element, MeshFile& file) {
  ColumnPlanner planner(element, file, file.mesh.element_channels);
  planner.leave_lists();
  // The normals of faces are data like any other, since nothing rebuilds them.
  planner.place_channels(/*keep_normals=*/true);
  return planner.columns();
}

}  // namespace dynmesh
