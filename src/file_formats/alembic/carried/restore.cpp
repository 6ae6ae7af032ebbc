#include "file_formats/alembic/carried/restore.hpp"

#include "file_formats/alembic/carried/pages.hpp"
#include "file_formats/alembic/geometry.hpp"
#include "scene/poser.hpp"
#include "scene/stored/stored_samples.hpp"

namespace dynmesh::alembic {
namespace {

class Restorer {
 public:
  Restorer(scene::SceneFile& input, const DecodeSettings& settings, File& output)
      : input_(input),
        scene_(input.stored().scene),
        memory_{settings.memory},
        samples_(input, settings, scene::Reading::track_by_track),
        writer_(output),
        leaves_(read_tree_page(input.body(ChunkKind::carried, 0, 0), scene_, memory_, archive_)),
        shape_leaves_(scene_.shapes.size()),
        boxes_(scene_.shapes.size()) {}

  void run(const std::function<void(double)>& progress) {
    sort_leaves();
    read_sample_pages(leaves_, input_, memory_, writer_);
    for (std::uint32_t track = 0; track < input_.stored().tracks; ++track) {
      write_track(track, [&](double share) { progress((track + share) / input_.stored().tracks); });
      samples_.close(track);
    }
    write_transforms();
    for (const auto& [timing, leaves] : bounds_leaves_) write_child_bounds(timing, leaves);
    for (const Leaf& leaf : leaves_) {
      if (leaf.origin.source == Source::copy)
        leaf.property->place = leaves_[leaf.origin.argument].property->place;
      writer_.extend(*leaf.property, leaf.property->timing.count);
    }
    writer_.finish(archive_);
  }

 private:
  void sort_leaves() {
    const auto require = [](bool holds) {
      if (!holds) throw_damaged("a property comes from something that its object does not have");
    };
    for (const Leaf& leaf : leaves_) {
      const scene::Node& node = scene_.nodes[leaf.node];
      if (leaf.origin.is_from_shape()) {
        require(node.has_shape());
        shape_leaves_[node.target].push_back(&leaf);
      } else if (leaf.origin.source == Source::transform) {
        require(node.has_transform());
        transform_leaves_.push_back(&leaf);
      } else if (leaf.origin.source == Source::child_bounds) {
        bounds_leaves_[leaf.property->timing].push_back(&leaf);
      } else if (leaf.origin.source == Source::copy) {
        require(leaf.origin.argument < &leaf - leaves_.data());
        const Property& source = *leaves_[leaf.origin.argument].property;
        require(source.kind == leaf.property->kind && source.timing.count == leaf.property->timing.count);
      }
    }
  }

  void write_track(std::uint32_t track, const std::function<void(double)>& progress) {
    const std::span<const std::uint32_t> shapes = samples_.shapes_in(track);
    const std::uint32_t count = scene_.count(scene_.shapes[shapes[0]].timing);
    if (!bounds_leaves_.empty())
      memory_.check(held_ += sizeof(scene::Box) * count * shapes.size(), "recomputing bounds");
    std::vector<ShapeProperties> properties(shapes.size());
    std::vector<std::shared_ptr<const Mesh>> last_meshes(shapes.size());
    for (std::uint32_t sample = 0; sample < count; ++sample) {
      for (std::size_t index = 0; index < shapes.size(); ++index) {
        const Frame& frame = samples_.shape(shapes[index], sample);
        if (!bounds_leaves_.empty()) boxes_[shapes[index]].push_back(scene::box_of(frame.positions));
        for (const Leaf* leaf : shape_leaves_[shapes[index]]) {
          if (sample >= leaf->property->timing.count) continue;
          if (leaf->origin.is_from_mesh() && frame.mesh == last_meshes[index]) {
            writer_.extend(*leaf->property, sample + 1);
          } else {
            writer_.add(*leaf->property, properties[index].sample(leaf->origin, frame));
          }
        }
        last_meshes[index] = frame.mesh;
      }
      progress((sample + 1.0) / count);
    }
  }

  /// Block by block, so that each is decoded once.
  void write_transforms() {
    const std::uint32_t block = input_.stored().block_samples;
    std::vector<const Leaf*> open = transform_leaves_;
    for (std::uint32_t first = 0; !open.empty(); first += block) {
      std::erase_if(open, [&](const Leaf* leaf) {
        const std::uint32_t number = scene_.nodes[leaf->node].target;
        const scene::Transform& transform = scene_.transforms[number];
        const std::uint32_t count = std::min(scene_.count(transform.timing), leaf->property->timing.count);
        for (std::uint32_t sample = first; sample < std::min(first + block, count); ++sample)
          writer_.add(*leaf->property, transform_sample(transform, samples_.transform(number, sample)));
        return first + block >= count;
      });
    }
  }

  void write_child_bounds(const Timing& timing, std::span<const Leaf* const> leaves) {
    scene::Poser poser(scene_, samples_, memory_);
    std::vector<std::uint32_t> placement_of(scene_.nodes.size());
    for (std::uint32_t index = 0; index < poser.placements().size(); ++index)
      placement_of[poser.placements()[index].node] = index;
    std::vector<scene::Box> shapes(boxes_.size());
    for (std::uint32_t sample = 0; sample < timing.count; ++sample) {
      const double time = scene_.samplings[timing.sampling].time(sample);
      poser.pose(time);
      for (std::size_t shape = 0; shape < shapes.size(); ++shape)
        shapes[shape] = boxes_[shape][scene_.sample_at(scene_.shapes[shape].timing, time)];
      const std::vector<scene::Box> below = poser.boxes_below(shapes);
      for (const Leaf* leaf : leaves)
        writer_.add(*leaf->property, box_sample(below[placement_of[leaf->node]]));
    }
  }

  scene::SceneFile& input_;
  const scene::Scene& scene_;
  MemoryLimit memory_;
  scene::StoredSamples samples_;
  ArchiveWriter writer_;
  Archive archive_;
  std::vector<Leaf> leaves_;
  std::vector<std::vector<const Leaf*>> shape_leaves_;
  std::vector<const Leaf*> transform_leaves_;
  std::map<Timing, std::vector<const Leaf*>> bounds_leaves_;
  std::vector<std::vector<scene::Box>> boxes_;  ///< Of each sample of each shape, if any bounds need them.
  std::uint64_t held_ = 0;
};

}  // namespace

void restore_archive(scene::SceneFile& input, const DecodeSettings& settings,
                     const std::function<void(double)>& progress, File& output) {
  input.require_whole();
  Restorer(input, settings, output).run(progress);
}

}  // namespace dynmesh::alembic
