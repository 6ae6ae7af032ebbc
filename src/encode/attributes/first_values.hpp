// A mesh holds each channel's values in the first frame. For a lossy channel, exact ones could cost more than
// all of the other frames do.
#pragma once

#include "attributes/rules.hpp"
#include "encode/attributes/held_values.hpp"

namespace dynmesh {

/// Rounds the values of `channel` that change in `frames`, to within the rule's bound or its share of their
/// deviation. Returns whether it changed any.
bool round_first_values(Channel& channel, const AttributeRule& rule, const HeldValues& frames);

}  // namespace dynmesh
