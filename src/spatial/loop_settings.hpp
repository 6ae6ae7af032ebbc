// The settings of the closed loop that travel in the file. FROZEN.
#pragma once

#include <cstdint>

#include "base/bytes.hpp"
#include "base/format_version.hpp"
#include "spatial/schedule.hpp"

namespace dynmesh {

/// A `linear` network predicts the scale only; the others refine the prediction too.
enum class NetworkSize : std::uint8_t { linear, small, large };

/// Residuals are quantised plainly or by a trellis, and coded by tables, which is quick, or by the binary
/// arithmetic coder, which is a little smaller. These are wire numbers.
enum class ResidualCoding : std::uint8_t { tables, binary, trellis_binary, trellis_tables };

inline bool uses_trellis(ResidualCoding coding) { return coding >= ResidualCoding::trellis_binary; }
inline bool uses_tables(ResidualCoding coding) {
  return coding == ResidualCoding::tables || coding == ResidualCoding::trellis_tables;
}
inline ResidualCoding with_trellis(ResidualCoding coding) {
  return uses_tables(coding) ? ResidualCoding::trellis_tables : ResidualCoding::trellis_binary;
}
inline ResidualCoding last_coding(FormatVersion version) {
  return version == FormatVersion::v1 ? ResidualCoding::trellis_binary : ResidualCoding::trellis_tables;
}

/// Constants are stored as small integers. An "attenuation" a stands for 2^(-a / 2).
struct LoopSettings {
  bool rbf = true;     ///< Interpolate with radial basis functions.
  bool filter = true;  ///< Learn corrections to the weights by recursive least squares.
  NetworkSize network = NetworkSize::large;
  ResidualCoding coding = ResidualCoding::binary;
  std::uint8_t width = 16;             ///< Neighbours per row.
  std::uint8_t ring_prior = 12;        ///< Attenuation: variance of a ring neighbour's correction.
  std::uint8_t outer_prior = 16;       ///< Attenuation: the same for an outer neighbour.
  std::uint8_t drift = 26;             ///< Attenuation: share of the prior that returns with each component.
  std::uint8_t nugget = 8;             ///< Attenuation, times 16: noise that the RBF allows in a neighbour.
  std::uint8_t bend = 14;              ///< Attenuation: how far the RBF falls short of r^2.
  std::uint8_t update_threshold = 63;  ///< Attenuation: the filter skips components with smaller residuals.
  std::uint8_t first_taper = 13;       ///< The first component's step is mass^(-taper / 64),
  std::uint8_t last_taper = 18;        ///< and the last one's likewise.

  bool operator==(const LoopSettings&) const = default;

  template <class Stream>
  void layout(Stream& stream, FormatVersion version) {
    stream.number(rbf, 1, "the RBF flag");
    stream.number(filter, 1, "the filter flag");
    tool_field(stream, network, NetworkSize::large, "network");
    tool_field(stream, coding, last_coding(version), "residual coding");
    stream.number(width, most_neighbours, "the number of neighbours");
    if (width < 3) throw_damaged("a row has fewer than 3 neighbours");
    stream.number(ring_prior, 63, "the ring prior");
    stream.number(outer_prior, 63, "the outer prior");
    stream.number(drift, 63, "the drift");
    stream.number(nugget, 63, "the nugget");
    stream.number(bend, 63, "the RBF exponent");
    stream.number(update_threshold, 63, "the least residual to learn from");
    stream.number(first_taper, 63, "the first taper");
    stream.number(last_taper, 63, "the last taper");
  }
};

}  // namespace dynmesh
