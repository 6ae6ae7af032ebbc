#pragma once

#include <memory>
#include <string>

#include "dynmesh/sequence.hpp"
#include "file_formats/warnings.hpp"

namespace dynmesh {

/// Turns frames into the bytes of OBJ, PLY or STL files. What all frames share is prepared once.
class FrameWriter {
 public:
  virtual ~FrameWriter() = default;
  /// Several threads may call it at once.
  virtual std::string format(const Frame& frame) const = 0;
};

/// `info` must outlive the writer. What the format cannot hold is named in `warnings`.
std::unique_ptr<FrameWriter> obj_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings);
std::unique_ptr<FrameWriter> ply_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings);
std::unique_ptr<FrameWriter> stl_writer(const SequenceInfo& info, bool keep_normals, Warnings& warnings);

}  // namespace dynmesh
