// Bakes the input as a .gltf or .glb, and writes what comes out as a GLB, which must be readable.
#include <array>
#include <cstddef>
#include <cstdint>
#include <random>
#include <string>

#include "file_formats/gltf/gltf.hpp"
#include "support/temp_folder.hpp"

// Weak, since the replay test links no libFuzzer.
extern "C" [[gnu::weak]] std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

/// Most changes of a byte only break the JSON. Changing its numbers reaches the code behind the parser.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size, std::size_t most,
                                               unsigned seed) {
  constexpr std::array numbers{
      "0",          "1",          "2",    "3",    "4",     "5",     "6",
      "8",          "12",         "-1",   "5120", "5121",  "5123",  "5126",
      "2147483647", "4294967296", "1e29", "1e39", "1e-40", "1e308", "18446744073709551615"};
  std::minstd_rand random(seed);
  std::string text(reinterpret_cast<const char*>(data), size);
  const std::size_t first = text.find_first_of("-0123456789", random() % (size + 1));
  if (random() % 4 == 0 || first == std::string::npos) return LLVMFuzzerMutate(data, size, most);
  text.replace(first, text.find_first_not_of("-.e0123456789", first) - first,
               numbers[random() % numbers.size()]);
  return text.copy(reinterpret_cast<char*>(data), most);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  // A larger mesh takes time and finds nothing new.
  constexpr std::uint32_t most_written_vertices = 1000;
  static const TempFolder folder;
  dynmesh::ReadOptions reading;
  reading.fps = 3;
  reading.frames.end = 4;
  dynmesh::WriteOptions writing;
  writing.overwrite = true;
  try {
    const auto source =
        dynmesh::open_gltf(folder.write("in.gltf", {reinterpret_cast<const char*>(data), size}), reading);
    if (source->info().mesh.vertex_count > most_written_vertices) return 0;
    const auto sink = dynmesh::create_glb(folder / "out.glb", source->info(), writing);
    for (dynmesh::Frame frame; source->read(frame);) sink->write(frame);
    sink->commit();
  } catch (const dynmesh::Error&) {
    return 0;
  }
  dynmesh::open_gltf(folder / "out.glb", reading);
  return 0;
}
