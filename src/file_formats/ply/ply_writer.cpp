#include <algorithm>
#include <sstream>

#include "file_formats/frame_writer.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/normals.hpp"
#include "file_formats/ply/ply_values.hpp"

namespace dynmesh {
namespace {

/// The channel's own names if it has one for each column, or else the usual ones.
std::vector<std::string> property_names(const Channel& channel, std::size_t index) {
  std::vector<std::string> names;
  std::istringstream words(on_one_line(channel.name));
  for (std::string word; words >> word;) names.push_back(word);
  if (names.size() == channel.width) return names;
  const std::string other = "property" + std::to_string(index);
  names = {other + "_0", other + "_1", other + "_2", other + "_3"};
  if (channel.kind == ChannelKind::colour) names = {"red", "green", "blue", "alpha"};
  if (channel.kind == ChannelKind::uv) names = {"s", "t", "p", "q"};
  if (channel.kind == ChannelKind::weight) names[0] = "w";
  names.resize(channel.width);
  return names;
}

/// An integer type gives way to double where decoding has moved values off its grid.
NumberType type_for(NumberType usual, std::span<const double> values) {
  const auto fits = [&](double value) { return holds(usual, value); };
  return !is_integer(usual) || std::all_of(values.begin(), values.end(), fits) ? usual : NumberType::float64;
}

class PlyWriter final : public FrameWriter {
 public:
  PlyWriter(const SequenceInfo& info, bool keep_normals, Warnings& warnings)
      : mesh_(info.mesh), position_type_(info.position_type) {
    const bool from_ply = info.format == FileFormat::ply_ascii || info.format == FileFormat::ply_binary;
    // Decimal text stays text, as floats would round it.
    binary_ = info.format != FileFormat::ply_ascii && position_type_ != NumberType::text;
    if (position_type_ == NumberType::text && !from_ply) position_type_ = NumberType::float64;
    for (const Channel& channel : mesh_.channels) {
      if (channel.name == line_length_channel || (channel.name == normal_channel && !keep_normals)) continue;
      if (channel.kind == ChannelKind::uv && !mesh_.corner_uvs.empty()) {
        corner_uvs_ = &channel;
      } else {
        vertex_channels_.push_back(&channel);
      }
      if (channel.type == NumberType::text) binary_ = false;
    }
    if (keep_normals && (info.vertex_normals || !mesh_.corner_fans.empty())) normals_ = vertex_layout(mesh_);
    count_elements();
    keeps_textures_ = from_ply && std::all_of(mesh_.statements.begin(), mesh_.statements.end(), is_texture);
    name_losses(warnings);
    append_elements(element_bytes_, Frame());
  }

  std::string format(const Frame& frame) const override {
    const NumberType position_type = type_for(position_type_, frame.positions);
    std::vector<NumberType> types;
    types.reserve(vertex_channels_.size());
    for (const Channel* channel : vertex_channels_) types.push_back(type_in(frame, *channel));
    std::string bytes = ply_header_text(header_for(frame, position_type, types));
    const std::vector<float> normals = rebuild_normals(mesh_, normals_, frame.positions);
    PlyValueWriter out(bytes, binary_);
    for (std::size_t vertex = 0; vertex < mesh_.vertex_count; ++vertex) {
      out.values(position_type, std::span(frame.positions).subspan(3 * vertex, 3), frame.decimals);
      if (!normals.empty()) out.normal(&normals[3 * vertex]);
      for (std::size_t i = 0; i < types.size(); ++i) {
        const Channel& channel = *vertex_channels_[i];
        out.values(
            types[i],
            std::span(values_in(frame, mesh_, channel)).subspan(channel.width * vertex, channel.width));
      }
      out.end_row();
    }
    if (corner_uvs_ == nullptr || frame.channels.empty()) {
      bytes += element_bytes_;
    } else {
      append_elements(bytes, frame);
    }
    return bytes;
  }

 private:
  static bool is_texture(const Statement& statement) {
    return statement.kind == StatementKind::material && statement.element == 0;
  }

  NumberType type_in(const Frame& frame, const Channel& channel) const {
    return type_for(channel.type, values_in(frame, mesh_, channel));
  }

  void count_elements() {
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const std::size_t size = mesh_.element(element).size();
      if (mesh_.kinds[element] == ElementKind::line && size > 0) edges_ += size - 1;
      if (mesh_.kinds[element] != ElementKind::polygon) continue;
      ++faces_;
      if (!holds(NumberType::uint8, static_cast<double>(corner_uvs_ != nullptr ? 2 * size : size))) {
        length_type_ = NumberType::uint32;
      }
    }
  }

