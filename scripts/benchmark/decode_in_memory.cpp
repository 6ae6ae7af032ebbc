// Decodes a .dmc from memory to floats in memory on one thread, and prints the seconds of the fastest run.
//   decode_in_memory FILE.dmc
#include <algorithm>
#include <chrono>
#include <fstream>
#include <iostream>
#include <sstream>

#include "dynmesh/decoder.hpp"

int main(int argc, char** argv) try {
  constexpr int runs = 3;  // As for the peers.
  if (argc != 2) throw dynmesh::UsageError("usage: decode_in_memory FILE.dmc");
  std::ifstream file(argv[1], std::ios::binary);
  const std::string bytes(std::istreambuf_iterator<char>(file), {});
  dynmesh::DecodeSettings settings;
  settings.threads = 1;
  std::chrono::duration<double> best = std::chrono::hours(24);
  // Like the peers, it keeps only the latest frame.
  std::vector<float> floats;
  for (int run = 0; run < runs; ++run) {
    std::istringstream input(bytes);
    const auto start = std::chrono::steady_clock::now();
    dynmesh::Decoder decoder(input, settings);
    for (dynmesh::Frame frame; decoder.read(frame);)
      floats.assign(frame.positions.begin(), frame.positions.end());
    best = std::min<std::chrono::duration<double>>(best, std::chrono::steady_clock::now() - start);
  }
  if (floats.empty()) throw dynmesh::Error("the file has no frames");
  std::cout << best.count() << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
