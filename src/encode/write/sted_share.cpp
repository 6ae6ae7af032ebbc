#include "encode/write/sted_share.hpp"

#include <cmath>

namespace dynmesh {

StedShare::StedShare(const Segment& segment)
    : meter_(*segment.sted),
      limit_(segment.settings.sted.value_or(0)),
      may_go_on_(!segment.last),
      earlier_frames_(segment.first_frame),
      before_(meter_.result()) {}

void StedShare::add(std::span<const double> original, std::span<const double> decoded, std::size_t repeats) {
  for (std::size_t i = 0; i < repeats; ++i) meter_.add(original, decoded);
  if (may_go_on_) last_original_.assign(original.begin(), original.end());
  frames_ += static_cast<double>(repeats);
}

std::pair<double, std::shared_ptr<const StedMeter>> StedShare::finish() && {
  const Sted whole = meter_.result();
  double added = whole.total;
  if (earlier_frames_ > 0) {
    // Both parts are means, the spatial one over frames and the temporal one over the steps between them.
    const auto own = [&](double now, double before, double earlier) {
      return std::max(0.0, now + (now - before) * earlier / frames_);
    };
    const auto weighted_temporal = [](const Sted& sted) {
      return std::sqrt(std::max(0.0, sted.total * sted.total - sted.spatial * sted.spatial));
    };
    added = std::hypot(own(whole.spatial, before_.spatial, earlier_frames_),
                       own(weighted_temporal(whole), weighted_temporal(before_), earlier_frames_ - 1));
  }
  // The sequence has to meet the target if it ends here, and also if the next segment is lossless, since then
  // nothing can soften the step from this one's error to none.
  double worst = whole.total;
  if (may_go_on_) {
    StedMeter ahead = meter_;
    ahead.add(last_original_, last_original_);
    worst = std::max(worst, ahead.result().total);
  }
  return {worst > limit_ ? std::max(added, worst) : added,
          std::make_shared<const StedMeter>(std::move(meter_))};
}

}  // namespace dynmesh
