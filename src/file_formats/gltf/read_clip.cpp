#include <algorithm>
#include <array>
#include <map>
#include <numeric>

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

/// A name wins over an index and over "all", since a clip may be named "1".
std::vector<std::size_t> find_clips(const tinygltf::Model& model, const std::string& wanted) {
  std::vector<std::size_t> all(model.animations.size());
  std::iota(all.begin(), all.end(), 0);
  for (const std::size_t index : all) {
    if (model.animations[index].name == wanted) return {index};
  }
  for (const std::size_t index : all) {
    if (std::to_string(index) == wanted) return {index};
  }
  if (wanted == "all") return all;
  throw Error(
      "there is no clip '" + wanted + "'; " +
      (model.animations.empty() ? "the file has no animation" : "the clips are " + list_clips(model)));
}

/// Whether a later clip animates nothing that the first does, as when Blender exports one for each object.
/// Clips that overlap are alternatives, such as a walk and a run.
bool has_companion(const tinygltf::Model& model) {
  std::set<std::pair<int, std::string>> targets;
  for (const tinygltf::AnimationChannel& channel : model.animations[0].channels)
    targets.emplace(channel.target_node, channel.target_path);
  const auto is_shared = [&](const tinygltf::AnimationChannel& channel) {
    return targets.contains({channel.target_node, channel.target_path});
  };
  return std::any_of(model.animations.begin() + 1, model.animations.end(),
                     [&](const tinygltf::Animation& clip) {
                       return std::none_of(clip.channels.begin(), clip.channels.end(), is_shared);
                     });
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

/// The clip that animates each property of each node.
using Owners = std::map<std::pair<std::size_t, Property>, std::size_t>;

void read_tracks(Document& document, std::size_t index, Owners& owners, Rig& rig) {
  const tinygltf::Animation& animation = document.model.animations[index];
  for (const tinygltf::AnimationChannel& channel : animation.channels) {
    const auto property =
        parse<Property>(channel.target_path, std::array{"translation", "rotation", "scale", "weights"});
    if (!property) {
      document.dropped.insert("animation of '" + one_line(channel.target_path) + "'");
      continue;
    }
    if (channel.target_node == -1) continue;  // The specification says to ignore such a channel.
    Track track;
    track.node = checked_index(rig.nodes, channel.target_node, "animated node");
    track.property = *property;
    Node& node = rig.nodes[track.node];
    track.width = node[*property].size();
    if (track.width == 0) continue;  // Weights for a node that has no morph targets.
    if (node.matrix && *property != Property::weights) {
      throw Error("node " + std::to_string(track.node) + " is animated but has a matrix");
    }
    if (owners.try_emplace({track.node, *property}, index).first->second != index) {
      document.dropped.insert("what clip " + std::to_string(index) +
                              " does to properties that an earlier clip animates");
      continue;
    }
    read_keys(document, item(animation.samplers, channel.sampler, "animation sampler"), track);
    rig.tracks.push_back(std::move(track));
  }
}

}  // namespace

void read_clip(Document& document, const std::optional<std::string>& clip, Rig& rig) {
  const tinygltf::Model& model = document.model;
  if (!clip && model.animations.empty()) return;
  const std::vector<std::size_t> chosen = clip ? find_clips(model, *clip) : std::vector<std::size_t>{0};
  if (!clip && model.animations.size() > 1) {
    document.dropped.insert(
        "clips other than the first (" + list_clips(model, 0) + ")" +
        (has_companion(model) ? ", which move other objects; --clip all plays them together" : ""));
  } else if (clip == "all" && chosen.size() < model.animations.size()) {
    document.dropped.insert("clips other than the one named 'all' (" + list_clips(model, chosen[0]) + ")");
  }
  Owners owners;
  for (const std::size_t index : chosen) read_tracks(document, index, owners, rig);
}

}  // namespace dynmesh::gltf
