#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>

#include "cli/command.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh::cli {

/// Adds up the size of the frames that were read, for the summary line.
class InputSize {
 public:
  explicit InputSize(const Paths& inputs);

  void add(const Frame& frame);

  /// The size of the frames' files or, where a frame has none, of all positions as float32.
  std::uint64_t bytes() const { return all_files_ ? file_bytes_ : float_bytes_; }
  std::string describe() const;

 private:
  std::map<std::string, std::filesystem::path> listed_;  ///< By file name.
  std::filesystem::path folder_;                         ///< Where the other frames are.
  std::uint64_t file_bytes_ = 0;
  std::uint64_t float_bytes_ = 0;
  bool all_files_ = true;
};

}  // namespace dynmesh::cli
