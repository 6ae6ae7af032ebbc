#include "encode/memory_plan.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "dynmesh/limits.hpp"
#include "exact/values.hpp"

namespace dynmesh {
namespace {

// These were measured as peak resident sizes, with a margin for the allocator.
constexpr double program_bytes = 32 << 20;  // Includes the readers' look-ahead.
constexpr double bytes_per_vertex = 200;    // Graphs, per-point facts, and a few whole frames.
constexpr double sted_bytes_per_vertex = 900;
constexpr double bytes_per_corner = 16;  // The caller's mesh and ours.
constexpr double least_shared_per_vertex = 200;
constexpr double least_shared = 4 << 20;

// Shares of what the mesh leaves. Once the frames are in the spool, theirs goes to the work.
constexpr double frame_share = 0.2;
constexpr double record_share = 0.1;
constexpr double feature_share = 0.35;
constexpr double work_share = 0.35;

constexpr double bytes_per_coordinate = sizeof(double);
constexpr double bytes_per_feature = 36;       // Its projection, and a trial's several copies as floats.
constexpr double bytes_per_matrix_entry = 10;  // Of the autocorrelation.
constexpr double bytes_per_basis_entry = 80;   // Coding a basis takes about ten copies of it.

/// Above this many coordinates the search runs on a sample of the patches even where all would fit, since
/// that takes a fraction of the time for about the same size.
constexpr double most_open_coordinates = 24e6;

}  // namespace

MemoryPlan::MemoryPlan(const Mesh& mesh, const EncodeSettings& settings)
    : vertices_(mesh.vertex_count), threads_(thread_count(settings.threads)) {
  double fixed = overhead(mesh, settings) + bytes_per_vertex * vertices_ +
                 bytes_per_corner * static_cast<double>(mesh.corners.size());
  for (const Channel& channel : mesh.channels)
    fixed += 3.0 * sizeof(double) * static_cast<double>(channel.values.size());
  for (const Channel& channel : mesh.element_channels)
    fixed += 3.0 * sizeof(double) * static_cast<double>(channel.values.size());
  shared_ = static_cast<double>(settings.memory) - fixed;
  const double least = least_shared + least_shared_per_vertex * vertices_;
  if (shared_ >= least) return;
  throw Error(ErrorCode::limit, "coding " + std::to_string(mesh.vertex_count) + " vertices needs --memory " +
                                    std::to_string(std::llround((fixed + least) / (1 << 20)) + 1) +
                                    "M or more");
}

double MemoryPlan::overhead(const Mesh& mesh, const EncodeSettings& settings) {
  return program_bytes + (settings.sted ? sted_bytes_per_vertex * mesh.vertex_count : 0);
}

double MemoryPlan::held_frames() const { return frame_share * shared_; }
double MemoryPlan::records() const { return record_share * shared_; }
double MemoryPlan::features() const { return feature_share * shared_; }
double MemoryPlan::work(bool spooled) const { return (work_share + (spooled ? frame_share : 0)) * shared_; }

std::uint32_t MemoryPlan::lossy_frames() const {
  // An autocorrelation may take half of the work.
  const double frames = std::sqrt(work(true) / 2 / bytes_per_matrix_entry) / 3;
  return static_cast<std::uint32_t>(std::clamp<double>(frames, 1, limits::segment_frames));
}

std::uint32_t MemoryPlan::lossless_frames() const {
  // The frames are held as doubles. Their coded bytes may be nearly as large, and the coder needs room too.
  constexpr double copies = 2;
  const auto needed = [&](std::uint32_t frames) {
    const auto rows = static_cast<std::uint64_t>(vertices_);
    return copies * 3 * sizeof(double) * vertices_ * frames +
           static_cast<double>(value_coder_bytes(rows, 3, frames, ValueEffort::thorough, 2));
  };
  std::uint32_t frames = limits::segment_frames;
  while (frames > 1 && needed(frames) > shared_) frames -= frames / 16 + 1;
  return frames;
}

bool MemoryPlan::holds_references() const {
  constexpr double reference_bytes =
      4 * 48 * sizeof(float);  // The old, the new, the known and as many coded.
  return reference_bytes * vertices_ <= features();
}

unsigned MemoryPlan::frame_threads(bool spooled) const {
  constexpr double bytes_per_thread_and_vertex = 120;
  // Half of the work is still held by the search, and the first thread's frames are in the fixed part.
  const double fit = 1 + work(spooled) / 2 / (bytes_per_thread_and_vertex * vertices_);
  return static_cast<unsigned>(std::min<double>(threads_, fit));
}

double MemoryPlan::patch_bytes(double points, double rows, double rank) {
  return points * (bytes_per_coordinate * rows + bytes_per_feature * rank) +
         rows * (bytes_per_matrix_entry * rows + bytes_per_basis_entry * rank);
}

double MemoryPlan::likely_rank(double rows) { return std::min(rows, 5 * std::sqrt(rows / 3)); }

std::size_t MemoryPlan::most_patch_points(std::size_t rows, bool spooled) const {
  constexpr double patches_at_once = 2;  // One that the search holds, and one that is being coded.
  const auto length = static_cast<double>(rows);
  const double per_point = length * bytes_per_coordinate + likely_rank(length) * bytes_per_feature;
  // Larger patches save a few percent more, and leave threads idle and the search on too large a sample.
  constexpr double most_useful_points = 32768;
  return static_cast<std::size_t>(
      std::clamp(work(spooled) / patches_at_once / per_point, 1.0, most_useful_points));
}

bool MemoryPlan::holds_all(std::size_t points, std::size_t patches, std::size_t rows, bool spooled) const {
  constexpr double high_rank_share = 0.25;
  const auto count = static_cast<double>(patches);
  const auto length = static_cast<double>(rows);
  const double each = static_cast<double>(points) / count;
  return length * static_cast<double>(points) <= most_open_coordinates &&
         count * patch_bytes(each, length, std::min(each, high_rank_share * length)) <= work(spooled);
}

}  // namespace dynmesh
