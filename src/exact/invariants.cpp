#include "exact/invariants.hpp"

#include <array>
#include <span>
#include <utility>

#include "dynmesh/error.hpp"
#include "dynmesh/limits.hpp"
#include "exact/channels.hpp"

namespace dynmesh {
namespace {

void require(bool holds, const char* fault) {
  if (!holds) throw Error(std::string("invalid mesh: ") + fault);
}

void check_elements(const Mesh& mesh) {
  require(mesh.vertex_count <= limits::vertices, "the vertex count passes the limit");
  require(mesh.corners.size() <= limits::corners, "the corner count passes the limit");
  require(mesh.starts.size() == mesh.kinds.size() + 1 && mesh.starts.front() == 0 &&
              mesh.starts.back() == mesh.corners.size(),
          "the element starts do not match the elements and corners");
  for (std::size_t index = 0; index < mesh.element_count(); ++index) {
    require(mesh.kinds[index] <= ElementKind::points, "an element is of an unknown kind");
    require(mesh.starts[index] < mesh.starts[index + 1], "an element has no corners");
    require(mesh.starts[index + 1] - mesh.starts[index] <= limits::element_size,
            "an element's size passes the limit");
  }
  for (const std::uint32_t vertex : mesh.corners) {
    require(vertex < mesh.vertex_count, "a vertex index is out of range");
  }
}

void check_fans(const Mesh& mesh) {
  if (mesh.corner_fans.empty()) return;
  require(mesh.corner_fans.size() == mesh.corners.size(), "there is not one fan for each corner");
  std::vector<std::uint32_t> used(mesh.vertex_count);
  for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
    const std::uint32_t fan = mesh.corner_fans[corner];
    std::uint32_t& count = used[mesh.corners[corner]];
    require(fan <= count || fan == no_index, "a vertex's fans are not numbered in order of use");
    count += fan == count;
  }
}

void check_values(NumberType type, std::span<const double> values) {
  if (type < NumberType::int8) return;
  constexpr std::array<std::pair<double, double>, 6> ranges{
      {{-128, 127}, {0, 255}, {-32768, 32767}, {0, 65535}, {-0x1p31, 0x1p31 - 1}, {0, 0x1p32 - 1}}};
  const auto range = ranges[static_cast<int>(type) - static_cast<int>(NumberType::int8)];
  for (const double value : values) {
    require(value >= range.first && value <= range.second, "a channel's value does not fit its type");
  }
}

bool is_one_line(const std::string& text) {
  return text.size() <= limits::line_bytes && text.find_first_of("\r\n") == std::string::npos;
}

void check_channels(const Mesh& mesh) {
  require(mesh.channels.size() <= limits::channels, "the channel count passes the limit");
  const Channel* uvs = nullptr;
  for (const Channel& channel : mesh.channels) {
    require(channel.kind <= ChannelKind::other && channel.type <= NumberType::uint32,
            "a channel is of an unknown kind or type");
    require(is_one_line(channel.name), "a channel's name is not one line");
    require(channel.width >= 1 && channel.width <= 4 && channel.values.size() % channel.width == 0,
            "a channel does not have whole rows of 1 to 4 numbers");
    require(row_count(channel) <= limits::corners, "a channel's row count passes the limit");
    require(is_per_corner(mesh, channel) || row_count(channel) == mesh.vertex_count,
            "a channel does not have one row for each vertex");
    check_values(channel.type, channel.values);
    if (channel.kind != ChannelKind::uv) continue;
    require(uvs == nullptr, "there are two UV channels");
    uvs = &channel;
  }
  require(mesh.corner_uvs.empty() || mesh.corner_uvs.size() == mesh.corners.size(),
          "there is not one UV index for each corner");
  const std::size_t rows = uvs ? row_count(*uvs) : 0;
  for (const std::uint32_t row : mesh.corner_uvs) {
    require(row < rows || row == no_index, "a UV index is out of range");
  }
}

void check_statements(const Mesh& mesh, std::span<const Statement> statements) {
  require(statements.size() <= limits::corners, "the statement count passes the limit");
  std::uint32_t element = 0;
  for (const Statement& statement : statements) {
    require(statement.kind <= StatementKind::material_library, "a statement is of an unknown kind");
    require(statement.element >= element && statement.element <= mesh.element_count(),
            "a statement is out of order or past the last element");
    require(is_one_line(statement.text), "a statement is not one line");
    element = statement.element;
  }
}

bool is_name(const std::string& text) {
  return text.size() <= limits::line_bytes && text.find('\0') == std::string::npos;
}

void check_materials(std::span<const MaterialFile> materials) {
  for (const MaterialFile& material : materials) {
    require(is_name(material.name) && !material.name.starts_with('/'),
            "a material file's name is not a relative path");
    require(material.content.size() <= limits::material_bytes, "a material file's size passes the limit");
  }
}

}  // namespace

void check_mesh(const Mesh& mesh) {
  check_elements(mesh);
  check_fans(mesh);
  check_channels(mesh);
  check_statements(mesh, mesh.statements);
  check_materials(mesh.materials);
}

void check_record(const Mesh& mesh, const Frame& frame) {
  require(is_name(frame.name) && frame.name.find('/') == std::string::npos && frame.name != "." &&
              frame.name != "..",
          "a frame's name is not a file name without a folder");
  require(frame.channels.empty() || frame.channels.size() == mesh.channels.size(),
          "a frame has other channels than the mesh");
  for (std::size_t index = 0; index < frame.channels.size(); ++index) {
    require(frame.channels[index].size() == mesh.channels[index].values.size(),
            "a frame's channel has another size than the mesh's");
    check_values(mesh.channels[index].type, frame.channels[index]);
  }
  if (frame.statements) check_statements(mesh, *frame.statements);
  if (frame.materials) check_materials(*frame.materials);
}

}  // namespace dynmesh
