#include <algorithm>

#include "dynmesh/limits.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/obj/keywords.hpp"
#include "file_formats/obj/polypaint.hpp"
#include "file_formats/obj/rows.hpp"
#include "file_formats/obj/vertex_extras.hpp"
#include "file_formats/text/encoding.hpp"
#include "file_formats/text/scanner.hpp"

namespace dynmesh {
namespace {

/// "# note" is a comment, but 3ds Max has names such as "Material #25".
std::string statement_text(std::string_view line, StatementKind kind) {
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] != '#') continue;
    const bool alone =
        (at == 0 || is_blank(line[at - 1])) && (at + 1 == line.size() || is_blank(line[at + 1]));
    if (alone || kind == StatementKind::smoothing) line = line.substr(0, at);
  }
  std::string text;
  const auto trim = [&] {
    while (!text.empty() && is_blank(text.back())) text.pop_back();
  };
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] != continued_line) {
      text += line[at];
      continue;
    }
    trim();
    text += ' ';
    while (at + 1 < line.size() && is_blank(line[at + 1])) ++at;
  }
  trim();
  return text;
}

class ObjParser {
 public:
  ObjParser(std::string_view text, const std::string& name, const ParseOptions& options)
      : text_(text), in_(text, name), options_(options), known_(options.known) {
    file_.name = name;
    if (known_ == nullptr) return;
    file_.positions.reserve(known_->positions.size());
    if (known_->format != FileFormat::obj) known_ = nullptr;
  }

  /// Gives up if it skipped some elements as known and then met a difference.
  std::optional<MeshFile> parse() {
    while (!in_.done() && !diverged_) read_line();
    if (known_ != nullptr && !options_.positions_only && runs_skipped_ > 0) {
      const Channel* uvs = find_channel(known_->mesh, ChannelKind::uv);
      diverged_ = diverged_ || runs_skipped_ != known_->runs.size() ||
                  vertices_.count() != known_->mesh.vertex_count ||
                  uvs_.count() != (uvs == nullptr ? 0 : uvs->values.size() / uvs->width) ||
                  (wants_normals_ && normals_.count() != known_->normal_lines);
      file_.same_elements = true;
    }
    if (diverged_) return std::nullopt;
    finish();
    return std::move(file_);
  }

 private:
  void read_line() {
    const std::size_t start = in_.offset();
    const std::string_view keyword = in_.word();
    if (keyword == "v") {
      read_vertex();
    } else if (options_.positions_only && options_.known != nullptr) {
      // Nothing else is wanted.
    } else if (keyword.size() == 1 && element_keywords.find(keyword[0]) != std::string_view::npos) {
      if (known_ != nullptr && skip_known_run(start)) return;
      read_element(static_cast<ElementKind>(element_keywords.find(keyword[0])));
      in_.next_line();
      if (options_.keep_runs) keep_in_run(start);
      return;
    } else if (keyword == "vt") {
      read_uv();
    } else if (keyword == "vn") {
      read_normal();
    } else if (!keyword.empty()) {
      read_statement(keyword);
    } else if (in_.rest().starts_with(polypaint_keyword)) {
      in_.move_to(in_.offset() + polypaint_keyword.size());
      polypaint_.add(in_.rest_of_line());
    }
    in_.next_line();
  }

  void read_vertex() {
    vertices_.add();
    for (int axis = 0; axis < 3; ++axis) file_.positions.push_back(in_.number());
    if (!in_.more() || options_.positions_only) return;
    double numbers[ExtrasReader::most];
    std::size_t count = 0;
    while (count < ExtrasReader::most && in_.more()) numbers[count++] = in_.any_number();
    if (count == 2 || in_.more())
      warn("long v", "numbers that are no position, weight or colour are not kept");
    extras_.add(vertices_.count() - 1, std::span(numbers, count == 2 ? 1 : count));
  }

  void read_uv() {
    uvs_.add();
    std::uint32_t count = 0;
    do {
      uv_values_.push_back(in_.any_number());
    } while (++count < 3 && in_.more());
    if (in_.more()) warn("long vt", "a UV's numbers after the third are not kept");
    uv_width_ = std::max(uv_width_, count);
    uv_values_.resize(3 * uvs_.count());
  }

  void read_normal() {
    normals_.add();
    for (int axis = 0; axis < 3 && wants_normals_; ++axis) normal_values_.push_back(in_.any_number());
  }

  void read_statement(std::string_view keyword) {
    const auto* found = std::find(statement_keywords.begin(), statement_keywords.end(), keyword);
    if (found != statement_keywords.end()) {
      const auto kind = static_cast<StatementKind>(found - statement_keywords.begin());
      const auto element = static_cast<std::uint32_t>(mesh_.element_count() + elements_skipped_);
      mesh_.statements.push_back({kind, element, statement_text(in_.rest_of_line(), kind)});
    } else if (const std::string shown = quoted_text(keyword); file_.warnings.wants("overflow")) {
      warn(shown, "lines that start with " + shown + " are not kept");
    }
  }

  void read_optional_index(Rows& rows, std::vector<std::uint32_t>& indices) {
    if (!in_.take('/') || !in_.at_digits()) return;
    if (indices.size() + 1 < mesh_.corners.size()) indices.resize(mesh_.corners.size() - 1, no_index);
    indices.push_back(rows.read_index());
  }

  void read_element(ElementKind kind) {
    while (in_.more()) {
      mesh_.corners.push_back(vertices_.read_index());
      read_optional_index(uvs_, mesh_.corner_uvs);
      read_optional_index(normals_, file_.corner_normals);
      if (!in_.at_word_end()) in_.fail_word("is not a corner such as 1, 1/2, 1//3 or 1/2/3");
    }
    const std::size_t size = mesh_.corners.size() - mesh_.starts.back();
    if (const auto fault = element_fault(kind, size, mesh_.corners.size()))
      in_.fail(fault->what(), fault->code());
    mesh_.kinds.push_back(kind);
    mesh_.starts.push_back(static_cast<std::uint32_t>(mesh_.corners.size()));
  }

