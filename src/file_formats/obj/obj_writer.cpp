#include <algorithm>
#include <utility>

#include "file_formats/frame_writer.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/obj/keywords.hpp"
#include "file_formats/obj/vertex_extras.hpp"
#include "file_formats/own_normals.hpp"
#include "file_formats/text/printing.hpp"
#include "file_formats/text/scanner.hpp"
#include "mesh/normals.hpp"

namespace dynmesh {
namespace {

void append_rows(std::string& text, const char* keyword, std::span<const double> values, std::size_t width) {
  for (std::size_t at = 0; at < values.size(); at += width) {
    text += keyword;
    append_numbers(text, values.subspan(at, width));
    text += '\n';
  }
}

void append_comments(std::string& text, const Frame& frame) {
  constexpr std::string_view keyword = "comment ";
  for (std::string_view comment : frame.comments) {
    if (comment.starts_with(keyword)) comment.remove_prefix(keyword.size());
    text += "# " + on_one_line(comment) + '\n';
  }
}

class ObjWriter final : public FrameWriter {
 public:
  ObjWriter(const SequenceInfo& info, bool keep_normals, Warnings& warnings)
      : mesh_(info.mesh),
        keep_normals_(keep_normals),
        extras_(info),
        uvs_(find_channel(mesh_, ChannelKind::uv)) {
    const Channel* stored_normals = find_channel(mesh_, ChannelKind::other, normal_channel);
    if (keep_normals) {
      normals_ = info.vertex_normals && mesh_.corner_fans.empty() ? vertex_layout(mesh_) : fan_layout(mesh_);
      if (normals_.count == 0) stored_normals_ = stored_normals;
    }
    if (uvs_ != nullptr) append_rows(uv_text_, "vt", uvs_->values, uvs_->width);
    elements_ = format_elements(normals_.corner_normals);
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const std::span<const std::uint32_t> corners = mesh_.element(element);
      vertices_needed_.push_back(
          std::max(vertices_needed_.back(), *std::max_element(corners.begin(), corners.end()) + 1));
    }
    for (const Channel& channel : mesh_.channels) {
      if (&channel == uvs_ || &channel == stored_normals || extras_.writes(channel)) continue;
      if (is_seam_channel(channel)) continue;  // The normals carry it.
      warnings.add_named(channel.name, "OBJ cannot hold the vertex property " + quoted_text(channel.name));
    }
    for (const Channel& channel : mesh_.element_channels) {
      warnings.add_named("face " + channel.name,
                         "OBJ cannot hold the face property " + quoted_text(channel.name));
    }
    if (extras_.drops_alpha()) warnings.add("alpha", "OBJ cannot hold the alpha of vertex colours");
  }

  // Each object's vertices follow its `o` line, as exporters write them and some importers expect.
  std::string format(const Frame& frame) const override {
    const std::vector<Statement>& statements = frame.statements ? *frame.statements : mesh_.statements;
    std::optional<IndexedNormals> own;
    if (keep_normals_ && !frame.normals.empty()) own = indexed_normals(mesh_, frame.normals);
    std::optional<ElementText> own_elements;
    if (own && own->corner_normals != normals_.corner_normals)
      own_elements = format_elements(own->corner_normals);
    const ElementText& elements = own_elements ? *own_elements : elements_;
    constexpr std::size_t usual_line_bytes = 36;
    std::string text;
    text.reserve(usual_line_bytes * (mesh_.vertex_count + normals_.count) + uv_text_.size() +
                 elements.text.size());
    append_comments(text, frame);
    const ExtrasWriter::Values extras = extras_.values_of(frame);
    std::size_t vertices_done = 0;
    std::size_t elements_done = 0;
    bool shared_done = false;
    bool object_done = false;
    auto later_object = statements.begin();
    const auto write_object_rows = [&] {
      if (std::exchange(object_done, true)) return;
      later_object = std::find_if(later_object, statements.end(), [&](const Statement& statement) {
        return statement.kind == StatementKind::object && statement.element > elements_done;
      });
      const std::size_t needed =
          later_object == statements.end() ? mesh_.vertex_count : vertices_needed_[later_object->element];
      const std::size_t first = vertices_done;
      for (; vertices_done < needed; ++vertices_done) append_vertex(text, frame, extras, vertices_done);
      extras_.append_after(text, extras, first, vertices_done);
      if (!std::exchange(shared_done, true)) append_uvs_and_normals(text, frame, own);
    };
    for (auto next = statements.begin();; ++next) {
      const bool last = next == statements.end();
      const std::size_t end = last ? mesh_.element_count() : next->element;
      const bool leads =
          !last && (next->kind == StatementKind::object || next->kind == StatementKind::material_library);
      if (end > elements_done || !leads) write_object_rows();
      text.append(elements.text, elements.starts[elements_done],
                  elements.starts[end] - elements.starts[elements_done]);
      elements_done = end;
      if (last) return text;
      if (next->kind == StatementKind::object) object_done = false;
      text += statement_keywords[static_cast<std::size_t>(next->kind)];
      if (!next->text.empty()) text += ' ';
      text += on_one_line(next->text) + '\n';
    }
  }

