#include "file_formats/gltf/materials.hpp"

#include <locale>
#include <map>
#include <sstream>

#include "file_formats/gltf/uri.hpp"
#include "mesh/material_library.hpp"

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
  for (const auto& [name, appearance] : read_appearances(files)) {
    const auto found = by_name.find(one_line(name));
    if (found == by_name.end()) continue;
    found->second->pbrMetallicRoughness.baseColorFactor.assign(appearance.colour.begin(),
                                                               appearance.colour.end());
    found->second->alphaMode = appearance.colour[3] < 1 ? "BLEND" : "OPAQUE";
    result.has_textures |= appearance.has_maps;
  }
  return result;
}

}  // namespace dynmesh::gltf
