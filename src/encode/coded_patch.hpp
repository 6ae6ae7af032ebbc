// A patch as the search hands it to the writing stage.
#pragma once

#include "analysis/model_fit.hpp"
#include "container/segment_body.hpp"
#include "segment/reconstruction.hpp"

namespace dynmesh {

struct CodedPatch {
  Method method = Method::pca;
  Predictor predictor = Predictor::blend;
  PatchSections sections;  ///< Without its spans, whose bytes follow.
  Bytes model;
  Bytes order;
  Bytes precision;
  Bytes features;
  std::uint32_t checksum = 0;
  std::shared_ptr<const PatchFactors> factors;

  // Only if the next segment may be predicted from this one.
  PatchReference reference;  ///< Its features are set once `decoded` has been handed on.
  std::optional<DecodedPatch> decoded;
  Subspace subspace;

  /// With about what its fields take.
  double bytes() const {
    constexpr std::size_t field_bytes = 10;
    return static_cast<double>(model.size() + order.size() + precision.size() + features.size() +
                               field_bytes);
  }

  /// What the next segment gets.
  PatchReference handed_on() const {
    PatchReference result = reference;
    if (decoded) decoded->hand_on(method, sections.step, result);
    return result;
  }
};

using CodedPatches = std::vector<std::shared_ptr<const CodedPatch>>;

}  // namespace dynmesh
