#include "file_formats/gltf/materials.hpp"

#include <algorithm>
#include <locale>
#include <map>
#include <sstream>

#include "file_formats/gltf/uri.hpp"

namespace dynmesh::gltf {
namespace {

/// Empty unless the material's base colour comes from an image file.
std::string base_texture(Document& document, const tinygltf::Material& material) {
  const int texture = material.pbrMetallicRoughness.baseColorTexture.index;
  if (texture == -1) return {};
  const int image = item(document.model.textures, texture, "texture").source;
  const std::string uri = image == -1 ? "" : item(document.model.images, image, "image").uri;
  if (!uri.empty()) return one_line(decode_uri(uri));
  document.dropped.insert("embedded textures");
  return {};
}

void read_properties(const std::string& keyword, std::istream& words, tinygltf::Material& material) {
  std::vector<double>& colour = material.pbrMetallicRoughness.baseColorFactor;
  double value = 0;
  if (keyword == "Kd") {
    // One number alone is a grey.
    for (int i = 0; i < 3 && words >> value; ++i) {
      std::fill(colour.begin() + i, colour.begin() + 3, std::clamp(value, 0.0, 1.0));
    }
  } else if (keyword == "d" && words >> value) {
    colour[3] = std::clamp(value, 0.0, 1.0);
    material.alphaMode = colour[3] < 1 ? "BLEND" : "OPAQUE";
  }
}

}  // namespace

MaterialLibrary to_library(Document& document) {
  MaterialLibrary library;
  std::set<std::string> taken;
  const auto add_name = [&](std::string name) {
    while (!taken.insert(name).second) name += '_' + std::to_string(library.names.size());
    library.names.push_back(name);
    return name;
  };
  std::ostringstream text;
  text.imbue(std::locale::classic());
  for (const tinygltf::Material& material : document.model.materials) {
    const std::string name = one_line(material.name);
    std::vector<double> colour = material.pbrMetallicRoughness.baseColorFactor;
    colour.resize(4, 1);
    text << "newmtl " << add_name(name.empty() ? "material" : name) << "\nKd " << colour[0] << ' '
         << colour[1] << ' ' << colour[2] << '\n';
    if (material.alphaMode != "OPAQUE") text << "d " << colour[3] << '\n';
    const std::string texture = base_texture(document, material);
    if (!texture.empty()) text << "map_Kd " << texture << '\n';
    text << '\n';
    document.dropped.insert("material properties other than the base colour");
  }
  text << "newmtl " << add_name(default_material) << "\nKd 1 1 1\n";
  library.text = text.str();
  return library;
}

LibraryMaterials from_libraries(std::span<const MaterialFile> files, std::span<const std::string> names) {
  LibraryMaterials result;
  result.materials.resize(names.size());
  std::map<std::string, tinygltf::Material*> by_name;
  for (std::size_t i = 0; i < names.size(); ++i) {
    result.materials[i].name = names[i];
    result.materials[i].doubleSided = true;
    result.materials[i].pbrMetallicRoughness.metallicFactor = 0;
    by_name[one_line(names[i])] = &result.materials[i];
  }
  for (const MaterialFile& file : files) {
    std::string content = file.content.substr(file.content.starts_with("\xEF\xBB\xBF") ? 3 : 0);
    std::replace(content.begin(), content.end(), '\r', '\n');
    std::istringstream lines(content);
    auto current = by_name.end();
    for (std::string line; std::getline(lines, line);) {
      std::istringstream words(line);
      words.imbue(std::locale::classic());
      std::string keyword;
      words >> keyword;
      if (keyword == "newmtl") {
        std::string name;
        std::getline(words, name);
        current = by_name.find(one_line(name));
      } else if (current != by_name.end()) {
        read_properties(keyword, words, *current->second);
        result.has_textures |= keyword.starts_with("map_") || keyword == "bump";
      }
    }
  }
  return result;
}

}  // namespace dynmesh::gltf
