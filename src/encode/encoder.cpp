// The public Encoder. It collects frames until a segment is due, has that segment coded, and writes it.
#include "dynmesh/encoder.hpp"

#include <cmath>
#include <future>
#include <numeric>
#include <sstream>
#include <utility>

#include "base/parallel.hpp"
#include "container/container.hpp"
#include "encode/frame_checks.hpp"
#include "encode/lossless_segment.hpp"
#include "encode/segment_encoder.hpp"
#include "encode/segmentation.hpp"
#include "exact/frame_records.hpp"
#include "exact/invariants.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

/// A mesh with more corners is coded on a thread of its own while the first frames are read.
constexpr std::size_t least_background_corners = 1 << 18;

const EncodeSettings& checked(const EncodeSettings& settings, const Mesh& mesh) {
  validate(settings);
  if (mesh.vertex_count == 0) throw Error("the sequence has no vertices");
  check_mesh(mesh);
  if (settings.sted && std::all_of(mesh.kinds.begin(), mesh.kinds.end(),
                                   [](ElementKind kind) { return kind == ElementKind::points; })) {
    throw Error("STED compares edges, and this sequence has none; give the faces with --mesh, or use --kg");
  }
  return settings;
}

Reordering order_of(const Mesh& mesh, bool reorder) {
  if (reorder) return reorder_mesh(mesh);
  Reordering same;
  same.mesh = mesh;
  same.vertex_map.resize(mesh.vertex_count);
  std::iota(same.vertex_map.begin(), same.vertex_map.end(), 0);
  return same;
}

StartHead start_of(const SequenceInfo& info, bool reordered) {
  return {current_version,
          info.mesh.vertex_count,
          static_cast<std::uint32_t>(info.mesh.element_count()),
          info.format,
          info.position_type,
          info.vertex_normals,
          reordered,
          info.start_frame,
          info.frames_per_sample,
          info.first_frame,
          info.frame_count.value_or(0)};
}

}  // namespace

class Encoder::State {
 public:
  State(const SequenceInfo& info, const EncodeSettings& settings, std::ostream& output)
      : settings_(checked(settings, info.mesh)),
        start_(start_of(info, settings.reorder)),
        declared_(info.frame_count),
        excerpt_(info.excerpt),
        output_(output),
        memory_(info.mesh, settings),
        segmentation_(info, settings, memory_),
        order_(order_of(info.mesh, settings.reorder)),
        store_(info.mesh.vertex_count, static_cast<std::uint64_t>(memory_.held_frames()), settings.temp),
        progress_(settings.progress) {
    const bool background =
        order_.mesh.corners.size() > least_background_corners && thread_count(settings.threads) > 1;
    coded_mesh_ = std::async(background ? std::launch::async | std::launch::deferred : std::launch::deferred,
                             [this] { return encode_mesh(order_.mesh, settings_.reorder); });
    if (!background) container();
  }

  const std::vector<std::uint32_t>& vertex_map() const { return order_.vertex_map; }
  std::uint32_t frames_written() const { return container_ ? container_->frames() : 0; }

  void push(const Frame& frame) {
    const std::size_t index = frames_written() + held_.size();
    check_frame(frame, index, declared_, order_.mesh.vertex_count);
    if (settings_.reorder) {
      hold(reorder_frame(frame, order_));
    } else {
      hold(frame);
    }
    const std::uint32_t due = segmentation_.length();
    progress_.start(frames_written(), due);
    progress_.reach(Pass::read, static_cast<double>(held_.size()) / due);
    const bool full = record_bytes_ > memory_.records() && !settings_.block && !settings_.lossless;
    if (full) segmentation_.shorten(static_cast<std::uint32_t>(held_.size()));
    if (full || held_.size() >= due) flush(declared_ == index + 1);
  }

  ArchiveInfo finish() {
    const std::size_t frames = frames_written() + held_.size();
    if (frames == 0) throw Error("the sequence has no frames");
    if (declared_ && frames != *declared_) {
      throw Error("the sequence declared " + std::to_string(*declared_) + " frames, but has " +
                  std::to_string(frames));
    }
    flush(true);
    check_whole_sequence();
    ArchiveInfo info = container().finish();
    info.cut_by_memory = segmentation_.was_cut_by_memory() && !settings_.lossless;
    return info;
  }

 private:
  ContainerWriter& container() {
    if (!container_) container_.emplace(output_, start_, coded_mesh_.get());
    return *container_;
  }

  /// Lossless coding needs whole frames. Otherwise the positions go to the store.
  void hold(const Frame& frame) {
    if (settings_.lossless) return held_.push_back(frame);
    store_.push(frame.positions);
    held_.push_back(without_positions(frame));
    record_bytes_ += record_bytes(frame);
  }

  /// Codes every frame that is held. `last` says that no more will come.
  void flush(bool last) {
    while (!held_.empty()) {
      const std::size_t pieces = (held_.size() - 1) / segmentation_.length() + 1;
      const auto count = static_cast<std::uint32_t>((held_.size() - 1) / pieces + 1);
      progress_.start(frames_written(), count);
      const std::optional<EncodedSegment> encoded =
          settings_.lossless ? code_losslessly(count) : code_to_target(count, last && pieces == 1);
      if (!encoded) continue;
      container().write(encoded->head, encoded->body);
      progress_.reach(Pass::write, 1);
      segmentation_.advance(count);
      held_.erase(held_.begin(), held_.begin() + count);
      if (!settings_.lossless) store_.drop(count);
    }
    record_bytes_ = 0;
  }

