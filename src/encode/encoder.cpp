// The public Encoder. It checks the frames, and passes them on to be coded.
#include "dynmesh/encoder.hpp"

#include <cmath>
#include <numeric>
#include <sstream>

#include "container/container.hpp"
#include "encode/attributes/dropping.hpp"
#include "encode/frame_checks.hpp"
#include "encode/run_encoder.hpp"
#include "exact/invariants.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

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

class Encoder::State : RunOutput {
 public:
  State(const SequenceInfo& info, const EncodeSettings& settings, std::ostream& output)
      : settings_(checked(settings, info.mesh)),
        dropper_(info, settings_),
        declared_(info.frame_count),
        container_(output, start_of(info, settings.reorder)),
        file_{settings_, info.position_type == NumberType::float32, info.excerpt, ProgressMeter(settings.progress)},
        order_(order_of(dropper_.kept(info).mesh, settings.reorder)),
        run_(order_.mesh, declared_, file_, *this) {}

  const std::vector<std::uint32_t>& vertex_map() const { return order_.vertex_map; }
  std::uint32_t frames_written() const { return container_.frames(); }

  void push(const Frame& given) {
    const Frame& frame = dropper_.kept(given);
    if (frame.mesh) throw Error("the faces change at frame " + std::to_string(pushed_));
    check_frame(frame, pushed_++, declared_, order_.mesh.vertex_count);
    if (settings_.reorder) return run_.push(reorder_frame(frame, order_));
    run_.push(frame);
  }

  ArchiveInfo finish() {
    if (pushed_ == 0) throw Error("the sequence has no frames");
    if (declared_ && pushed_ != *declared_) {
      throw Error("the sequence declared " + std::to_string(*declared_) + " frames, but has " +
                  std::to_string(pushed_));
    }
    run_.finish();
    check_size();
    ArchiveInfo info = container_.finish();
    info.cut_by_memory = file_.cut_by_memory;
    return info;
  }

 private:
  void use_mesh(const MeshHead& head, Bytes mesh) override { container_.use_mesh(head, mesh); }
  Allowance allowance(std::uint32_t /*frames*/) override { return {static_cast<double>(container_.ended_size())}; }
  void write(const EncodedSegment& segment, const FrameStore& /*store*/) override {
    container_.write({segment.head, segment.body});
  }

  /// Only the whole file can be judged by a size limit.
  void check_size() const {
    const auto size = static_cast<double>(container_.ended_size());
    const auto samples = static_cast<double>(container_.vertex_frames());
    if (!settings_.bpfv || size <= std::floor(*settings_.bpfv * samples / 8)) return;
    std::ostringstream message;
    message << "--bpfv " << *settings_.bpfv << " is too small for this sequence, which needs more than "
            << 8 * size / samples << (settings_.reorder ? "" : "; --reorder makes the mesh smaller");
    throw Error(message.str());
  }

  EncodeSettings settings_;
  AttributeDropper dropper_;
  std::optional<std::uint32_t> declared_;
  ContainerWriter container_;
  FileContext file_;
  Reordering order_;
  RunEncoder run_;
  std::size_t pushed_ = 0;
};

Encoder::Encoder(const SequenceInfo& info, const EncodeSettings& settings, std::ostream& output)
    : state_(std::make_unique<State>(info, settings, output)) {}
Encoder::~Encoder() = default;
const std::vector<std::uint32_t>& Encoder::vertex_map() const { return state_->vertex_map(); }
void Encoder::push(const Frame& frame) { state_->push(frame); }
std::uint32_t Encoder::frames_written() const { return state_->frames_written(); }
ArchiveInfo Encoder::finish() { return state_->finish(); }

}  // namespace dynmesh
