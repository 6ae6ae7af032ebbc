#include <algorithm>
#include <numeric>

#include "file_formats/ply/ply_columns.hpp"
#include "file_formats/ply/ply_values.hpp"
#include "file_formats/ply/property_order.hpp"
#include "file_formats/text/encoding.hpp"

namespace dynmesh {
namespace {

class PlyParser {
 public:
  PlyParser(std::string_view bytes, std::size_t start, const PlyHeader& header, const std::string& name,
            const ParseOptions& options)
      : header_(header), in_(bytes, start, header.byte_order, name), options_(options) {
    file_.name = name;
    file_.format = header.byte_order ? FileFormat::ply_binary : FileFormat::ply_ascii;
    file_.comments = header.comments;
    for (const std::string& texture : header.textures) {
      mesh_.statements.push_back({StatementKind::material, 0, texture});
    }
  }

  MeshFile parse() {
    const PlyElement& vertices = find_vertices();
    for (const PlyElement& element : header_.elements) {
      if (&element != &vertices) {
        read_rows(element);
        continue;
      }
      read_vertices(element);
      if (options_.positions_only && options_.known != nullptr) return std::move(file_);
      if (&element == &header_.elements[0] && skip_known_elements()) break;
    }
    if (!file_.same_elements && in_.more()) warn("what follows the last element");
    if (in_.used_decimal_commas()) file_.warnings.add("commas", file_.name + decimal_comma_warning);
    finish_uvs();
    finish_normals();
    if (!file_.same_elements) {
      // Edges that follow the faces have no values of their own.
      for (Channel& channel : mesh_.element_channels)
        channel.values.resize(mesh_.element_count() * channel.width);
      mesh_.property_order = find_property_order(header_, mesh_, file_.vertex_normals);
    }
    return std::move(file_);
  }

 private:
  const PlyElement& find_vertices() {
    const auto found = std::find_if(header_.elements.begin(), header_.elements.end(),
                                    [](const PlyElement& element) { return element.name == "vertex"; });
    if (found == header_.elements.end() || (found->count == 0 && !options_.may_be_empty))
      throw Error(file_.name + ": it has no vertices");
    if (found->count > limits::vertices) {
      throw Error(ErrorCode::limit, file_.name + ": it declares " + std::to_string(found->count) +
                                        " vertices, over the limit of " + std::to_string(limits::vertices));
    }
    mesh_.vertex_count = static_cast<std::uint32_t>(found->count);
    return *found;
  }

  void read_vertices(const PlyElement& element) {
    if (element.count == 0 && element.properties.empty()) return;
    const std::vector<PlyColumn> columns = vertex_columns(element, options_, file_);
    // Each value takes a byte at least, so a header that claims more rows fails before they are needed.
    const std::size_t rows = std::min<std::uint64_t>(element.count, in_.rest().size() / columns.size() + 1);
    for (const PlyColumn& column : columns) {
      if (column.values != nullptr) column.values->resize(rows * column.stride);
    }
    for (std::size_t row = 0; row < element.count; ++row) {
      in_.begin_row(element, row);
      for (std::size_t index = 0; index < columns.size(); ++index) {
        const PlyColumn& column = columns[index];
        const PlyProperty& property = element.properties[index];
        if (column.values == nullptr) {
          in_.skip(property);
          continue;
        }
        const double value =
            column.values == &file_.positions ? in_.value(property) : in_.any_value(property.type);
        (*column.values)[row * column.stride + column.offset] = value;
      }
      in_.end_row();
    }
  }

  /// All after the vertices, with the header that gives it meaning, is compared as one run.
  bool skip_known_elements() {
    PlyHeader layout = header_;
    layout.textures.clear();
    layout.comments.clear();
    const std::string header_text = ply_header_text(layout);
    const MeshFile* known = options_.known;
    file_.same_elements = known != nullptr && known->format == file_.format && known->runs.size() == 2 &&
                          known->runs[0].text == header_text && known->runs[1].text == in_.rest();
    if (options_.keep_runs && !file_.same_elements) file_.runs = {{header_text}, {std::string(in_.rest())}};
    if (!file_.same_elements) return false;
    if (!known->mesh.corner_uvs.empty()) uvs_ = *find_channel(known->mesh, ChannelKind::uv);
    return true;
  }

  void warn(const std::string& what) {
    file_.warnings.add_named(what, file_.name + ": " + what + " is not kept");
  }

  enum class Role { none, polygon, strips, edge_end, uvs };

  static Role role_of(const PlyElement& element, const PlyProperty& property) {
    const bool list = property.length_type.has_value();
    const bool indices = list && (property.name == "vertex_indices" || property.name == "vertex_index");
    if (element.name == "face" && indices) return Role::polygon;
    if (element.name == "face" && list && property.name == "texcoord") return Role::uvs;
    if (element.name == "tristrips" && indices) return Role::strips;
    const bool end = !list && (property.name == "vertex1" || property.name == "vertex2");
    return element.name == "edge" && end ? Role::edge_end : Role::none;
  }