  void name_losses(Warnings& warnings) const {
    const auto lose = [&](bool lost, const std::string& what) {
      if (lost) warnings.add(what, "PLY cannot hold " + what);
    };
    const auto count = [&](ElementKind kind) {
      return static_cast<std::size_t>(std::count(mesh_.kinds.begin(), mesh_.kinds.end(), kind));
    };
    const auto is_hard = [](std::uint32_t fan) { return fan != 0 && fan != no_index; };
    lose(!keeps_textures_ && !mesh_.statements.empty(), "objects, groups, smoothing groups or materials");
    lose(count(ElementKind::points) > 0, "point elements; their vertices are kept");
    lose(count(ElementKind::line) != edges_, "long lines; they are split into edges");
    lose(normals_.count > 0 && std::any_of(mesh_.corner_fans.begin(), mesh_.corner_fans.end(), is_hard),
         "hard edges; each vertex gets one normal");
    lose(corner_uvs_ != nullptr && corner_uvs_->width > 2, "the third number of a UV");
  }

  PlyHeader header_for(const Frame& frame, NumberType position_type,
                       const std::vector<NumberType>& types) const {
    PlyHeader header;
    if (binary_) header.byte_order = std::endian::little;
    for (const Statement& statement : frame.statements ? *frame.statements : mesh_.statements) {
      if (keeps_textures_ && is_texture(statement)) header.textures.push_back(statement.text);
    }
    PlyElement vertices{"vertex", mesh_.vertex_count, {}};
    const auto add = [&](const std::vector<std::string>& names, NumberType type) {
      for (const std::string& name : names) vertices.properties.push_back({name, type, {}});
    };
    add({"x", "y", "z"}, position_type);
    if (normals_.count > 0) add({"nx", "ny", "nz"}, NumberType::float32);
    for (std::size_t i = 0; i < types.size(); ++i) add(property_names(*vertex_channels_[i], i), types[i]);
    header.elements.push_back(std::move(vertices));
    if (faces_ > 0) {
      PlyElement faces{"face", faces_, {{"vertex_indices", NumberType::int32, length_type_}}};
      if (corner_uvs_ != nullptr)
        faces.properties.push_back({"texcoord", type_in(frame, *corner_uvs_), length_type_});
      header.elements.push_back(std::move(faces));
    }
    if (edges_ > 0) {
      header.elements.push_back(
          {"edge", edges_, {{"vertex1", NumberType::int32, {}}, {"vertex2", NumberType::int32, {}}}});
    }
    return header;
  }

  /// A face that lacks a UV on any corner gets an empty list.
  void append_uvs(PlyValueWriter& out, NumberType type, const std::vector<double>& values,
                  std::size_t element) const {
    std::span rows =
        std::span(mesh_.corner_uvs).subspan(mesh_.starts[element], mesh_.element(element).size());
    if (std::find(rows.begin(), rows.end(), no_index) != rows.end()) rows = {};
    out.value(length_type_, static_cast<double>(2 * rows.size()));
    const std::size_t width = corner_uvs_->width;
    for (const std::uint32_t row : rows) {
      out.value(type, values[width * row]);
      out.value(type, width > 1 ? values[width * row + 1] : 0);
    }
  }

  void append_elements(std::string& bytes, const Frame& frame) const {
    PlyValueWriter out(bytes, binary_);
    const NumberType uv_type = corner_uvs_ != nullptr ? type_in(frame, *corner_uvs_) : NumberType::text;
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      if (mesh_.kinds[element] != ElementKind::polygon) continue;
      out.value(length_type_, static_cast<double>(mesh_.element(element).size()));
      for (const std::uint32_t vertex : mesh_.element(element)) out.value(NumberType::int32, vertex);
      if (corner_uvs_ != nullptr) append_uvs(out, uv_type, values_in(frame, mesh_, *corner_uvs_), element);
      out.end_row();
    }
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const std::span<const std::uint32_t> line = mesh_.element(element);
      for (std::size_t i = 1; i < line.size() && mesh_.kinds[element] == ElementKind::line; ++i) {
        out.value(NumberType::int32, line[i - 1]);
        out.value(NumberType::int32, line[i]);
        out.end_row();
      }
    }
  }

  const Mesh& mesh_;
  NumberType position_type_;
  bool binary_ = false;
  bool keeps_textures_ = false;
  std::vector<const Channel*> vertex_channels_;
  const Channel* corner_uvs_ = nullptr;
  NormalLayout normals_;
  std::size_t faces_ = 0;
  std::size_t edges_ = 0;
  NumberType length_type_ = NumberType::uint8;
  std::string element_bytes_;
};

}  // namespace

std::unique_ptr<FrameWriter> ply_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings) {
  return std::make_unique<PlyWriter>(info, keep_normals, warnings);
}

}  // namespace dynmesh