  EncodedSegment code_losslessly(std::uint32_t count) const {
    const std::span<const Frame> frames = std::span(held_).first(count);
    std::vector<Extent> extents(count);
    parallel_for(count, settings_.threads,
                 [&](std::size_t index) { extents[index] = extent_of(frames[index].positions); });
    Extent extent;
    for (const Extent& one : extents) extent.add(one);
    const Bytes records = encode_records(order_.mesh, frames, settings_.threads);
    return {describe(Method::lossless, count, order_.mesh.vertex_count, extent, {}),
            encode_lossless(order_.mesh, frames, records, settings_)};
  }

  /// Nothing if the segment is too long for memory; the next try is then shorter.
  std::optional<EncodedSegment> code_to_target(std::uint32_t count, bool last) {
    SegmentRequest request{std::span(held_).first(count), frames_written()};
    // A key would cost a short last block more than all of its frames do.
    request.key = segmentation_.key() && !(last && segmentation_.is_short(count));
    request.last = last;
    request.referenced = segmentation_.predicts() && !last;
    request.followed = declared_ && !last;
    request.scope = excerpt_                           ? Scope::other_files
                    : last && request.first_frame == 0 ? Scope::whole_sequence
                                                       : Scope::other_segments;
    request.bytes = segmentation_.bytes(count, container().ended_size());
    const Job job{order_.mesh, settings_, start_.position_type == NumberType::float32,
                  memory_,     store_,    progress_};
    auto outcome = encode_segment(job, history_, request);
    if (const TooLong* const too_long = std::get_if<TooLong>(&outcome)) {
      DYNMESH_ASSERT(too_long->frames < count);
      segmentation_.shorten(too_long->frames);
      return std::nullopt;
    }
    auto& result = std::get<SegmentResult>(outcome);
    if (settings_.warn) warn_of(result);
    history_ = std::move(result.history);
    return std::move(result.encoded);
  }

  /// Each kind of warning is given once.
  void warn_of(const SegmentResult& result) {
    const SegmentHead& head = result.encoded.head;
    const std::string frame = std::to_string(frames_written());
    const bool named_tools = settings_.method != Method::automatic || settings_.predictor;
    if (result.missed_target && named_tools && !std::exchange(warned_of_lossless_, true)) {
      settings_.warn("the method and predictor asked for cannot meet the error target at frame " + frame +
                     ", so such segments are lossless");
    }
    if (settings_.rank && head.components > *settings_.rank && !std::exchange(warned_of_rank_, true)) {
      settings_.warn("rank " + std::to_string(*settings_.rank) + " cannot meet the error target from frame " +
                     frame + " on, so such blocks have more components");
    }
    if (result.ruin && !std::exchange(warned_of_ruin_, true)) settings_.warn(*result.ruin);
  }

  /// The targets that only the whole sequence can be judged by.
  void check_whole_sequence() {
    std::ostringstream message;
    const auto size = static_cast<double>(container().ended_size());
    if (size > segmentation_.allowance(frames_written())) {
      message << "--bpfv " << settings_.bpfv.value_or(0)
              << " is too small for this sequence, which needs more than "
              << 8 * size / order_.mesh.vertex_count / frames_written()
              << (settings_.reorder ? "" : "; --reorder makes the mesh smaller");
      throw Error(message.str());
    }
    if (history_.sted && history_.sted->result().total > settings_.sted) {
      message << "the steps between segments take the STED to " << history_.sted->result().total
              << ", which is above the target; use longer blocks";
      throw Error(message.str());
    }
  }

  EncodeSettings settings_;
  StartHead start_;
  std::optional<std::uint32_t> declared_;
  bool excerpt_;
  std::ostream& output_;
  MemoryPlan memory_;
  Segmentation segmentation_;
  Reordering order_;
  FrameStore store_;
  ProgressMeter progress_;
  std::vector<Frame> held_;  ///< The frames that wait to be coded.
  double record_bytes_ = 0;
  History history_;
  std::optional<ContainerWriter> container_;  ///< Unset until the mesh has been coded.
  bool warned_of_rank_ = false;
  bool warned_of_lossless_ = false;
  bool warned_of_ruin_ = false;
  std::future<Bytes> coded_mesh_;  ///< It comes last, so that it is waited for before the mesh goes.
};

Encoder::Encoder(const SequenceInfo& info, const EncodeSettings& settings, std::ostream& output)
    : state_(std::make_unique<State>(info, settings, output)) {}
Encoder::~Encoder() = default;
const std::vector<std::uint32_t>& Encoder::vertex_map() const { return state_->vertex_map(); }
void Encoder::push(const Frame& frame) { state_->push(frame); }
std::uint32_t Encoder::frames_written() const { return state_->frames_written(); }
ArchiveInfo Encoder::finish() { return state_->finish(); }

}  // namespace dynmesh
