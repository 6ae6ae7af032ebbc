#include "base/quoted_text.hpp"
#include "file_formats/alembic/alembic.hpp"
#include "file_formats/alembic/archive_samples.hpp"
#include "file_formats/alembic/excerpt.hpp"
#include "file_formats/checks.hpp"
#include "scene/world.hpp"

namespace dynmesh {
namespace alembic {
namespace {

class ArchiveSource final : public FrameSource {
 public:
  ArchiveSource(File file, const ReadOptions& options)
      : name_(file.name()),
        reader_(std::move(file), {DecodeSettings().memory}),
        archive_(read_tree(reader_)) {
    if (!options.keep_normals || options.positions_only) drop_normals(archive_);
    binding_ = bind_scene(archive_, reader_);
    for (ShapeSource& shape : binding_.shapes) shape.gives_normals = options.own_normals;
    const scene::Scene& scene = binding_.scene;
    SequenceInfo range;
    const auto count =
        static_cast<std::uint32_t>(frame_times(scene.samplings, scene.timings, reader_.memory()).size());
    select_frames(range, options.frames, count, "it", [&](const std::string& text) {
      if (options.warn) options.warn(name_ + ": " + text);
    });
    next_ = range.first_frame;
    end_ = next_ + range.frame_count.value_or(0);
    DecodeSettings settings;
    settings.frames = {next_, end_};
    settings.changing_faces = options.changing_faces;
    settings.objects = options.objects;
    samples_ = std::make_unique<ArchiveSamples>(binding_, reader_);
    world_ = std::make_unique<scene::World>(scene, *samples_, settings);
  }

  const SequenceInfo& info() const override { return world_->info(); }

  bool read(Frame& frame) override {
    if (next_ == end_) return false;
    naming(name_, [&] { world_->read(next_++, frame); });
    return true;
  }

 private:
  std::string name_;
  ArchiveReader reader_;
  Archive archive_;
  Binding binding_;
  std::unique_ptr<ArchiveSamples> samples_;
  std::unique_ptr<scene::World> world_;
  std::uint32_t next_ = 0;
  std::uint32_t end_ = 0;
};

}  // namespace

void warn_of_unused(const ReadOptions& options, const std::string& name) {
  if (!options.warn) return;
  if (options.mesh) options.warn("--mesh has no effect, as " + name + " has its own faces");
  if (options.fps_given) options.warn("--fps has no effect, as " + name + " has its own times");
  if (options.clip) options.warn("--clip has no effect, as only a glTF file has clips");
}

}  // namespace alembic

std::unique_ptr<FrameSource> open_alembic(const std::filesystem::path& path, const ReadOptions& options) {
  File file = File::open_for_reading(path);
  alembic::warn_of_unused(options, path.string());
  return alembic::naming(path.string(),
                         [&] { return std::make_unique<alembic::ArchiveSource>(std::move(file), options); });
}

}  // namespace dynmesh
