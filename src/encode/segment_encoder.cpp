#include "encode/segment_encoder.hpp"

#include <bit>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "encode/balanced_patches.hpp"
#include "encode/edge_precision.hpp"
#include "encode/model_choice.hpp"
#include "encode/segment_plan.hpp"
#include "exact/frame_records.hpp"
#include "exact/values.hpp"
#include "mesh/coincidence.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

constexpr double default_kg = 0.05;
constexpr double default_edge_share = 0.02;
/// Covers the order of summation in whatever measures the result.
constexpr double target_margin = 1 - 1e-5;
/// STED's windows reach across segment boundaries, where a segment cannot measure them.
constexpr double segmented_sted_margin = 0.995;
/// From this many bits per vertex and frame on, exact coding may be the smaller.
constexpr double lossless_rival_bpfv = 6;

/// A block may land this far below its error target if the next one can use the rest, which spares
/// most blocks a second trial. The whole sequence stays within `whole_leeway` of its target.
constexpr double most_leeway = 0.06;
constexpr double whole_leeway = 0.01;

/// Sets the source's radius and largest coordinate.
void survey(Source& source, std::span<const Frame> frames) {
  std::vector<std::pair<double, double>> results(frames.size());
  parallel_for(frames.size(), source.threads, [&](std::size_t index) {
    // Sums from the first vertex stay accurate far from the origin.
    const std::vector<double>& positions = frames[index].positions;
    std::array<double, 3> sums{};
    std::array<double, 3> squares{};
    std::array<double, 3> largest{};
    for (std::size_t i = 0; i < positions.size(); i += 3) {
      for (std::size_t axis = 0; axis < 3; ++axis) {
        const double offset = positions[i + axis] - positions[axis];
        sums[axis] += offset;
        squares[axis] += offset * offset;
        largest[axis] = std::max(largest[axis], std::abs(positions[i + axis]));
      }
    }
    for (std::size_t axis = 0; axis < 3; ++axis) {
      results[index].first +=
          std::max(0.0, squares[axis] - 3 * sums[axis] * sums[axis] / static_cast<double>(positions.size()));
      results[index].second = std::max(results[index].second, largest[axis]);
    }
  });
  for (const auto& [squared_radius, largest] : results) {
    source.squared_radius += squared_radius;
    source.largest_coordinate = std::max(source.largest_coordinate, largest);
  }
}

Goal goal_for(const Source& source, const EncodeSettings& settings, const SegmentRequest& request) {
  Goal goal{std::nullopt, std::nullopt, settings.max_error, request.bytes};
  const auto at_kg = [&](double kg) { return std::pow(kg / 100 * target_margin, 2) * source.squared_radius; };
  if (settings.kg) goal.squared_error = at_kg(*settings.kg);
  if (settings.sted)
    goal.sted = *settings.sted * (request.company == Company::none ? target_margin : segmented_sted_margin);
  if (settings.kg || settings.sted || settings.max_error || settings.bpfv || settings.lossless) return goal;
  goal.squared_error = at_kg(default_kg);
  const double by_edges =
      std::pow(default_edge_share * target_margin * median_edge_length(source.layout, request.frames), 2) *
      source.samples();
  if (by_edges > 0) goal.squared_error = std::min(*goal.squared_error, by_edges);
  return goal;
}

}  // namespace

SegmentEncoder::SegmentEncoder(const Mesh& mesh, NumberType position_type, const EncodeSettings& settings)
    : mesh_(mesh), to_float_(position_type == NumberType::float32), settings_(settings) {}

void SegmentEncoder::start_key(std::span<const Frame> frames) {
  std::vector<std::uint32_t> representatives(mesh_.vertex_count);
  std::iota(representatives.begin(), representatives.end(), 0);
  const std::vector<std::uint32_t> coincident =
      settings_.lossless ? representatives : coincident_vertices(frames);
  if (!layout_ || layout_->representatives != coincident) {
    layout_.emplace(mesh_, coincident == representatives ? Bytes() : encode_weld(mesh_, coincident));
  }
  chain_.pins = {};
}

