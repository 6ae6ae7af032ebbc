// Checks that several sources or sinks share.
#pragma once

#include <span>

#include "dynmesh/files.hpp"
#include "file_formats/warnings.hpp"

namespace dynmesh {

/// Sets `first_frame` and `frame_count` for `range` of a sequence of `total` frames.
void select_frames(SequenceInfo& info, const FrameRange& range, std::uint32_t total, const std::string& name,
                   const WarningHandler& warn);

/// The scene frames per second with which to write `info`.
inline double output_rate(const SequenceInfo& info, const WriteOptions& options) {
  return options.fps_given ? options.fps : info.mesh.frame_rate.value_or(options.fps);
}

bool all_floats(std::span<const double> values);

/// Warns if writing `frame` as 32-bit floats moves a position further than its decimals allow.
void check_float_rounding(const Frame& frame, Warnings& warnings);

}  // namespace dynmesh