  void keep_in_run(std::size_t start) {
    if (file_.runs.empty() || start != run_end_)
      file_.runs.push_back({"", 0, vertices_.count(), uvs_.count(), normals_.count()});
    run_end_ = in_.offset();
    file_.runs.back().text += text_.substr(start, run_end_ - start);
    ++file_.runs.back().element_count;
  }

  bool skip_known_run(std::size_t start) {
    const ElementRun* run = runs_skipped_ < known_->runs.size() ? &known_->runs[runs_skipped_] : nullptr;
    if (run != nullptr && run->vertices_before == vertices_.count() && run->uvs_before == uvs_.count() &&
        run->normals_before == normals_.count() && text_.substr(start).starts_with(run->text)) {
      in_.move_to(start + run->text.size());
      elements_skipped_ += run->element_count;
      ++runs_skipped_;
      return true;
    }
    diverged_ = runs_skipped_ > 0;
    known_ = nullptr;
    return false;
  }

  /// Tools that strip `vt` or `vn` lines often leave their indices in the faces.
  void finish_indices(const Rows& rows, std::vector<std::uint32_t>& indices) {
    if (indices.empty()) return;
    if (rows.count() > 0) {
      rows.check_indices();
      return indices.resize(mesh_.corners.size(), no_index);
    }
    indices.clear();
    rows.go_to_largest_index();
    warn(rows.noun(), rows.noun() + " indices are not kept, as they point to nothing");
  }

  void finish_uvs() {
    finish_indices(uvs_, mesh_.corner_uvs);
    if (uvs_.count() == 0) return;
    if (mesh_.corners.empty() && !file_.same_elements && uvs_.count() != vertices_.count()) {
      return file_.warnings.add("stray UVs",
                                file_.name + ": UVs that belong to no face or vertex are not kept");
    }
    mesh_.corner_uvs.resize(mesh_.corners.size(), no_index);
    for (std::size_t row = 0; row < uvs_.count(); ++row) {
      for (std::size_t i = 0; i < uv_width_; ++i) uv_values_[uv_width_ * row + i] = uv_values_[3 * row + i];
    }
    uv_values_.resize(uv_width_ * uvs_.count());
    mesh_.channels.push_back({ChannelKind::uv, NumberType::text, "", uv_width_, std::move(uv_values_)});
  }

  void finish_normals() {
    finish_indices(normals_, file_.corner_normals);
    const bool polygons = has_polygons(file_.same_elements ? known_->mesh : mesh_);
    file_.normal_lines = normals_.count();
    if (file_.same_elements) file_.corner_normals = known_->corner_normals;
    if (normal_values_.empty() || !polygons) file_.corner_normals.clear();
    if (!file_.corner_normals.empty()) {
      set_normals(file_, normal_values_);
    } else if (!polygons && !normal_values_.empty() && normal_values_.size() == file_.positions.size()) {
      mesh_.channels.push_back(
          {ChannelKind::other, NumberType::text, std::string(normal_channel), 3, std::move(normal_values_)});
    } else if (!normal_values_.empty()) {
      file_.warnings.add("stray normals", file_.name + ": normals that no face uses are not kept");
    }
  }

  void finish() {
    if (vertices_.count() == 0 && !options_.may_be_empty) in_.fail("the file ends with no vertices");
    vertices_.check_indices();
    if (in_.used_decimal_commas()) file_.warnings.add("commas", file_.name + decimal_comma_warning);
    mesh_.vertex_count = static_cast<std::uint32_t>(vertices_.count());
    finish_uvs();
    extras_.finish(mesh_);
    polypaint_.finish(file_);
    finish_normals();
    const auto is_object = [](const Statement& statement) { return statement.kind == StatementKind::object; };
    if (mesh_.kinds.empty() && !file_.same_elements &&
        std::count_if(mesh_.statements.begin(), mesh_.statements.end(), is_object) > 1) {
      file_.warnings.add("objects", file_.name + ": which object each loose point belongs to is not kept");
    }
  }

  void warn(const std::string& topic, const std::string& text) {
    if (file_.warnings.wants(topic)) file_.warnings.add_named(topic, in_.place() + ": " + text);
  }

  std::string_view text_;
  Scanner in_;
  const ParseOptions& options_;
  const MeshFile* known_;  ///< Null once the elements differ.
  bool wants_normals_ = options_.keep_normals && !options_.positions_only;
  MeshFile file_;
  Mesh& mesh_ = file_.mesh;
  Rows vertices_{in_, "vertex", limits::vertices};
  Rows uvs_{in_, "UV", limits::corners};
  Rows normals_{in_, "normal", limits::corners};
  std::vector<double> uv_values_;  ///< Three to a row, until the width is known.
  std::uint32_t uv_width_ = 1;
  std::vector<double> normal_values_;
  ExtrasReader extras_;
  PolypaintReader polypaint_;
  std::size_t run_end_ = 0;
  std::size_t runs_skipped_ = 0;
  std::size_t elements_skipped_ = 0;
  bool diverged_ = false;
};

}  // namespace

MeshFile parse_obj(std::string text, const std::string& name, const ParseOptions& options) {
  convert_to_utf8(text);
  prepare_lines(text, name, Backslash::continues_line);
  if (std::optional<MeshFile> file = ObjParser(text, name, options).parse()) return std::move(*file);
  ParseOptions afresh = options;
  afresh.known = nullptr;
  return ObjParser(text, name, afresh).parse().value();
}

}  // namespace dynmesh
