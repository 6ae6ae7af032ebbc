#include "file_formats/alembic/excerpt.hpp"

#include "file_formats/alembic/ogawa/writer.hpp"
#include "file_formats/alembic/schemas.hpp"
#include "file_formats/checks.hpp"
#include "scene/selection.hpp"

namespace dynmesh::alembic {
namespace {

std::uint64_t bytes_held(const Property& property) {
  std::uint64_t bytes = sizeof property + property.name.size() + property.metadata.size();
  for (const Property& member : property.members) bytes += bytes_held(member);
  return bytes;
}

/// The same times, without the first `skipped`.
Sampling later_part(const Sampling& sampling, std::uint32_t skipped) {
  Sampling later{sampling.period, {}};
  const std::size_t listed = sampling.times.size();
  const std::size_t count =
      sampling.period == Sampling::acyclic ? listed - std::min<std::size_t>(skipped, listed - 1) : listed;
  for (std::uint32_t index = 0; index < count; ++index) later.times.push_back(sampling.time(skipped + index));
  return later;
}

}  // namespace

void keep_objects(Archive& archive, const ArchiveReader& reader, std::span<const std::string> globs) {
  if (globs.empty()) return;
  const Binding binding = bind_nodes(archive, reader);
  const std::vector<scene::Placement> placements = place_nodes(binding.scene, reader.memory());
  std::vector<std::string> paths;
  for (std::uint32_t index = 1; index < placements.size(); ++index)
    paths.push_back(path_of(binding.scene, placements, index));
  std::vector<bool> kept = scene::pick(globs, paths);
  kept.insert(kept.begin(), true);
  for (std::size_t index = kept.size() - 1; index > 0; --index) {
    if (kept[index]) kept[placements[index].parent] = true;
  }
  Object top{"", archive.top.metadata, archive.top.properties};
  // Depth first, only the ancestors of the next copy are needed, and those have not moved.
  std::vector<Object*> copies(placements.size(), &top);
  std::uint64_t held = 0;
  for (std::uint32_t index = 1; index < placements.size(); ++index) {
    if (!kept[index]) continue;
    const Object& source = *binding.objects[placements[index].node];
    reader.memory().check(held += sizeof source + source.metadata.size() + bytes_held(source.properties),
                          "the picked objects");
    copies[index] = &copies[placements[index].parent]->children.emplace_back(
        Object{binding.objects[placements[index].named]->name, source.metadata, source.properties});
  }
  archive.top = std::move(top);
}

void keep_frames(Archive& archive, const ArchiveReader& reader, const FrameRange& range,
                 const WarningHandler& warn) {
  if (range.begin == 0 && !range.end) return;
  const scene::Scene scene = bind_scene(archive, reader).scene;
  const std::vector<double> times = frame_times(scene.samplings, scene.timings, reader.memory());
  SequenceInfo picked;
  select_frames(picked, range, static_cast<std::uint32_t>(times.size()), "it", warn);
  if (!picked.excerpt) return;
  const double start = times[range.begin];
  const double end = times[range.begin + picked.frame_count.value_or(1) - 1];
  std::vector<std::uint32_t> counts(scene.samplings.size());
  const auto each_property = [&](const auto& visit) {
    for_each_object(archive.top, [&](Object& object) { for_each_leaf(object.properties, visit); });
  };
  // Sampling 0 is the same in every archive, so what is constant stays on it and the rest move to a new one.
  const auto stays = [](const Property& property) {
    return property.timing.count <= 1 || (property.timing.sampling == 0 && property.last_change == 0);
  };
  each_property([&](const Property& property) {
    if (!stays(property))
      counts[property.timing.sampling] = std::max(counts[property.timing.sampling], property.timing.count);
  });
  std::uint32_t moved = 0;
  for (std::uint32_t index = 0; index < counts.size(); ++index) {
    const std::uint32_t skipped = scene.samplings[index].sample_at(start, counts[index]);
    if (skipped == 0) continue;
    if (index == 0) {
      moved = static_cast<std::uint32_t>(archive.samplings.size());
      archive.samplings.emplace_back();
    }
    archive.samplings[index == 0 ? moved : index] = later_part(scene.samplings[index], skipped);
  }
  each_property([&](Property& property) {
    Timing& timing = property.timing;
    if (stays(property)) {
      timing.count = std::min(timing.count, 1U);
      return;
    }
    const Sampling& sampling = scene.samplings[timing.sampling];
    const std::uint32_t first = sampling.sample_at(start, timing.count);
    property.skipped += first;
    timing = {timing.sampling == 0 ? moved : timing.sampling,
              sampling.sample_at(end, timing.count) - first + 1};
  });
  // These count the samples of the whole.
  archive.sample_hints.clear();
  std::erase_if(archive.top.properties.members,
                [](const Property& property) { return property.name.ends_with(".samples"); });
}

void drop_normals(Archive& archive) {
  for_each_object(archive.top, [](Object& object) {
    if (kind_of(object) != ObjectKind::mesh) return;
    for (Property& compound : object.properties.members) {
      if (compound.name == ".geom")
        std::erase_if(compound.members, [](const Property& one) { return one.name == "N"; });
    }
  });
}

void copy_archive(Archive archive, const ArchiveReader& reader, File& file) {
  ArchiveWriter writer(file);
  for_each_object(archive.top, [&](Object& object) {
    for_each_leaf(object.properties, [&](Property& property) {
      const Property source = property;
      property.place = 0;
      for (std::uint32_t sample = 0; sample < source.timing.count; sample = source.next_slot(sample))
        writer.add(property, reader.read(source, sample), source.next_slot(sample) - sample);
    });
  });
  writer.finish(archive);
}

}  // namespace dynmesh::alembic
