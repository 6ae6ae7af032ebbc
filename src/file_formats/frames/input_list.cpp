#include "file_formats/frames/input_list.hpp"

#include <algorithm>

#include "file_formats/frames/frame_order.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/stl/stl.hpp"
#include "platform/file.hpp"
#include "platform/glob.hpp"
#include "platform/pending_path.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;
using Paths = std::vector<fs::path>;

/// macOS leaves one of these beside each file on a foreign disk or in an archive.
bool is_resource_fork(const fs::path& path) { return path.filename().string().starts_with("._"); }

bool is_frame(const fs::path& path) { return is_frame_extension(extension_of(path)); }

/// Beside OBJ or PLY frames, an STL file is a prop, such as a simulation's obstacle. This removes and returns
/// those.
Paths take_props(Paths& frames) {
  const auto props =
      std::stable_partition(frames.begin(), frames.end(), [](const fs::path& path) { return !is_stl(path); });
  if (props == frames.begin()) return {};
  Paths taken(props, frames.end());
  frames.erase(props, frames.end());
  return taken;
}

bool is_whole_sequence(const fs::path& path) {
  const std::string extension = extension_of(path);
  return path == "-" || extension == ".pc2" || extension == ".mdd" || extension == ".gltf" ||
         extension == ".glb" || extension == ".abc";
}

Paths files_matching(const fs::path& pattern) {
  Paths matches = glob_matches(pattern);
  if (matches.empty()) throw Error(ErrorCode::io, "no file matches " + pattern.string());
  return matches;
}

void add_folder(const fs::path& folder, Paths& files, const WarningHandler& warn) {
  Paths frames;
  std::error_code failure;
  for (fs::directory_iterator entry(folder, failure), end; !failure && entry != end;
       entry.increment(failure)) {
    const fs::path& path = entry->path();
    std::error_code ignored;
    if (is_frame(path) && !is_resource_fork(path) && !entry->is_directory(ignored)) frames.push_back(path);
    if (warn && path.filename().string().starts_with(pending_prefix)) {
      warn(path.string() + " is left from unfinished output, so frames may be missing beside it");
    }
  }
  if (failure) throw Error(ErrorCode::io, "cannot read " + folder.string() + ": " + failure.message());
  if (frames.empty()) throw Error(folder.string() + " holds no .obj or .ply files, and no .stl files");
  take_props(frames);
  files.insert(files.end(), frames.begin(), frames.end());
}

/// A shell's `anim/*` also brings materials, textures and subfolders.
void keep_frames(Paths& files, const WarningHandler& warn) {
  Paths frames;
  Paths skipped;
  for (fs::path& path : files) {
    if (is_whole_sequence(path)) {
      throw UsageError(path.string() + " is a whole sequence and must be the only input; a cache takes its " +
                       "faces from --mesh");
    }
    if (extension_of(path) != ".mtl") (is_frame(path) ? frames : skipped).push_back(std::move(path));
  }
  if (frames.empty()) throw Error("none of the inputs is a .obj, .ply or .stl file");
  for (fs::path& prop : take_props(frames)) skipped.push_back(std::move(prop));
  if (!skipped.empty() && warn) {
    const std::string more = skipped.size() > 1 ? " and " + std::to_string(skipped.size() - 1) + " more" : "";
    warn("skipped " + skipped[0].string() + more + ": only " +
         (is_stl(frames[0]) ? ".stl" : ".obj and .ply") + " files are frames");
  }
  for (const fs::path& path : frames) {
    if (extension_of(path) == extension_of(frames[0])) continue;
    throw Error("the frames mix OBJ and PLY, as " + frames[0].string() + " and " + path.string() +
                " do; name one kind, such as '*.obj'");
  }
  files = std::move(frames);
}

}  // namespace

Paths list_inputs(const Paths& inputs, const WarningHandler& warn) {
  if (inputs.empty()) throw UsageError("there is no input");
  Paths named;
  for (const fs::path& input : inputs) {
    std::error_code failure;
    if (input == "-" || exists(fs::status(input, failure))) {
      named.push_back(input);
    } else if (input.string().find_first_of("*?[") != std::string::npos) {
      for (fs::path& match : files_matching(input)) named.push_back(std::move(match));
    } else {
      throw Error(ErrorCode::io, "cannot read " + input.string() + ": " + failure.message());
    }
  }
  const auto is_folder = [](const fs::path& path) {
    std::error_code ignored;
    return path != "-" && is_directory(path, ignored);
  };
  const bool only_folders = std::all_of(named.begin(), named.end(), is_folder);
  Paths files;
  for (const fs::path& path : named) {
    if (only_folders) {
      add_folder(path, files, warn);
    } else if (!is_resource_fork(path)) {
      files.push_back(path);
    }
  }
  if (files.size() != 1) keep_frames(files, warn);
  sort_frames(files, warn);
  return files;
}

}  // namespace dynmesh
