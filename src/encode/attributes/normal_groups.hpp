// Codes a segment's stored normals in groups of frames, each of which decodes without the others.
#pragma once

#include "attributes/position_window.hpp"
#include "encode/attributes/held_values.hpp"
#include "encode/memory_plan.hpp"

namespace dynmesh {

struct CodedNormals {
  struct Group {
    Bytes bytes;
    std::uint32_t checksum = 0;
  };

  std::uint32_t group_frames = 0;
  std::vector<Group> groups;
  // The angles between the decoded normals and the original ones, in degrees.
  double rms = 0;
  double largest = 0;
};

/// Codes the first `frames` of `normals`. `open` gives a source of the decoded positions for one thread.
CodedNormals encode_normal_groups(const Mesh& mesh, const HeldValues& normals, std::size_t frames,
                                  const std::function<PositionSource()>& open, const EncodeSettings& settings,
                                  const MemoryPlan& memory);

}  // namespace dynmesh
