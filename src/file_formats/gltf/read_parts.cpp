#include <algorithm>
#include <map>
#include <utility>

#include "dynmesh/limits.hpp"
#include "file_formats/gltf/accessor.hpp"
#include "file_formats/gltf/read_rig.hpp"

namespace dynmesh::gltf {
namespace {

/// What a morph target or an instance costs before any of its data is read, in numbers.
constexpr std::uint64_t entry_overhead = 16;

/// The nodes of the default scene, depth first. A file with no scene shows every root.
std::vector<std::size_t> shown_nodes(Document& document, const Rig& rig) {
  const tinygltf::Model& model = document.model;
  std::vector<std::size_t> pending;
  if (model.scenes.empty()) {
    for (const std::size_t node : rig.parents_first) {
      if (!rig.nodes[node].parent) pending.push_back(node);
    }
  } else {
    for (const int node : item(model.scenes, std::max(model.defaultScene, 0), "scene").nodes) {
      pending.push_back(checked_index(model.nodes, node, "node"));
    }
    if (model.scenes.size() > 1) document.dropped.insert("scenes other than the default");
  }
  std::reverse(pending.begin(), pending.end());
  std::vector<std::size_t> shown;
  std::vector<bool> seen(model.nodes.size());
  while (!pending.empty()) {
    const std::size_t node = pending.back();
    pending.pop_back();
    if (seen[node]) continue;
    seen[node] = true;
    shown.push_back(node);
    pending.insert(pending.end(), model.nodes[node].children.rbegin(), model.nodes[node].children.rend());
  }
  return shown;
}

/// The copies that EXT_mesh_gpu_instancing asks for, or else the one plain copy.
std::vector<Affine> read_instances(Document& document, const tinygltf::Node& node) {
  const auto extension = node.extensions.find("EXT_mesh_gpu_instancing");
  if (extension == node.extensions.end() || !extension->second.Has("attributes")) return {Affine{}};
  const tinygltf::Value& attributes = extension->second.Get("attributes");

  const std::array names{"TRANSLATION", "ROTATION", "SCALE"};
  const Node identity;
  std::array<std::vector<double>, 3> columns;
  std::size_t count = 0;
  for (std::size_t p = 0; p < names.size(); ++p) {
    if (!attributes.Has(names[p])) continue;
    const tinygltf::Value& value = attributes.Get(names[p]);
    const int accessor = value.IsInt() ? value.Get<int>() : -1;
    if (count == 0) count = item(document.model.accessors, accessor, "accessor").count;
    columns[p] = read_rows(document, accessor, count, identity.properties[p].size(), names[p]);
  }
  document.spend(entry_overhead * count);
  std::vector<Affine> instances(std::max<std::size_t>(count, 1));
  for (std::size_t i = 0; i < count; ++i) {
    const auto row = [&](std::size_t p) {
      const std::span<const double> fallback = identity.properties[p];
      return columns[p].empty() ? fallback : std::span(&columns[p][i * fallback.size()], fallback.size());
    };
    instances[i] = from_trs(row(0), row(1), row(2));
  }
  return instances;
}

/// Rounded weights do not quite sum to 1, which would pull a vertex towards the origin. A vertex with
/// no weight at all follows its first joint.
void normalise(std::span<Influence> influences) {
  double sum = 0;
  for (const Influence& influence : influences) sum += influence.weight;
  if (sum == 0) sum = influences[0].weight = 1;
  for (Influence& influence : influences) influence.weight /= sum;
}

std::vector<Influence> read_influences(Document& document, const std::map<std::string, int>& attributes,
                                       std::size_t vertices, std::size_t joint_count) {
  std::vector<std::vector<double>> joints;
  std::vector<std::vector<double>> weights;
  while (true) {
    const auto joint_set = attributes.find("JOINTS_" + std::to_string(joints.size()));
    const auto weight_set = attributes.find("WEIGHTS_" + std::to_string(joints.size()));
    if (joint_set == attributes.end() || weight_set == attributes.end()) break;
    joints.push_back(read_rows(document, joint_set->second, vertices, 4, "JOINTS"));
    weights.push_back(read_rows(document, weight_set->second, vertices, 4, "WEIGHTS"));
  }
  if (joints.empty()) return {};
  if (joint_count == 0) throw Error("a skin has no joints");

  const std::size_t per_vertex = 4 * joints.size();
  std::vector<Influence> influences(vertices * per_vertex);
  for (std::size_t v = 0; v < vertices; ++v) {
    const std::span own = std::span(influences).subspan(v * per_vertex, per_vertex);
    for (std::size_t i = 0; i < per_vertex; ++i) {
      const double joint = joints[i / 4][4 * v + i % 4];
      const double weight = weights[i / 4][4 * v + i % 4];
      // Exporters leave any number in a slot that has no weight.
      const bool is_filler = weight == 0 && joint >= static_cast<double>(joint_count);
      if (!is_filler) own[i] = {to_index(joint, joint_count, "joint"), weight};
    }
    normalise(own);
  }
  return influences;
}

Part read_part(Document& document, const Rig& rig, std::size_t node, const tinygltf::Primitive& primitive) {
  Part part;
  part.node = node;
  part.positions = read_accessor(document, primitive.attributes.at("POSITION"), 3, "POSITION");
  const std::size_t vertices = part.positions.size() / 3;
  for (const std::map<std::string, int>& target : primitive.targets) {
    std::vector<double>& offsets = part.targets.emplace_back();
    for (const auto& [name, accessor] : target) {
      if (name == "POSITION") {
        offsets = read_rows(document, accessor, vertices, 3, "morph target");
      } else if (name != "NORMAL" && name != "TANGENT") {
        document.dropped.insert("morphs of " + one_line(name));
      }
    }
  }
  if (const int skin = document.model.nodes[node].skin; skin != -1) {
    const std::size_t joints = item(rig.skins, skin, "skin").joints.size();
    part.influences = read_influences(document, primitive.attributes, vertices, joints);
    if (!part.influences.empty()) part.skin = skin;
  }
  return part;
}

/// What it costs to look at a primitive once more.
std::uint64_t count_entries(const tinygltf::Primitive& primitive) {
  std::uint64_t entries = 1 + primitive.attributes.size();
  for (const std::map<std::string, int>& target : primitive.targets) entries += 1 + target.size();
  return entries;
}

}  // namespace

std::vector<Drawing> read_parts(Document& document, Rig& rig) {
  std::vector<Drawing> drawings;
  std::size_t objects = 0;
  std::uint64_t vertices = 0;
  for (const std::size_t node : shown_nodes(document, rig)) {
    const tinygltf::Node& source = document.model.nodes[node];
    if (source.mesh == -1) continue;
    for (const Affine& instance : read_instances(document, source)) {
      // Primitives that differ only in their indices or material draw from the same vertices.
      using Accessors = std::map<std::string, int>;
      std::map<std::pair<Accessors, std::vector<Accessors>>, std::size_t> parts;
      for (const tinygltf::Primitive& primitive : document.model.meshes[source.mesh].primitives) {
        document.spend(entry_overhead * count_entries(primitive));
        const auto position = primitive.attributes.find("POSITION");
        if (position == primitive.attributes.end()) {
          document.dropped.insert("primitives without positions");
          continue;
        }
        const auto [known, is_new] =
            parts.try_emplace({primitive.attributes, primitive.targets}, rig.parts.size());
        if (is_new) {
          const std::size_t count = item(document.model.accessors, position->second, "accessor").count;
          if (count > limits::vertices - vertices) {
            throw Error(ErrorCode::limit,
                        "the scene passes the limit of " + std::to_string(limits::vertices) + " vertices");
          }
          vertices += count;
          rig.parts.push_back(read_part(document, rig, node, primitive));
          rig.parts.back().instance = instance;
        }
        drawings.push_back({&primitive, known->second, objects});
      }
      ++objects;
    }
  }
  if (drawings.empty()) throw Error("the scene has no mesh");
  return drawings;
}

}  // namespace dynmesh::gltf
