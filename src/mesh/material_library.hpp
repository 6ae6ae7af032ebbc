// What a viewer needs of .mtl files. It uses no streams, whose locales would double a small decoder's size.
#pragma once

#include <array>
#include <map>
#include <span>
#include <string>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

struct Appearance {
  std::array<double, 4> colour{1, 1, 1, 1};  ///< `Kd`, and `d` as alpha. Each is from 0 to 1.
  std::string texture;                       ///< What follows `map_Kd`.
  bool has_maps = false;                     ///< It names any image at all.
};

/// By name. Where a material is defined twice, later lines win.
std::map<std::string, Appearance> read_appearances(std::span<const MaterialFile> files);

}  // namespace dynmesh