Bytes SegmentEncoder::coded_clusters(std::uint32_t count) const {
  // The traversal's order, so that keeping the input's changes nothing but the mesh's bytes.
  std::vector<std::uint32_t> order = layout_->point_of;
  if (!settings_.reorder) {
    order = reorder_mesh(mesh_).vertex_map;
    for (std::uint32_t& vertex : order) vertex = layout_->point_of[vertex];
  }
  return encode_labels(layout_->graph, spatial_clusters(layout_->graph, order, count));
}

void SegmentEncoder::split(std::uint32_t clusters, Source& source) {
  if (source.key) {
    if (layout_->patches.empty() || clusters != clusters_) {
      layout_->split(mesh_, clusters == 1 ? Bytes() : coded_clusters(clusters),
                     settings_.predictor == Predictor::parallelogram);
    }
    clusters_ = clusters;
    chain_.memories.assign(layout_->patches.size(), {});
    subspaces_.assign(layout_->patches.size(), {});
  }
  if (settings_.sted) source.precisions = edge_precisions(*layout_, source.frames);
}

std::vector<std::uint32_t> SegmentEncoder::cluster_counts(const Source& source) const {
  if (settings_.method == Method::poses) return {1};
  if (settings_.clusters || is_chained(settings_.method)) return {settings_.clusters.value_or(1)};
  if (source.frames.size() == 1 || is_point_cloud(layout_->graph)) return {1};
  // What suits the first segment with motion suits the rest.
  if (chosen_clusters_) return {*chosen_clusters_};
  const auto likely = std::bit_floor(static_cast<std::uint32_t>(
      likely_clusters(layout_->graph.vertex_count(), static_cast<double>(source.frames.size()))));
  const Rivals rivals = search_for(settings_).rivals;
  if (likely == 1 || rivals == Rivals::none) return {likely};
  if (likely == 2 || rivals == Rivals::likely) return {1, likely};
  return {1, likely / 2, likely};
}

std::vector<std::uint8_t> SegmentEncoder::static_points(const SegmentRequest& request) {
  if (request.first_frame == 0) {
    first_positions_ = request.frames[0].positions;
    static_vertices_.resize(mesh_.vertex_count);
    std::iota(static_vertices_.begin(), static_vertices_.end(), 0);
  }
  for (const Frame& frame : request.frames) {
    std::erase_if(static_vertices_, [&](std::size_t vertex) {
      return !std::equal(&frame.positions[3 * vertex], &frame.positions[3 * vertex] + 3,
                         &first_positions_[3 * vertex]);
    });
  }
  // A sequence with no motion at all is coded as one frame, which cannot jitter.
  if (static_vertices_.empty() ||
      (request.company == Company::none && static_vertices_.size() == mesh_.vertex_count))
    return {};
  std::vector<std::uint8_t> pinned(layout_->vertex_of.size());
  for (const std::uint32_t vertex : static_vertices_) pinned[layout_->point_of[vertex]] = 1;
  return pinned;
}

Source SegmentEncoder::prepare(const SegmentRequest& request, bool key) {
  const std::span<const Frame> frames = request.frames;
  const bool still = std::all_of(frames.begin(), frames.end(),
                                 [&](const Frame& frame) { return frame.positions == frames[0].positions; });
  Source source{*layout_, chain_};
  source.frames = still ? frames.first(1) : frames;
  source.first_frame = request.first_frame;
  source.length = static_cast<std::uint32_t>(frames.size());
  source.key = key;
  source.to_float = to_float_;
  source.threads = settings_.threads;
  source.records = encode_records(mesh_, frames, settings_.threads);
  source.pinned = static_points(request);
  source.company = request.company;
  survey(source, frames);
  source.goal = goal_for(source, settings_, request);
  if (settings_.sted) source.sted.emplace(mesh_graph(mesh_), first_positions_, settings_.threads);
  return source;
}

