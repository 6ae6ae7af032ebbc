// Leaves out the channels that the settings drop, before anything else sees a sequence.
#pragma once

#include "dynmesh/sequence.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

class AttributeDropper {
 public:
  /// Checks the settings' names against the first mesh that has vertices. `settings` must outlive it.
  AttributeDropper(const SequenceInfo& info, const EncodeSettings& settings);

  /// `info`, which is the constructor's, or a copy without the dropped channels. That lasts as long as this.
  const SequenceInfo& kept(const SequenceInfo& info) const { return info_ ? *info_ : info; }
  /// `frame`, or a copy that lasts until the next call. Frames that share a mesh still do.
  const Frame& kept(const Frame& frame);

 private:
  /// Per channel of each of a mesh's two lists, whether it is dropped.
  struct Dropped {
    std::vector<bool> channels, element_channels;

    bool any() const;
  };

  Dropped dropped_from(const Mesh& mesh);
  static Mesh without(Mesh mesh, const Dropped& dropped);

  const EncodeSettings& settings_;
  bool checked_ = false;
  Dropped usual_;  ///< For frames that have no mesh of their own.
  std::optional<SequenceInfo> info_;
  std::shared_ptr<const Mesh> given_mesh_, kept_mesh_;  ///< The latest that a frame had, as is `own_`.
  Dropped own_;
  Frame frame_;
};

}  // namespace dynmesh
