// The positions of the frames that wait to be coded, or the values of one of their attributes. They stay in
// memory while they fit, and otherwise go to a temporary file, the spool. Each frame is kept as compactly as
// gives its numbers back exactly.
#pragma once

#include <filesystem>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "platform/file.hpp"

namespace dynmesh {

class FrameStore {
 public:
  /// At most `memory` bytes of frames are held in memory. The spool is made in `folder`, if one is given.
  /// Each vertex has `width` numbers. A -0 may come back as 0 unless it `keeps_bits`.
  FrameStore(std::size_t vertices, std::uint64_t memory, std::optional<std::filesystem::path> folder,
             std::size_t width = 3, bool keeps_bits = false);

  void push(std::span<const double> positions);
  /// Forgets the first `count` frames. The later ones are then numbered from 0.
  void drop(std::size_t count);

  std::size_t size() const { return frames_.size(); }
  std::size_t vertices() const { return vertices_; }
  std::size_t width() const { return width_; }
  bool is_spooled() const { return spool_.has_value(); }
  /// The spacing of the decimals that a frame was written with, or 0 if it is not known to have any.
  double decimal_spacing(std::size_t frame) const;

  // Any number of threads may read at once.
  void read(std::size_t frame, std::span<double> positions) const;
  /// The positions of some vertices, in the order of their list.
  void gather(std::size_t frame, std::span<const std::uint32_t> vertices, std::span<double> positions) const;

  /// Rewrites the spool with the vertices in `order`, so that gathering a run of that order reads only that
  /// run. It changes nothing that is read, and no frame may be pushed until all have been dropped.
  void arrange(std::span<const std::uint32_t> order, unsigned threads);

 private:
  enum class Packing : std::uint8_t { floats, decimals, doubles };

  struct StoredFrame {
    Packing packing = Packing::floats;
    int decimals = 0;
    std::uint64_t offset = 0;  ///< In the spool.
    std::vector<char> bytes;   ///< Empty once it is in the spool.

    std::size_t number_bytes() const { return packing == Packing::doubles ? 8 : 4; }
  };

  StoredFrame pack(std::span<const double> positions);
  void spool(StoredFrame& frame);
  /// The stored bytes of `count` places. From the spool they are read into `buffer`.
  const char* bytes_of(const StoredFrame& frame, std::size_t first, std::size_t count,
                       std::vector<char>& buffer) const;
  template <class PlaceOf>
  void unpack(const StoredFrame& frame, std::size_t first, std::size_t count, PlaceOf place_of,
              std::span<double> positions) const;

  std::size_t vertices_;
  std::size_t width_;
  bool keeps_bits_;
  std::uint64_t memory_;
  std::optional<std::filesystem::path> folder_;
  std::vector<StoredFrame> frames_;
  std::uint64_t bytes_ = 0;  ///< What has been pushed since the store was last empty.
  std::optional<File> spool_;
  std::vector<char> spare_;            ///< The storage of the last frame that went to the spool.
  std::vector<std::uint32_t> places_;  ///< Per vertex, where it is stored. Empty until `arrange`.
  int decimals_ = 0;                   ///< The last frame's, which the next probably has too.
};

}  // namespace dynmesh
