// Frames, and the two interfaces through which they flow.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

enum class FileFormat : std::uint8_t {
  obj,
  ply_ascii,
  ply_binary,
  pc2,
  mdd,
  gltf,
  stl_ascii,
  stl_binary,
  alembic
};

struct SequenceInfo {
  Mesh mesh;                                    ///< Of every frame that has no `Frame::mesh`.
  FileFormat format = FileFormat::obj;          ///< What the frames were read from.
  NumberType position_type = NumberType::text;  ///< With `float32`, every position is a float's value.
  bool vertex_normals = false;                  ///< PLY: each vertex had a normal.
  float start_frame = 0;                        ///< PC2: the scene frame of the whole sequence's frame 0.
  float frames_per_sample = 1;                  ///< PC2: scene frames from one frame to the next.
  /// The index, in the whole sequence, of the first frame that will be read.
  std::uint32_t first_frame = 0;
  /// The whole sequence may have other frames too, which will be encoded apart and joined to these.
  bool excerpt = false;
  /// How many frames will be read; unknown for a live stream.
  std::optional<std::uint32_t> frame_count;
};

struct Frame {
  std::vector<double> positions;  ///< x, y and z of each vertex.
  std::string name;               ///< The file name with no folder; empty for a frame of a cache.
  std::optional<float> time;      ///< Seconds, from MDD or glTF.
  /// Empty if every channel has the mesh's values; otherwise the values of each of the mesh's channels.
  std::vector<std::vector<double>> channels;
  /// Set where they differ from the mesh's, as when an exporter numbers objects or .mtl files by frame.
  std::optional<std::vector<Statement>> statements;
  std::optional<std::vector<MaterialFile>> materials;
  /// Set by the decoder: printing positions with this many decimals (0 to 22) keeps the error target.
  /// If unset, they must be printed so that they read back as the same double.
  std::optional<int> decimals;
  /// As `channels`, for the mesh's element channels.
  std::vector<std::vector<double>> element_channels = {};
  /// The `comment` and `obj_info` lines of a PLY header, each with its keyword.
  std::vector<std::string> comments = {};
  /// Set where the frame has other vertices or faces than `SequenceInfo::mesh`; "the mesh" above is then this
  /// one, and may be empty. Consecutive frames with the same faces, a *run*, share one object. A source sets
  /// it only if it was opened with `changing_faces`.
  std::shared_ptr<const Mesh> mesh = {};
  /// Empty where normals are to be rebuilt from the positions. Otherwise x, y and z of a normal for each
  /// corner or, if the mesh has no `corner_fans`, for each vertex.
  std::vector<float> normals = {};

  /// Meshes are compared by their content.
  bool operator==(const Frame& other) const {
    const auto fields = [](const Frame& f) {
      return std::tie(f.positions, f.name, f.time, f.channels, f.statements, f.materials, f.decimals,
                      f.element_channels, f.comments, f.normals);
    };
    return fields(*this) == fields(other) && (mesh && other.mesh ? *mesh == *other.mesh : mesh == other.mesh);
  }
};

/// The vertices and faces that `frame` has.
inline const Mesh& mesh_of(const SequenceInfo& info, const Frame& frame) {
  return frame.mesh ? *frame.mesh : info.mesh;
}

/// Frames `begin` to `end` - 1, counted from 0. With no `end` it runs to the last frame.
struct FrameRange {
  std::uint32_t begin = 0;
  std::optional<std::uint32_t> end;
};

class FrameSource {
 public:
  virtual ~FrameSource() = default;
  virtual const SequenceInfo& info() const = 0;
  /// Overwrites every field of `frame`, reusing its storage. Returns false after the last frame.
  virtual bool read(Frame& frame) = 0;
};

class FrameSink {
 public:
  virtual ~FrameSink() = default;
  virtual void write(const Frame& frame) = 0;
  /// Makes the output visible. A sink that is destroyed before this leaves no file behind.
  virtual void commit() = 0;
};

}  // namespace dynmesh
