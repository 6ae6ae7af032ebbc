#include "file_formats/obj/materials.hpp"

#include <algorithm>
#include <set>

#include "dynmesh/limits.hpp"
#include "file_formats/text/scanner.hpp"
#include "platform/file.hpp"
#include "platform/staged_folder.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

bool is_complete(const std::string& name) {
  return name.size() > 4 && extension_of(name.substr(name.size() - 5)) == ".mtl";
}

/// Exporters write several names to a line, and names with spaces bare, in quotes or with backslashes
/// before the spaces. A name therefore runs to the next word that ends with .mtl.
std::vector<std::string> library_names(std::string_view text) {
  std::vector<std::string> names(1);
  bool in_quotes = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::string& name = names.back();
    const char letter = text[at];
    if (letter == '"') {
      in_quotes = !in_quotes;
    } else if (letter == '\\') {
      name += text.substr(at).starts_with("\\ ") ? text[++at] : '/';
    } else if (letter == '#' && name.empty() && names.size() > 1) {
      break;
    } else if (is_blank(letter) && !in_quotes && is_complete(name)) {
      names.emplace_back();
    } else if (!is_blank(letter) || !name.empty()) {
      name += letter;
    }
  }
  if (names.back().empty()) names.pop_back();
  return names;
}

class MaterialLoader {
 public:
  MaterialLoader(const fs::path& obj, Mesh& mesh, Warnings& warnings)
      : obj_(obj), materials_(mesh.materials), warnings_(warnings) {}

  void load(const std::string& written) {
    if (!seen_.insert(written).second) return;
    const fs::path name = fs::path(written).lexically_normal();
    std::error_code failure;
    fs::path target = fs::canonical(obj_.parent_path() / written, failure);
    // A path from the artist's machine often means a file that lies beside the frames.
    const bool beside = target.empty();
    if (beside) target = fs::canonical(obj_.parent_path() / name.filename(), failure);
    if (target.empty()) return warn("missing material", written, "is missing, so only its name is kept");
    if (extension_of(name) != ".mtl" || extension_of(target) != ".mtl" || !is_regular_file(target, failure)) {
      return warn("odd material", written, "is not a regular .mtl file, so only its name is kept");
    }
    const bool moves = name.has_parent_path() && (beside || !stays_inside(name.string()));
    MaterialFile material{(moves ? name.filename() : name).string(),
                          read_file(target, limits::material_bytes)};
    if (std::find(materials_.begin(), materials_.end(), material) != materials_.end()) return;
    bytes_ += material.content.size();
    if (bytes_ > limits::material_bytes) {
      throw Error(ErrorCode::limit, obj_.string() + ": its .mtl files pass the limit of " +
                                        std::to_string(limits::material_bytes) + " bytes");
    }
    const auto same_name = [&](const MaterialFile& other) { return other.name == material.name; };
    while (std::any_of(materials_.begin(), materials_.end(), same_name)) {
      material.name.insert(material.name.size() - 4, 1, '_');
    }
    if (material.name != name.string()) {
      moved_ = true;
      warn("moved material", written, "is kept beside the frames, as " + quoted_text(material.name));
    }
    materials_.push_back(std::move(material));
  }

  bool moved() const { return moved_; }

 private:
  void warn(const std::string& topic, const std::string& name, const std::string& text) {
    warnings_.add(topic, obj_.string() + ": the material library " + quoted_text(name) + " " + text);
  }

  const fs::path& obj_;
  std::vector<MaterialFile>& materials_;
  Warnings& warnings_;
  std::set<std::string> seen_;
  std::uint64_t bytes_ = 0;
  bool moved_ = false;
};

}  // namespace

void load_materials(const fs::path& obj, Mesh& mesh, Warnings& warnings) {
  MaterialLoader loader(obj, mesh, warnings);
  for (const Statement& statement : mesh.statements) {
    if (statement.kind != StatementKind::material_library) continue;
    for (const std::string& name : library_names(statement.text)) loader.load(name);
  }
  if (loader.moved()) name_libraries(mesh.statements, mesh.materials);
}

void name_libraries(std::vector<Statement>& statements, const std::vector<MaterialFile>& materials) {
  std::vector<Statement> named;
  named.reserve(materials.size() + statements.size());
  for (const MaterialFile& material : materials) {
    named.push_back({StatementKind::material_library, 0, material.name});
  }
  for (Statement& statement : statements) {
    if (statement.kind != StatementKind::material_library) named.push_back(std::move(statement));
  }
  statements = std::move(named);
}

}  // namespace dynmesh
