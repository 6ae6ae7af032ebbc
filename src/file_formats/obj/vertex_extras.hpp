// What follows x, y and z on a `v` line: a weight, or a colour with or without alpha.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "dynmesh/sequence.hpp"
#include "mesh/colours.hpp"

namespace dynmesh {

class ExtrasReader {
 public:
  static constexpr std::size_t most = 4;

  /// `numbers` has 1, 3 or 4 values. Vertices come in ascending order, and those with none are left out.
  void add(std::size_t vertex, std::span<const double> numbers);
  void finish(Mesh& mesh);

 private:
  std::vector<double> numbers_;  ///< `most` for each vertex.
  std::vector<std::uint8_t> counts_;
};

class ExtrasWriter {
 public:
  /// What one frame's vertices have, as it is printed.
  struct Values {
    std::span<const double> lengths;
    std::span<const double> weights;
    std::span<const double> masks;
    std::vector<double> colours;
  };

  /// `info` must outlive the writer.
  explicit ExtrasWriter(const SequenceInfo& info);

  bool writes(const Channel& channel) const {
    return &channel == colour_ || &channel == weight_ || &channel == lengths_ || &channel == mask_;
  }
  /// A colour from another format has an alpha that few OBJ readers would accept.
  bool drops_alpha() const { return colour_ != nullptr && colour_width_ < colour_->width; }

  Values values_of(const Frame& frame) const;
  /// Appends what follows the position on a vertex's line.
  void append(std::string& text, const Values& values, std::size_t vertex) const;
  /// Appends what follows the lines of vertices `begin` to `end` - 1.
  void append_after(std::string& text, const Values& values, std::size_t begin, std::size_t end) const;

 private:
  const Mesh& mesh_;
  ColourSpace space_;
  const Channel* colour_;
  const Channel* weight_;
  const Channel* lengths_;
  const Channel* mask_;
  std::uint32_t colour_width_ = 0;  ///< How many numbers of a colour are written.
  bool converts_colours_ = false;
};

}  // namespace dynmesh
