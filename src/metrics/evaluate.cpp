#include "dynmesh/error.hpp"
#include "dynmesh/metrics.hpp"
#include "metrics/distances.hpp"
#include "metrics/local_error.hpp"
#include "metrics/pairing.hpp"
#include "metrics/sted.hpp"

namespace dynmesh {

Evaluation evaluate(FrameSource& original, FrameSource& decoded, const EvaluateOptions& options) {
  FramePairs pairs(original, decoded, options.vertex_map);
  if (!pairs.next()) throw Error("there are no frames to compare");

  const Graph graph =
      mesh_graph(shared_elements(original.info().mesh, decoded.info().mesh, options.vertex_map));
  std::optional<StedMeter> sted;
  if (options.sted && graph.edge_count() > 0)
    sted.emplace(graph, pairs.original().positions, options.threads);
  std::optional<LocalErrorMeter> local;
  if (options.local) local.emplace(graph, original.info().frame_count, options.threads);

  Evaluation result;
  Distances total;
  do {
    const auto index = static_cast<std::uint32_t>(result.frames.size());
    const Distances frame = measure_frame(pairs.original().positions, pairs.decoded(), options.threads);
    if (frame.squared_worst > total.squared_worst) result.worst_frame = index;
    total += frame;
    result.frames.push_back(frame.error());
    if (sted) sted->add(pairs.original().positions, pairs.decoded());
    if (local) local->add(pairs.original().positions, pairs.decoded());
    if (options.observe) options.observe(index, pairs.original(), pairs.decoded());
  } while (pairs.next());

  const FrameError error = total.error();
  result.vertices = original.info().mesh.vertex_count;
  result.kg = error.kg;
  result.rms = error.rms;
  result.max_error = error.max_error;
  result.worst_vertex = total.worst_vertex;
  if (sted) result.sted = sted->result();
  if (local) result.worst_local = local->result();
  return result;
}

}  // namespace dynmesh