Outcome SegmentEncoder::encode_lossless(const Source& source, std::span<const Frame> frames) const {
  SegmentBody body;
  body.lossless = true;
  body.records = source.records;
  std::vector<std::span<const double>> positions;
  for (const Frame& frame : frames)
    body.checksum = checksum_of(positions.emplace_back(frame.positions), body.checksum);
  const Bytes values = encode_values(mesh_graph(mesh_), 3, positions, settings_.threads);
  body.values = values;
  Outcome outcome;
  outcome.head = describe(source, Method::lossless, {});
  outcome.body = to_bytes(body);
  outcome.chain = chain_;
  return outcome;
}

void SegmentEncoder::add_unused_error(Goal& goal, const SegmentRequest& request) {
  const double own = *goal.squared_error;
  allowed_ += own;
  *goal.squared_error += std::min(unused_, 2 * most_leeway * own);
  goal.leeway = request.followed ? most_leeway : std::min(most_leeway, whole_leeway * allowed_ / own);
}

void SegmentEncoder::warn_of_lossless(std::uint32_t first_frame) {
  if (!settings_.warn || std::exchange(warned_of_lossless_, true)) return;
  settings_.warn("the method and predictor asked for cannot meet the error target at frame " +
                 std::to_string(first_frame) + ", so such segments are lossless");
}

void SegmentEncoder::hand_on(Outcome& outcome) {
  chain_ = std::move(outcome.chain);
  chained_ = is_chained(settings_.method) && outcome.head.method == settings_.method;
  for (std::size_t index = 0; chained_ && index < outcome.patches.size(); ++index) {
    outcome.patches[index].remember(settings_.method, outcome.step, chain_.memories[index]);
  }
  if (chained_ && settings_.rank && outcome.head.components > *settings_.rank && !warned_of_rank_ &&
      settings_.warn) {
    settings_.warn("rank " + std::to_string(*settings_.rank) + " cannot meet the error target from frame " +
                   std::to_string(outcome.head.first_frame) + " on, so such blocks have more components");
    warned_of_rank_ = true;
  }
}

EncodedSegment SegmentEncoder::encode(const SegmentRequest& request) {
  const bool key = request.key || !chained_ || !weld_holds(request.frames, layout_->representatives);
  if (key) start_key(request.frames);
  Source source = prepare(request, key);
  Goal& goal = source.goal;
  const bool shares_error =
      is_chained(settings_.method) && goal.squared_error > 0.0 && (settings_.kg || !settings_.rank);
  if (shares_error) add_unused_error(goal, request);

  std::optional<Outcome> outcome;
  if (!settings_.lossless && goal.squared_error != 0.0) {
    outcome = encode_lossy(source, settings_, subspaces_, cluster_counts(source),
                           [&](std::uint32_t clusters) { split(clusters, source); });
    if (source.frames.size() > 1) chosen_clusters_ = clusters_;
  }
  // Whoever names a method or a predictor gets it wherever it can meet the goal.
  const bool free_choice = settings_.method == Method::automatic && !settings_.predictor;
  if (!outcome || (free_choice && 8 * outcome->bytes() > lossless_rival_bpfv * source.samples())) {
    Outcome exact = encode_lossless(source, request.frames);
    if (!outcome && !free_choice && !settings_.lossless && source.squared_radius > 0)
      warn_of_lossless(request.first_frame);
    if (!outcome || exact.bytes() <= std::max(outcome->bytes(), goal.bytes.value_or(0)))
      outcome = std::move(exact);
  }
  if (shares_error) unused_ = *goal.squared_error - outcome->errors.binding_squared;
  hand_on(*outcome);
  return {outcome->head, std::move(outcome->body)};
}

}  // namespace dynmesh
