#include "attributes/attribute_decoder.hpp"

#include "container/checksum.hpp"
#include "decode/segment_checks.hpp"
#include "exact/channels.hpp"
#include "exact/invariants.hpp"

namespace dynmesh {

AttributeDecoder::AttributeDecoder(AttributeSection section, SignalContext context)
    : section_(std::move(section)), context_(std::move(context)) {
  const std::uint32_t frames = context_.head.frames;
  context_.held_bytes += window_frames * 3 * sizeof(double) * context_.mesh.vertex_count;
  if (!section_.normal_groups.empty()) {
    if (section_.normal_group_frames == 0 ||
        section_.normal_groups.size() != (frames - 1) / section_.normal_group_frames + 1)
      throw_damaged("the normals have other frames than their segment");
    context_.held_bytes += NormalCoder::working_bytes(context_.mesh);
  }
  context_.memory.check(context_.held_bytes, "a segment's attributes");
  for (const SignalBody& body : section_.signals) signals_.push_back({decode_signal(body, context_)});
}

std::vector<double>& AttributeDecoder::own_values(Frame& frame, Domain domain, std::size_t channel) const {
  auto& lists = domain == Domain::vertices ? frame.channels : frame.element_channels;
  if (lists.empty()) {
    for (const Channel& usual : channels_of(context_.mesh, domain)) lists.push_back(usual.values);
  }
  return lists[channel];
}

void AttributeDecoder::read_signal(std::size_t number, std::uint32_t index, Frame& frame) {
  auto& [signal, work, running] = signals_[number];
  signal.predict(index, context_.window, work);
  signal.expand_model(index, context_.threads, work);
  signal.finish(index, work);
  if (running.frames == index) {
    running = {index + 1, chained_checksum(running.value, checksum_of<double>(work.values))};
    if (running.frames == context_.head.frames)
      check_reconstruction(running.value, section_.signals[number].checksum, context_.head);
  }
  const std::size_t rows = signal.rows();
  for (std::size_t column = 0; column < signal.width(); ++column) {
    const SignalColumn& own = signal.columns[column];
    const std::size_t width = signal.channel(column).width;
    std::vector<double>& values = own_values(frame, section_.signals[number].domain, own.channel);
    for (std::size_t row = 0; row < rows; ++row)
      values[row * width + own.column] = work.values[row * signal.width() + column];
  }
}

void AttributeDecoder::read_normals(std::uint32_t index, Frame& frame) {
  const std::uint32_t group = index / section_.normal_group_frames;
  const std::uint32_t first = group * section_.normal_group_frames;
  const NormalGroup& stored = section_.normal_groups[group];
  if (!normals_ || normals_->group != group || first + normals_->checksum.frames > index)
    normals_ = std::make_unique<OpenNormals>(
        OpenNormals{group, RangeDecoder(stored.normals), NormalCoder(section_.exact_normals)});
  RunningChecksum& running = normals_->checksum;
  while (first + running.frames <= index) {
    normals_->model.code(normals_->coder, context_.mesh, running.frames == 0,
                         context_.window.at(first + running.frames), frame.normals);
    running = {running.frames + 1, chained_checksum(running.value, checksum_of<float>(frame.normals))};
  }
  if (running.frames == section_.normal_group_frames || index + 1 == context_.head.frames)
    check_reconstruction(running.value, stored.checksum, context_.head);
}

void AttributeDecoder::read(std::uint32_t index, Frame& frame) {
  if (!section_.normal_groups.empty()) read_normals(index, frame);
  for (std::size_t number = 0; number < signals_.size(); ++number) read_signal(number, index, frame);
  check_record(context_.mesh, frame);
}

}  // namespace dynmesh
