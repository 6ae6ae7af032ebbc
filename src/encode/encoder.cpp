// The public Encoder. It checks the frames, and passes them on to be coded.
#include "dynmesh/encoder.hpp"

#include <cmath>
#include <sstream>

#include "container/container.hpp"
#include "encode/attributes/dropping.hpp"
#include "encode/frame_checks.hpp"
#include "encode/runs/run_planner.hpp"
#include "exact/invariants.hpp"

namespace dynmesh {
namespace {

const EncodeSettings& checked(const EncodeSettings& settings, const Mesh& mesh) {
  validate(settings);
  check_mesh(mesh);
  if (settings.sted && mesh.vertex_count > 0 &&
      std::all_of(mesh.kinds.begin(), mesh.kinds.end(),
                  [](ElementKind kind) { return kind == ElementKind::points; })) {
    throw Error("STED compares edges, and this sequence has none; give the faces with --mesh, or use --kg");
  }
  return settings;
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
        first_vertices_(info.mesh.vertex_count),
        dropper_(info, settings_),
        container_(output, start_of(info, settings.reorder)),
        file_{settings_, info.position_type == NumberType::float32, info.excerpt,
              ProgressMeter(settings.progress)},
        planner_(dropper_.kept(info).mesh, declared_, container_, file_) {}

  const std::vector<std::uint32_t>& vertex_map() const { return planner_.vertex_map(); }
  std::uint32_t frames_written() const { return container_.frames(); }

  void push(const Frame& frame) {
    check_frame(frame, pushed_++, declared_, frame.mesh ? frame.mesh->vertex_count : first_vertices_);
    planner_.push(dropper_.kept(frame));
  }

  ArchiveInfo finish() {
    if (pushed_ == 0) throw Error("the sequence has no frames");
    if (declared_ && pushed_ != *declared_) {
      throw Error("the sequence declared " + std::to_string(*declared_) + " frames, but has " +
                  std::to_string(pushed_));
    }
    planner_.finish();
    if (container_.vertex_frames() == 0 && !file_.excerpt) throw Error("the sequence has no vertices");
    check_size();
    ArchiveInfo info = container_.finish();
    info.cut_by_memory = file_.cut_by_memory;
    return info;
  }

 private:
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
  std::optional<std::uint32_t> declared_;
  std::uint32_t first_vertices_;
  AttributeDropper dropper_;
  ContainerWriter container_;
  FileContext file_;
  runs::RunPlanner planner_;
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
