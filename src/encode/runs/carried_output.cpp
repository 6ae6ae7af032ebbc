#include "encode/runs/carried_output.hpp"

#include "encode/runs/change_encoder.hpp"

namespace dynmesh::runs {
namespace {

/// Loose positions are planned in memory, with this much of the budget for each.
constexpr std::uint64_t budget_per_loose_vertex = 512;
/// Under a size limit a loose vertex gets this many bits in each frame, but all of them together at most a
/// share of the segment's. More takes precision from the carried ones.
constexpr double loose_bits = 12;
constexpr double most_loose_bytes_share = 0.4;

}  // namespace

CarriedOutput::CarriedOutput(FileOutput& output, const Base& base)
    : output_(output), base_(base), frames_(output.settings) {}

void CarriedOutput::expect(HeldFrame held) {
  loose_ += held.loose_count();
  frames_.push(std::move(held));
}

bool CarriedOutput::is_full() const { return loose_ * budget_per_loose_vertex > output_.settings.memory; }

bool CarriedOutput::has_changes(std::uint32_t frames) const {
  for (std::uint32_t index = 0; index < frames; ++index) {
    if (!frames_.is_plain(index)) return true;
  }
  return false;
}

Allowance CarriedOutput::allowance(std::uint32_t frames, const FrameStore& store) {
  const double bytes_per_vertex = output_.settings.bpfv.value_or(0) / 8,
               vertices = base_.coded().vertex_count;
  // The segments' encoder reckons with the base's vertices in every frame since the stretch began.
  Allowance result{static_cast<double>(output_.container.ended_size()) -
                   bytes_per_vertex *
                       (static_cast<double>(output_.container.vertex_frames()) - vertices * written_)};
  if (!has_changes(frames)) return result;
  result.needs_key = !decoder_;

  double carrier_radius = 0, real_radius = 0, real = 0, loose = 0;
  std::vector<double> positions(3 * store.vertices());
  for (std::uint32_t index = 0; index < frames; ++index) {
    store.read(index, positions);
    const double own = extent_of(positions).squared_radius;
    const auto held = frames_.at(index);
    carrier_radius += own;
    real += held ? held->frame.mesh->vertex_count : vertices;
    loose += held ? static_cast<double>(held->loose_count()) : 0;
    if (!held || !held->frame.positions.empty())
      real_radius += held ? extent_of(held->frame.positions).squared_radius : own;
  }
  // Loose and carried vertices get the same error each.
  loose_squared_radius_ = real_radius * loose / std::max(real, 1.0);
  if (carrier_radius > 0)
    result.error_share = std::min(1.0, (real_radius - loose_squared_radius_) / carrier_radius);
  if (!output_.settings.bpfv) return result;

  // The originals stand in for the carrier, which has not been coded yet.
  const Carrier originals{[&](std::uint32_t index, Frame& frame) {
                            frame.positions.resize(positions.size());
                            store.read(index, frame.positions);
                          },
                          store};
  constexpr double trial_margin = 1.02, margin_bytes = 16;
  reserved_bytes_ =
      trial_margin * ChangeEncoder(output_, base_, frames_, frames, true).least_bytes(&originals) +
      margin_bytes +
      std::min(std::max(loose_bits / 8, bytes_per_vertex) * loose,
               std::max(most_loose_bytes_share * real, loose) * bytes_per_vertex);
  due_bytes_ = output_.unspent_bytes() + bytes_per_vertex * real;
  result.spent += reserved_bytes_ + bytes_per_vertex * (vertices * frames - real);
  return result;
}

void CarriedOutput::write(const EncodedSegment& segment, const FrameStore& store) {
  const std::uint32_t count = segment.head.frames;
  if (has_changes(count)) {
    write_with_changes(segment, store);
  } else {
    decoder_.reset();
    const std::shared_ptr<const Mesh> mesh = base_.shared_coded();
    output_.note_frame(output_.container.frames(), mesh, base_.order().vertex_map);
    output_.container.write({segment.head, segment.body});
  }
  written_ += count;
  frames_.drop(count);
  if (frames_.size() == 0) loose_ = 0;
}

void CarriedOutput::write_with_changes(const EncodedSegment& segment, const FrameStore& store) {
  if (!decoder_) {
    decoded_base_ = output_.decoded_base();
    decoder_.emplace(*decoded_base_, rounds_to_floats() ? NumberType::float32 : NumberType::text,
                     MemoryLimit(), output_.settings.threads);
  }
  SegmentDecoder& decoder = *decoder_;
  decoder.open(segment.head, segment.body, {});
  const Carrier carrier{[&](std::uint32_t index, Frame& frame) { decoder.read(index, frame); }, store};
  const ChangeEncoder encoder(output_, base_, frames_, segment.head.frames, true);
  const EncodedChanges changes = encoder.encode(
      output_.settings.bpfv
          ? encoder.plan_for_size(std::max(reserved_bytes_, due_bytes_ - segment.bytes()), &carrier)
          : encoder.positions().for_error_target(loose_squared_radius_),
      &carrier);
  // The segment's head describes the frames as they come out.
  SegmentHead head = changes.head.frames;
  std::tie(head.key, head.method, head.predictor, head.components) =
      std::tie(segment.head.key, segment.head.method, segment.head.predictor, segment.head.components);
  output_.container.write({head, segment.body, changes.head, changes.body});
}

}  // namespace dynmesh::runs
