#include "encode/segmentation.hpp"

#include <algorithm>
#include <cmath>

#include "dynmesh/limits.hpp"
#include "encode/partition.hpp"
#include "models/fit/fitters.hpp"

namespace dynmesh {
namespace {

constexpr std::uint32_t default_block = 32;
constexpr std::uint32_t default_key_interval = 16;

/// The encoder's peak, in bytes, where every component is coded.
double working_memory(const Mesh& mesh, const EncodeSettings& settings, double frames) {
  constexpr double fixed = 48 << 20;       // The program, and the readers' look-ahead.
  constexpr double per_vertex = 1500;      // Graphs, hierarchies and tiles of decoded frames.
  constexpr double per_corner = 60;        // Copies of the mesh.
  constexpr double per_coordinate = 52;    // Frames and trajectories in double; a trial's matrices in float.
  constexpr double per_matrix_entry = 40;  // The autocorrelation and its factors.
  double channel_values = 0;
  for (const Channel& channel : mesh.channels) channel_values += static_cast<double>(channel.values.size());
  const double vertices = mesh.vertex_count;
  const double rows = 3 * frames;
  double patches = works_in_blocks(settings.method) ? 1 : likely_patches(vertices, frames);
  if (settings.clusters) patches = *settings.clusters;
  if (fitter_for(settings.method).most_frame_clusters != nullptr) patches = 1;
  return fixed + per_vertex * vertices + per_corner * static_cast<double>(mesh.corners.size()) +
         per_coordinate * vertices * rows + 2 * sizeof(double) * channel_values * frames +
         per_matrix_entry * rows * rows * patches;
}

}  // namespace

Segmentation::Segmentation(const SequenceInfo& info, const EncodeSettings& settings)
    : total_(info.frame_count), method_(settings.method) {
  if (settings.bpfv) bytes_per_frame_ = *settings.bpfv * info.mesh.vertex_count / 8;
  if (works_in_blocks(method_)) key_interval_ = settings.key_interval.value_or(default_key_interval);
  const auto needed = [&](std::uint32_t frames) {
    return working_memory(info.mesh, settings, std::min(frames, total_.value_or(frames)));
  };
  longest_ = works_in_blocks(method_) ? settings.block.value_or(default_block) : limits::segment_frames;
  while (!settings.block && longest_ > 1 && needed(longest_) > static_cast<double>(settings.memory))
    --longest_;
  if (needed(longest_) > static_cast<double>(settings.memory)) {
    throw Error("coding " +
                (longest_ == 1 ? "one frame" : "blocks of " + std::to_string(longest_) + " frames") + " of " +
                std::to_string(info.mesh.vertex_count) + " vertices needs --memory " +
                std::to_string(std::llround(needed(longest_) / (1 << 20)) + 1) + "M or more");
  }
}

std::uint32_t Segmentation::length() const {
  const std::uint32_t longest =
      std::min(longest_ + (key() ? fitter_for(method_).anchor_frames : 0), limits::segment_frames);
  if (!total_ || *total_ <= done_) return longest;
  const std::uint32_t left = *total_ - done_;
  if (works_in_blocks(method_)) return std::min(longest, left);
  const std::uint32_t segments =
      (left + longest - 1) / longest;  // Equal ones, so that none is short and dear.
  return (left + segments - 1) / segments;
}

double Segmentation::allowance(std::uint32_t frames) const {
  return std::floor(bytes_per_frame_.value_or(HUGE_VAL) * frames);
}

std::optional<double> Segmentation::bytes(std::uint32_t frames, std::uint64_t spent) const {
  if (!bytes_per_frame_) return std::nullopt;
  const std::uint32_t end = std::max(total_.value_or(0), done_ + frames);
  const double left = allowance(end) - static_cast<double>(spent);
  // A live stream repays the mesh's cost out of its later blocks, and saves a little for a short last one.
  constexpr double saved_share = 0.01;
  if (!total_ && frames < length()) return std::max(left, 1.0);
  if (!total_)
    return std::max(left - std::min(saved_share * allowance(end), allowance(frames)), allowance(frames) / 2);
  // A segment's fixed costs count as some frames more, and a key block has to learn the shape again.
  const double later = end - done_ - frames;
  const double later_blocks = std::ceil(later / longest_);
  const double key_extra = works_in_blocks(method_) ? longest_ : 0;
  const double later_keys = std::floor((index_ % key_interval_ + later_blocks) / key_interval_);
  const double own = frames + longest_ / 4.0 + (key() ? key_extra : 0);
  return std::max(
      1.0, std::floor(left * own / (own + later + later_blocks * longest_ / 4.0 + later_keys * key_extra)));
}

}  // namespace dynmesh
