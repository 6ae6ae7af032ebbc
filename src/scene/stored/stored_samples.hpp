// The samples of a scene, decoded from its tracks and its blocks of transforms.
#pragma once

#include "decode/sequence_decoder.hpp"
#include "scene/stored/scene_file.hpp"
#include "scene/stored/transform_coder.hpp"

namespace dynmesh::scene {

/// Whether the tracks are open together and share the memory, or each is closed before the next is read.
enum class Reading : std::uint8_t { all_tracks, track_by_track };

class StoredSamples final : public Samples {
 public:
  /// `file` must outlive it. Of `settings` it uses `memory` and `threads`.
  StoredSamples(SceneFile& file, const DecodeSettings& settings, Reading reading);

  const Frame& shape(std::uint32_t shape, std::uint32_t sample) override;
  std::span<const double> transform(std::uint32_t transform, std::uint32_t sample) override;

  /// The shapes of a track, in order.
  std::span<const std::uint32_t> shapes_in(std::uint32_t track) const { return tracks_[track].shapes; }
  /// Frees what a track holds, until it is next read.
  void close(std::uint32_t track);

 private:
  struct Track {
    std::vector<std::uint32_t> shapes;
    std::uint64_t vertices = 0;
    std::unique_ptr<TrackStream> stream;
    std::unique_ptr<SequenceDecoder> decoder;
    std::uint64_t known_size = 0;  ///< Of the stream, when the decoder last looked.
    std::uint32_t sample = no_index;
    Frame frame;
  };
  struct Part {
    MeshCounts start;
    std::uint32_t sample = no_index;
    std::shared_ptr<const Mesh> source;  ///< For changing faces, the track's `Frame::mesh` that it came from.
    Frame frame;
  };
  struct Block {
    std::vector<std::uint32_t> transforms;
    std::uint32_t number = no_index;
  };

  void read_track(std::uint32_t number, std::uint32_t sample);
  void cut_out(std::uint32_t shape);
  void read_block(std::uint32_t timing, std::uint32_t number);

  SceneFile& file_;
  const StoredScene& stored_;
  MemoryLimit memory_;
  unsigned threads_;
  Reading reading_;
  std::uint64_t vertices_ = 0;
  std::vector<Track> tracks_;
  std::vector<Part> parts_;
  std::vector<Block> blocks_;               ///< For each timing, the one that was read last.
  std::vector<std::vector<Curve>> curves_;  ///< For each transform, its part of that block.
  std::vector<double> numbers_;
};

}  // namespace dynmesh::scene
