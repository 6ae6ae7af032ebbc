#include "encode/runs/framewise_batch.hpp"

#include "encode/runs/change_encoder.hpp"

namespace dynmesh::runs {
namespace {

// A seek decodes its chunk from the first frame, and that frame has nothing to be predicted from. So a chunk
// ends at so many frames, or at so many vertices once it has a few frames.
constexpr std::size_t usual_frames = 32;
constexpr std::uint64_t usual_vertices = 1 << 19;
constexpr std::size_t least_frames = 8;
/// A chunk's positions are planned in memory, with this much of the budget for each.
constexpr std::uint64_t budget_per_vertex = 256;

}  // namespace

bool FramewiseBatch::is_due(const HeldFrame& next) const {
  if (frames_.size() == limits::segment_frames) return true;
  // STED is measured over whole runs.
  if (next.link.choice.coding == FaceCoding::same && output_.settings.sted) return false;
  return frames_.size() >= usual_frames || (frames_.size() >= least_frames && vertices_ >= usual_vertices) ||
         (vertices_ + next.frame.mesh->vertex_count) * budget_per_vertex > output_.settings.memory;
}

void FramewiseBatch::push(HeldFrame frame, const Base& base) {
  if (is_due(frame)) flush(base);
  vertices_ += frame.frame.mesh->vertex_count;
  if (!frame.frame.positions.empty()) squared_radius_ += extent_of(frame.frame.positions).squared_radius;
  frames_.push(std::move(frame));
}

void FramewiseBatch::flush(const Base& base) {
  const auto count = static_cast<std::uint32_t>(frames_.size());
  if (count == 0) return;
  FileContext& context = output_.context;
  context.progress.start(context.frames_written, count);
  const ChangeEncoder encoder(output_, base, frames_, count, false);
  const std::optional<double> bpfv = output_.settings.bpfv;
  const PositionPlan plan =
      bpfv ? encoder.plan_for_size(output_.unspent_bytes() + *bpfv * static_cast<double>(vertices_) / 8,
                                   nullptr)
           : encoder.positions().for_error_target(squared_radius_);
  const EncodedChanges changes = encoder.encode(plan, nullptr);
  output_.container.write({changes.head.frames, {}, changes.head, changes.body});
  context.progress.reach(Pass::write, 1);
  context.frames_written += count;
  frames_.drop(count);
  vertices_ = 0;
  squared_radius_ = 0;
}

}  // namespace dynmesh::runs
