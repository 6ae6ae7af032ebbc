#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <span>

#include "base/parallel.hpp"
#include "dynmesh/files.hpp"

namespace dynmesh {

/// How many frames of `mesh` are parsed or printed together: at least one for each thread.
inline std::size_t batch_frames(const Mesh& mesh, unsigned threads) {
  constexpr std::size_t batch_bytes = 16 << 20;  // More keeps threads busier, and costs memory.
  constexpr std::size_t most_frames = 128;       // Each frame being written holds a file open.
  std::size_t frame_bytes = 1 + 3 * sizeof(double) * mesh.vertex_count;
  for (const Channel& channel : mesh.channels) frame_bytes += sizeof(double) * channel.values.size();
  for (const Channel& channel : mesh.element_channels) frame_bytes += sizeof(double) * channel.values.size();
  for (const MaterialFile& material : mesh.materials) frame_bytes += material.content.size();
  const std::size_t workers = thread_count(threads);
  return std::min(most_frames, std::max<std::size_t>(1, batch_bytes / frame_bytes / workers) * workers);
}

/// How many of `files` are parsed together. Where faces change, the frames before them say nothing of their
/// size. `one_each` asks for a file for every thread, whatever that takes.
inline std::size_t batch_files(std::span<const std::filesystem::path> files, const ReadOptions& options,
                               bool one_each) {
  // A file that starts a run takes up to six times its size once it is parsed. By default this is about the
  // text of a full batch of positions with faces.
  const std::uintmax_t most_bytes = std::min<std::uintmax_t>(48 << 20, options.memory / 40);
  const std::size_t multiple = one_each ? thread_count(options.threads) : 1;
  std::uintmax_t bytes = 0;
  std::size_t count = 0;
  for (; count < files.size() && (bytes <= most_bytes || count % multiple != 0); ++count) {
    std::error_code failure;
    const std::uintmax_t size = file_size(files[count], failure);
    if (!failure) bytes += size;
  }
  return count;
}

}  // namespace dynmesh
