#include <cmath>

#include "dynmesh/alembic.hpp"
#include "encode/scene/scene_encoder.hpp"
#include "file_formats/alembic/alembic.hpp"
#include "file_formats/alembic/archive_samples.hpp"
#include "file_formats/alembic/carried/attribute_rules.hpp"
#include "file_formats/alembic/carried/pages.hpp"
#include "file_formats/alembic/carried/plan.hpp"
#include "file_formats/alembic/excerpt.hpp"

namespace dynmesh {

class AlembicEncoder::State {
 public:
  State(File file, ReadOptions options, EncodeSettings settings)
      : name(file.name()),
        options_(std::move(options)),
        settings_(std::move(settings)),
        reader_(std::move(file), {settings_.memory}),
        archive_(read_tree(reader_)) {
    keep_frames(archive_, reader_, options_.frames,
                [this](const std::string& text) { warn(name + ": " + text); });
    keep_objects(archive_, reader_, options_.objects);
    if (!options_.keep_normals) drop_normals(archive_);
    apply_attribute_settings(archive_, settings_);
    binding = bind_scene(archive_, reader_);
    frames = static_cast<std::uint32_t>(
        frame_times(binding.scene.samplings, binding.scene.timings, reader_.memory()).size());
    if (settings_.reorder)
      warn("--reorder has no effect, as an archive's other properties rely on the order of its vertices");
  }

  ArchiveInfo encode(std::ostream& output) {
    std::vector<alembic::Leaf> leaves = plan_leaves(archive_, binding, reader_, options_, settings_);
    scene::Pieces pages(settings_.temp);
    pages.add(0, HUGE_VAL, write_tree_page(archive_, leaves));
    write_sample_pages(leaves, reader_, pages);
    alembic::ArchiveSamples samples(binding, reader_);
    return encode_scene(binding.scene, samples, pages, settings_, output);
  }

  std::string name;
  alembic::Binding binding;
  std::uint32_t frames = 0;

 private:
  void warn(const std::string& text) const {
    if (options_.warn) options_.warn(text);
  }

  ReadOptions options_;
  EncodeSettings settings_;
  alembic::ArchiveReader reader_;
  alembic::Archive archive_;
};

AlembicEncoder::AlembicEncoder(const std::filesystem::path& path, const ReadOptions& options,
                               const EncodeSettings& settings) {
  validate(settings);
  if (options.frames.end && *options.frames.end <= options.frames.begin)
    throw UsageError("the frame range is empty: it must end after it begins");
  File file = File::open_for_reading(path);
  alembic::warn_of_unused(options, path.string());
  state_ = alembic::naming(path.string(),
                           [&] { return std::make_unique<State>(std::move(file), options, settings); });
}

AlembicEncoder::~AlembicEncoder() = default;
std::uint32_t AlembicEncoder::frame_count() const { return state_->frames; }
std::uint32_t AlembicEncoder::object_count() const {
  return static_cast<std::uint32_t>(state_->binding.objects.size() - 1);
}

ArchiveInfo AlembicEncoder::encode(std::ostream& output) {
  return alembic::naming(state_->name, [&] { return state_->encode(output); });
}

}  // namespace dynmesh
