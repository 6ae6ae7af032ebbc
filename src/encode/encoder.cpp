#include "dynmesh/encoder.hpp"

#include <cmath>
#include <numeric>
#include <sstream>
#include <utility>

#include "container/container.hpp"
#include "encode/segment_encoder.hpp"
#include "encode/segmentation.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

const EncodeSettings& checked(const EncodeSettings& settings, const Mesh& mesh) {
  validate(settings);
  if (mesh.vertex_count == 0) throw Error("the sequence has no vertices");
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
        declared_(info.frame_count),
        excerpt_(info.excerpt),
        position_type_(info.position_type),
        plan_(info, settings),
        order_(order_of(info.mesh, settings.reorder)),
        container_(output, start_of(info, settings.reorder), encode_mesh(order_.mesh, settings.reorder)) {}

  const std::vector<std::uint32_t>& vertex_map() const { return order_.vertex_map; }
  std::uint32_t frames_written() const { return container_.frames(); }

  void push(const Frame& frame) {
    check(frame);
    if (held_ == frames_.size()) frames_.emplace_back();
    Frame& kept = frames_[held_++];
    if (settings_.reorder)
      kept = reorder_frame(frame, order_);
    else
      kept = frame;
    if (held_ == plan_.length()) flush(declared_ == container_.frames() + held_);
  }

  ArchiveInfo finish() {
    const std::size_t frames = container_.frames() + held_;
    if (frames == 0) throw Error("the sequence has no frames");
    if (declared_ && frames != *declared_) {
      throw Error("the sequence declared " + std::to_string(*declared_) + " frames, but has " +
                  std::to_string(frames));
    }
    if (held_ > 0) flush(true);
    if (static_cast<double>(container_.ended_size()) > plan_.allowance(container_.frames())) {
      std::ostringstream message;
      message << "--bpfv " << *settings_.bpfv << " is too small for this sequence, which needs more than "
              << 8.0 * static_cast<double>(container_.ended_size()) / order_.mesh.vertex_count /
                     container_.frames()
              << (settings_.reorder ? "" : "; --reorder makes the mesh smaller");
      throw Error(message.str());
    }
    return container_.finish();
  }

 private:
  void check(const Frame& frame) const {
    const std::size_t index = container_.frames() + held_;
    const auto where = [&] { return frame.name.empty() ? "frame " + std::to_string(index) : frame.name; };
    if (index >= declared_.value_or(limits::frames))
      throw Error(where() + " is past the sequence's declared length");
    if (frame.positions.size() != 3 * std::size_t{order_.mesh.vertex_count}) {
      throw Error(where() + " has " + std::to_string(frame.positions.size() / 3) +
                  " vertices, but the mesh has " + std::to_string(order_.mesh.vertex_count));
    }
    const auto bad = std::find_if(frame.positions.begin(), frame.positions.end(),
                                  [](double value) { return !(std::abs(value) <= limits::coordinate); });
    if (bad != frame.positions.end()) {
      throw Error(where() + ": vertex " + std::to_string((bad - frame.positions.begin()) / 3) +
                  " has a coordinate that is " +
                  (std::isfinite(*bad) ? "beyond 1e30" : "not a finite number"));
    }
  }

  void flush(bool last) {
    const auto count = static_cast<std::uint32_t>(held_);
    const std::uint32_t first = container_.frames();
    // A key would cost a short last block more than all of its frames do.
    const bool key = plan_.key() && !(last && 2 * count < plan_.length());
    const Scope scope = excerpt_             ? Scope::other_files
                        : last && first == 0 ? Scope::whole_sequence
                                             : Scope::other_segments;
    SegmentResult result = encode_segment(order_.mesh, position_type_, settings_, history_,
                                          {std::span(frames_).first(count), first, key, declared_ && !last,
                                           scope, plan_.bytes(count, container_.ended_size())});
    container_.write(result.encoded.head, result.encoded.body);
    if (settings_.warn) warn_of_unmet_wishes(result);
    history_ = std::move(result.history);
    plan_.advance(count);
    held_ = 0;
  }

  void warn_of_unmet_wishes(const SegmentResult& result) {
    const SegmentHead& head = result.encoded.head;
    const std::string frame = std::to_string(head.first_frame);
    const bool named_tools = settings_.method != Method::automatic || settings_.predictor;
    if (result.missed_target && named_tools && head.radius > 0 && !std::exchange(warned_of_lossless_, true)) {
      settings_.warn("the method and predictor asked for cannot meet the error target at frame " + frame +
                     ", so such segments are lossless");
    }
    if (settings_.rank && head.components > *settings_.rank && !std::exchange(warned_of_rank_, true)) {
      settings_.warn("rank " + std::to_string(*settings_.rank) + " cannot meet the error target from frame " +
                     frame + " on, so such blocks have more components");
    }
  }

  EncodeSettings settings_;
  std::optional<std::uint32_t> declared_;
  bool excerpt_;
  NumberType position_type_;
  Segmentation plan_;
  Reordering order_;
  History history_;
  ContainerWriter container_;
  std::vector<Frame> frames_;  ///< The first `held_` wait to be coded; the rest lend their storage.
  std::size_t held_ = 0;
  bool warned_of_rank_ = false;
  bool warned_of_lossless_ = false;
};

Encoder::Encoder(const SequenceInfo& info, const EncodeSettings& settings, std::ostream& output)
    : state_(std::make_unique<State>(info, settings, output)) {}
Encoder::~Encoder() = default;
const std::vector<std::uint32_t>& Encoder::vertex_map() const { return state_->vertex_map(); }
void Encoder::push(const Frame& frame) { state_->push(frame); }
std::uint32_t Encoder::frames_written() const { return state_->frames_written(); }
ArchiveInfo Encoder::finish() { return state_->finish(); }

}  // namespace dynmesh