  void read_rows(const PlyElement& element) {
    if (element.count == 0 || element.properties.empty()) return;
    std::vector<Role> roles;
    roles.reserve(element.properties.size());
    for (const PlyProperty& property : element.properties) roles.push_back(role_of(element, property));
    const bool unknown = std::count(roles.begin(), roles.end(), Role::none) == std::ssize(roles);
    if (unknown) warn("the element " + quoted_text(element.name));
    const bool has_channels = std::count(roles.begin(), roles.end(), Role::polygon) > 0 &&
                              mesh_.element_channels.empty() && !options_.positions_only;
    const std::vector<PlyColumn> columns =
        has_channels ? face_columns(element, file_) : std::vector<PlyColumn>(roles.size());
    for (std::size_t i = 0; i < roles.size() && !unknown; ++i) {
      if (roles[i] == Role::none && (!has_channels || element.properties[i].length_type))
        warn("the " + element.name + " property " + quoted_text(element.properties[i].name));
    }
    for (std::uint64_t row = 0; row < element.count; ++row) {
      in_.begin_row(element, row);
      const std::size_t first_corner = mesh_.corners.size();
      const std::size_t face = mesh_.element_count();
      row_uvs_.clear();
      for (std::size_t i = 0; i < roles.size(); ++i) {
        if (columns[i].values != nullptr) {
          read_face_value(element.properties[i], columns[i], face);
        } else {
          read_property(element.properties[i], roles[i]);
        }
      }
      if (mesh_.corners.size() > mesh_.starts.back()) end_element(ElementKind::line);
      if (!row_uvs_.empty()) attach_uvs(first_corner);
      in_.end_row();
    }
  }

  void read_face_value(const PlyProperty& property, const PlyColumn& column, std::size_t face) {
    column.values->resize((face + 1) * column.stride);
    (*column.values)[face * column.stride + column.offset] = in_.any_value(property.type);
  }

  void read_property(const PlyProperty& property, Role role) {
    if (role == Role::none) return in_.skip(property);
    const std::size_t count = property.length_type ? in_.list_length(*property.length_type) : 1;
    if (role == Role::strips) return read_strips(property.type, count);
    if (role == Role::uvs) {
      uvs_.type = stored_type(property.type, file_.format);
      for (std::size_t i = 0; i < count; ++i) row_uvs_.push_back(in_.any_value(property.type));
      return;
    }
    for (std::size_t i = 0; i < count; ++i)
      mesh_.corners.push_back(vertex_index(in_.any_value(property.type)));
    if (role == Role::polygon) end_element(ElementKind::polygon);
  }

  std::uint32_t vertex_index(double value) const {
    if (value >= 0 && value < mesh_.vertex_count && static_cast<std::uint32_t>(value) == value) {
      return static_cast<std::uint32_t>(value);
    }
    std::string text = "vertex index";
    append_numbers(text, {&value, 1});
    in_.fail(text + " is out of range: the file has " + std::to_string(mesh_.vertex_count));
  }

  void end_element(ElementKind kind) {
    const std::size_t size = mesh_.corners.size() - mesh_.starts.back();
    if (const auto fault = element_fault(kind, size, mesh_.corners.size()))
      in_.fail(fault->what(), fault->code());
    mesh_.add_element(kind, {});
  }

  /// Each index makes a triangle with the two before it, and -1 starts a new strip.
  void read_strips(NumberType type, std::size_t count) {
    std::uint32_t last[2] = {};
    for (std::size_t i = 0, length = 0; i < count; ++i) {
      const double value = in_.any_value(type);
      if (value == -1) {
        length = 0;
        continue;
      }
      const std::uint32_t vertex = vertex_index(value);
      if (length >= 2) {
        mesh_.corners.insert(mesh_.corners.end(), {last[0], last[1], vertex});
        end_element(ElementKind::polygon);
      }
      last[length++ % 2] = vertex;
    }
  }

  void attach_uvs(std::size_t first_corner) {
    if (row_uvs_.size() != 2 * (mesh_.corners.size() - first_corner)) {
      in_.fail("the face does not have two texture coordinates for each corner");
    }
    mesh_.corner_uvs.resize(first_corner, no_index);
    mesh_.corner_uvs.resize(mesh_.corners.size());
    std::iota(mesh_.corner_uvs.begin() + static_cast<std::ptrdiff_t>(first_corner), mesh_.corner_uvs.end(),
              static_cast<std::uint32_t>(uvs_.values.size() / 2));
    uvs_.values.insert(uvs_.values.end(), row_uvs_.begin(), row_uvs_.end());
  }

  void finish_uvs() {
    if (uvs_.values.empty()) return;
    mesh_.corner_uvs.resize(mesh_.corners.size(), no_index);
    // A mesh has one set of UVs, so any on its vertices travel as plain properties.
    for (Channel& channel : mesh_.channels) {
      if (channel.kind == ChannelKind::uv) channel.kind = ChannelKind::other;
    }
    mesh_.channels.push_back(std::move(uvs_));
  }

  void finish_normals() {
    const Channel* normals = find_channel(mesh_, ChannelKind::other, normal_channel);
    if (normals == nullptr || !has_polygons(file_.same_elements ? options_.known->mesh : mesh_)) return;
    file_.vertex_normals = true;
    set_normals(file_, normals->values);
    file_.corner_normals = (file_.same_elements ? options_.known->mesh : mesh_).corners;
    mesh_.channels.erase(mesh_.channels.begin() + (normals - mesh_.channels.data()));
  }

  const PlyHeader& header_;
  PlyValueReader in_;
  const ParseOptions& options_;
  MeshFile file_;
  Mesh& mesh_ = file_.mesh;
  Channel uvs_{ChannelKind::uv, NumberType::text, "texcoord", 2, {}};
  std::vector<double> row_uvs_;
};

}  // namespace

MeshFile parse_ply(std::string bytes, const std::string& name, const ParseOptions& options) {
  convert_to_utf8(bytes);
  std::size_t start = 0;
  const PlyHeader header = parse_ply_header(bytes, name, start);
  if (!header.byte_order) {
    prepare_lines(bytes, name);
    start = std::min(start, bytes.size());
  }
  return PlyParser(bytes, start, header, name, options).parse();
}

}  // namespace dynmesh