 private:
  struct ElementText {
    std::string text;
    std::vector<std::size_t> starts{0};  ///< Of each element, and then the end.
  };

  /// `corner_normals` may be empty.
  ElementText format_elements(std::span<const std::uint32_t> corner_normals) const {
    const std::vector<std::uint32_t>& corner_uvs =
        mesh_.corner_uvs.empty() ? mesh_.corners : mesh_.corner_uvs;
    ElementText elements;
    for (std::size_t element = 0; element < mesh_.element_count(); ++element) {
      const ElementKind kind = mesh_.kinds[element];
      const bool has_normals = !corner_normals.empty() && kind == ElementKind::polygon;
      const bool has_uvs = uvs_ != nullptr && (kind != ElementKind::points || !mesh_.corner_uvs.empty());
      elements.text += element_keywords[static_cast<std::size_t>(kind)];
      for (std::size_t corner = mesh_.starts[element]; corner < mesh_.starts[element + 1]; ++corner) {
        append_corner(elements.text, mesh_.corners[corner], has_uvs ? corner_uvs[corner] : no_index,
                      has_normals ? corner_normals[corner] : no_index);
      }
      elements.text += '\n';
      elements.starts.push_back(elements.text.size());
    }
    return elements;
  }

  static void append_corner(std::string& text, std::uint32_t vertex, std::uint32_t uv, std::uint32_t normal) {
    text += ' ';
    append_integer(text, vertex + 1);
    if (uv != no_index || normal != no_index) text += '/';
    if (uv != no_index) append_integer(text, uv + 1);
    if (normal == no_index) return;
    text += '/';
    append_integer(text, normal + 1);
  }

  void append_vertex(std::string& text, const Frame& frame, const ExtrasWriter::Values& extras,
                     std::size_t vertex) const {
    text += 'v';
    append_numbers(text, std::span(frame.positions).subspan(3 * vertex, 3), frame.decimals);
    extras_.append(text, extras, vertex);
    text += '\n';
  }

  void append_uvs_and_normals(std::string& text, const Frame& frame,
                              const std::optional<IndexedNormals>& own) const {
    if (uvs_ == nullptr || frame.channels.empty()) {
      text += uv_text_;
    } else {
      append_rows(text, "vt", values_in(frame, mesh_, *uvs_), uvs_->width);
    }
    if (stored_normals_ != nullptr && !own) {
      append_rows(text, "vn", values_in(frame, mesh_, *stored_normals_), stored_normals_->width);
    }
    const std::vector<float> normals = own ? own->rows : rebuild_normals(mesh_, normals_, frame.positions);
    const auto append = own && !frame.decimals ? append_exact_normal : append_normal;
    for (std::size_t at = 0; at < normals.size(); at += 3) {
      text += "vn";
      append(text, &normals[at]);
      text += '\n';
    }
  }

  const Mesh& mesh_;
  bool keep_normals_;
  ExtrasWriter extras_;
  const Channel* uvs_;
  const Channel* stored_normals_ = nullptr;
  NormalLayout normals_;
  std::string uv_text_;
  ElementText elements_;
  std::vector<std::uint32_t> vertices_needed_{0};  ///< By the elements before each one.
};

}  // namespace

std::unique_ptr<FrameWriter> obj_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings) {
  return std::make_unique<ObjWriter>(info, keep_normals, warnings);
}

}  // namespace dynmesh
