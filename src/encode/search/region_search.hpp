// Brings one region to its target. Where its patches are too many to hold open, the search runs on a sample
// of them. The others are then coded one after another at about the sample's step, and the sample is landed
// last on what they leave of the target.
#pragma once

#include "encode/search/rate_control.hpp"

namespace dynmesh {

/// The open patches of a region, and the others.
struct RegionPatches {
  std::shared_ptr<const OpenPatches> open;
  std::vector<std::size_t> others;
  double open_share = 1;  ///< Of the region's points.
};

RegionPatches open_region(const Segment& segment, const Partition& partition, std::size_t region);

/// What the open patches are searched for, given the region's target.
Target open_target(const RegionPatches& patches, const Target& target);

class RegionSearch {
 public:
  /// `control` has been brought to its `open_target`.
  RegionSearch(const Segment& segment, RegionPatches patches, RateControl control);

  /// About what the decoded features of the whole region will take, in bytes.
  double feature_bytes() const;
  /// Codes the patches that are not open. `done` gets the share of them that is.
  void code_others(const std::function<void(double)>& done);
  /// Searches again, because the whole segment turned out to use this much of the region's target.
  /// False if searching cannot change the result.
  bool search_again(double usage);
  /// Whether its own estimate is close to its limit, so that a shortfall is the estimate's fault.
  bool landed() const;
  /// What the region as a whole is searched for.
  Target whole_target() const {
    return control_.target().share(limit_ / control_.target().limit, 1 / patches_.open_share);
  }

  const RateControl& control() const { return control_; }
  /// Puts its patches at their places in the partition. False if no trial has met the target.
  bool collect(CodedPatches& patches) const;

 private:
  struct Coded {
    std::shared_ptr<const CodedPatch> patch;
    double amount = 0;  ///< Of what the target limits: bytes, or squared error.
    double points = 0;
    double step = 1;
  };

  double amount_of(const Trial& trial) const;
  Coded code_other(std::size_t index, double step, unsigned threads) const;
  void land_on_rest();

  const Segment* segment_;
  RegionPatches patches_;
  RateControl control_;
  double limit_;  ///< Of the region's amount.
  std::vector<Coded> coded_;
};

}  // namespace dynmesh
