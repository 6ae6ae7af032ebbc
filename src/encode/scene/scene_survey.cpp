#include "encode/scene/scene_survey.hpp"

#include <cmath>
#include <map>

#include "encode/prepare/tolerances.hpp"
#include "mesh/graph.hpp"
#include "metrics/points.hpp"

namespace dynmesh::scene {
namespace {

/// A bound on how much `map` lengthens any vector, by Gershgorin's circles. It is exact without shear.
double largest_stretch(const Affine& map) {
  double largest = 0;
  for (int i = 0; i < 3; ++i) {
    double sum = 0;
    for (int j = 0; j < 3; ++j) sum += std::abs(dot(map.rows[i], map.rows[j]));
    largest = std::max(largest, sum);
  }
  return std::sqrt(largest);
}

double mean_squared_stretch(const Affine& map) {
  return (dot(map.rows[0], map.rows[0]) + dot(map.rows[1], map.rows[1]) + dot(map.rows[2], map.rows[2])) / 3;
}

/// 0 if there are no edges.
double mean_edge_length(const Frame& frame) {
  const std::vector<Edge> edges = mesh_edges(*frame.mesh);
  double sum = 0;
  for (const auto& [from, to] : edges)
    sum += std::sqrt(
        points::squared_distance(points::at(frame.positions, from), points::at(frame.positions, to)));
  return edges.empty() ? 0 : sum / static_cast<double>(edges.size());
}

class Surveyor {
 public:
  Surveyor(const Scene& scene, Samples& samples, MemoryLimit memory)
      : scene_(scene),
        samples_(samples),
        poser_(scene, samples, memory),
        held_(scene.shapes.size(), no_index),
        moments_(held_.size()),
        boxes_(held_.size()) {
    survey_.placements = poser_.placements();
    survey_.times = frame_times(scene.samplings, scene.timings, memory);
    survey_.shapes.resize(held_.size());
    survey_.transforms.resize(scene.transforms.size());
  }

  SceneSurvey run() && {
    for (const double time : survey_.times) {
      poser_.pose(time);
      for (std::uint32_t shape = 0; shape < held_.size(); ++shape) read_shape(shape, time);
      add_frame();
    }
    find_lossy_transforms();
    find_usual_errors();
    return std::move(survey_);
  }

 private:
  const Node& node_at(std::uint32_t placement) const {
    return scene_.nodes[survey_.placements[placement].node];
  }

  /// Samples that are too close in time to be frames of their own are read too.
  void read_shape(std::uint32_t shape, double time) {
    const std::uint32_t wanted = scene_.sample_at(scene_.shapes[shape].timing, time);
    ShapeFacts& facts = survey_.shapes[shape];
    while (held_[shape] != wanted) {
      const std::vector<double> positions = samples_.positions(shape, ++held_[shape]);
      moments_[shape] = Moments::of(positions);
      boxes_[shape] = box_of(positions);
      if (facts.coded == 0) facts.first_filled = held_[shape];
      facts.most_vertices = std::max(facts.most_vertices, static_cast<std::uint32_t>(positions.size() / 3));
      facts.coded += moments_[shape].count;
      facts.squared_radius += moments_[shape].squared_radius();
    }
  }

  void add_frame() {
    const std::vector<Box> below = poser_.boxes_below(boxes_);
    Moments world;
    for (std::uint32_t placement = 1; placement < below.size(); ++placement) {
      const Node& node = node_at(placement);
      if (node.has_transform()) {
        TransformFacts& facts = survey_.transforms[node.target];
        facts.reach.add(below[placement]);
        const Affine& above =
            poser_.world(poser_.inherits(placement) ? survey_.placements[placement].parent : 0);
        facts.stretch = std::max(facts.stretch, largest_stretch(above));
      } else if (node.has_shape()) {
        ShapeFacts& facts = survey_.shapes[node.target];
        const Moments& own = moments_[node.target];
        const Affine& map = poser_.world(placement);
        facts.stretch = std::max(facts.stretch, largest_stretch(map));
        facts.shown += own.count;
        facts.error_weight += own.count * mean_squared_stretch(map);
        world.add(own.moved(map));
      }
    }
    survey_.vertex_frames += world.count;
    survey_.squared_radius += world.squared_radius();
    if (!std::isfinite(survey_.squared_radius))
      throw Error(ErrorCode::limit, "its transforms take a position beyond the limit of 1e30");
  }

