// The sources and sinks that open_sequence and create_sequence choose between.
#pragma once

#include "dynmesh/files.hpp"
#include "platform/file.hpp"

namespace dynmesh {

/// `files` are in frame order.
std::unique_ptr<FrameSource> open_frame_files(std::vector<std::filesystem::path> files,
                                              const ReadOptions& options);

/// `format` is pc2 or mdd. `file` may be a pipe.
std::unique_ptr<FrameSource> open_cache(File file, FileFormat format, const ReadOptions& options);

/// With `only_name`, the one frame gets that name.
std::unique_ptr<FrameSink> create_frame_folder(const std::filesystem::path& folder, const SequenceInfo& info,
                                               const WriteOptions& options,
                                               const std::string& only_name = "");

std::unique_ptr<FrameSink> create_pc2(const std::filesystem::path& path, const SequenceInfo& info,
                                      const WriteOptions& options);
std::unique_ptr<FrameSink> create_mdd(const std::filesystem::path& path, const SequenceInfo& info,
                                      const WriteOptions& options);

}  // namespace dynmesh
