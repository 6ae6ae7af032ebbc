#include "encode/run_encoder.hpp"

#include <sstream>
#include <utility>

#include "base/parallel.hpp"
#include "encode/frame_checks.hpp"
#include "encode/lossless_segment.hpp"
#include "exact/frame_records.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

/// A mesh with more corners is coded on a thread of its own while the first frames are read.
constexpr std::size_t least_background_corners = 1 << 18;

}  // namespace

RunEncoder::RunEncoder(const Mesh& mesh, std::optional<std::uint32_t> most_frames, FileContext& file,
                       RunOutput& output)
    : mesh_(mesh),
      most_frames_(most_frames),
      file_(file),
      settings_(file.settings),
      output_(output),
      memory_(mesh, settings_),
      segmentation_(mesh.vertex_count, most_frames, settings_, memory_),
      store_(mesh.vertex_count, static_cast<std::uint64_t>(memory_.held_frames()), settings_.temp) {
  const bool background =
      mesh.corners.size() > least_background_corners && thread_count(settings_.threads) > 1;
  coded_mesh_ = std::async(background ? std::launch::async | std::launch::deferred : std::launch::deferred,
                           [this] { return encode_mesh(mesh_, settings_.reorder); });
  if (!background) this->output();
}

RunOutput& RunEncoder::output() {
  if (coded_mesh_.valid())
    output_.use_mesh({mesh_.vertex_count, static_cast<std::uint32_t>(mesh_.element_count())},
                     coded_mesh_.get());
  return output_;
}

void RunEncoder::push(const Frame& frame) {
  // Lossless coding needs whole frames. Otherwise the positions go to the store.
  if (settings_.lossless) {
    held_.push_back(frame);
  } else {
    store_.push(frame.positions);
    held_.push_back(without_positions(frame));
    record_bytes_ += record_bytes(frame);
  }
  const std::uint32_t due = segmentation_.length();
  file_.progress.start(file_.frames_written, due);
  file_.progress.reach(Pass::read, static_cast<double>(held_.size()) / due);
  const bool full = record_bytes_ > memory_.records() && !settings_.block && !settings_.lossless;
  if (full) segmentation_.shorten(static_cast<std::uint32_t>(held_.size()));
  if (full || held_.size() >= due) flush(most_frames_ == written_ + held_.size());
}

void RunEncoder::flush(bool last) {
  while (!held_.empty()) {
    const std::size_t pieces = (held_.size() - 1) / segmentation_.length() + 1;
    const auto count = static_cast<std::uint32_t>((held_.size() - 1) / pieces + 1);
    file_.progress.start(file_.frames_written, count);
    const std::optional<EncodedSegment> encoded =
        settings_.lossless ? code_losslessly(count) : code_to_target(count, last && pieces == 1);
    if (!encoded) continue;
    output().write(*encoded, store_);
    file_.progress.reach(Pass::write, 1);
    file_.frames_written += count;
    written_ += count;
    segmentation_.advance(count);
    held_.erase(held_.begin(), held_.begin() + count);
    if (!settings_.lossless) store_.drop(count);
  }
  record_bytes_ = 0;
}

void RunEncoder::finish() {
  segmentation_.end_at(written_ + static_cast<std::uint32_t>(held_.size()));
  flush(true);
  file_.cut_by_memory = file_.cut_by_memory || (segmentation_.was_cut_by_memory() && !settings_.lossless);
  if (!history_.sted || history_.sted->result().total <= settings_.sted) return;
  std::ostringstream message;
  message << "the steps between segments take the STED to " << history_.sted->result().total
          << ", which is above the target; use longer blocks";
  throw Error(message.str());
}

EncodedSegment RunEncoder::code_losslessly(std::uint32_t count) const {
  const std::span<const Frame> frames = std::span(held_).first(count);
  std::vector<Extent> extents(count);
  parallel_for(count, settings_.threads,
               [&](std::size_t index) { extents[index] = extent_of(frames[index].positions); });
  Extent extent;
  for (const Extent& one : extents) extent.add(one);
  const Bytes records = encode_records(mesh_, frames, settings_.threads);
  return {describe(Method::lossless, count, mesh_.vertex_count, extent, {}),
          encode_lossless(mesh_, frames, records, settings_)};
}

std::optional<EncodedSegment> RunEncoder::code_to_target(std::uint32_t count, bool last) {
  const Allowance allowance = output().allowance(count);
  SegmentRequest request{std::span(held_).first(count), written_};
  // A key would cost a short last block more than all of its frames do.
  request.key = allowance.needs_key || (segmentation_.key() && !(last && segmentation_.is_short(count)));
  request.last = last;
  request.referenced = segmentation_.predicts() && !last;
  request.followed = most_frames_ && !last;
  request.scope = file_.excerpt           ? Scope::other_files
                  : last && written_ == 0 ? Scope::whole_sequence
                                          : Scope::other_segments;
  request.bytes = segmentation_.bytes(count, allowance.spent);
  request.error_share = allowance.error_share;
  const Job job{mesh_, settings_, file_.to_float, memory_, store_, file_.progress};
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

void RunEncoder::warn_of(const SegmentResult& result) {
  const SegmentHead& head = result.encoded.head;
  const std::string frame = std::to_string(file_.frames_written);
  const bool named_tools = settings_.method != Method::automatic || settings_.predictor;
  if (result.missed_target && named_tools && !std::exchange(file_.warned_of_lossless, true)) {
    settings_.warn("the method and predictor asked for cannot meet the error target at frame " + frame +
                   ", so such segments are lossless");
  }
  if (settings_.rank && head.components > *settings_.rank && !std::exchange(file_.warned_of_rank, true)) {
    settings_.warn("rank " + std::to_string(*settings_.rank) + " cannot meet the error target from frame " +
                   frame + " on, so such blocks have more components");
  }
  if (result.ruin && !std::exchange(file_.warned_of_ruin, true)) settings_.warn(*result.ruin);
}

}  // namespace dynmesh
