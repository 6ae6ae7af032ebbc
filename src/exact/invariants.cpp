#include "exact/invariants.hpp"

#include <array>
#include <cmath>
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

void require_at_most(std::uint64_t size, std::uint64_t limit, const char* what) {
  if (size <= limit) return;
  throw Error(ErrorCode::limit,
              std::string("invalid mesh: ") + what + " passes the limit of " + std::to_string(limit));
}

void check_elements(const Mesh& mesh) {
  require_at_most(mesh.vertex_count, limits::vertices, "the vertex count");
  require_at_most(mesh.corners.size(), limits::corners, "the corner count");
  require(mesh.starts.size() == mesh.kinds.size() + 1 && mesh.starts.front() == 0 &&
              mesh.starts.back() == mesh.corners.size(),
          "the element starts do not match the elements and corners");
  for (std::size_t index = 0; index < mesh.element_count(); ++index) {
    require(mesh.kinds[index] <= ElementKind::points, "an element is of an unknown kind");
    require(mesh.starts[index] < mesh.starts[index + 1], "an element has no corners");
    require_at_most(mesh.starts[index + 1] - mesh.starts[index], limits::element_size, "an element's size");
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
  require_at_most(text.size(), limits::line_bytes, "the length of a line");
  return text.find_first_of("\r\n") == std::string::npos;
}

void check_channel(const Channel& channel) {
  require(channel.kind <= ChannelKind::other && channel.type <= NumberType::uint32,
          "a channel is of an unknown kind or type");
  require(is_one_line(channel.name), "a channel's name is not one line");
  require(channel.width >= 1 && channel.width <= 4 && channel.values.size() % channel.width == 0,
          "a channel does not have whole rows of 1 to 4 numbers");
  require_at_most(row_count(channel), limits::corners, "a channel's row count");
  check_values(channel.type, channel.values);
}

void check_channels(const Mesh& mesh) {
  require_at_most(mesh.channels.size(), limits::channels, "the channel count");
  const Channel* uvs = nullptr;
  for (const Channel& channel : mesh.channels) {
    check_channel(channel);
    require(is_per_corner(mesh, channel) || row_count(channel) == mesh.vertex_count,
            "a channel does not have one row for each vertex");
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

void check_element_channels(const Mesh& mesh) {
  require_at_most(mesh.element_channels.size(), limits::channels, "the element channel count");
  for (const Channel& channel : mesh.element_channels) {
    check_channel(channel);
    require(channel.kind != ChannelKind::uv, "an element channel holds UVs");
    require(row_count(channel) == mesh.element_count(), "a channel does not have one row for each element");
  }
}

void check_frame_values(std::span<const Channel> channels, std::span<const std::vector<double>> values) {
  require(values.empty() || values.size() == channels.size(), "a frame has other channels than the mesh");
  for (std::size_t index = 0; index < values.size(); ++index) {
    require(values[index].size() == channels[index].values.size(),
            "a frame's channel has another size than the mesh's");
    check_values(channels[index].type, values[index]);
  }
}

void check_statements(const Mesh& mesh, std::span<const Statement> statements) {
  require_at_most(statements.size(), limits::corners, "the statement count");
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
  require_at_most(text.size(), limits::line_bytes, "the length of a name");
  return text.find('\0') == std::string::npos;
}

void check_materials(std::span<const MaterialFile> materials) {
  for (const MaterialFile& material : materials) {
    require(is_name(material.name) && !material.name.starts_with('/'),
            "a material file's name is not a relative path");
    require_at_most(material.content.size(), limits::material_bytes, "a material file's size");
  }
}

}  // namespace

void check_mesh(const Mesh& mesh) {
  check_elements(mesh);
  check_fans(mesh);
  check_channels(mesh);
  check_statements(mesh, mesh.statements);
  check_materials(mesh.materials);
  check_element_channels(mesh);
  for (const std::string& name : mesh.property_order)
    require(is_one_line(name), "a property's name is not one line");
  require(!mesh.frame_rate || (*mesh.frame_rate > 0 && std::isfinite(*mesh.frame_rate)),
          "the frame rate is not a finite number above 0");
}

void check_record(const Mesh& mesh, const Frame& frame) {
  require(is_name(frame.name) && frame.name.find('/') == std::string::npos && frame.name != "." &&
              frame.name != "..",
          "a frame's name is not a file name without a folder");
  check_frame_values(mesh.channels, frame.channels);
  check_frame_values(mesh.element_channels, frame.element_channels);
  for (const std::string& comment : frame.comments)
    require(is_one_line(comment), "a comment is not one line");
  if (frame.statements) check_statements(mesh, *frame.statements);
  if (frame.materials) check_materials(*frame.materials);
}

}  // namespace dynmesh
