// What follows x, y and z on a `v` line: a weight, or a colour with or without alpha.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "dynmesh/sequence.hpp"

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
  explicit ExtrasWriter(const Mesh& mesh);

  bool writes(const Channel& channel) const {
    return &channel == colour_ || &channel == weight_ || &channel == lengths_;
  }
  /// A colour from another format has an alpha that few OBJ readers would accept.
  bool drops_alpha() const { return colour_ != nullptr && colour_width_ < colour_->width; }
  void append(std::string& text, const Frame& frame, std::size_t vertex) const;

 private:
  const Mesh& mesh_;
  const Channel* colour_;
  const Channel* weight_;
  const Channel* lengths_;
  std::uint32_t colour_width_ = 0;
  double full_colour_ = 1;
};

}  // namespace dynmesh
