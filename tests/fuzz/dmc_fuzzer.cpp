// Whole .dmc files. The fuzz preset bypasses their checksums.
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <sstream>

#include "dynmesh/archive.hpp"
#include "dynmesh/player.hpp"
#include "file_formats/alembic/carried/restore.hpp"
#include "scene/stored/peeked_input.hpp"

namespace {

using namespace dynmesh;

/// A valid file may hold thousands of frames in a few bytes; reading them all finds nothing new.
constexpr int most_frames = 100;

void decode(const std::string& file, const DecodeSettings& settings) {
  std::istringstream input(file);
  Decoder decoder(input, settings);
  Frame frame;
  for (int count = 0; count < most_frames && decoder.read(frame); ++count) {
    const Mesh& mesh = mesh_of(decoder.info(), frame);
    if (std::any_of(mesh.corners.begin(), mesh.corners.end(), [&](auto v) { return v >= mesh.vertex_count; }))
      std::abort();
    const auto& values = frame.positions;
    if (values.size() != 3 * std::size_t{mesh.vertex_count}) std::abort();
    if (!std::all_of(values.begin(), values.end(), [](double value) { return std::isfinite(value); }))
      std::abort();
  }
}

/// Asks for everything that a viewer would, last frame first.
void play(const std::string& file, const DecodeSettings& settings, bool in_pieces) {
  const PlayerSettings limits{.memory = settings.memory, .threads = 1};
  const auto bytes = std::as_bytes(std::span(file));
  Player player = in_pieces ? Player(limits) : Player(bytes, limits);
  if (in_pieces) {
    player.append(bytes.first(bytes.size() / 2));
    player.append(bytes.subspan(bytes.size() / 2));
  }
  const std::uint32_t count = std::min<std::uint32_t>(player.available_frames(), most_frames);
  if (count == 0) return;
  for (const std::uint32_t frame : {count - 1, 0U}) {
    const std::size_t rows = player.row_count(frame, Rows::split);
    std::vector<float> values(4 * rows);
    player.colours(frame, values, Rows::split);
    player.uvs(frame, std::span(values).first(2 * rows), Rows::split);
    player.normals(frame, std::span(values).first(3 * rows), Rows::split);
    player.positions(std::min(frame + 0.5, count - 1.0), std::span(values).first(3 * rows), Rows::split);
    player.parts(frame);
    for (const std::uint32_t row : player.indices(frame, Primitive::triangles, Rows::split))
      if (row >= rows) std::abort();
  }
}

void restore_scene(std::istream& input, const DecodeSettings& settings) {
  scene::SceneFile scene(input, {settings.memory}, true);
  File archive(memfd_create("archive", 0), "create", "file");
  alembic::restore_archive(
      scene, settings, [](double) {}, archive);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  const std::string file(reinterpret_cast<const char*>(data), size);
  // The last byte is part of a checksum, so it is free to choose how the file is read.
  const unsigned choice = data[size - 1];
  DecodeSettings settings;
  settings.memory = 1U << 23;
  settings.threads = 1;
  settings.lod = choice % 4 == 0 ? 1 + choice / 4 % 3 : 0;
  settings.frames.begin = choice % 4 == 1 ? choice / 16 : 0;
  settings.salvage = choice % 4 == 2;
  settings.changing_faces = choice % 32 != 3;
  try {
    if (choice % 8 == 7) {
      play(file, settings, choice % 16 == 7);
      return 0;
    }
    decode(file, settings);
    std::istringstream input(file);
    if (scene::PeekedInput(input).is_scene()) restore_scene(input, settings);
    std::ostringstream output;
    concat(std::array{ConcatInput{"input", &input}}, output);
  } catch (const Error&) {
    return 0;
  }
  return 0;
}
