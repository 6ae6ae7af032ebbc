#include "decode/lossless_segment.hpp"

#include <algorithm>
#include <cmath>

#include "container/checksum.hpp"
#include "exact/values.hpp"

namespace dynmesh {

LosslessFrames decode_lossless(const Mesh& mesh, std::uint32_t frames, ByteSpan values,
                               unsigned /*threads*/) {
  ValueDecoder decoder(mesh_graph(mesh), 3, frames, values);
  LosslessFrames result;
  for (std::uint32_t index = 0; index < frames; ++index) {
    std::vector<double>& frame = result.frames.emplace_back().positions;
    frame.resize(3 * std::size_t{mesh.vertex_count});
    decoder.read(frame);
    if (!std::all_of(frame.begin(), frame.end(), [](double value) { return std::isfinite(value); }))
      throw_damaged("a position is not a finite number");
    result.checksum = checksum_of<double>(frame, result.checksum);
  }
  return result;
}

std::uint64_t lossless_decoder_bytes(std::uint64_t vertices, std::uint32_t frames) {
  return value_coder_bytes(vertices, 3, frames) + 3 * sizeof(double) * vertices * frames;
}

}  // namespace dynmesh
