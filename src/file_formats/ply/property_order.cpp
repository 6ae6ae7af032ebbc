#include "file_formats/ply/property_order.hpp"

#include <algorithm>
#include <numeric>
#include <sstream>

#include "exact/channels.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {
namespace {

std::vector<std::string> usual_order(const Mesh& mesh, bool has_normals) {
  std::vector<std::string> order{"vertex x", "vertex y", "vertex z"};
  if (has_normals) order.insert(order.end(), {"vertex nx", "vertex ny", "vertex nz"});
  const auto add = [&](const std::string& element, const Channel& channel) {
    for (const std::string& name : property_names(channel, 0)) order.push_back(element + name);
  };
  for (const Channel& channel : mesh.channels) {
    if (!is_per_corner(mesh, channel)) add("vertex ", channel);
  }
  order.emplace_back("face vertex_indices");
  if (!mesh.corner_uvs.empty()) order.emplace_back("face texcoord");
  for (const Channel& channel : mesh.element_channels) add("face ", channel);
  return order;
}

}  // namespace

std::vector<std::string> property_names(const Channel& channel, std::size_t index) {
  std::vector<std::string> names;
  std::istringstream words(on_one_line(channel.name));
  for (std::string word; words >> word;) names.push_back(word);
  if (names.size() == channel.width) return names;
  // A program may have given the whole channel a name, and one with spaces.
  std::string other = names.empty() ? "property" + std::to_string(index) : names[0];
  for (std::size_t word = 1; word < names.size(); ++word) other += "_" + names[word];
  names = {other + "_0", other + "_1", other + "_2", other + "_3"};
  if (channel.width == 1 && !channel.name.empty()) names = {other};
  if (channel.kind == ChannelKind::colour) names = {"red", "green", "blue", "alpha"};
  if (channel.kind == ChannelKind::uv) names = {"s", "t", "p", "q"};
  if (channel.kind == ChannelKind::weight) names[0] = "w";
  names.resize(channel.width);
  return names;
}

std::vector<std::string> find_property_order(const PlyHeader& header, const Mesh& mesh, bool has_normals) {
  const std::vector<std::string> usual = usual_order(mesh, has_normals);
  std::vector<std::string> order;
  std::vector<std::ptrdiff_t> ranks;
  for (const std::string wanted : {"vertex", "face"}) {
    for (const PlyElement& element : header.elements) {
      if (element.name != wanted) continue;
      for (const PlyProperty& property : element.properties) {
        const bool is_indices = property.length_type && property.name == "vertex_index";
        const auto found = std::find(usual.begin(), usual.end(),
                                     wanted + ' ' + (is_indices ? "vertex_indices" : property.name));
        if (found == usual.end()) continue;
        order.push_back(*found);
        ranks.push_back(found - usual.begin());
      }
    }
  }
  if (std::is_sorted(ranks.begin(), ranks.end())) return {};
  return order;
}

std::vector<std::size_t> order_properties(const Mesh& mesh, const std::string& element,
                                          std::span<const std::string> names) {
  const std::vector<std::string>& order = mesh.property_order;
  const std::string prefix = element + ' ';
  std::vector<std::ptrdiff_t> ranks;
  for (const std::string& name : names)
    ranks.push_back(std::find(order.begin(), order.end(), prefix + name) - order.begin());
  std::vector<std::size_t> indices(names.size());
  std::iota(indices.begin(), indices.end(), 0);
  std::stable_sort(indices.begin(), indices.end(),
                   [&](std::size_t a, std::size_t b) { return ranks[a] < ranks[b]; });
  return indices;
}

}  // namespace dynmesh
