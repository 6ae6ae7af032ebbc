#include "decode/lossless_segment.hpp"

#include <algorithm>
#include <cmath>

#include "container/checksum.hpp"
#include "exact/values.hpp"

namespace dynmesh {

LosslessFrames decode_lossless(const Mesh& mesh, std::uint32_t frames, ByteSpan values, unsigned threads,
                               MemoryLimit memory) {
  std::vector<std::vector<double>> positions(frames);
  decode_values(mesh_graph(mesh), 3, values, positions, threads, memory);
  LosslessFrames result;
  for (std::vector<double>& decoded : positions) {
    const std::vector<double>& frame = result.frames.emplace_back().positions = std::move(decoded);
    if (!std::all_of(frame.begin(), frame.end(), [](double value) { return std::isfinite(value); }))
      throw_damaged("a position is not a finite number");
    result.checksum = checksum_of<double>(frame, result.checksum);
  }
  return result;
}

std::uint64_t lossless_decoder_bytes(std::uint64_t vertices, std::uint32_t frames) {
  return 3 * sizeof(double) * vertices * frames;
}

}  // namespace dynmesh
