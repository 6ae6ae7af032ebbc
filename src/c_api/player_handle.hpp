#pragma once

#include "c_api/boundary.hpp"
#include "dynmesh/player.hpp"

struct dynmesh_player {
  dynmesh::Player player;
  // These own the text that the caller was given. Parts are asked for one by one, so they are kept.
  std::optional<std::uint32_t> parts_frame = {};
  std::vector<dynmesh::MeshPart> parts = {};
  std::string attribute_name = {};
};

namespace dynmesh::c_api {

inline Player& player_of(dynmesh_player* handle) { return required(handle).player; }

}  // namespace dynmesh::c_api
