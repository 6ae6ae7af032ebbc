#include "file_formats/gltf/parse_json.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <sstream>
#include <utility>

namespace dynmesh::gltf {
namespace {

using Json = nlohmann::json;

/// tinygltf recurses once for each level of nesting; real files have about ten.
constexpr int deepest_json = 128;

[[noreturn]] void refuse_json(const std::string& cause) { throw Error("not valid glTF: " + one_line(cause)); }

void check_nesting(std::string_view text) {
  int depth = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] == '"') {
      for (++i; i < text.size() && text[i] != '"';) i += text[i] == '\\' ? 2 : 1;
    } else if (text[i] == '{' || text[i] == '[') {
      if (++depth > deepest_json) throw Error(ErrorCode::limit, "the JSON is nested too deeply");
    } else if ((text[i] == '}' || text[i] == ']') && depth > 0) {
      --depth;
    }
  }
}

/// Calls `use(value, place)` for each value that `path` leads to. Its steps are separated by slashes; *
/// stands for every entry or member, and a|b for both members.
template <class Use>
void visit_path(Json& value, std::string_view path, const std::string& place, const Use& use) {
  if (path.empty()) return use(value, place);
  if (!value.is_structured()) return;
  const std::string_view step = path.substr(0, path.find('/'));
  const std::string_view rest = path.substr(std::min(path.size(), step.size() + 1));
  const auto enter = [&](const std::string& key, Json& member) {
    visit_path(member, rest, place + '/' + key, use);
  };
  if (step == "*") {
    for (const auto& member : value.items()) enter(member.key(), member.value());
    return;
  }
  for (std::size_t at = 0; at < step.size();) {
    const std::string key(step.substr(at, step.find('|', at) - at));
    if (const auto member = value.find(key); member != value.end()) enter(key, *member);
    at += key.size() + 1;
  }
}

/// JSON has one type of number, so 60.0 and 6e1 are integers in glTF (section 2.7).
template <class Integer>
void make_integer(Json& value, const std::string& place) {
  using Limits = std::numeric_limits<Integer>;
  if (value.is_null() || (value.is_number_unsigned() && value.get<std::uint64_t>() <= Limits::max())) return;
  const double number = value.is_number() ? value.get<double>() : 0.5;
  if (number != std::floor(number) || number < Limits::min() || number >= std::ldexp(1.0, Limits::digits)) {
    refuse_json(place + " is not a whole number in the range of an index, a count or an offset");
  }
  value = static_cast<Integer>(number);
}

/// tinygltf takes an optional member of the wrong type for absent, and cuts a large index down to an int.
/// This converts or refuses each such member that decides a position, a face or an attribute.
void check_types(Json& root) {
  const std::string texture = "materials/*/normalTexture|occlusionTexture|emissiveTexture/";
  const std::string base_texture =
      "materials/*/pbrMetallicRoughness/baseColorTexture|metallicRoughnessTexture/";
  const std::string transform_set = "extensions/KHR_texture_transform/texCoord";
  for (const std::string& path : std::initializer_list<std::string>{
           "scene",
           "scenes/*/nodes/*",
           "nodes/*/mesh|skin|camera",
           "nodes/*/children/*",
           "nodes/*/extensions/EXT_mesh_gpu_instancing/attributes/*",
           "meshes/*/primitives/*/indices|material|mode",
           "meshes/*/primitives/*/attributes/*",
           "meshes/*/primitives/*/targets/*/*",
           "skins/*/inverseBindMatrices|skeleton",
           "skins/*/joints/*",
           "animations/*/samplers/*/input|output",
           "animations/*/channels/*/sampler",
           "animations/*/channels/*/target/node",
           "accessors/*/bufferView|componentType",
           "accessors/*/sparse/count",
           "accessors/*/sparse/indices|values/bufferView|byteOffset|componentType",
           "bufferViews/*/buffer",
           "textures/*/source",
           texture + "index|texCoord",
           texture + transform_set,
           base_texture + "index|texCoord",
           base_texture + transform_set}) {
    visit_path(root, path, "", make_integer<int>);
  }
  for (const char* path : {"accessors/*/byteOffset|count", "bufferViews/*/byteOffset|byteLength|byteStride",
                           "buffers/*/byteLength"}) {
    visit_path(root, path, "", make_integer<std::uint64_t>);
  }
  visit_path(root, "accessors/*/normalized", "", [](const Json& value, const std::string& place) {
    if (!value.is_null() && !value.is_boolean()) refuse_json(place + " is neither true nor false");
  });
  for (const char* path : {"nodes/*/matrix|translation|rotation|scale|weights", "meshes/*/weights"}) {
    visit_path(root, path, "", [](const Json& value, const std::string& place) {
      const auto is_number = [](const Json& entry) { return entry.is_number(); };
      if (!value.is_null() && !(value.is_array() && std::all_of(value.begin(), value.end(), is_number)))
        refuse_json(place + " is not a list of numbers");
    });
  }
}

/// Removes a list from `root`, and returns it.
Json take_list(Json& root, const char* key) {
  Json list = std::move(root[key]);
  root.erase(key);
  if (!list.is_null() && !list.is_array()) refuse_json(std::string(key) + " is not a list");
  return list;
}

