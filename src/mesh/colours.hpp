// Colours between formats. glTF's are linear and run from 0 to 1. Those of OBJ and PLY are sRGB, as their
// viewers take them, and their scale depends on the number type.
#pragma once

#include <span>
#include <vector>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

enum class ColourSpace { srgb, linear };

constexpr ColourSpace colour_space(FileFormat format) {
  return format == FileFormat::gltf ? ColourSpace::linear : ColourSpace::srgb;
}

/// `values` are those that `channel` has in one frame. The result has 1 for full brightness, and is in the
/// space `to`. Alpha is only scaled.
std::vector<double> unit_colours(const Channel& channel, std::span<const double> values, ColourSpace from,
                                 ColourSpace to);

/// The nearest whole number from 0 to 255 to a value from 0 to 1. NaN gives 0.
double colour_byte(double unit);

}  // namespace dynmesh
