// Alembic in, and the same Alembic out. `open_sequence` and `create_sequence` also take .abc files, but only
// as one mesh in world space. Every archive is untrusted: a fault throws Error with the file and the cause.
#pragma once

#include <filesystem>
#include <functional>
#include <istream>
#include <memory>
#include <ostream>

#include "dynmesh/archive.hpp"
#include "dynmesh/files.hpp"

namespace dynmesh {

/// Compresses an Ogawa archive with its whole scene. Targets are measured in world space.
class AlembicEncoder {
 public:
  /// Reads the archive's tree. Of `options` it uses `frames`, `objects`, `keep_normals`, `own_normals` and
  /// `warn`. Vertices keep their order, whatever `settings.reorder` says.
  AlembicEncoder(const std::filesystem::path& path, const ReadOptions& options,
                 const EncodeSettings& settings);
  ~AlembicEncoder();
  AlembicEncoder(const AlembicEncoder&) = delete;
  AlembicEncoder& operator=(const AlembicEncoder&) = delete;

  std::uint32_t frame_count() const;
  std::uint32_t object_count() const;

  /// Call it once. `output` is never sought, and gets its first byte only when all has been coded.
  ArchiveInfo encode(std::ostream& output);

 private:
  class State;
  std::unique_ptr<State> state_;
};

/// Writes any .dmc file as an archive. One that holds a scene gives back the archive that it was made from.
/// `progress` receives the frames that are done so far, in fractions. Returns the number of frames.
std::uint32_t decode_to_alembic(std::istream& input, const std::filesystem::path& path,
                                const DecodeSettings& settings = {}, const WriteOptions& options = {},
                                const std::function<void(double)>& progress = {});

}  // namespace dynmesh
