// The chunks of a .dmc that holds a scene. docs/format-scene.md describes them. FROZEN.
#pragma once

#include <optional>

#include "base/bytes.hpp"
#include "dynmesh/limits.hpp"
#include "scene/limits.hpp"
#include "scene/mesh_parts.hpp"
#include "scene/scene.hpp"

namespace dynmesh::scene {

inline constexpr std::uint32_t most_block_samples = 256;

/// The head of the scene chunk: what the encoder measured in world space. Decoding uses only `decimals`.
struct SceneHead {
  std::uint32_t vertices = 0;
  std::uint32_t elements = 0;
  std::uint32_t runs = 1;
  std::uint64_t vertex_frames = 0;
  float kg = 0;
  float rms = 0;
  float max_error = 0;
  bool has_sted = false;
  float sted = 0;
  std::uint32_t decimals = 0;  ///< One more than `Frame::decimals`, or 0 if that is unset.

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(vertices, no_index, "the number of vertices");
    stream.number(elements, no_index, "the number of elements");
    stream.number(runs, limits::frames, "the number of runs");
    stream.number(vertex_frames, ~std::uint64_t{0}, "the sum of the vertices");
    stream.number(decimals, 23, "the number of decimals");
    for (float* const error : {&kg, &rms, &max_error}) stream.fixed(*error);
    stream.number(has_sted, 1, "the STED flag");
    if (has_sted) stream.fixed(sted);
  }
};

/// Where a shape is stored. The shapes of a track follow one another in its mesh.
struct ShapePlace {
  std::uint32_t track = 0;
  MeshCounts size;  ///< In its first sample.
};

/// The body of the scene chunk.
struct StoredScene {
  Scene scene;
  std::vector<ShapePlace> places;  ///< One for each shape.
  std::uint32_t tracks = 0;
  std::uint32_t block_samples = most_block_samples;  ///< In each block of transforms but the last.
};

Bytes write_scene(StoredScene stored);
/// Checks every index.
StoredScene read_scene(ByteSpan bytes, MemoryLimit memory);

/// The head of every other chunk. Each belongs to a list: a track's pieces, a timing's blocks of transforms,
/// or the carried pages.
struct PieceHead {
  std::uint32_t list = 0;   ///< The track or the timing.
  std::uint32_t index = 0;  ///< Its place in that list. In the end chunk, how many pieces there are in all.
  std::uint32_t ready = 0;  ///< How many frames can be played from the chunks up to and including this one.

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(list, most_objects, "the list of a chunk");
    stream.number(index, no_index, "the number of a chunk");
    stream.number(ready, most_samples, "the number of frames");
  }
};

}  // namespace dynmesh::scene
