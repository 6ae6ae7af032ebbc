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

  /// A frame that is not plain builds on those before, so going back to one starts again from the first.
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
  std::vector<bool> plain_;      ///< Of the frames that have been reached.
  const Frame* last_ = nullptr;  ///< The last that was not plain.
  std::uint32_t last_index_ = 0;
  Frame record_;  ///< That frame of the carrier, or else its record.
  std::uint32_t decoded_ = 0;
  std::uint32_t checksum_ = 0;
};

}  // namespace dynmesh
