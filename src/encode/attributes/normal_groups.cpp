#include "encode/attributes/normal_groups.hpp"

#include "attributes/normal_coder.hpp"
#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "metrics/normal_angles.hpp"

namespace dynmesh {
namespace {

/// A group has about this many vertices in all of its frames. Each group learns the corrections afresh, so
/// longer ones are smaller, but a seek has to decode a group from its start.
constexpr std::size_t group_vertices = 1 << 20;
constexpr std::size_t least_group_frames = 16;

}  // namespace

CodedNormals encode_normal_groups(const Mesh& mesh, const HeldValues& normals, std::size_t frames,
                                  const std::function<PositionSource()>& open, const EncodeSettings& settings,
                                  const MemoryPlan& memory) {
  const std::size_t longest = std::max(least_group_frames, group_vertices / std::max(mesh.vertex_count, 1U));
  const std::size_t length = (frames - 1) / ((frames - 1) / longest + 1) + 1;
  CodedNormals coded{static_cast<std::uint32_t>(length),
                     std::vector<CodedNormals::Group>((frames - 1) / length + 1)};
  std::vector<NormalAngles> angles(coded.groups.size());
  const double fitting = memory.work(false) / static_cast<double>(NormalCoder::working_bytes(mesh) + 1);
  const auto threads = static_cast<unsigned>(std::clamp<double>(fitting, 1, thread_count(settings.threads)));
  parallel_for(coded.groups.size(), threads, [&](std::size_t group) {
    const PositionSource source = open();
    std::vector<double> positions(3 * std::size_t{mesh.vertex_count});
    std::vector<double> values;
    RangeEncoder coder;
    NormalCoder model(settings.lossless);
    std::uint32_t checksum = 0;
    for (std::size_t frame = group * length; frame < std::min(frames, (group + 1) * length); ++frame) {
      source(frame, positions);
      values.resize(normals.is_usual(frame) ? 0 : normals.size());
      normals.read(frame, values);
      const std::vector<float> original(values.begin(), values.end());
      std::vector<float> decoded = original;
      model.code(coder, mesh, frame == group * length, positions, decoded);
      checksum = chained_checksum(checksum, checksum_of<float>(decoded));
      if (!settings.lossless) angles[group].add(original, decoded);
    }
    coded.groups[group] = {coder.finish(), checksum};
  });
  NormalAngles all;
  for (const NormalAngles& one : angles) all.add(one);
  coded.rms = all.rms();
  coded.largest = all.largest();
  return coded;
}

}  // namespace dynmesh
