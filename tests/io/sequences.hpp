// Whole sequences in memory, for comparing.
#pragma once

#include <algorithm>
#include <bit>
#include <numeric>

#include "dynmesh/files.hpp"
#include "support/catch.hpp"
#include "support/temp_folder.hpp"

namespace dynmesh::testing {

using Doubles = std::vector<double>;
using Indices = std::vector<std::uint32_t>;
using Names = std::vector<std::string>;

inline const std::string three_vertices = "v 0 0 0\nv 1 0 0\nv 0 1 0\n";
inline const std::string four_vertices = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
inline const std::string triangle = three_vertices + "f 1 2 3\n";

struct Loaded {
  SequenceInfo info;
  std::vector<Frame> frames;
  std::string warnings;  ///< One to a line.

  std::ptrdiff_t warning_count() const { return std::count(warnings.begin(), warnings.end(), '\n'); }
  Names names() const {
    Names all;
    for (const Frame& frame : frames) all.push_back(frame.name);
    return all;
  }
};

inline Loaded load_all(const std::vector<std::filesystem::path>& inputs, ReadOptions options = {}) {
  Loaded loaded;
  options.warn = [&](const std::string& text) { loaded.warnings += text + '\n'; };
  const auto source = open_sequence(inputs, options);
  loaded.info = source->info();
  for (Frame frame; source->read(frame);) loaded.frames.push_back(frame);
  return loaded;
}

inline Loaded load(const std::filesystem::path& input, const ReadOptions& options = {}) {
  return load_all({input}, options);
}

inline Loaded load_text(std::string_view content, const std::string& name = "a.obj") {
  const TempFolder folder;
  return load(folder.write(name, content));
}

/// Returns the warnings.
inline std::string save(const Loaded& loaded, const std::filesystem::path& output,
                        WriteOptions options = {}) {
  std::string warnings;
  options.warn = [&](const std::string& text) { warnings += text + '\n'; };
  const auto sink = create_sequence(output, loaded.info, options);
  for (const Frame& frame : loaded.frames) sink->write(frame);
  sink->commit();
  return warnings;
}

/// What a one-frame sequence is written as.
inline std::string saved_text(const Loaded& loaded, const std::string& name = "a.obj") {
  const TempFolder folder;
  save(loaded, folder / name);
  return folder.read(name);
}

inline ReadOptions range(std::uint32_t begin, std::optional<std::uint32_t> end = {}) {
  ReadOptions options;
  options.frames = {begin, end};
  return options;
}

inline ReadOptions with_mesh(const std::filesystem::path& mesh) {
  ReadOptions options;
  options.mesh = mesh;
  return options;
}

/// Each value in turn, lowest byte first unless `big`.
template <class T>
std::string packed(std::initializer_list<T> values, bool big = false) {
  std::string bytes;
  for (const T value : values) {
    std::string field(reinterpret_cast<const char*>(&value), sizeof value);
    if (big != (std::endian::native == std::endian::big)) std::reverse(field.begin(), field.end());
    bytes += field;
  }
  return bytes;
}

}  // namespace dynmesh::testing
