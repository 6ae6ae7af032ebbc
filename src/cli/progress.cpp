#include "cli/progress.hpp"

#include <algorithm>
#include <cmath>
#include <system_error>

#include "cli/console.hpp"
#include "cli/text.hpp"

namespace dynmesh::cli {
namespace {

constexpr std::chrono::milliseconds redraw_interval{250};  // Work quicker than this shows nothing.
constexpr std::size_t bar_width = 24;

std::string minutes_and_seconds(double time) {
  const long seconds = std::lround(time);
  return std::to_string(seconds / 60) + (seconds % 60 < 10 ? ":0" : ":") + std::to_string(seconds % 60);
}

}  // namespace

Progress::Progress(std::string activity, std::optional<std::uint32_t> total_frames)
    : activity_(std::move(activity)), total_(total_frames.value_or(0)) {
  if (!status_line_wanted()) return;
  try {
    painter_ = std::thread([this] { draw_until_finished(); });
  } catch (const std::system_error&) {
    log_detail("No thread is available to show progress.");
  }
}

void Progress::update(double frames_done) {
  const std::lock_guard lock(mutex_);
  done_ = frames_done;
  seconds_to_done_ = elapsed();
}

std::string Progress::finish() {
  if (painter_.joinable()) {
    {
      const std::lock_guard lock(mutex_);
      finished_ = true;
    }
    wake_.notify_one();
    painter_.join();
    show_status_line("");
  }
  return decimal(elapsed(), 3) + " s";
}

std::string Progress::line() const {
  std::string text = activity_ + "  ";
  if (total_ == 0) {
    if (done_ >= 1) text += std::to_string(std::lround(done_)) + " frames  ";
    return text + minutes_and_seconds(elapsed());
  }
  const double share = std::min(1.0, done_ / total_);
  const auto filled = static_cast<std::size_t>(share * bar_width);
  text.append("[").append(filled, '#').append(bar_width - filled, '.').append("] ");
  text += std::to_string(static_cast<int>(100 * share)) + " %  " + minutes_and_seconds(elapsed());
  // An estimate that has been overrun is left out until there is news.
  const double remaining = share > 0 ? seconds_to_done_ / share - elapsed() : 0;
  if (remaining > 0) text += ", about " + minutes_and_seconds(std::ceil(remaining)) + " left";
  return text;
}

void Progress::draw_until_finished() {
  std::unique_lock lock(mutex_);
  while (!wake_.wait_for(lock, redraw_interval, [this] { return finished_; })) show_status_line(line());
}

}  // namespace dynmesh::cli
