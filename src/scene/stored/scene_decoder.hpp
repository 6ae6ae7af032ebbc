#pragma once

#include "scene/stored/stored_samples.hpp"
#include "scene/world.hpp"

namespace dynmesh::scene {

/// Gives a .dmc that holds a scene as one sequence. Its methods are those of the public Decoder.
class SceneDecoder {
 public:
  SceneDecoder(std::istream& input, const DecodeSettings& settings);

  const SequenceInfo& info() const { return info_; }
  bool read(Frame& frame);
  void seek(std::uint32_t frame);
  std::uint32_t available_frames();

 private:
  DecodeSettings settings_;
  SceneFile file_;
  StoredSamples samples_;
  World world_;
  SequenceInfo info_;
  std::uint32_t next_frame_;
  bool finished_ = false;
};

/// Checks every chunk. With `decoding` it also decodes every track and transform.
SceneInfo summarise(SceneFile& file, const DecodeSettings* decoding);

}  // namespace dynmesh::scene
