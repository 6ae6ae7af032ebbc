#include "cli/paths.hpp"

#include <algorithm>
#include <initializer_list>
#include <string_view>

#include "cli/text.hpp"
#include "dynmesh/error.hpp"
#include "platform/staged_file.hpp"
#include "platform/terminal.hpp"

namespace dynmesh::cli {
namespace {

namespace fs = std::filesystem;

bool has_extension(const fs::path& path, std::initializer_list<std::string_view> extensions) {
  const std::string extension = lower_case(path.extension().string());
  return std::find(extensions.begin(), extensions.end(), extension) != extensions.end();
}

/// As opposed to a folder, a cache or a glob, each of which is a whole sequence.
bool is_frame_file(const fs::path& path) {
  std::error_code ignored;
  const bool glob = path.native().find_first_of("*?[") != std::string::npos && !fs::exists(path, ignored);
  return has_extension(path, {".obj", ".ply", ".stl"}) && !glob && !fs::is_directory(path, ignored);
}

bool same_file(const fs::path& first, const fs::path& second) {
  std::error_code ignored;
  return fs::equivalent(first, second, ignored);
}

/// The same for any two spellings of a path, whether or not the file exists yet.
fs::path resolved(const fs::path& path) {
  if (is_standard_stream(path)) return path;
  std::error_code error;
  fs::path result = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? path : result;
}

std::string folder_of(const fs::path& path) { return path.parent_path().string(); }

std::string pattern_of(const fs::path& path) {
  std::string pattern = path.string();
  std::erase_if(pattern, [](char letter) { return letter == '-' || (letter >= '0' && letter <= '9'); });
  return pattern;
}

/// The place where `key` changes, if it changes exactly once.
std::optional<std::size_t> single_change(const Paths& paths, std::string (*key)(const fs::path&)) {
  std::optional<std::size_t> change;
  for (std::size_t index = 1; index < paths.size(); ++index) {
    if (key(paths[index]) == key(paths[index - 1])) continue;
    if (change) return {};
    change = index;
  }
  return change;
}

std::size_t split_point(const Paths& paths) {
  const auto sequences = std::count_if(paths.begin(), paths.end(), std::not_fn(is_frame_file));
  if (paths.size() == 2 || (sequences == 1 && !is_frame_file(paths.front()))) return 1;
  if (sequences == 1 && !is_frame_file(paths.back())) return paths.size() - 1;
  if (sequences == 0) {
    if (const auto change = single_change(paths, folder_of)) return *change;
    if (const auto change = single_change(paths, pattern_of)) return *change;
    const auto middle = paths.begin() + static_cast<std::ptrdiff_t>(paths.size() / 2);
    if (std::equal(paths.begin(), middle, middle, paths.end())) return paths.size() / 2;
  }
  throw UsageError(
      "cannot tell where ORIGINAL ends and DECODED begins; give each as one folder, file or "
      "quoted glob");
}

}  // namespace

bool is_dmc(const fs::path& path) { return has_extension(path, {".dmc"}); }

bool is_alembic(const fs::path& path) { return has_extension(path, {".abc"}); }

bool is_gltf(const fs::path& path) { return has_extension(path, {".gltf", ".glb"}); }

bool is_cache_output(const fs::path& output) {
  return has_extension(output, {".pc2", ".mdd"}) ||
         (is_stream(output) && !has_extension(output, {".glb", ".abc"}));
}

bool is_frame_folder(const fs::path& output) {
  return !is_standard_stream(output) && !has_extension(output, {".pc2", ".mdd", ".glb", ".abc"});
}

std::string input_name(const fs::path& path) {
  return is_standard_stream(path) ? "standard input" : path.string();
}

std::string input_name(const Paths& paths) {
  const std::string first = input_name(paths.front());
  return paths.size() == 1 ? first : first + " and " + std::to_string(paths.size() - 1) + " more";
}

std::string output_name(const fs::path& path) {
  return is_standard_stream(path) ? "standard output" : path.string();
}

void check_outputs(const OptionalPaths& outputs, const Paths& operands, const OptionalPaths& other_inputs) {
  OptionalPaths inputs = other_inputs;
  inputs.insert(inputs.end(), operands.begin(), operands.end());
  Paths earlier;
  for (const auto& output : outputs) {
    if (!output) continue;
    const std::string name = output_name(*output);
    if (std::find(earlier.begin(), earlier.end(), resolved(*output)) != earlier.end()) {
      throw UsageError(name + " is given for two outputs");
    }
    earlier.push_back(resolved(*output));
    if (is_standard_stream(*output)) continue;
    for (const auto& input : inputs) {
      if (input && same_file(*output, is_standard_stream(*input) ? "/dev/stdin" : *input)) {
        throw UsageError(name + " is both an input and an output");
      }
    }
    for (const fs::path& path : {*output, earlier.back()}) {
      if (has_extension(path, {".obj", ".mtl", ".ply", ".stl", ".pc2", ".mdd", ".gltf", ".glb", ".abc"})) {
        throw UsageError(name + " names a mesh file, which this command does not write; choose another name");
      }
    }
  }
}

void refuse_terminal(const fs::path& path) {
  if (is_standard_stream(path) && is_terminal(stdout)) {
    throw UsageError("standard output is a terminal; redirect it, or give -o a file name");
  }
}

Sides split_sides(const Paths& operands) {
  const auto split = operands.begin() + static_cast<std::ptrdiff_t>(split_point(operands));
  Sides sides{{operands.begin(), split}, {split, operands.end()}};
  if (is_standard_stream(sides.original.front()) && is_standard_stream(sides.decoded.front())) {
    throw UsageError("only one side can come from standard input");
  }
  return sides;
}

}  // namespace dynmesh::cli
