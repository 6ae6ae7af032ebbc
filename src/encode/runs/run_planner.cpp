#include "encode/runs/run_planner.hpp"

#include <utility>

#include "changing/likeness.hpp"
#include "encode/runs/change_memory.hpp"
#include "encode/runs/level_detection.hpp"
#include "exact/invariants.hpp"

namespace dynmesh::runs {
namespace {

/// A base and its temporal model pay off over this many frames with the same faces, or over that many with
/// edits.
constexpr std::size_t least_plain_frames = 3;
constexpr std::size_t least_edited_frames = 8;
/// For a run whose vertices go on from the frame before. Framewise coding keeps their past, and a base does
/// not.
constexpr std::size_t least_continuing_frames = 6;
/// By then at most this share of the vertices may be loose.
constexpr double most_early_loose_share = 0.1;
/// A stretch goes on after this many frames that have nothing to do with it.
constexpr std::size_t most_strays = 2;
/// Captures start a new run every second or two.
constexpr std::size_t most_first_run_wait = 64;
/// The waiting frames may take one part in this many of the memory budget.
constexpr std::uint64_t waiting_memory_parts = 8;

/// Whoever names a tool of the full pipeline gets it for every frame.
bool names_tools(const EncodeSettings& settings) {
  return settings.method != Method::automatic || settings.predictor || settings.rank || settings.clusters;
}

}  // namespace

RunPlanner::RunPlanner(const Mesh& first, std::optional<std::uint32_t> frames, ContainerWriter& container,
                       FileContext& context)
    : output_(container, context),
      settings_(context.settings),
      total_(frames),
      first_(std::make_shared<const Base>(std::make_shared<const Mesh>(first), settings_.reorder)),
      base_(first_),
      batch_(output_),
      last_mesh_(first_->input()) {
  if (first.vertex_count > 0) {
    stretch_.emplace(output_, *base_, total_);
  } else {
    output_.use_mesh(first, encode_mesh(first, settings_.reorder));
  }
}

void RunPlanner::push(const Frame& frame) {
  const std::shared_ptr<const Mesh>& mesh = frame.mesh ? frame.mesh : first_->input();
  if (mesh != last_mesh_) {
    check_mesh(*mesh);
    if (!changing::same_faces(*mesh, *last_mesh_)) {
      require_framewise_memory(*mesh, passed_ + static_cast<std::uint32_t>(waiting_.size()), settings_);
      has_changed_ = true;
    }
    last_mesh_ = mesh;
    output_.free_order = settings_.reorder && has_changed_;
  }
  const Posed posed{*mesh, frame};
  if (stretch_ && !stretch_->is_empty() && waiting_.empty() && stretch_->is_plain(posed)) {
    previous_.reset();
    ++passed_;
    return stretch_->push_plain(posed);
  }
  waiting_.push_back(hold(frame));
  previous_ = waiting_.back().frame;
  settle(false);
}

HeldFrame RunPlanner::hold(const Frame& frame) const {
  check_record(*last_mesh_, frame);
  HeldFrame held{frame, {}};
  held.frame.mesh = last_mesh_;
  if (settings_.reorder && !shares_faces({*last_mesh_, Frame()}, held.posed(), true)) {
    // A fixed mesh must stay one, so this is refused. Otherwise the frame gets an order of its own.
    if (!has_changed_ && !frame.mesh) reorder_frame(frame, first_->order());
    Mesh own = *last_mesh_;
    own.statements = frame.statements.value_or(own.statements);
    held.frame.mesh = std::make_shared<const Mesh>(std::move(own));
  }
  if (previous_)
    held.link = link_faces({*previous_->mesh, *previous_}, held.posed(), settings_.reorder, has_changed_);
  return held;
}

void RunPlanner::finish() {
  settle(true);
  close_stretch();
  batch_.flush(*base_);
}

HeldFrame RunPlanner::take_front() {
  HeldFrame held = std::move(waiting_.front());
  waiting_.pop_front();
  knows_front_levels_ = false;
  ++passed_;
  return held;
}

void RunPlanner::settle(bool last) {
  while (!waiting_.empty()) {
    if (stretch_ && !stretch_->is_empty()) {
      if (!feed_stretch(last)) return;
      continue;
    }
    const Verdict verdict = judge(last);
    if (verdict == Verdict::wait) return;
    if (verdict == Verdict::stretch) {
      open_stretch();
      continue;
    }
    close_stretch();
    // A run is not split.
    do {
      batch_.push(take_front(), *base_);
    } while (!waiting_.empty() && waiting_.front().link.choice.coding == FaceCoding::same);
  }
}

/// Returns false if more frames have to come first.
bool RunPlanner::feed_stretch(bool last) {
  DYNMESH_ASSERT(stretch_);
  Stretch& stretch = *stretch_;
  if (stretch.is_plain(waiting_.front().posed())) {
    stretch.push_plain(take_front().posed());
    return true;
  }
  if (!may_carry_changes(*base_->input())) {
    close_stretch();
    return true;
  }
  if (!front_refused_ && stretch.offer(waiting_.front())) {
    take_front();
    return true;
  }
  front_refused_ = true;
  const std::size_t strays =
      std::find_if(waiting_.begin(), waiting_.end(),
                   [&](const HeldFrame& held) { return stretch.is_plain(held.posed()); }) -
      waiting_.begin();
  const bool may_go_on = strays <= most_strays && !settings_.sted;
  if (may_go_on && strays == waiting_.size() && !last) return false;
  front_refused_ = false;
  if (!may_go_on || strays == waiting_.size()) {
    close_stretch();
    return true;
  }
  for (std::size_t index = 0; index < strays; ++index) stretch.push_stray(take_front());
  return true;
}

bool RunPlanner::may_carry_changes(const Mesh& base) {
  const bool fits = fits_carried(base, settings_);
  output_.context.cut_by_memory = output_.context.cut_by_memory || !fits;
  return fits;
}

bool RunPlanner::front_is_ruled_by_levels() {
  if (!std::exchange(knows_front_levels_, true))
    ruled_by_levels_ = is_ruled_by_levels(waiting_.front().posed(), settings_, ruled_by_levels_);
  return ruled_by_levels_;
}

auto RunPlanner::judge(bool last) -> Verdict {
  const Mesh& mesh = *waiting_.front().frame.mesh;
  if (mesh.vertex_count == 0 || (settings_.sted && mesh_graph(mesh).edge_count() == 0 && has_changed_))
    return Verdict::framewise;
  if (names_tools(settings_) || (!has_changed_ && !fits_framewise(mesh, settings_))) return Verdict::stretch;
  if (front_is_ruled_by_levels()) {
    if (has_changed_) return Verdict::framewise;
    // A fixed mesh must stay one, so a first run waits to see whether another follows.
    if (!last && waiting_.size() < most_first_run_wait &&
        waiting_.size() * waiting_.front().bytes() <= settings_.memory / waiting_memory_parts)
      return Verdict::wait;
  }
  Indices carried(mesh.vertex_count);
  const std::size_t least_unedited =
      waiting_.front().link.choice.coding == FaceCoding::edit ? least_continuing_frames : least_plain_frames;
  bool edited = false;
  std::uint64_t bytes = 0;
  for (std::size_t count = 1; count <= waiting_.size(); ++count) {
    const HeldFrame& held = waiting_[count - 1];
    if (count > 1) {
      carried = held.link.follow(carried);
      edited = edited || held.link.choice.coding != FaceCoding::same;
    }
    const auto kept = static_cast<double>(count_linked(carried));
    if ((edited && settings_.sted) || (count > 1 && held.link.by_nearness) ||
        kept < (1 - most_early_loose_share) * std::max(mesh.vertex_count, held.frame.mesh->vertex_count))
      return Verdict::framewise;
    if (edited && !may_carry_changes(mesh)) return Verdict::framewise;
    bytes += held.bytes();
    if (count >= (edited ? least_edited_frames : least_unedited) ||
        (count > 1 && bytes > settings_.memory / waiting_memory_parts))
      return Verdict::stretch;
  }
  // A sequence that is one run is never coded frame by frame, however short it is.
  const bool whole = passed_ == 0 && !edited;
  if (whole && (last || waiting_.size() == total_)) return Verdict::stretch;
  return last ? Verdict::framewise : Verdict::wait;
}

void RunPlanner::open_stretch() {
  const HeldFrame& first = waiting_.front();
  if (!shares_faces({*base_->input(), Frame()}, first.posed(), settings_.reorder)) {
    close_stretch();
    batch_.flush(*base_);
    base_ = std::make_shared<const Base>(first.frame.mesh, settings_.reorder);
  }
  batch_.flush(*base_);
  if (!stretch_) stretch_.emplace(output_, *base_, total_ ? std::optional(*total_ - passed_) : std::nullopt);
  stretch_->push_plain(take_front().posed());
}

void RunPlanner::close_stretch() {
  if (stretch_) stretch_->finish();
  stretch_.reset();
}

}  // namespace dynmesh::runs
