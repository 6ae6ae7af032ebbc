// Decodes the frames of one chunk of changes.
#pragma once

#include <functional>

#include "changing/frame_model.hpp"
#include "container/heads.hpp"
#include "exact/frame_records.hpp"

namespace dynmesh {

class ChangeDecoder {
 public:
  /// Gives a frame of the segment that comes with the chunk. It is empty if there is none.
  using Carrier = std::function<void(std::uint32_t index, Frame& frame)>;

  /// `base` is null if the chunk takes nothing from the latest mesh.
  ChangeDecoder(std::uint32_t frames, Bytes bytes, std::shared_ptr<const Mesh> base, Carrier carrier,
                MemoryLimit memory);
  ChangeDecoder(const ChangeDecoder&) = delete;
  ChangeDecoder& operator=(const ChangeDecoder&) = delete;

  /// Each frame builds on the one before, so going back starts again from the first.
  void read(std::uint32_t index, Frame& frame);

 private:
  void restart();
  void advance();

  std::uint32_t frames_;
  Bytes bytes_;
  changing::ChangeBody body_;
  std::shared_ptr<const Mesh> base_;
  Carrier carrier_;
  MemoryLimit memory_;
  const Mesh no_mesh_;

  std::optional<changing::ChangeCoders<RangeDecoder>> coders_;
  std::optional<changing::FrameModel<RangeDecoder>> model_;
  std::optional<RecordDecoder> records_;
  const Frame* last_ = nullptr;
  Frame record_;  ///< The carrier's last frame, or else the last record.
  std::uint32_t decoded_ = 0;
  std::uint32_t checksum_ = 0;
};

}  // namespace dynmesh
