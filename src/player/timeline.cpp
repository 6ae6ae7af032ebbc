#include "player/timeline.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace dynmesh::playback {
namespace {

/// What the file formats assume too.
constexpr double default_frame_rate = 24;

bool is_rate(double rate) { return rate > 0 && std::isfinite(rate); }

}  // namespace

double Timeline::stated_rate() const {
  const SequenceInfo& info = frames_.info();
  const double rate = info.mesh.frame_rate.value_or(default_frame_rate) / info.frames_per_sample;
  return is_rate(rate) ? rate : default_frame_rate;
}

bool Timeline::is_timed() {
  if (!timed_) timed_ = frames_.get(0).frame.time.has_value();
  return *timed_;
}

double Timeline::time_of(std::uint32_t frame) {
  if (const auto known = times_.find(frame); known != times_.end()) return known->second;
  const std::optional<float> own = frames_.get(frame).frame.time;
  if (!timed_) timed_ = own.has_value();
  if (own) return times_[frame] = *own;
  const SequenceInfo& info = frames_.info();
  return info.start_frame / info.mesh.frame_rate.value_or(default_frame_rate) +
         (static_cast<double>(info.first_frame) + frame) / stated_rate();
}

double Timeline::frame_rate() {
  if (!is_timed() || frames_.available_frames() < 2) return stated_rate();
  const double first = time_of(0);
  const double rate = 1 / (time_of(1) - first);
  // Times are floats, whose rounding would turn 24 into 23.999998.
  constexpr double rounding = 1e-4;
  if (!is_rate(rate)) return stated_rate();
  return std::abs(rate - std::round(rate)) < rounding * rate ? std::round(rate) : rate;
}

double Timeline::frame_at(double seconds) {
  if (std::isnan(seconds)) throw UsageError("the time is not a number");
  const bool timed = is_timed();
  const std::uint32_t last = frames_.available_frames() - 1;
  const auto within = [&](double frame) { return frame > 0 ? std::min<double>(frame, last) : 0; };
  if (!start_) start_ = time_of(0);
  const double guess = within((seconds - *start_) * frame_rate());
  if (!timed) return guess;

  // Evenly spaced times make the guess right. Otherwise strides double until they pass the time, then halve.
  auto before = static_cast<std::uint32_t>(guess);
  std::uint32_t after = before;
  for (std::uint32_t stride = 1; before > 0 && time_of(before) > seconds; stride *= 2)
    after = std::exchange(before, before - std::min(before, stride));
  for (std::uint32_t stride = 1; after < last && time_of(after) <= seconds; stride *= 2)
    before = std::exchange(after, std::min(last, after + stride));
  while (after - before > 1) {
    const std::uint32_t middle = before + (after - before) / 2;
    (time_of(middle) <= seconds ? before : after) = middle;
  }
  const double from = time_of(before);
  const double share = (seconds - from) / (time_of(after) - from);
  return before + (share > 0 ? std::min<double>(share, after - before) : 0);
}

}  // namespace dynmesh::playback
