#include "c_api/encoding/mesh_draft.hpp"

#include <bit>
#include <charconv>
#include <cmath>
#include <limits>

#include "base/nearest_float.hpp"
#include "c_api/boundary.hpp"
#include "dynmesh/limits.hpp"
#include "exact/invariants.hpp"

namespace dynmesh::c_api {
namespace {

constexpr const char* library_name = "materials.mtl";

void check_count(std::size_t count, std::size_t needed, const std::string& what) {
  if (count == needed) return;
  throw UsageError("the mesh needs " + std::to_string(needed) + " numbers for " + what + ", but " +
                   std::to_string(count) + " were given");
}

std::string single_line(const std::string& text) {
  require(text.find_first_of("\r\n") == std::string::npos, "a name or a path has a line break in it");
  return text;
}

std::string shortest_text(float value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value).ptr};
}

/// Replaces the channel of the same kind and name, if there is one.
void put_channel(std::vector<Channel>& channels, Channel channel) {
  const auto same = std::find_if(channels.begin(), channels.end(), [&](const Channel& other) {
    return other.kind == channel.kind && other.name == channel.name;
  });
  require(same != channels.end() || channels.size() < limits::channels, "there are too many attributes");
  (same != channels.end() ? *same : channels.emplace_back()) = std::move(channel);
}

/// Per corner, the first corner of its vertex that has the same key.
template <class KeyOf>
std::vector<std::uint32_t> first_alike(const Mesh& mesh, KeyOf key_of) {
  std::vector<std::uint32_t> first_of_vertex(mesh.vertex_count, no_index);
  std::map<std::pair<std::uint32_t, std::uint64_t>, std::uint32_t> others;
  std::vector<std::uint32_t> firsts(mesh.corners.size());
  for (std::uint32_t corner = 0; corner < firsts.size(); ++corner) {
    std::uint32_t& first = first_of_vertex[mesh.corners[corner]];
    if (first == no_index) first = corner;
    firsts[corner] = key_of(first) == key_of(corner)
                         ? first
                         : others.try_emplace({mesh.corners[corner], key_of(corner)}, corner).first->second;
  }
  return firsts;
}

}  // namespace

Mesh& MeshDraft::started() {
  if (!mesh_) throw UsageError("the mesh must be set first");
  return *mesh_;
}

void MeshDraft::set_elements(std::uint32_t vertex_count, std::span<const std::uint32_t> corners,
                             std::size_t element_count, std::span<const std::uint32_t> sizes,
                             std::span<const std::uint32_t> kinds) {
  Mesh mesh;
  mesh.vertex_count = vertex_count;
  for (std::size_t element = 0; element < element_count; ++element) {
    const std::uint32_t size = sizes.empty() ? 3 : sizes[element];
    const std::uint32_t kind = kinds.empty() ? 0 : kinds[element];
    require(kind <= DYNMESH_ELEMENT_POINTS, "an element is of an unknown kind");
    require(size <= corners.size(), "the elements have more corners than were given");
    mesh.add_element(static_cast<ElementKind>(kind), corners.first(size));
    corners = corners.subspan(size);
  }
  require(corners.empty(), "the elements have fewer corners than were given");
  check_mesh(mesh);
  mesh_ = std::move(mesh);
}

void MeshDraft::set_uvs(std::span<const float> values, bool per_corner) {
  Mesh& mesh = started();
  check_count(values.size(), 2 * (per_corner ? mesh.corners.size() : mesh.vertex_count), "its UVs");
  Channel uvs{ChannelKind::uv, NumberType::float32, "", 2, {}};
  std::vector<std::uint32_t> rows;
  if (per_corner) {
    if (mesh.corners.empty()) return;
    // Corners share a row except along seams, which is what makes UVs small.
    rows = first_alike(mesh, [&](std::size_t corner) {
      return std::bit_cast<std::uint64_t>(std::array{values[2 * corner], values[2 * corner + 1]});
    });
    for (std::size_t corner = 0; corner < rows.size(); ++corner) {
      const bool is_first = rows[corner] == corner;
      rows[corner] = is_first ? uvs.values.size() / 2 : rows[rows[corner]];
      if (is_first) uvs.values.insert(uvs.values.end(), {values[2 * corner], values[2 * corner + 1]});
    }
  } else {
    uvs.values.assign(values.begin(), values.end());
  }
  put_channel(mesh.channels, std::move(uvs));
  mesh.corner_uvs = std::move(rows);
}

