// The library reads .dmc files from nameless streams. These open them, and name them in every message.
#pragma once

#include <filesystem>
#include <fstream>
#include <memory>
#include <string>

#include "dynmesh/archive.hpp"
#include "dynmesh/decoder.hpp"

namespace dynmesh::cli {

class DmcInput {
 public:
  /// "-" is standard input. Throws Error if the file cannot be opened.
  explicit DmcInput(const std::filesystem::path& path);

  const std::string& name() const { return name_; }
  std::istream& stream();

  /// Returns `work(stream())`, and puts the name in front of its errors.
  template <class Work>
  auto use(const Work& work) {
    try {
      return work(stream());
    } catch (const UsageError& error) {
      throw UsageError(name_ + ": " + error.what());
    } catch (const Error& error) {
      throw error.prefixed(name_ + ": ");
    }
  }

 private:
  std::string name_;
  std::ifstream file_;
};

ArchiveInfo inspect_dmc(const std::filesystem::path& path);

/// Under --verbose, lists the segments and sections of a .dmc that has been read, or says why it cannot.
void log_details_of(const std::filesystem::path& path);

/// Warnings go to the log.
std::unique_ptr<FrameSource> open_dmc(const std::filesystem::path& path, const DecodeSettings& settings);

}  // namespace dynmesh::cli
