// What the settings ask for each channel. Only the encoder uses this.
#pragma once

#include <span>

#include "attributes/names.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

enum class Keeping : std::uint8_t { exact, drop, bounded, relative };

/// Under any rule, NaN, infinity and values that do not change from frame to frame stay exact.
struct AttributeRule {
  Keeping keeping = Keeping::exact;
  /// `bounded`: how far each number may be off, in the channel's own units. `relative`: the RMS error of each
  /// column of the channel, as a share of that column's standard deviation, so 0.01 for 1 %.
  double limit = 0;

  bool is_lossy() const { return keeping == Keeping::bounded || keeping == Keeping::relative; }
  bool operator==(const AttributeRule&) const = default;
};

inline bool is_integer(NumberType type) { return type >= NumberType::int8; }

/// The only channels of integers that can be lossy are colours that are named with a bound of 1 or more.
/// Their `limit` is a whole number, and they must decode to integers that their type holds.
AttributeRule attribute_rule(const EncodeSettings& settings, const Channel& channel, Domain domain);

/// Throws UsageError if a setting names no attribute of `mesh`, or only a part of one. Warns of a bound that
/// has no effect.
void check_attribute_names(const EncodeSettings& settings, const Mesh& mesh);

}  // namespace dynmesh
