#include <algorithm>
#include <array>

#include "file_formats/gltf/accessor.hpp"
#include "file_formats/gltf/read_rig.hpp"

namespace dynmesh::gltf {
namespace {

/// Such as `0 'Walk', 1 'Run'`.
std::string list_clips(const tinygltf::Model& model, std::optional<std::size_t> except = {}) {
  std::string list;
  for (std::size_t index = 0; index < model.animations.size(); ++index) {
    if (index == except) continue;
    list += (list.empty() ? "" : ", ") + std::to_string(index);
    const std::string name = one_line(model.animations[index].name);
    if (!name.empty()) list += " '" + name + "'";
  }
  return list;
}

/// A name wins over an index, since a clip may be named "1".
std::size_t find_clip(const tinygltf::Model& model, const std::string& wanted) {
  for (std::size_t index = 0; index < model.animations.size(); ++index) {
    if (model.animations[index].name == wanted) return index;
  }
  for (std::size_t index = 0; index < model.animations.size(); ++index) {
    if (std::to_string(index) == wanted) return index;
  }
  throw Error(
      "there is no clip '" + wanted + "'; " +
      (model.animations.empty() ? "the file has no animation" : "the clips are " + list_clips(model)));
}

/// `names` are in the order of the enumerators.
template <class Enum, std::size_t Count>
std::optional<Enum> parse(const std::string& text, const std::array<const char*, Count>& names) {
  const auto found = std::find(names.begin(), names.end(), text);
  if (found == names.end()) return {};
  return static_cast<Enum>(found - names.begin());
}

void read_keys(Document& document, const tinygltf::AnimationSampler& sampler, Track& track) {
  const auto interpolation =
      parse<Interpolation>(sampler.interpolation, std::array{"STEP", "LINEAR", "CUBICSPLINE"});
  if (!interpolation) throw Error("the interpolation '" + one_line(sampler.interpolation) + "' is unknown");
  track.interpolation = *interpolation;
  track.times = read_accessor(document, sampler.input, 1, "key times");
  if (!std::is_sorted(track.times.begin(), track.times.end())) {
    throw Error("the key times in accessor " + std::to_string(sampler.input) + " go backwards");
  }
  const std::size_t rows = track.times.size() * (*interpolation == Interpolation::cubic_spline ? 3 : 1);
  track.values = track.property == Property::weights
                     ? read_rows(document, sampler.output, rows * track.width, 1, "key values")
                     : read_rows(document, sampler.output, rows, track.width, "key values");
}

}  // namespace

void read_clip(Document& document, const std::optional<std::string>& clip, Rig& rig) {
  const tinygltf::Model& model = document.model;
  if (!clip && model.animations.empty()) return;
  const std::size_t index = clip ? find_clip(model, *clip) : 0;
  if (!clip && model.animations.size() > 1) {
    document.dropped.insert("clips other than the first (" + list_clips(model, index) + ")");
  }

  const tinygltf::Animation& animation = model.animations[index];
  for (const tinygltf::AnimationChannel& channel : animation.channels) {
    const auto property =
        parse<Property>(channel.target_path, std::array{"translation", "rotation", "scale", "weights"});
    if (!property) {
      document.dropped.insert("animation of '" + one_line(channel.target_path) + "'");
      continue;
    }
    Track track;
    track.node = checked_index(rig.nodes, channel.target_node, "animated node");
    track.property = *property;
    Node& node = rig.nodes[track.node];
    track.width = node[*property].size();
    if (track.width == 0) continue;  // Weights for a node that has no morph targets.
    if (node.matrix && *property != Property::weights) {
      throw Error("node " + std::to_string(track.node) + " is animated but has a matrix");
    }
    read_keys(document, item(animation.samplers, channel.sampler, "animation sampler"), track);
    rig.tracks.push_back(std::move(track));
  }
}

}  // namespace dynmesh::gltf
