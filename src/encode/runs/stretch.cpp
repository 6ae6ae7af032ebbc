#include "encode/runs/stretch.hpp"

#include "changing/likeness.hpp"
#include "encode/runs/carrier_frame.hpp"
#include "encode/runs/change_memory.hpp"
#include "segment/position_kernels.hpp"

namespace dynmesh::runs {
namespace {

/// A frame with more of its vertices loose, or more of the base's gone, is better served by a new base.
constexpr double most_loose_share = 0.25;
constexpr double most_gone_share = 0.3;
/// A new base costs about as much as this many frames of loose vertices.
constexpr double loose_frames_per_base = 3;
/// What a loose vertex costs, in changed elements.
constexpr std::size_t elements_per_loose_vertex = 4;

}  // namespace

Stretch::Stretch(FileOutput& output, const Base& base, std::optional<std::uint32_t> most_frames)
    : settings_(output.settings),
      base_(base),
      output_(output, base),
      run_(base.coded(), most_frames, output.context, output_) {}

bool Stretch::is_plain(const Posed& posed) const {
  return shares_faces({*base_.input(), Frame()}, posed, settings_.reorder) && !is_shuffled(ids_, posed);
}

void Stretch::push_plain(const Posed& posed) {
  // Without room to follow their ids, particles are taken in the order that they come in.
  if (frames_++ == 0 && posed.mesh.element_count() == 0 && fits_framewise(posed.mesh, settings_))
    ids_.assign(vertex_ids(posed).begin(), vertex_ids(posed).end());
  pose_.reset();
  carried_.clear();
  after_stray_ = false;
  output_.expect_plain();
  if (&posed.mesh == base_.input().get())
    return settings_.reorder ? run_.push(reorder_frame(posed.frame, base_.order())) : run_.push(posed.frame);
  Frame frame = posed.frame;
  changing::rebase_frame(frame, posed.mesh, *base_.input());
  run_.push(settings_.reorder ? reorder_frame(frame, base_.order()) : frame);
}

Frame& Stretch::pose() { return pose_ ? *pose_ : pose_.emplace(run_.latest_frame()); }

bool Stretch::offer(HeldFrame& held) {
  const Mesh& mesh = *held.frame.mesh;
  if (settings_.sted || !changing::same_layout(mesh, base_.coded())) return false;
  const auto cost = [&](const Link& link, const Indices& carried) {
    return link.changed_elements + elements_per_loose_vertex * (mesh.vertex_count - count_linked(carried));
  };
  Indices carried = held.link.by_nearness ? Indices() : held.link.follow(carried_);
  std::optional<Link> from_base;
  // A vertex that was welded for a frame or two is found again only in the base.
  if (carried.empty() ||
      (held.link.choice.coding != FaceCoding::same &&
       count_linked(carried) < std::min<std::size_t>(mesh.vertex_count, base_.coded().vertex_count))) {
    Link link = link_changed_faces({base_.coded(), pose()}, held.posed(), settings_.reorder);
    link.choice.from_base = true;
    if (link.choice.coding != FaceCoding::fresh && !link.by_nearness &&
        (carried.empty() || cost(link, link.choice.sources) < cost(held.link, carried))) {
      carried = link.choice.sources;
      from_base = std::move(link);
    }
  }
  const auto kept = static_cast<double>(count_linked(carried));
  const double loose = mesh.vertex_count - kept, size = base_.coded().vertex_count;
  if (loose > most_loose_share * mesh.vertex_count || kept < (1 - most_gone_share) * size ||
      static_cast<double>(loose_) + loose > loose_frames_per_base * size)
    return false;
  loose_ += static_cast<std::uint64_t>(loose);
  if (from_base) held.link = *std::move(from_base);
  held.carried = std::move(carried);
  push(std::move(held));
  return true;
}

void Stretch::push_stray(HeldFrame held) {
  // Only another stray can serve as its reference, since the base carries the vertices of any other frame.
  if (!after_stray_) held.link = {};
  push(std::move(held));
}

void Stretch::push(HeldFrame held) {
  ++frames_;
  if (!graph_) graph_ = mesh_graph(base_.coded());
  advance_carrier(pose(), base_.coded(), *graph_, held);
  if (output_.rounds_to_floats()) round_to_floats(pose().positions);
  carried_ = held.carried;
  after_stray_ = carried_.empty();
  output_.expect(std::move(held));
  run_.push(pose());
  if (output_.is_full()) run_.flush(false);
}

}  // namespace dynmesh::runs
