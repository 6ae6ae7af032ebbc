// What `inspect` and `verify` say of a scene.
#include <algorithm>

#include "scene/stored/scene_decoder.hpp"

namespace dynmesh {
namespace scene {
namespace {

template <class Named>
Named& entry_named(std::vector<Named>& entries, const std::string& name) {
  const auto found =
      std::find_if(entries.begin(), entries.end(), [&](const Named& one) { return one.name == name; });
  return found != entries.end() ? *found : entries.emplace_back(Named{name});
}

void add_track(ArchiveInfo& info, const ArchiveInfo& track) {
  for (const SectionSize& section : track.sections) {
    if (section.name != "headers") entry_named(info.sections, section.name).bytes += section.bytes;
  }
  for (const AttributeInfo& attribute : track.attributes) {
    AttributeInfo& sum = entry_named(info.attributes, attribute.name);
    sum.bytes += attribute.bytes;
    sum.rms = std::max(sum.rms, attribute.rms);
    sum.max_error = std::max(sum.max_error, attribute.max_error);
  }
  info.segments.insert(info.segments.end(), track.segments.begin(), track.segments.end());
}

void add_list(ArchiveInfo& info, SceneFile& file, ChunkKind kind, std::uint32_t number, const char* section) {
  for (std::size_t index = 0; index < file.list(kind, number).size(); ++index)
    entry_named(info.sections, section).bytes += file.body(kind, number, index).size();
}

void decode_transforms(SceneFile& file, const DecodeSettings& settings) {
  const StoredScene& stored = file.stored();
  StoredSamples samples(file, settings, Reading::track_by_track);
  std::vector<bool> done(stored.scene.timings.size());
  for (std::uint32_t number = 0; number < stored.scene.transforms.size(); ++number) {
    const std::uint32_t timing = stored.scene.transforms[number].timing;
    for (std::uint32_t at = 0; !done[timing] && at < stored.scene.count(timing); at += stored.block_samples)
      samples.transform(number, at);
    done[timing] = true;
  }
  for (std::uint32_t track = 0; track < stored.tracks; ++track) {
    for (const std::uint32_t shape : samples.shapes_in(track)) samples.shape(shape, 0);
    samples.close(track);
  }
}

std::vector<SceneObject> list_objects(const StoredScene& stored) {
  const Scene& scene = stored.scene;
  const auto path = [&](std::uint32_t node) {
    std::string text;
    for (; node != 0; node = scene.nodes[node].parent) text.insert(0, '/' + scene.nodes[node].name);
    return text;
  };
  std::vector<SceneObject> objects;
  for (std::uint32_t number = 1; number < scene.nodes.size(); ++number) {
    const Node& node = scene.nodes[number];
    SceneObject& object =
        objects.emplace_back(SceneObject{path(number), node.kind, node.visibility, 0, 0, false, {}});
    if (node.kind == ObjectKind::instance) object.source = path(node.target);
    if (node.has_transform()) object.samples = scene.count(scene.transforms[node.target].timing);
    if (!node.has_shape()) continue;
    object.samples = scene.count(scene.shapes[node.target].timing);
    object.vertices = stored.places[node.target].size.vertices;
    object.changing_faces = scene.shapes[node.target].changing;
  }
  return objects;
}

}  // namespace

SceneInfo summarise(SceneFile& file, const DecodeSettings* decoding) {
  file.require_whole();
  const StoredScene& stored = file.stored();
  const SceneHead& head = file.head();
  const MemoryLimit memory{decoding != nullptr ? decoding->memory : DecodeSettings().memory};
  place_nodes(stored.scene, memory);
  ArchiveInfo info;
  info.vertices = head.vertices;
  info.elements = head.elements;
  info.frames =
      static_cast<std::uint32_t>(frame_times(stored.scene.samplings, stored.scene.timings, memory).size());
  info.bytes = file.size();
  info.runs = head.runs;
  info.vertex_frames = head.vertex_frames;
  if (head.vertex_frames > 0)
    info.bpfv = 8 * static_cast<double>(info.bytes) / static_cast<double>(head.vertex_frames);
  info.kg = head.kg;
  info.rms = head.rms;
  info.max_error = head.max_error;
  if (head.has_sted) info.sted = head.sted;
  info.sections.push_back({"tree", file.scene_bytes()});
  for (std::uint32_t timing = 0; timing < stored.scene.timings.size(); ++timing)
    add_list(info, file, ChunkKind::transforms, timing, "transforms");
  for (std::uint32_t shape = 0, track = 0; track < stored.tracks; ++shape) {
    if (stored.places[shape].track != track) continue;
    TrackStream stream(file, track++);
    const ArchiveInfo own =
        decoding != nullptr ? verify_sequence(stream, *decoding) : inspect_sequence(stream);
    if (own.frames != stored.scene.count(stored.scene.shapes[shape].timing))
      throw_damaged("a track does not hold the samples that its scene declares");
    add_track(info, own);
  }
  add_list(info, file, ChunkKind::carried, 0, "carried");
  if (decoding != nullptr) decode_transforms(file, *decoding);
  std::uint64_t rest = info.bytes;
  for (const SectionSize& section : info.sections) rest -= section.bytes;
  info.sections.push_back({"headers", rest});
  return {std::move(info), list_objects(stored)};
}

}  // namespace scene

std::string_view name(ObjectKind kind) {
  constexpr std::array names{"group",    "transform", "mesh",  "subdivision", "points",  "curves",
                             "face set", "camera",    "light", "other",       "instance"};
  return names.at(static_cast<std::size_t>(kind));
}

std::string_view name(Visibility visibility) {
  constexpr std::array names{"shown", "hidden", "changing"};
  return names.at(static_cast<std::size_t>(visibility));
}

}  // namespace dynmesh