void MeshDraft::set_smoothing(std::span<const std::uint32_t> labels) {
  Mesh& mesh = started();
  check_count(labels.size(), mesh.corners.size(), "its smoothing");
  std::vector<std::uint32_t> fans = first_alike(mesh, [&](std::size_t corner) { return labels[corner]; });
  std::vector<std::uint32_t> used(mesh.vertex_count);
  for (std::size_t corner = 0; corner < fans.size(); ++corner)
    fans[corner] = fans[corner] == corner ? used[mesh.corners[corner]]++ : fans[fans[corner]];
  mesh.corner_fans = std::move(fans);
}

void MeshDraft::add_part(std::uint32_t first_element, const char* object, const char* material) {
  Mesh& mesh = started();
  require(first_element <= mesh.element_count(), "a part starts past the last element");
  require(mesh.statements.empty() || mesh.statements.back().element <= first_element,
          "parts must be added in the order of their elements");
  std::vector<Statement> added;
  if (object != nullptr) added.push_back({StatementKind::object, first_element, single_line(object)});
  if (material != nullptr) added.push_back({StatementKind::material, first_element, single_line(material)});
  mesh.statements.insert(mesh.statements.end(), added.begin(), added.end());
}

void MeshDraft::set_material(const std::string& name, std::span<const float> colour, const char* texture) {
  require(!name.empty() && !std::isspace(static_cast<unsigned char>(name.front())) &&
              !std::isspace(static_cast<unsigned char>(name.back())),
          "a material's name must not be empty, nor start or end with a space");
  require(std::all_of(colour.begin(), colour.end(), [](float part) { return part >= 0 && part <= 1; }),
          "a material's colour must lie from 0 to 1");
  std::string text = "newmtl " + single_line(name) + "\nKd";
  for (const float part : colour.first(3)) text.append(" ").append(shortest_text(part));
  if (colour[3] < 1) text.append("\nd ").append(shortest_text(colour[3]));
  if (texture != nullptr && *texture != '\0') text.append("\nmap_Kd ").append(single_line(texture));
  materials_[name] = text + "\n\n";
}

void MeshDraft::set_attribute(std::string name, NumberType type, std::uint32_t width,
                              std::span<const double> values) {
  constexpr std::string_view element_prefix = "face.";
  Mesh& mesh = started();
  const bool per_element = name.starts_with(element_prefix);
  require(width >= 1 && width <= 4, "an attribute has 1 to 4 numbers in a row");
  check_count(values.size(), width * (per_element ? mesh.element_count() : mesh.vertex_count), name);
  if (per_element) name.erase(0, element_prefix.size());
  require(!name.empty() && name != "uv", "an attribute needs a name, and one other than uv");

  Channel channel{ChannelKind::other, type, single_line(name), width, {values.begin(), values.end()}};
  if (name == "velocity" && width == 3) channel.name = "vx vy vz";
  if (name == "colour") {
    require(width >= 3, "a colour has 3 or 4 numbers");
    channel.kind = ChannelKind::colour;
    channel.name.clear();
  }
  for (double& value : channel.values) {
    if (type == NumberType::float32) {
      require(std::isinf(value) || !(std::abs(value) > std::numeric_limits<float>::max()),
              "an attribute's value is too large for a float");
      value = nearest_float(value);
    }
    require(type < NumberType::int8 || value == std::floor(value), "an integer attribute has a fraction");
  }
  put_channel(per_element ? mesh.element_channels : mesh.channels, std::move(channel));
}

Mesh MeshDraft::mesh() const {
  if (!mesh_) throw UsageError("the mesh must be set before a frame is pushed");
  Mesh mesh = *mesh_;
  if (materials_.empty()) return mesh;
  mesh.statements.insert(mesh.statements.begin(), {StatementKind::material_library, 0, library_name});
  mesh.materials = {{library_name, ""}};
  for (const auto& [name, text] : materials_) mesh.materials[0].content += text;
  return mesh;
}

}  // namespace dynmesh::c_api
