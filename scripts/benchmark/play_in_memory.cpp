// Plays a .dmc from memory on one thread, and prints three processor times in seconds: the whole clip in
// order, one random frame of the segment that is open, and a memcpy of that frame's floats.
//   play_in_memory FILE.dmc
#include <algorithm>
#include <cstring>
#include <ctime>
#include <fstream>
#include <iostream>
#include <random>

#include "dynmesh/player.hpp"

namespace {

constexpr int clip_runs = 9;  // As in play_in_memory.js.
constexpr int frame_runs = 101;

template <class Action>
double seconds_of(Action action) {
  const std::clock_t start = std::clock();
  action();
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
}

template <class Action>
double median_seconds(Action action) {
  std::vector<double> times(frame_runs);
  for (double& time : times) time = seconds_of(action);
  std::sort(times.begin(), times.end());
  return times[frame_runs / 2];
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw dynmesh::UsageError("usage: play_in_memory FILE.dmc");
  std::ifstream file(argv[1], std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  std::optional<dynmesh::Player> player;
  std::vector<float> floats;
  const auto get = [&](std::uint32_t frame) {
    floats.resize(3 * player->row_count(frame, dynmesh::Rows::vertices));
    player->positions(frame, floats);
  };

  std::vector<double> clip_times(clip_runs);
  for (double& time : clip_times) {
    player.reset();
    time = seconds_of([&] {
      player.emplace(std::as_bytes(std::span(bytes)), dynmesh::PlayerSettings{.threads = 1});
      for (std::uint32_t frame = 0; frame < player->available_frames(); ++frame) get(frame);
    });
  }

  // A clip of several segments would be decoded again here, so the second time suits clips of one.
  std::mt19937 random(1);
  const double seek = median_seconds([&] { get(random() % player->available_frames()); });
  std::vector<float> copy(floats.size());
  void* (*const volatile copy_bytes)(void*, const void*, std::size_t) = std::memcpy;  // Never optimised away.
  const double copying =
      median_seconds([&] { copy_bytes(copy.data(), floats.data(), sizeof(float) * floats.size()); });
  std::cout << *std::min_element(clip_times.begin(), clip_times.end()) << ' ' << seek << ' ' << copying
            << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
