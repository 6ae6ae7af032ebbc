#pragma once

#include <istream>
#include <memory>

namespace dynmesh::scene {

/// Tells a scene from a sequence by the first chunk, and leaves the input to be read from its start, even if
/// it is a pipe.
class PeekedInput {
 public:
  /// `input` must outlive it.
  explicit PeekedInput(std::istream& input);

  bool is_scene() const { return is_scene_; }
  std::istream& stream() { return replay_ ? replayed_ : input_; }

 private:
  std::istream& input_;
  std::unique_ptr<std::streambuf> replay_;
  std::istream replayed_{nullptr};
  bool is_scene_ = false;
};

}  // namespace dynmesh::scene
