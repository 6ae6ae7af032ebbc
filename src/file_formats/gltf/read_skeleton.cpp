#include <algorithm>

#include "file_formats/gltf/accessor.hpp"
#include "file_formats/gltf/read_rig.hpp"

namespace dynmesh::gltf {
namespace {

std::size_t count_targets(const tinygltf::Mesh& mesh) {
  std::size_t count = 0;
  for (const tinygltf::Primitive& primitive : mesh.primitives) {
    count = std::max(count, primitive.targets.size());
  }
  return count;
}

Node read_node(Document& document, std::size_t index) {
  const tinygltf::Node& source = document.model.nodes[index];
  const auto is_given = [&](const std::vector<double>& numbers, std::size_t size, const char* what) {
    if (numbers.empty() || numbers.size() == size) return !numbers.empty();
    throw Error("node " + std::to_string(index) + " has " + std::to_string(numbers.size()) +
                " numbers in its " + what + ", not " + std::to_string(size));
  };
  Node node;
  if (is_given(source.matrix, 16, "matrix")) node.matrix = from_columns(source.matrix);
  if (is_given(source.translation, 3, "translation")) node[Property::translation] = source.translation;
  if (is_given(source.rotation, 4, "rotation")) node[Property::rotation] = source.rotation;
  if (is_given(source.scale, 3, "scale")) node[Property::scale] = source.scale;
  if (source.mesh != -1) {
    const tinygltf::Mesh& mesh = item(document.model.meshes, source.mesh, "mesh");
    const std::size_t targets = count_targets(mesh);
    document.spend(mesh.primitives.size() + mesh.weights.size() + targets);
    node[Property::weights] = source.weights.empty() ? mesh.weights : source.weights;
    node[Property::weights].resize(targets);
  }
  return node;
}

void link_nodes(const tinygltf::Model& model, Rig& rig) {
  for (std::size_t parent = 0; parent < model.nodes.size(); ++parent) {
    for (const int child : model.nodes[parent].children) {
      Node& node = rig.nodes[checked_index(model.nodes, child, "node")];
      if (node.parent) throw Error("node " + std::to_string(child) + " has more than one parent");
      node.parent = parent;
    }
  }
  std::vector<std::size_t>& order = rig.parents_first;
  for (std::size_t index = 0; index < rig.nodes.size(); ++index) {
    if (!rig.nodes[index].parent) order.push_back(index);
  }
  for (std::size_t done = 0; done < order.size(); ++done) {
    const std::vector<int>& children = model.nodes[order[done]].children;
    order.insert(order.end(), children.begin(), children.end());
  }
  // With one parent each, the nodes that no root reaches are in a cycle or hang from one.
  if (order.size() != rig.nodes.size()) throw Error("the nodes form a cycle");
}

Skin read_skin(Document& document, const tinygltf::Skin& source) {
  Skin skin;
  for (const int joint : source.joints) {
    skin.joints.push_back(checked_index(document.model.nodes, joint, "joint node"));
  }
  skin.inverse_binds.resize(skin.joints.size());
  if (source.inverseBindMatrices == -1) return skin;
  const std::vector<double> matrices =
      read_accessor(document, source.inverseBindMatrices, 16, "inverse bind matrices");
  if (matrices.size() < 16 * skin.joints.size()) {
    throw Error("a skin has fewer inverse bind matrices than joints");
  }
  for (std::size_t j = 0; j < skin.joints.size(); ++j) {
    skin.inverse_binds[j] = from_columns(std::span(matrices).subspan(16 * j, 16));
  }
  return skin;
}

}  // namespace

Rig read_skeleton(Document& document) {
  Rig rig;
  for (std::size_t index = 0; index < document.model.nodes.size(); ++index) {
    rig.nodes.push_back(read_node(document, index));
  }
  link_nodes(document.model, rig);
  for (const tinygltf::Skin& skin : document.model.skins) rig.skins.push_back(read_skin(document, skin));
  return rig;
}

}  // namespace dynmesh::gltf
