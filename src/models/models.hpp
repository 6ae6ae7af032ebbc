// The temporal models, as the decoder sees them. Each has a folder here, a row in this table, and a row in
// the encoder's table in fit/fitters.cpp.
#pragma once

#include "dynmesh/settings.hpp"
#include "temporal/expansion.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// How many of the reference features that the previous segment offers a model takes.
enum class References : std::uint8_t { none, some, all };

struct TemporalModel {
  Method method;
  std::string_view name;
  /// It is meant for short segments, called blocks, each of which is predicted from the one before.
  bool in_blocks;
  References references;
  /// Reads the model's own side data, which the offsets follow.
  Matrix<double> (*decode_basis)(RangeDecoder&, SeriesCoder&, const ModelShape&, BasisStatistics&);
  /// What a patch hands to the next segment, in steps of this one. The first `known` features are those
  /// that it was handed itself.
  Matrix<float> (*reference_features)(const Expansion&, const Matrix<float>& features, std::size_t known);

  bool accepts(std::size_t known, std::size_t offered) const {
    return references == References::all ? known == offered
                                         : known <= (references == References::some ? offered : 0);
  }
};

std::span<const TemporalModel> temporal_models();

/// `method` is neither `automatic` nor `lossless`.
const TemporalModel& temporal_model(Method method);

/// Whether the method works in blocks. It takes any method.
bool works_in_blocks(Method method);

Expansion decode_model(Method method, ByteSpan side, const ModelShape& shape, BasisStatistics& statistics);

}  // namespace dynmesh