std::string take_uri(Json& entry) {
  const auto uri = entry.find("uri");
  return uri != entry.end() && uri->is_string() ? std::move(uri->get_ref<std::string&>()) : std::string();
}

std::vector<BufferSource> take_buffers(Json& root) {
  std::vector<BufferSource> sources;
  for (Json& buffer : take_list(root, "buffers")) {
    const auto length = buffer.find("byteLength");
    if (length == buffer.end() || length->is_null())
      refuse_json("buffer " + std::to_string(sources.size()) + " has no byteLength");
    sources.push_back({take_uri(buffer), length->get<std::uint64_t>()});
  }
  return sources;
}

std::vector<tinygltf::Image> take_images(Json& root) {
  std::vector<tinygltf::Image> images;
  for (Json& image : take_list(root, "images")) {
    std::string uri = take_uri(image);
    images.emplace_back().uri = uri.starts_with("data:") ? std::string() : std::move(uri);
  }
  return images;
}

/// An accessor with no buffer view is all zeros but for its sparse rows. Some releases of tinygltf refuse
/// that for indices, so such accessors borrow a view that is added at the end. Returns which they are.
std::vector<std::size_t> lend_view(Json& root) {
  Json views = take_list(root, "bufferViews");
  Json accessors = take_list(root, "accessors");
  std::vector<std::size_t> borrowers;
  for (std::size_t index = 0; index < accessors.size(); ++index) {
    if (!accessors[index].is_object() || !accessors[index]["bufferView"].is_null()) continue;
    accessors[index]["bufferView"] = views.size();
    borrowers.push_back(index);
  }
  views.push_back({{"buffer", 0}, {"byteLength", 1}});
  root["bufferViews"] = std::move(views);
  root["accessors"] = accessors.is_null() ? Json::array() : std::move(accessors);
  return borrowers;
}

bool is_applied(const std::string& extension) {
  return extension == "KHR_mesh_quantization" || extension == "EXT_mesh_gpu_instancing" ||
         extension == "KHR_texture_transform";
}

bool is_appearance_only(const std::string& extension) {
  return extension.starts_with("KHR_materials_") || extension.starts_with("KHR_texture_") ||
         extension.starts_with("EXT_texture_") || extension == "KHR_lights_punctual";
}

void check_extensions(Json& root, Document& document) {
  for (const Json& required : take_list(root, "extensionsRequired")) {
    const auto extension = required.get<std::string>();
    if (!is_applied(extension) && !is_appearance_only(extension)) {
      throw Error("needs the extension " + one_line(extension) +
                  ", which is not supported; export it again without that");
    }
  }
  for (const Json& used : take_list(root, "extensionsUsed")) {
    const auto extension = used.get<std::string>();
    if (!is_applied(extension)) document.dropped.insert("the extension " + one_line(extension));
  }
}

void check_version(Json& root) {
  visit_path(root, "asset/version", "", [](const Json& value, const std::string&) {
    const std::string version = value.is_string() ? value.get<std::string>() : value.dump();
    if (!version.starts_with("2."))
      throw Error("this is glTF version " + one_line(version) + "; only version 2 is read");
  });
}

/// tinygltf skips a primitive or channel that it cannot parse, and only complains.
void note_skipped(const std::string& complaints, Document& document) {
  std::istringstream lines(complaints);
  for (std::string line; std::getline(lines, line);) {
    const bool is_optional = line.find("inverseBindMatrices") != std::string::npos;
    if (!is_optional) document.dropped.insert("an entry that cannot be read (" + one_line(line) + ")");
  }
}

std::vector<BufferSource> fill_model(Json root, Document& document) {
  if (!root.is_object()) refuse_json("it is not a JSON object");
  // A version or an extension is the better explanation of any other fault.
  check_version(root);
  check_extensions(root, document);
  check_types(root);
  std::vector<BufferSource> buffers = take_buffers(root);
  std::vector<tinygltf::Image> images = take_images(root);
  const std::vector<std::size_t> borrowers = lend_view(root);
  const std::string text = std::exchange(root, {}).dump();
  if (text.size() > largest_file) throw Error(ErrorCode::limit, "the JSON passes the limit of 4 GiB");

  tinygltf::Model& model = document.model;
  std::string complaints;
  std::string warnings;
  if (!tinygltf::TinyGLTF().LoadASCIIFromString(&model, &complaints, &warnings, text.data(),
                                                static_cast<unsigned>(text.size()), "")) {
    refuse_json(complaints);
  }
  note_skipped(complaints, document);
  model.images = std::move(images);
  model.bufferViews.pop_back();
  for (const std::size_t index : borrowers) model.accessors.at(index).bufferView = -1;
  return buffers;
}

}  // namespace

std::vector<BufferSource> parse_json(std::string_view text, Document& document) {
  check_nesting(text);
  try {
    return fill_model(Json::parse(text), document);
  } catch (const Json::exception& fault) {
    refuse_json(fault.what());
  } catch (const std::logic_error& fault) {
    refuse_json(fault.what());
  }
}

}  // namespace dynmesh::gltf
