#include "dynmesh/alembic.hpp"
#include "file_formats/alembic/alembic.hpp"
#include "file_formats/alembic/carried/restore.hpp"
#include "file_formats/alembic/excerpt.hpp"
#include "platform/staged_file.hpp"
#include "platform/temporary_file.hpp"
#include "scene/stored/peeked_input.hpp"
#include "scene/world.hpp"

namespace dynmesh {
namespace alembic {
namespace {

using Progress = std::function<void(double)>;

std::uint32_t decode_frames(std::istream& input, const std::filesystem::path& path, DecodeSettings settings,
                            const WriteOptions& options, const Progress& progress) {
  settings.changing_faces = true;
  Decoder decoder(input, settings);
  const std::unique_ptr<FrameSink> sink = create_alembic(path, decoder.info(), options);
  std::uint32_t count = 0;
  for (Frame frame; decoder.read(frame);) {
    sink->write(frame);
    progress(++count);
  }
  sink->commit();
  return count;
}

std::uint32_t decode_scene(std::istream& input, const std::filesystem::path& path,
                           const DecodeSettings& settings, const WriteOptions& options,
                           const Progress& progress) {
  const MemoryLimit memory{settings.memory};
  scene::SceneFile file(input, memory, true);
  const scene::Scene& scene = file.stored().scene;
  const auto all = static_cast<std::uint32_t>(frame_times(scene.samplings, scene.timings, memory).size());
  const FrameRange& range = settings.frames;
  scene::check_range(range, all);
  const std::uint32_t count = range.end.value_or(all) - range.begin;
  if (options.fps_given && options.warn) options.warn("--fps has no effect, as a scene has its own times");
  StagedFile output(path, options.overwrite);
  const Progress by_share = [&](double share) { progress(share * count); };
  if (count == all && settings.objects.empty() && options.keep_normals) {
    restore_archive(file, settings, by_share, output.file());
  } else {
    // Pages cannot be skipped, so the part is cut from the whole archive.
    File whole = temporary_file();
    restore_archive(file, settings, by_share, whole);
    whole.seek_by(-static_cast<std::int64_t>(whole.rewritable_offset().value_or(0)));
    const ArchiveReader reader(std::move(whole), memory);
    Archive archive = read_tree(reader);
    keep_frames(archive, reader, range, options.warn);
    keep_objects(archive, reader, settings.objects);
    if (!options.keep_normals) drop_normals(archive);
    copy_archive(std::move(archive), reader, output.file());
  }
  output.commit();
  return count;
}

}  // namespace
}  // namespace alembic

std::uint32_t decode_to_alembic(std::istream& input, const std::filesystem::path& path,
                                const DecodeSettings& settings, const WriteOptions& options,
                                const std::function<void(double)>& progress) {
  const alembic::Progress report = progress ? progress : [](double) {};
  scene::PeekedInput peeked(input);
  if (peeked.is_scene() && !settings.salvage && settings.lod == 0)
    return alembic::decode_scene(peeked.stream(), path, settings, options, report);
  if (peeked.is_scene() && settings.salvage && options.warn)
    options.warn("--salvage recovers only the geometry of a scene, in world space");
  return alembic::decode_frames(peeked.stream(), path, settings, options, report);
}

}  // namespace dynmesh
