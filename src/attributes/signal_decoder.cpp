#include "attributes/signal_decoder.hpp"

#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "decode/patch_decoder.hpp"
#include "decode/segment_checks.hpp"
#include "exact/channels.hpp"
#include "exact/labels.hpp"

namespace dynmesh {
namespace {

/// A graph, a hierarchy, one tile of frames and a frame's three lists.
constexpr std::uint64_t bytes_per_signal_row = 600;

void check_columns(const SignalBody& body, const SignalContext& context) {
  const std::vector<Channel>& channels = channels_of(context.mesh, body.domain);
  for (const SignalColumn& column : body.columns) {
    if (column.channel >= channels.size() || column.column >= channels[column.channel].width)
      throw_damaged("a signal's column does not exist");
    const Channel& channel = channels[column.channel];
    if (row_count(channel) == 0 || row_count(channel) != row_count(channels[body.columns[0].channel]))
      throw_damaged("a signal's columns have different rows");
    if (!is_ordinary(column.low) || !is_ordinary(column.high) || column.low > column.high)
      throw_damaged("a signal's range is not one");
    const bool per_vertex = body.domain == Domain::vertices && !is_per_corner(context.mesh, channel);
    if ((body.points != SignalPoints::rows && !per_vertex) ||
        (body.points == SignalPoints::of_positions && !context.points))
      throw_damaged("a signal has points that do not exist");
    for (const std::vector<Term>& terms : column.terms) {
      for (const Term& term : terms) {
        if (term.input >= available_inputs(per_vertex, context.window)) throw_damaged("a term has no input");
      }
    }
  }
}

void decode_patches(const SignalBody& body, const Graph& graph, SignalContext& context, Signal& signal) {
  SegmentHead head = context.head;
  head.method = Method::pca;
  head.predictor = body.predictor;
  SegmentBody model = read_segment_body(head, body.model);
  model.width = signal.width();
  if (model.still || body.predictor == Predictor::parallelogram)
    throw_damaged("a signal has a tool of positions");
  signal.layout = std::make_shared<const Layout>(
      context.mesh, signal_points(body.points, graph, context.points, context.window), model.clusters, false);
  check_patches(model, *signal.layout);
  const PatchMemory needed = patch_memory(model, *signal.layout, head.frames, false, context.threads);
  context.memory.check(context.held_bytes + needed.peak, "an attribute");
  context.held_bytes += needed.kept;

  signal.patches.resize(model.patches.size());
  std::vector<std::uint32_t> checksums(model.patches.size());
  parallel_for(model.patches.size(), context.threads, [&](std::size_t index) {
    PatchReference fresh;
    const PatchSections& sections = model.patches[index];
    const DecodedPatch decoded =
        decode_patch(head, model, sections, signal.layout->patches[index].surface, {}, fresh);
    if (!decoded.stays_within(limits::coordinate, sections.step))
      throw_damaged("an attribute is out of range");
    signal.patches[index] = std::make_shared<const PatchFactors>(decoded, sections.step);
    checksums[index] = decoded.checksum(0);
  });
  check_reconstruction(checksum_of<std::uint32_t>(checksums), model.checksum, head);
}

}  // namespace

Signal decode_signal(const SignalBody& body, SignalContext& context) {
  check_columns(body, context);
  Signal signal{channels_of(context.mesh, body.domain), body.columns, {}};
  context.held_bytes += bytes_per_signal_row * signal.rows() +
                        2 * sizeof(Correction) * body.correction_count +
                        sizeof(ExceptionalValue) * body.exception_count;
  context.memory.check(context.held_bytes, "an attribute");
  const Graph graph = row_graph(context.mesh, body.domain, signal.channel(0));
  for (const SignalColumn& column : body.columns)
    signal.held.push_back(column.held.empty() ? std::vector<std::uint8_t>()
                                              : decode_labels(graph, column.held));
  if (!body.model.empty()) decode_patches(body, graph, context, signal);
  if (body.correction_count > 0) {
    signal.corrections = {signal_correction_grid, {}, {}, signal.width()};
    signal.corrections.frames.resize(context.head.frames);
    decode_corrections(body.corrections, current_version, signal.rows(), body.correction_count,
                       signal.corrections);
  }
  if (body.exception_count > 0) {
    signal.exceptions =
        decode_exceptions(body.exceptions, context.head.frames,
                          static_cast<std::uint32_t>(signal.rows() * signal.width()), body.exception_count);
  }
  return signal;
}

}  // namespace dynmesh
