#pragma once

#include <cstdint>
#include <istream>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "dynmesh/error.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

struct DecodeSettings {
  /// Counted from the file's first frame. Only the segments that the range needs are decoded.
  FrameRange frames;
  std::uint32_t lod = 0;  ///< Finest levels to leave out; `info()` then describes the coarser mesh.
  /// Yields the frames before the first fault and reports the rest to `warn`, instead of throwing.
  bool salvage = false;
  std::uint64_t memory = std::uint64_t{16} << 30;  ///< A file that needs more bytes than this is refused.
  unsigned threads = 0;                            ///< 0 uses every core.
  WarningHandler warn;
  /// The caller looks at `Frame::mesh`. Without this, a file whose faces change is refused.
  bool changing_faces = false;
  /// Globs. If there are any, only the objects whose paths match one are given.
  std::vector<std::string> objects = {};
};

/// Pull frames out of a .dmc file. The input is untrusted: damage throws Error, and no frame is handed
/// out before its segment's checksums hold. From a pipe, frames come out as their segments arrive and
/// `info().frame_count` may be unknown.
class Decoder final : public FrameSource {
 public:
  /// `input` must outlive the decoder.
  explicit Decoder(std::istream& input, const DecodeSettings& settings = {});
  ~Decoder() override;
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  const SequenceInfo& info() const override;
  bool read(Frame& frame) override;

  /// Makes `frame`, counted from the file's first, the next that is read. Within the segment that was read
  /// last this decodes nothing again. Going back further needs an input that can be sought. A decoder that
  /// has thrown may be used again after this call, for other frames or once more bytes have arrived.
  void seek(std::uint32_t frame);

  /// A short cut to the positions that `read` would give for `frame`, rounded to floats. It works only for
  /// some frames near the one that was read last, which then have that frame's mesh; otherwise it returns
  /// false. With an empty span it only says whether it works. It does not change which frame is read next.
  bool peek_positions(std::uint32_t frame, std::span<float> positions);

  /// How many frames the input holds in whole segments. It must be seekable, and may have grown since the
  /// last call, as a download does.
  std::uint32_t available_frames();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace dynmesh
