#pragma once

#include <memory>
#include <string>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Guards an output that has one set of faces for all of its frames.
class FixedFaces {
 public:
  /// `format` is the output's, for messages.
  FixedFaces(const SequenceInfo& info, std::string output, std::string format);

  /// Throws Error if the next frame has other vertices or faces than the first. It may have other attributes.
  void check(const Frame& frame);

 private:
  Mesh faces_;
  std::string output_;
  std::string format_;
  std::uint32_t first_frame_;
  std::uint32_t frames_ = 0;
  std::shared_ptr<const Mesh> accepted_;
};

}  // namespace dynmesh
