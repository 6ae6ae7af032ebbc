#include <algorithm>

#include "file_formats/frame_writer.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/own_normals.hpp"
#include "file_formats/ply/ply_table.hpp"
#include "file_formats/ply/property_order.hpp"
#include "mesh/colours.hpp"
#include "mesh/normals.hpp"

namespace dynmesh {
namespace {

/// Colours that come from another format have no property names. They are written as bytes, since VTK and
/// Open3D take any PLY colour to run from 0 to 255.
bool becomes_bytes(const Channel& channel) {
  return channel.kind == ChannelKind::colour && channel.name.empty() && !is_integer(channel.type);
}

class PlyWriter final : public FrameWriter {
 public:
  PlyWriter(const SequenceInfo& info, bool keep_normals, Warnings& warnings)
      : mesh_(info.mesh), position_type_(info.position_type), space_(colour_space(info.format)) {
    const bool from_ply = info.format == FileFormat::ply_ascii || info.format == FileFormat::ply_binary;
    // Decimal text stays text, as floats would round it.
    binary_ = info.format != FileFormat::ply_ascii && position_type_ != NumberType::text;
    if (position_type_ == NumberType::text && !from_ply) position_type_ = NumberType::float64;
    for (const Channel& channel : mesh_.channels) {
      if (channel.name == line_length_channel || (channel.name == normal_channel && !keep_normals)) continue;
      if (is_seam_channel(channel) && channel.name == derived_seam_channel) continue;
      if (channel.kind == ChannelKind::uv && !mesh_.corner_uvs.empty()) {
        corner_uvs_ = &channel;
      } else {
        vertex_channels_.push_back(&channel);
      }
      if (channel.type == NumberType::text) binary_ = false;
    }
    for (const Channel& channel : mesh_.element_channels) {
      if (channel.type == NumberType::text) binary_ = false;
    }
    if (keep_normals && (info.vertex_normals || !mesh_.corner_fans.empty())) normals_ = vertex_layout(mesh_);
    writes_own_normals_ = keep_normals && find_channel(mesh_, ChannelKind::other, normal_channel) == nullptr;
    count_elements();
    keeps_textures_ = from_ply && std::all_of(mesh_.statements.begin(), mesh_.statements.end(), is_texture);
    name_losses(warnings);
    usual_elements_ = format_elements(Frame());
  }

  std::string format(const Frame& frame) const override {
    std::optional<Elements> own;
    if ((corner_uvs_ != nullptr && !frame.channels.empty()) || !frame.element_channels.empty())
      own = format_elements(frame);
    const Elements& elements = own ? *own : usual_elements_;
    PlyTable vertices = vertex_table(frame);
    PlyHeader header = bare_header(frame);
    header.elements.push_back(vertices.arrange(mesh_, "vertex", mesh_.vertex_count));
    header.elements.insert(header.elements.end(), elements.described.begin(), elements.described.end());
    std::string bytes = ply_header_text(header);
    PlyValueWriter out(bytes, binary_);
    for (std::size_t vertex = 0; vertex < mesh_.vertex_count; ++vertex)
      vertices.write_row(out, vertex, [](std::size_t) {});
    bytes += elements.bytes;
    return bytes;
  }

 private:
  /// The faces and edges, which most frames share.
  struct Elements {
    std::vector<PlyElement> described;
    std::string bytes;
  };

  static bool is_texture(const Statement& statement) {
    return statement.kind == StatementKind::material && statement.element == 0;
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
    lose(faces_ == 0 && !mesh_.element_channels.empty(), "the properties of elements that are not faces");
    if (std::any_of(mesh_.channels.begin(), mesh_.channels.end(),
                    [&](const Channel& channel) { return rounds(channel); }))
      warnings.add("colours",
                   "vertex colours are rounded to whole numbers from 0 to 255, which PLY readers expect");
  }

  /// Whether bytes change the first frame's colours by more than printing them with four decimals would.
  bool rounds(const Channel& channel) const {
    if (!becomes_bytes(channel)) return false;
    const std::vector<double> colours = unit_colours(channel, channel.values, space_, ColourSpace::srgb);
    return !std::all_of(colours.begin(), colours.end(),
                        [](double unit) { return std::abs(colour_byte(unit) / 255 - unit) <= 1e-4; });
  }

  PlyHeader bare_header(const Frame& frame) const {
    PlyHeader header;
    if (binary_) header.byte_order = std::endian::little;
    header.comments = frame.comments;
    for (const Statement& statement : frame.statements ? *frame.statements : mesh_.statements) {
      if (keeps_textures_ && is_texture(statement)) header.textures.push_back(statement.text);
    }
    return header;
  }