  /// No measure tells how far a camera or a light may move, so whatever moves one stays exact.
  void find_lossy_transforms() {
    const std::vector<Placement>& placements = survey_.placements;
    for (std::size_t index = 0; index < scene_.transforms.size(); ++index)
      survey_.transforms[index].lossy = scene_.count(scene_.transforms[index].timing) > 1;
    std::vector<bool> over_other(placements.size());
    for (auto placement = static_cast<std::uint32_t>(placements.size() - 1); placement > 0; --placement) {
      const Node& node = node_at(placement);
      const bool other =
          node.kind == ObjectKind::camera || node.kind == ObjectKind::light || node.kind == ObjectKind::other;
      if (!other && !over_other[placement]) continue;
      over_other[placements[placement].parent] = true;
      if (node.has_transform()) survey_.transforms[node.target].lossy = false;
    }
    survey_.lossy_depths.resize(placements.size());
    for (std::uint32_t placement = 1; placement < placements.size(); ++placement) {
      const Node& node = node_at(placement);
      survey_.lossy_depths[placement] = survey_.lossy_depths[placements[placement].parent] +
                                        (node.has_transform() && survey_.transforms[node.target].lossy);
    }
  }

  /// The default target's rule for the parts of a mesh, with each placement of a shape as one part.
  void find_usual_errors() {
    std::vector<double> radii;
    radii.reserve(survey_.shapes.size());
    for (const ShapeFacts& facts : survey_.shapes)
      radii.push_back(facts.coded > 0 ? std::sqrt(facts.squared_radius / facts.coded) : 0);
    Parts parts;
    std::vector<std::uint32_t> part_of(radii.size());
    for (std::uint32_t placement = 1; placement < survey_.placements.size(); ++placement) {
      const Node& node = node_at(placement);
      if (!node.has_shape()) continue;
      part_of[node.target] = static_cast<std::uint32_t>(parts.list.size());
      parts.list.emplace_back().radius = radii[node.target] * survey_.shapes[node.target].stretch;
    }
    for (std::uint32_t shape = 0; shape < radii.size(); ++shape) {
      const ShapeFacts& facts = survey_.shapes[shape];
      parts.list[part_of[shape]].spacing =
          facts.stretch * mean_edge_length(samples_.shape(shape, facts.first_filled));
      samples_.release(shape);
    }
    const double scene_radius = std::sqrt(survey_.squared_radius / std::max(survey_.vertex_frames, 1.0));
    const std::vector<double> errors = default_tolerances(parts, Points(Mesh(), {}), {}, scene_radius).parts;
    for (std::uint32_t shape = 0; shape < radii.size(); ++shape) {
      ShapeFacts& facts = survey_.shapes[shape];
      facts.usual_error =
          facts.stretch > 0 ? errors[part_of[shape]] / facts.stretch : default_kg / 100 * radii[shape];
    }
  }

  const Scene& scene_;
  Samples& samples_;
  Poser poser_;
  SceneSurvey survey_;
  std::vector<std::uint32_t> held_;  ///< For each shape, the sample that the next two describe.
  std::vector<Moments> moments_;
  std::vector<Box> boxes_;
};

}  // namespace

Moments Moments::of(std::span<const double> positions) {
  Moments moments{static_cast<double>(positions.size()) / 3};
  if (positions.empty()) return moments;
  for (std::size_t at = 0; at < positions.size(); at += 3) {
    for (int i = 0; i < 3; ++i) moments.mean[i] += positions[at + i];
  }
  for (double& sum : moments.mean) sum /= moments.count;
  for (std::size_t at = 0; at < positions.size(); at += 3) {
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j)
        moments.scatter[i][j] +=
            (positions[at + i] - moments.mean[i]) * (positions[at + j] - moments.mean[j]);
    }
  }
  return moments;
}

Moments Moments::moved(const Affine& map) const {
  Moments result{count, map.point(mean)};
  const std::array half{map.direction(scatter[0]), map.direction(scatter[1]), map.direction(scatter[2])};
  for (int i = 0; i < 3; ++i) result.scatter[i] = map.direction({half[0][i], half[1][i], half[2][i]});
  return result;
}

void Moments::add(const Moments& other) {
  if (other.count == 0) return;
  const double share = other.count / (count + other.count);
  const Vector apart{other.mean[0] - mean[0], other.mean[1] - mean[1], other.mean[2] - mean[2]};
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) scatter[i][j] += other.scatter[i][j] + count * share * apart[i] * apart[j];
    mean[i] += share * apart[i];
  }
  count += other.count;
}

SceneSurvey survey_scene(const Scene& scene, Samples& samples, MemoryLimit memory) {
  return Surveyor(scene, samples, memory).run();
}

}  // namespace dynmesh::scene
