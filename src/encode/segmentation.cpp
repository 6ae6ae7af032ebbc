#include "encode/segmentation.hpp"

#include <algorithm>
#include <cmath>

#include "dynmesh/limits.hpp"
#include "models/fit/fitters.hpp"
#include "models/models.hpp"

namespace dynmesh {
namespace {

constexpr std::uint32_t default_block = 32;
constexpr std::uint32_t default_key_interval = 16;
/// Under `auto`, keys are at most this many frames or segments apart. More saves bytes and slows a seek.
constexpr std::uint32_t most_key_frames = 4096;
/// Fitting takes time with the square of a segment's length. So a clip that needs several segments anyway
/// gets shorter ones if its mesh is large, and prediction makes up for that.
constexpr std::uint32_t large_mesh_vertices = 8192;
constexpr std::uint32_t large_mesh_frames = 512;

}  // namespace

Segmentation::Segmentation(std::uint32_t vertices, std::optional<std::uint32_t> total,
                           const EncodeSettings& settings, const MemoryPlan& memory)
    : total_(total), method_(settings.method) {
  if (settings.bpfv) bytes_per_frame_ = *settings.bpfv * vertices / 8;
  const bool in_blocks = works_in_blocks(method_);
  const bool is_long = total_.value_or(limits::frames) > limits::segment_frames;
  wanted_ = in_blocks                                   ? settings.block.value_or(default_block)
            : is_long && vertices > large_mesh_vertices ? large_mesh_frames
                                                        : limits::segment_frames;
  longest_ = settings.block
                 ? wanted_
                 : std::min(wanted_, settings.lossless ? memory.lossless_frames() : memory.lossy_frames());
  predicts_ = in_blocks || (method_ == Method::automatic && memory.holds_references());
  if (in_blocks) key_interval_ = settings.key_interval.value_or(default_key_interval);
  if (predicts_ && !in_blocks) key_interval_ = std::min(default_key_interval, most_key_frames / longest_);
}

std::uint32_t Segmentation::length() const {
  const std::uint32_t longest = std::min(longest_ + (key() ? fitter_for(method_).anchor_frames : 0), most_);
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

std::optional<double> Segmentation::bytes(std::uint32_t frames, double spent) const {
  if (!bytes_per_frame_) return std::nullopt;
  const std::uint32_t end = std::max(total_.value_or(0), done_ + frames);
  const double left = allowance(end) - spent;
  // A live stream repays the mesh's cost out of its later blocks, and saves a little for a short last one.
  constexpr double saved_share = 0.01;
  if (!total_ && frames < length()) return std::max(left, 1.0);
  if (!total_)
    return std::max(left - std::min(saved_share * allowance(end), allowance(frames)), allowance(frames) / 2);
  // A segment's fixed costs count as some frames more, and a key block has to learn the shape again.
  const double later = end - done_ - frames;
  const double later_blocks = std::ceil(later / longest_);
  const double key_extra = predicts_ ? longest_ / (works_in_blocks(method_) ? 1.0 : 4.0) : 0;
  const double later_keys = std::floor((index_ % key_interval_ + later_blocks) / key_interval_);
  const double own = frames + longest_ / 4.0 + (key() ? key_extra : 0);
  return std::max(
      1.0, std::floor(left * own / (own + later + later_blocks * longest_ / 4.0 + later_keys * key_extra)));
}

}  // namespace dynmesh
