// Whole .dmc files: describing, checking and joining them. Input is untrusted; damage throws Error.
#pragma once

#include <cstdint>
#include <istream>
#include <optional>
#include <ostream>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/decoder.hpp"
#include "dynmesh/metrics.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

/// The newest format that this library reads, and the one that it writes.
inline constexpr std::uint32_t format_version = 2;

struct SectionSize {
  std::string name;  ///< Such as "mesh", "basis" or "features".
  std::uint64_t bytes = 0;
};

struct SegmentInfo {
  std::uint32_t first_frame = 0;  ///< In the whole sequence.
  std::uint32_t frames = 0;
  bool key = true;  ///< It decodes without the segment before it.
  Method method = Method::pca;
  std::optional<Predictor> predictor;  ///< Unset for a lossless segment.
  std::uint32_t components = 0;        ///< Features per vertex.
  std::uint64_t bytes = 0;
};

struct AttributeInfo {
  std::string name;
  std::uint64_t bytes = 0;
  // As the encoder measured them on the decoded values. Both are 0 for an attribute that is exact.
  double rms = 0;
  double max_error = 0;
};

struct ArchiveInfo {
  std::uint32_t version = format_version;
  std::uint32_t vertices = 0;  ///< Of the first frame, as is `elements`.
  std::uint32_t elements = 0;
  std::uint32_t first_frame = 0;
  std::uint32_t frames = 0;
  bool reordered = false;
  std::uint64_t bytes = 0;
  double bpfv = 0;
  // Errors as the encoder measured them on the decoded positions.
  double kg = 0;
  double rms = 0;
  double max_error = 0;
  std::optional<double> sted;         ///< Measured only where it was the target.
  std::vector<SectionSize> sections;  ///< They add up to `bytes`.
  std::vector<SegmentInfo> segments;
  std::optional<LocalError> worst_local;  ///< Format 1 did not record it.
  /// Set only by `Encoder::finish`: a larger memory budget would have given longer segments and a smaller
  /// file.
  bool cut_by_memory = false;
  std::uint32_t runs = 1;           ///< Stretches of frames that share their faces.
  std::uint64_t vertex_frames = 0;  ///< The sum of every frame's vertex count.
  std::vector<AttributeInfo> attributes = {};
};

/// Checks the checksum of every byte, and decodes nothing.
ArchiveInfo inspect(std::istream& input);

/// Decodes every frame. From format 2 on it checks each position against what the encoder measured; format 1
/// recorded that only for features and bases. Of `settings` it uses `memory` and `threads`.
ArchiveInfo verify(std::istream& input, const DecodeSettings& settings = {});

struct ConcatInput {
  std::string name;  ///< For messages.
  std::istream* stream = nullptr;
};

/// Joins files of one mesh without coding them again. Ranges of one sequence are put in frame order
/// and must leave no gap and not overlap; files that all start at frame 0 are joined as given.
ArchiveInfo concat(std::span<const ConcatInput> inputs, std::ostream& output);

}  // namespace dynmesh