  void add_channel(PlyTable& table, const Channel& channel, std::size_t index,
                   std::span<const double> values) const {
    if (!becomes_bytes(channel)) return table.add(property_names(channel, index), channel.type, values);
    std::vector<double> colours = unit_colours(channel, values, space_, ColourSpace::srgb);
    std::transform(colours.begin(), colours.end(), colours.begin(), colour_byte);
    table.add_owned(property_names(channel, index), NumberType::uint8, std::move(colours));
  }

  PlyTable vertex_table(const Frame& frame) const {
    PlyTable table;
    table.add({"x", "y", "z"}, position_type_, frame.positions, frame.decimals);
    const bool own = writes_own_normals_ && !frame.normals.empty();
    if (own || normals_.count > 0) {
      const std::vector<float> floats =
          own ? normals_by_vertex(mesh_, frame.normals) : rebuild_normals(mesh_, normals_, frame.positions);
      std::vector<double> normals(floats.begin(), floats.end());
      const bool exact = own && !frame.decimals;
      // Adding zero turns -0 into 0.
      for (std::size_t i = 0; i < normals.size() && !binary_ && !exact; ++i) normals[i] += 0.0;
      table.add_owned({"nx", "ny", "nz"}, NumberType::float32, std::move(normals),
                      exact ? std::nullopt : std::optional(normal_decimals));
    }
    for (std::size_t i = 0; i < vertex_channels_.size(); ++i)
      add_channel(table, *vertex_channels_[i], i, values_in(frame, mesh_, *vertex_channels_[i]));
    return table;
  }

  /// A face that lacks a UV on any corner gets an empty list.
  void append_uvs(PlyValueWriter& out, NumberType type, std::span<const double> values,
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

  Elements format_elements(const Frame& frame) const {
    Elements elements;
    PlyValueWriter out(elements.bytes, binary_);
    if (faces_ > 0) elements.described.push_back(append_faces(out, frame));
    if (edges_ > 0) elements.described.push_back(append_edges(out));
    return elements;
  }

  PlyElement append_faces(PlyValueWriter& out, const Frame& frame) const {
    const auto uvs =
        corner_uvs_ != nullptr ? values_in(frame, mesh_, *corner_uvs_) : std::span<const double>();
    const NumberType uv_type = corner_uvs_ != nullptr ? type_for(corner_uvs_->type, uvs) : NumberType::text;
    PlyTable table;
    table.add_list("vertex_indices", NumberType::int32, length_type_);
    if (corner_uvs_ != nullptr) table.add_list("texcoord", uv_type, length_type_);
    for (std::size_t i = 0; i < mesh_.element_channels.size(); ++i) {
      const Channel& channel = mesh_.element_channels[i];
      add_channel(table, channel, i,
                  frame.element_channels.empty() ? channel.values : frame.element_channels[i]);
    }
    PlyElement described = table.arrange(mesh_, "face", faces_);
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      if (mesh_.kinds[element] != ElementKind::polygon) continue;
      table.write_row(out, element, [&](std::size_t list) {
        if (list > 0) return append_uvs(out, uv_type, uvs, element);
        out.value(length_type_, static_cast<double>(mesh_.element(element).size()));
        for (const std::uint32_t vertex : mesh_.element(element)) out.value(NumberType::int32, vertex);
      });
    }
    return described;
  }

  PlyElement append_edges(PlyValueWriter& out) const {
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const std::span<const std::uint32_t> line = mesh_.element(element);
      for (std::size_t i = 1; i < line.size() && mesh_.kinds[element] == ElementKind::line; ++i) {
        out.value(NumberType::int32, line[i - 1]);
        out.value(NumberType::int32, line[i]);
        out.end_row();
      }
    }
    return {"edge", edges_, {{"vertex1", NumberType::int32, {}}, {"vertex2", NumberType::int32, {}}}};
  }

  const Mesh& mesh_;
  NumberType position_type_;
  ColourSpace space_;
  bool binary_ = false;
  bool keeps_textures_ = false;
  std::vector<const Channel*> vertex_channels_;
  const Channel* corner_uvs_ = nullptr;
  NormalLayout normals_;
  bool writes_own_normals_ = false;
  std::size_t faces_ = 0;
  std::size_t edges_ = 0;
  NumberType length_type_ = NumberType::uint8;
  Elements usual_elements_;
};

}  // namespace

std::unique_ptr<FrameWriter> ply_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings) {
  return std::make_unique<PlyWriter>(info, keep_normals, warnings);
}

}  // namespace dynmesh
