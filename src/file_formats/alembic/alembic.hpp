// Alembic archives as plain sequences. dynmesh/alembic.hpp has the route that keeps the whole scene.
#pragma once

#include "dynmesh/files.hpp"

namespace dynmesh {

/// Every mesh, subdivision surface, point cloud and set of curves, depth first and in world space.
std::unique_ptr<FrameSource> open_alembic(const std::filesystem::path& path, const ReadOptions& options);

std::unique_ptr<FrameSink> create_alembic(const std::filesystem::path& path, const SequenceInfo& info,
                                          const WriteOptions& options);

namespace alembic {

void warn_of_unused(const ReadOptions& options, const std::string& name);

/// Returns `work()`, and puts `name` in front of its errors, except those that name a file or a flag already.
template <class Work>
auto naming(const std::string& name, const Work& work) {
  try {
    return work();
  } catch (const Error& error) {
    if (error.code() == ErrorCode::io || error.code() == ErrorCode::usage) throw;
    throw error.prefixed(name + ": ");
  }
}

}  // namespace alembic
}  // namespace dynmesh
