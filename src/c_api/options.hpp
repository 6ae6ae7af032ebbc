#pragma once

#include "dynmesh/dynmesh.h"
#include "dynmesh/player.hpp"
#include "dynmesh/settings.hpp"

struct dynmesh_options {
  dynmesh::PlayerSettings player;
  dynmesh::EncodeSettings encoder;
  bool overwrite = false;
  std::optional<std::uint32_t> frame_count;
  std::optional<double> frame_rate;
  float start_frame = 0;
};
