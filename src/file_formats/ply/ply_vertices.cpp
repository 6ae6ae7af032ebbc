#include "file_formats/ply/ply_vertices.hpp"

#include <algorithm>

namespace dynmesh {
namespace {

/// Where one property's values go: every `stride`th place from `offset`. With no values it is skipped.
struct Column {
  std::vector<double>* values = nullptr;
  std::size_t stride = 0;
  std::size_t offset = 0;
  bool is_normal = false;
};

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

class VertexLayout {
 public:
  VertexLayout(const PlyElement& element, const ParseOptions& options, MeshFile& file)
      : properties_(element.properties),
        file_(file),
        columns_(properties_.size()),
        taken_(properties_.size()) {
    place_positions();
    if (options.positions_only) return;
    file.mesh.channels.reserve(limits::channels);  // Columns point into it.
    for (std::size_t index = 0; index < properties_.size(); ++index) {
      if (!taken_[index]) place_channel(index, options.keep_normals);
    }
  }

  const std::vector<Column>& columns() const { return columns_; }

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

  void place(const std::vector<std::size_t>& group, std::vector<double>* values, bool is_normal) {
    for (std::size_t i = 0; i < group.size(); ++i) {
      columns_[group[i]] = {values, group.size(), i, is_normal};
      taken_[group[i]] = true;
    }
  }

  void place_positions() {
    const std::vector<std::size_t> axes = find_all({"x", "y", "z"});
    if (axes.empty()) throw Error(file_.name + ": its vertices lack one of the properties x, y and z");
    file_.position_type =
        same_type(axes) ? stored_type(properties_[axes[0]].type, file_.format) : NumberType::float64;
    place(axes, &file_.positions, false);
  }

  void place_channel(std::size_t index, bool keep_normals) {
    const PlyProperty& property = properties_[index];
    Channel channel{ChannelKind::other, stored_type(property.type, file_.format), "", 1, {}};
    std::vector<std::size_t> group{index};
    for (const KnownGroup& known : known_groups()) {
      if (std::find(known.names.begin(), known.names.end(), property.name) == known.names.end()) continue;
      if (known.kind != ChannelKind::other && find_channel(file_.mesh, known.kind) != nullptr) continue;
      const std::vector<std::size_t> found = find_all(known.names);
      if (found.empty() || !same_type(found) || std::count(found.begin(), found.end(), index) == 0) continue;
      channel.kind = known.kind;
      group = found;
      break;
    }
    for (const std::size_t member : group)
      channel.name += (channel.name.empty() ? "" : " ") + properties_[member].name;
    channel.width = static_cast<std::uint32_t>(group.size());
    const bool is_normal = channel.name == normal_channel;
    if (is_normal && !keep_normals) return place(group, nullptr, true);
    // One channel is left for the UVs of faces.
    if (property.length_type || file_.mesh.channels.size() + 1 >= limits::channels) {
      const std::string what = "the vertex property " + quoted_text(channel.name);
      file_.warnings.add_named(what, file_.name + ": " + what + " is not kept, as " +
                                         (property.length_type ? "it is a list" : "there are too many"));
      return place(group, nullptr, false);
    }
    file_.mesh.channels.push_back(std::move(channel));
    place(group, &file_.mesh.channels.back().values, is_normal);
  }

  const std::vector<PlyProperty>& properties_;
  MeshFile& file_;
  std::vector<Column> columns_;
  std::vector<bool> taken_;
};

}  // namespace

NumberType stored_type(NumberType declared, FileFormat format) {
  return format == FileFormat::ply_ascii && declared == NumberType::float32 ? NumberType::text : declared;
}

void read_ply_vertices(PlyValueReader& in, const PlyElement& element, const ParseOptions& options,
                       MeshFile& file) {
  const VertexLayout layout(element, options, file);
  const std::vector<Column>& columns = layout.columns();
  // Each value takes a byte at least, so a header that claims more rows fails before they are needed.
  const std::size_t rows = std::min<std::uint64_t>(element.count, in.rest().size() / columns.size() + 1);
  for (const Column& column : columns) {
    if (column.values != nullptr) column.values->resize(rows * column.stride);
  }
  for (std::size_t row = 0; row < element.count; ++row) {
    in.begin_row(element, row);
    for (std::size_t index = 0; index < columns.size(); ++index) {
      const Column& column = columns[index];
      const PlyProperty& property = element.properties[index];
      if (column.values == nullptr) {
        in.skip(property);
        continue;
      }
      const double value = column.is_normal ? in.any_value(property.type) : in.value(property.type);
      (*column.values)[row * column.stride + column.offset] =
          std::abs(value) <= limits::coordinate ? value : 0;
    }
    in.end_row();
  }
}

}  // namespace dynmesh
