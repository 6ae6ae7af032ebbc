// Pushes the frames of a rippling sheet into an encoder, then pulls them out of a decoder.
#include <algorithm>
#include <array>
#include <cmath>
#include <dynmesh/decoder.hpp>
#include <dynmesh/encoder.hpp>
#include <iostream>
#include <sstream>

namespace {

constexpr std::uint32_t side = 32;
constexpr std::uint32_t frame_count = 60;
constexpr double tolerance = 0.01;

dynmesh::Mesh sheet() {
  dynmesh::Mesh mesh;
  mesh.vertex_count = side * side;
  for (std::uint32_t corner = 0; corner + side < mesh.vertex_count; ++corner) {
    if (corner % side == side - 1) continue;
    const std::array quad = {corner, corner + 1, corner + side + 1, corner + side};
    mesh.add_element(dynmesh::ElementKind::polygon, quad);
  }
  return mesh;
}

dynmesh::Frame ripple(std::uint32_t time) {
  dynmesh::Frame frame;
  for (std::uint32_t row = 0; row < side; ++row) {
    for (std::uint32_t column = 0; column < side; ++column) {
      const double height = std::sin(0.4 * std::hypot(row, column) - 0.2 * time);
      frame.positions.insert(frame.positions.end(), {1.0 * column, 1.0 * row, height});
    }
  }
  return frame;
}

}  // namespace

int main() try {
  dynmesh::SequenceInfo info;
  info.mesh = sheet();
  dynmesh::EncodeSettings settings;
  settings.max_error = tolerance;

  std::stringstream file;  // Any stream will do: a file, a pipe or memory.
  dynmesh::Encoder encoder(info, settings, file);
  for (std::uint32_t time = 0; time < frame_count; ++time) encoder.push(ripple(time));
  const dynmesh::ArchiveInfo archive = encoder.finish();

  dynmesh::Decoder decoder(file);
  std::uint32_t frames = 0;
  double worst = 0;
  for (dynmesh::Frame frame; decoder.read(frame); ++frames) {
    const dynmesh::Frame original = ripple(frames);
    for (std::size_t index = 0; index < original.positions.size(); ++index) {
      worst = std::max(worst, std::abs(frame.positions[index] - original.positions[index]));
    }
  }
  std::cout << frames << " frames in " << archive.bytes << " bytes; no coordinate is off by more than "
            << worst << '\n';
  return frames == frame_count && worst <= tolerance ? 0 : 1;
} catch (const dynmesh::Error& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
