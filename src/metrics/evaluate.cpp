#include "dynmesh/error.hpp"
#include "dynmesh/metrics.hpp"
#include "metrics/attribute_errors.hpp"
#include "metrics/distances.hpp"
#include "metrics/pairing.hpp"
#include "metrics/run_meters.hpp"

namespace dynmesh {

Evaluation evaluate(FrameSource& original, FrameSource& decoded, const EvaluateOptions& options) {
  FramePairs pairs(original, decoded, options.vertex_map);
  if (!pairs.next()) throw Error("there are no frames to compare");

  Evaluation result;
  result.vertices = static_cast<std::uint32_t>(pairs.decoded().size() / 3);
  Distances total;
  RunMeters runs(options);
  AttributeMeter attributes(options.vertex_map);
  do {
    const auto index = static_cast<std::uint32_t>(result.frames.size());
    const std::vector<double>& positions = pairs.original().positions;
    const Distances frame = measure_frame(positions, pairs.decoded(), options.threads);
    if (frame.squared_worst > total.squared_worst) result.worst_frame = index;
    total += frame;
    result.frames.push_back(frame.error());
    if (pairs.starts_run() && (options.sted || options.local))
      runs.begin_run(mesh_graph(pairs.elements()), positions,
                     index == 0 ? original.info().frame_count : std::nullopt);
    runs.add(positions, pairs.decoded());
    if (options.attributes) {
      attributes.add({mesh_of(original.info(), pairs.original()), pairs.original()},
                     {mesh_of(decoded.info(), pairs.decoded_frame()), pairs.decoded_frame()},
                     pairs.has_new_mesh());
    }
    if (options.observe) options.observe(index, pairs.original(), pairs.decoded());
  } while (pairs.next());

  const FrameError error = total.error();
  result.kg = error.kg;
  result.rms = error.rms;
  result.max_error = error.max_error;
  result.worst_vertex = total.worst_vertex;
  runs.finish(result);
  result.attributes = attributes.result();
  return result;
}

}  // namespace dynmesh
