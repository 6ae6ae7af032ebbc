// Picks objects from a sequence that is no scene. They are what its `o` statements say.
#pragma once

#include <memory>

#include "dynmesh/sequence.hpp"

namespace dynmesh::scene {

class PickedObjects {
 public:
  /// Throws if a glob picks nothing in the first frame. A vertex goes with the elements that use it.
  PickedObjects(const SequenceInfo& whole, std::vector<std::string> globs);

  const SequenceInfo& info() const { return info_; }
  /// Leaves only the picked objects in a frame of the whole sequence.
  void apply(Frame& frame);

 private:
  /// The picked part of a mesh, and where each of its rows comes from.
  struct Part {
    std::shared_ptr<Mesh> mesh = std::make_shared<Mesh>();
    std::vector<std::uint32_t> vertices, elements, corners, uvs, statements;
    std::size_t whole_statements = 0;
  };

  Part pick_part(const Mesh& whole) const;

  std::vector<std::string> globs_;
  SequenceInfo info_;
  Part first_;
  Part later_;
  std::shared_ptr<const Mesh> later_source_;
};

std::unique_ptr<FrameSource> pick_objects(std::unique_ptr<FrameSource> whole, std::vector<std::string> globs);

}  // namespace dynmesh::scene
