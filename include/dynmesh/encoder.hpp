#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <ostream>
#include <vector>

#include "dynmesh/archive.hpp"
#include "dynmesh/sequence.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

/// Push frames in; a .dmc file comes out. Each segment is written and flushed as soon as its frames
/// have arrived, and `output` is never sought, so it may be a pipe. After an exception the output is
/// incomplete and the encoder must not be used again.
class Encoder {
 public:
  /// `output` must outlive the encoder.
  Encoder(const SequenceInfo& info, const EncodeSettings& settings, std::ostream& output);
  ~Encoder();
  Encoder(const Encoder&) = delete;
  Encoder& operator=(const Encoder&) = delete;

  /// Entry i is the input index of decoded vertex i: the identity unless `reorder` is set.
  const std::vector<std::uint32_t>& vertex_map() const;

  /// Throws Error if the frame does not fit the mesh or holds a number that is not finite.
  void push(const Frame& frame);

  /// Frames that have been coded and written so far.
  std::uint32_t frames_written() const;

  /// Codes the remaining frames and ends the file, which is incomplete without this.
  ArchiveInfo finish();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
