// Sequences on disk. Every file is untrusted: a fault throws Error with the file, line and cause.
#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "dynmesh/error.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct ReadOptions {
  /// Faces and attributes for a point cache, or the one set of faces to use for frame files.
  std::optional<std::filesystem::path> mesh;
  /// The mesh is the same for every range, so that ranges encoded apart can be joined.
  FrameRange frames;
  bool keep_normals = true;
  /// For measuring: reads positions and the first frame's faces, and compares no later faces.
  bool positions_only = false;
  /// glTF animation, by name or index, or "all" to play every one at once; the first by default.
  std::optional<std::string> clip;
  double fps = 24;       ///< Samples per second of a glTF animation.
  unsigned threads = 0;  ///< 0 uses every core.
  WarningHandler warn;
  /// `fps` is the caller's choice and no mere default, so frame files and PC2 get it as `Mesh::frame_rate`.
  bool fps_given = false;
  /// The caller looks at `Frame::mesh`. Without this, a frame with other faces is refused.
  bool changing_faces = false;
  bool own_normals = false;  ///< Give the input's normals as `Frame::normals`, so that they are stored.
  /// Globs. If there are any, only the objects whose paths match one are read.
  std::vector<std::string> objects = {};
  std::uint64_t memory = std::uint64_t{2} << 30;  ///< The caller's budget. Reading ahead takes a small share.
};

/// Opens OBJ, PLY or STL frame files, a folder of them, a glob, one .pc2, .mdd, .gltf or .glb file, or "-"
/// for a PC2 stream on standard input. Frame files are sorted by their number.
std::unique_ptr<FrameSource> open_sequence(const std::vector<std::filesystem::path>& inputs,
                                           const ReadOptions& options = {});

enum class FrameFormat { original, obj, ply, stl };

struct WriteOptions {
  FrameFormat format = FrameFormat::original;  ///< For a folder.
  bool overwrite = false;
  bool keep_normals = true;
  double fps = 24;       ///< Times for MDD and GLB where the sequence has neither times nor a frame rate.
  unsigned threads = 0;  ///< 0 uses every core.
  WarningHandler warn;
  /// Receives facts about the output, such as the error that GLB morph targets add.
  std::function<void(const std::string&)> note;
  /// `fps` is the caller's choice and no mere default, so it replaces `Mesh::frame_rate`.
  bool fps_given = false;
};

/// Writes a .pc2, .mdd or .glb file, a PC2 stream to standard output for "-", or else a folder of
/// frames. No name in the sequence can place a file outside that folder. A new folder that is named like a
/// file of another 3D format is refused, unless its name ends with a slash.
std::unique_ptr<FrameSink> create_sequence(const std::filesystem::path& output, const SequenceInfo& info,
                                           const WriteOptions& options = {});

/// A file that gets its name only when it is complete. "-" is standard output.
class OutputFile {
 public:
  /// Throws if `path` exists and `overwrite` is false.
  OutputFile(const std::filesystem::path& path, bool overwrite);
  /// Removes what was written, unless it was committed.
  ~OutputFile();
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;

  /// A failed write throws Error with the path and the system's reason.
  std::ostream& stream();
  void commit();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// Removes every uncommitted output of this process. It is safe in a signal handler.
void discard_pending_outputs() noexcept;

}  // namespace dynmesh
