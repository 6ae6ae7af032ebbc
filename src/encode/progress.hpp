// Tells the caller how far the encoder has come.
#pragma once

#include <algorithm>
#include <functional>
#include <mutex>

namespace dynmesh {

/// The passes over a segment, in their order.
enum class Pass : std::uint8_t { read, prepare, partition, search, write };

class ProgressMeter {
 public:
  /// `report` gets the frames that are done, where a frame that is partly done counts as a fraction.
  explicit ProgressMeter(std::function<void(double)> report) : report_(std::move(report)) {}

  /// The passes that follow are over these frames.
  void start(double first_frame, double frames) {
    first_frame_ = first_frame;
    frames_ = frames;
  }

  /// `share` of the pass is done. Any thread may call it, and a pass that is repeated shows no step back.
  void reach(Pass pass, double share) {
    // Where each pass starts, as a share of a large mesh's time.
    constexpr double starts[] = {0, 0.25, 0.31, 0.4, 0.89, 1};
    if (!report_) return;
    const auto index = static_cast<std::size_t>(pass);
    const double now = first_frame_ + frames_ * (starts[index] + share * (starts[index + 1] - starts[index]));
    const std::lock_guard lock(mutex_);
    if (now > done_) report_(done_ = now);
  }

 private:
  std::function<void(double)> report_;
  std::mutex mutex_;
  double first_frame_ = 0;
  double frames_ = 0;
  double done_ = 0;
};

}  // namespace dynmesh
