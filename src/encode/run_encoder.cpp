#include "encode/run_encoder.hpp"

#include <sstream>
#include <utility>

#include "base/parallel.hpp"
#include "encode/frame_checks.hpp"
#include "encode/lossless_segment.hpp"
#include "encode/write/write.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

/// A mesh with more corners is coded on a thread of its own while the first frames are read.
constexpr std::size_t least_background_corners = 1 << 18;

/// Bounds the time spent on fitting a segment and its lossy attributes into a size limit together.
constexpr int most_size_rounds = 5;

DecodedPositions decoded_positions(const SegmentResult& result) {
  const auto open = [&result](unsigned threads) -> PositionSource {
    return [&result, threads, tile = Reconstruction::Tile()](std::size_t frame,
                                                             std::span<double> positions) mutable {
      const DecodedSegment& decoded = *result.decoded;
      const Points& points = *result.history.points;
      if (decoded.still) frame = 0;
      decoded.reconstruction.model_points(frame, tile, threads, positions.first(3 * points.count()));
      decoded.finishing.apply(points, frame, positions);
    };
  };
  return {open, result.history.points};
}

DecodedPositions exact_positions(const PositionSource& source) {
  return {[source](unsigned /*threads*/) { return source; }, nullptr};
}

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
      store_(mesh.vertex_count, static_cast<std::uint64_t>(memory_.held_frames()), settings_.temp),
      attributes_(mesh, settings_, memory_, file.excerpt) {
  if (!attributes_.waits_for_frames()) start_mesh();
}

void RunEncoder::start_mesh() {
  attributes_.settle_mesh();
  const bool background =
      mesh_.corners.size() > least_background_corners && thread_count(settings_.threads) > 1;
  coded_mesh_ = std::async(background ? std::launch::async | std::launch::deferred : std::launch::deferred,
                           [this] { return encode_mesh(attributes_.mesh(), settings_.reorder); });
  if (!background) output();
}

RunOutput& RunEncoder::output() {
  if (coded_mesh_.valid()) output_.use_mesh(coded_mesh_.get());
  return output_;
}

void RunEncoder::push(const Frame& frame) {
  held_.push_back(attributes_.take(frame));
  record_bytes_ += record_bytes(frame);
  // Lossless coding needs all positions at hand. Otherwise they go to the store.
  if (settings_.lossless) {
    held_.back().positions = frame.positions;
  } else {
    store_.push(frame.positions);
  }
  const std::uint32_t due = segmentation_.length();
  file_.progress.start(file_.frames_written, due);
  file_.progress.reach(Pass::read, static_cast<double>(held_.size()) / due);
  const bool full = record_bytes_ > memory_.records() && !settings_.block && !settings_.lossless;
  if (full) segmentation_.shorten(static_cast<std::uint32_t>(held_.size()));
  if (full || held_.size() >= due) flush(most_frames_ == written_ + held_.size());
}

Frame RunEncoder::latest_frame() const {
  if (held_.empty()) return latest_;
  Frame frame = held_.back();
  attributes_.restore(held_.size() - 1, frame);
  if (settings_.lossless) return frame;
  frame.positions.resize(3 * store_.vertices());
  store_.read(store_.size() - 1, frame.positions);
  return frame;
}

void RunEncoder::flush(bool last) {
  if (attributes_.waits_for_frames()) start_mesh();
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
    if (count == held_.size() && !last) latest_ = latest_frame();
    held_.erase(held_.begin(), held_.begin() + count);
    attributes_.drop(count);
    if (!settings_.lossless) store_.drop(count);
  }
  record_bytes_ = 0;
}

void RunEncoder::finish() {
  segmentation_.end_at(written_ + static_cast<std::uint32_t>(held_.size()));
  flush(true);
  output();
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
  const AttributeEncoder::Draft draft = attributes_.draft(frames);
  const auto read = [&](std::size_t frame, std::span<double> positions) {
    std::copy(frames[frame].positions.begin(), frames[frame].positions.end(), positions.begin());
  };
  const Bytes records = draft.is_final()
                            ? draft.records
                            : std::get<Bytes>(attributes_.complete(draft, exact_positions(read), false));
  return {describe(Method::lossless, count, mesh_.vertex_count, extent, {}),
          encode_lossless(mesh_, frames, records, settings_)};
}

std::optional<EncodedSegment> RunEncoder::code_to_target(std::uint32_t count, bool last) {
  const Allowance allowance = output().allowance(count, store_);
  const AttributeEncoder::Draft draft = attributes_.draft(std::span(held_).first(count));
  SegmentRequest request{count, draft.records, written_};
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
  const std::optional<double> allowed = request.bytes;
  for (int round = 1;; ++round) {
    auto outcome = encode_segment(job, history_, request);
    auto* const result = std::get_if<SegmentResult>(&outcome);
    const double without_lossy = result != nullptr ? result->encoded.bytes() : 0;
    if (const auto too_long = result != nullptr ? complete(draft, *result) : std::get<TooLong>(outcome)) {
      DYNMESH_ASSERT(too_long->frames < count);
      segmentation_.shorten(too_long->frames);
      return std::nullopt;
    }
    const double bytes = result->encoded.bytes();
    if (allowed && bytes > std::max(*allowed, without_lossy) && round < most_size_rounds &&
        request.bytes > 1) {
      // Coarser positions predict the attributes less well, so each round leaves more to spare.
      request.bytes = std::max(1.0, std::min(*request.bytes, without_lossy) - (bytes - *allowed) * round);
      continue;
    }
    if (settings_.warn) warn_of(*result);
    history_ = std::move(result->history);
    return std::move(result->encoded);
  }
}

std::optional<TooLong> RunEncoder::complete(const AttributeEncoder::Draft& draft,
                                            SegmentResult& result) const {
  if (draft.is_final()) return std::nullopt;
  const auto read = [&](std::size_t frame, std::span<double> positions) { store_.read(frame, positions); };
  const auto records = attributes_.complete(
      draft, result.decoded ? decoded_positions(result) : exact_positions(read), !settings_.block);
  if (const TooLong* const too_long = std::get_if<TooLong>(&records)) return *too_long;
  SegmentBody body = read_segment_body(result.encoded.head, result.encoded.body);
  body.records = std::get<Bytes>(records);
  result.encoded.body = to_bytes(body);
  return std::nullopt;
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
