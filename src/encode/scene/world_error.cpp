#include "encode/scene/world_error.hpp"

#include <cmath>
#include <set>

#include "base/invariant.hpp"
#include "dynmesh/metrics.hpp"
#include "metrics/points.hpp"
#include "scene/stored/stored_samples.hpp"
#include "scene/world.hpp"

namespace dynmesh::scene {
namespace {

DecodeSettings unlimited_decoding(unsigned threads) {
  DecodeSettings settings;
  settings.memory = ~std::uint64_t{0};
  settings.threads = threads;
  settings.changing_faces = true;
  return settings;
}

/// A placement of a shape, and its error in the last frame, which holds for as long as nothing moves.
struct Shown {
  std::uint32_t placement = 0;
  std::uint32_t sample = no_index;
  Affine given_map = {};
  Affine decoded_map = {};
  WorldError error = {};
};

WorldError compare(const Shown& shown, std::span<const double> given, std::span<const double> decoded) {
  DYNMESH_ASSERT(given.size() == decoded.size());
  WorldError error;
  const auto add = [](Distance& distance, const Vector& a, const Vector& b) {
    const Vector apart{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
    distance.add({dot(apart, apart), dot(apart, apart)});
  };
  for (std::size_t at = 0; at < given.size(); at += 3) {
    const Vector own{decoded[at], decoded[at + 1], decoded[at + 2]};
    const Vector wanted = shown.given_map.point({given[at], given[at + 1], given[at + 2]});
    const Vector halfway = shown.given_map.point(own);
    const Vector got = shown.decoded_map.point(own);
    add(error.total, wanted, got);
    add(error.of_shapes, wanted, halfway);
    add(error.of_transforms, halfway, got);
  }
  for (Distance* distance : {&error.total, &error.of_shapes, &error.of_transforms})
    distance->largest = std::sqrt(distance->largest);
  return error;
}

class WorldSource final : public FrameSource {
 public:
  WorldSource(const Scene& scene, Samples& samples) : world_(scene, samples, unlimited_decoding(1)) {}

  const SequenceInfo& info() const override { return world_.info(); }
  bool read(Frame& frame) override {
    if (next_ == world_.times().size()) return false;
    world_.read(next_++, frame);
    return true;
  }

 private:
  World world_;
  std::uint32_t next_ = 0;
};

}  // namespace

WorldError measure_world(const Scene& scene, Samples& samples, const SceneSurvey& survey, std::istream& coded,
                         unsigned threads) {
  SceneFile file(coded, {}, false);
  StoredSamples decoded(file, unlimited_decoding(threads), Reading::track_by_track);
  Poser given_poser(scene, samples, {});
  Poser decoded_poser(file.stored().scene, decoded, {});
  std::vector<std::vector<Shown>> shown(scene.shapes.size());
  for (std::uint32_t placement = 1; placement < survey.placements.size(); ++placement) {
    const Node& node = scene.nodes[survey.placements[placement].node];
    if (node.has_shape()) shown[node.target].push_back({placement});
  }
  WorldError sum;
  for (std::uint32_t track = 0; track < file.stored().tracks; ++track) {
    std::set<std::uint32_t> ancestors;
    for (const std::uint32_t shape : decoded.shapes_in(track)) {
      for (const Shown& one : shown[shape]) {
        for (std::uint32_t at = one.placement; at != 0 && ancestors.insert(at).second;)
          at = survey.placements[at].parent;
      }
    }
    const std::vector<std::uint32_t> branch(ancestors.begin(), ancestors.end());
    for (const double time : survey.times) {
      given_poser.pose(time, branch);
      decoded_poser.pose(time, branch);
      for (const std::uint32_t shape : decoded.shapes_in(track)) {
        const std::uint32_t sample = scene.sample_at(scene.shapes[shape].timing, time);
        std::vector<double> given;
        for (Shown& one : shown[shape]) {
          const Affine& given_map = given_poser.world(one.placement);
          const Affine& decoded_map = decoded_poser.world(one.placement);
          if (one.sample != sample || one.given_map != given_map || one.decoded_map != decoded_map) {
            if (given.empty()) given = samples.positions(shape, sample);
            one = {one.placement, sample, given_map, decoded_map};
            one.error = compare(one, given, decoded.shape(shape, sample).positions);
          }
          sum.total.add(one.error.total);
          sum.of_shapes.add(one.error.of_shapes);
          sum.of_transforms.add(one.error.of_transforms);
        }
      }
    }
    decoded.close(track);
  }
  return sum;
}

double measure_sted(const Scene& scene, Samples& samples, std::istream& coded, unsigned threads) {
  WorldSource given(scene, samples);
  Decoder decoded(coded, unlimited_decoding(threads));
  EvaluateOptions options;
  options.threads = threads;
  const Evaluation evaluation = evaluate(given, decoded, options);
  for (std::uint32_t shape = 0; shape < scene.shapes.size(); ++shape) samples.release(shape);
  return evaluation.sted.value_or(Sted{}).total;
}

}  // namespace dynmesh::scene
