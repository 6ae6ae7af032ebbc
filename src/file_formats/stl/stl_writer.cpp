#include <algorithm>

#include "base/nearest_float.hpp"
#include "file_formats/byte_order.hpp"
#include "file_formats/frame_writer.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/stl/stl.hpp"
#include "file_formats/text/printing.hpp"
#include "mesh/normals.hpp"
#include "mesh/triangulate.hpp"

namespace dynmesh {
namespace {

class StlWriter final : public FrameWriter {
 public:
  StlWriter(const SequenceInfo& info, bool keep_normals, Warnings& warnings)
      : mesh_(info.mesh), format_(info.format), keep_normals_(keep_normals) {
    for (std::size_t i = 0; i < mesh_.element_channels.size(); ++i) {
      const Channel& channel = mesh_.element_channels[i];
      if (channel.name == stl_attribute_channel && channel.type == NumberType::uint16 && channel.width == 1 &&
          !is_text())
        attributes_ = i;
    }
    name_losses(warnings);
  }

  std::string format(const Frame& frame) const override { return is_text() ? text(frame) : binary(frame); }

 private:
  using Triple = std::array<double, 3>;
  struct Facet {
    std::array<Triple, 3> corners;
    Triple normal;
  };

  bool is_text() const { return format_ == FileFormat::stl_ascii; }

  void name_losses(Warnings& warnings) const {
    const auto lose = [&](bool lost, const std::string& what) {
      if (lost) warnings.add_named(what, "STL cannot hold " + what);
    };
    std::vector<bool> used(mesh_.vertex_count);
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const std::span<const std::uint32_t> corners = mesh_.element(element);
      if (!has_area(element)) {
        lose(true, "lines or points");
        continue;
      }
      if (corners.size() > 3) lose(true, "polygons; they are split into triangles");
      for (const std::uint32_t vertex : corners) used[vertex] = true;
    }
    lose(std::find(used.begin(), used.end(), false) != used.end(), "vertices that belong to no face");
    const auto is_kept = [&](const Statement& line) {
      return is_text() && line.kind == StatementKind::object;
    };
    lose(!std::all_of(mesh_.statements.begin(), mesh_.statements.end(), is_kept),
         "objects, groups, smoothing groups or materials");
    for (const Channel& channel : mesh_.channels) {
      lose(channel.name != line_length_channel && !is_seam_channel(channel),
           channel.kind == ChannelKind::uv ? "UVs" : "vertex colours or properties");
    }
    lose(mesh_.element_channels.size() > (attributes_ ? 1 : 0), "face colours or properties");
  }

  bool has_area(std::size_t element) const {
    return mesh_.kinds[element] == ElementKind::polygon && mesh_.element(element).size() >= 3;
  }

  template <class Use>
  void for_each_facet(const Frame& frame, std::size_t element, const Use& use) const {
    if (!has_area(element)) return;
    const std::span<const std::uint32_t> polygon = mesh_.element(element);
    // A normal is that of the corners as they are written, so that reading and writing the file changes
    // nothing.
    const auto point = [&](std::size_t corner) {
      Triple place{};
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const double value = frame.positions[std::size_t{3} * polygon[corner] + axis];
        place[axis] = is_text() ? value : nearest_float(value);
      }
      return place;
    };
    const auto emit = [&](std::size_t a, std::size_t b, std::size_t c) {
      Facet facet{{point(a), point(b), point(c)}, {}};
      const auto& [first, second, third] = facet.corners;
      if (keep_normals_) facet.normal = facet_normal(first.data(), second.data(), third.data());
      use(facet);
    };
    if (polygon.size() == 3) return emit(0, 1, 2);
    const std::vector<std::uint32_t> places = gltf::triangulate(polygon, frame.positions);
    for (std::size_t i = 0; i < places.size(); i += 3) emit(places[i], places[i + 1], places[i + 2]);
  }

  std::string binary(const Frame& frame) const {
    const bool titled = format_ == FileFormat::stl_binary && !frame.comments.empty();
    std::string bytes = titled ? comment_as_title(frame.comments[0]) : "";
    bytes.resize(stl_title_bytes);
    bytes.resize(stl_header_bytes);
    bytes.reserve(stl_header_bytes + stl_facet_bytes * mesh_.element_count());
    const double* attributes = !attributes_ ? nullptr
                               : frame.element_channels.empty()
                                   ? mesh_.element_channels[*attributes_].values.data()
                                   : frame.element_channels[*attributes_].data();
    std::uint32_t facets = 0;
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      for_each_facet(frame, element, [&](const Facet& facet) {
        std::array<char, stl_facet_bytes> row{};
        char* next = row.data();
        for (const Triple& triple : {facet.normal, facet.corners[0], facet.corners[1], facet.corners[2]}) {
          for (int axis = 0; axis < 3; ++axis, next += sizeof(float))
            store(next, static_cast<float>(triple[axis]), std::endian::little);
        }
        if (attributes != nullptr)
          store(next, static_cast<std::uint16_t>(attributes[element]), std::endian::little);
        bytes.append(row.data(), row.size());
        ++facets;
      });
    }
    store(&bytes[stl_title_bytes], facets, std::endian::little);
    return bytes;
  }

  std::string text(const Frame& frame) const {
    std::string out;
    std::optional<std::string> solid;
    const auto end_solid = [&] {
      if (solid) out += "endsolid" + *solid + '\n';
    };
    const auto begin_solid = [&](const std::string& name) {
      end_solid();
      solid = name.empty() ? "" : ' ' + on_one_line(name);
      out += "solid" + *solid + '\n';
    };
    const std::vector<Statement>& statements = frame.statements ? *frame.statements : mesh_.statements;
    auto statement = statements.begin();
    for (std::size_t element = 0;; ++element) {
      for (; statement != statements.end() && statement->element <= element; ++statement) {
        if (statement->kind == StatementKind::object) begin_solid(statement->text);
      }
      if (!solid) begin_solid("");
      if (element == mesh_.element_count()) break;
      for_each_facet(frame, element, [&](const Facet& facet) { append_facet(out, facet, frame.decimals); });
    }
    end_solid();
    return out;
  }

  static void append_facet(std::string& out, const Facet& facet, std::optional<int> decimals) {
    constexpr int facet_normal_decimals = 6;
    out += "  facet normal";
    append_numbers(out, facet.normal, facet_normal_decimals);
    out += "\n    outer loop\n";
    for (const Triple& corner : facet.corners) {
      out += "      vertex";
      append_numbers(out, corner, decimals);
      out += '\n';
    }
    out += "    endloop\n  endfacet\n";
  }

  const Mesh& mesh_;
  FileFormat format_;
  bool keep_normals_;
  std::optional<std::size_t> attributes_;  ///< The element channel for each binary facet's last two bytes.
};

}  // namespace

std::unique_ptr<FrameWriter> stl_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings) {
  return std::make_unique<StlWriter>(info, keep_normals, warnings);
}

}  // namespace dynmesh
