// Bakes the input as a .gltf or .glb, and writes what comes out as a GLB, which must be readable.
#include <cstddef>
#include <cstdint>

#include "io/gltf/gltf.hpp"
#include "support/temp_folder.hpp"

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
