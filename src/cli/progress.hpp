#pragma once

#include <chrono>
#include <condition_variable>
#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

namespace dynmesh::cli {

/// Shows how far long work has come, on a terminal only. It draws from a thread of its own, because one
/// call into the library can take many seconds.
class Progress {
 public:
  /// Without a total it shows only the frames done and the time taken.
  explicit Progress(std::string activity, std::optional<std::uint32_t> total_frames = {});
  ~Progress() { finish(); }
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

  /// A frame that is partly done counts as a fraction.
  void update(double frames_done);

  /// Removes the line, and returns the time since the program started, such as "1.25 s".
  std::string finish();

 private:
  using Clock = std::chrono::steady_clock;

  double elapsed() const { return std::chrono::duration<double>(Clock::now() - program_start).count(); }
  std::string line() const;
  void draw_until_finished();

  const std::string activity_;
  const std::uint32_t total_;  ///< 0 if unknown.
  /// Opening a large mesh takes a while before there is any progress to show, and counts too.
  static inline const Clock::time_point program_start = Clock::now();
  std::mutex mutex_;
  std::condition_variable wake_;
  double done_ = 0;
  double seconds_to_done_ = 0;
  bool finished_ = false;
  std::thread painter_;
};

}  // namespace dynmesh::cli
