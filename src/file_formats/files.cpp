#include "dynmesh/files.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <string_view>

#include "file_formats/alembic/alembic.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/frames/input_list.hpp"
#include "file_formats/gltf/gltf.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/sources.hpp"
#include "platform/staged_file.hpp"
#include "scene/picked_objects.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

/// Whoever ends an output with one of these expects a file of that format, and not a folder.
constexpr auto foreign_extensions = std::to_array<std::string_view>(
    {".3dm", ".3ds",  ".3mf",  ".bgeo", ".blend", ".c4d", ".dae", ".drc", ".dxf", ".fbx", ".geo", ".gz",
     ".las", ".lwo",  ".ma",   ".max",  ".mb",    ".mc",  ".mcx", ".npy", ".npz", ".off", ".pcd", ".tar",
     ".usd", ".usda", ".usdc", ".usdz", ".vdb",   ".vtk", ".vtp", ".vtu", ".wrl", ".x3d", ".xyz", ".zip"});

void check_rate(double fps) {
  if (!(fps > 0) || std::isinf(fps)) throw UsageError("the frame rate must be above 0");
}

void warn(const WarningHandler& handler, const std::string& message) {
  if (handler) handler(message);
}

/// Folders such as "take.2" and "shot.v3" are common, so only an extension that starts with two letters
/// looks like a file's.
void check_new_folder(const fs::path& output, const WarningHandler& handler) {
  const std::string extension = extension_of(output);
  if (extension == ".gltf") throw UsageError("glTF is written as one binary file: end the name with .glb");
  const std::string choices =
      "name a folder or a .pc2, .mdd, .glb or .abc file, and end a folder's name with / if it has a dot";
  if (std::find(foreign_extensions.begin(), foreign_extensions.end(), extension) !=
      foreign_extensions.end()) {
    throw UsageError(output.string() + ": " + extension + " files cannot be written; " + choices);
  }
  const auto is_letter = [](char letter) { return letter >= 'a' && letter <= 'z'; };
  if (extension.size() > 2 && is_letter(extension[1]) && is_letter(extension[2])) {
    warn(handler, output.string() + " becomes a folder of frames, as " + extension +
                      " is no format that can be written; " + choices);
  }
}

/// For an output whose name or kind decides its format, which is `own` if that is one of the frame formats.
void check_format(const fs::path& output, const WriteOptions& options,
                  FrameFormat own = FrameFormat::original) {
  if (options.format == FrameFormat::original || options.format == own) return;
  warn(options.warn, "--format has no effect, as " + output.string() + " is not a folder of frames");
}

std::unique_ptr<FrameSink> create_frames(const fs::path& folder, const SequenceInfo& info,
                                         const WriteOptions& options, const std::string& only_name = "") {
  if (options.fps_given) warn(options.warn, "--fps has no effect, as OBJ, PLY and STL frames hold no times");
  return create_frame_folder(folder, info, options, only_name);
}

std::unique_ptr<FrameSink> create_one_frame(const fs::path& output, const SequenceInfo& info,
                                            WriteOptions options) {
  if (info.frame_count != 1) {
    throw UsageError(output.string() +
                     " can hold one frame only; name a folder, or pick a frame with --frames");
  }
  const std::string extension = extension_of(output);
  const FrameFormat own = extension == ".ply"   ? FrameFormat::ply
                          : extension == ".stl" ? FrameFormat::stl
                                                : FrameFormat::obj;
  check_format(output, options, own);
  options.format = own;
  const fs::path folder = output.has_parent_path() ? output.parent_path() : ".";
  return create_frames(folder, info, options, output.filename().string());
}

std::unique_ptr<FrameSource> open_whole(std::vector<fs::path> files, const ReadOptions& options) {
  const fs::path& first = files[0];
  const std::string extension = extension_of(first);
  if (extension == ".gltf" || extension == ".glb") return open_gltf(first, options);
  if (options.clip) warn(options.warn, "--clip has no effect, as only a glTF file has clips");
  if (first == "-" || first == "/dev/stdin")
    return open_cache(File::standard_input(), FileFormat::pc2, options);
  if (is_frame_extension(extension)) return open_frame_files(std::move(files), options);
  if (extension == ".mdd") return open_cache(File::open_for_reading(first), FileFormat::mdd, options);
  // A shell's <(command) is a pipe with no extension.
  if (extension == ".pc2" || is_stream(first)) {
    return open_cache(File::open_for_reading(first), FileFormat::pc2, options);
  }
  throw Error(first.string() + " is not a .obj, .ply, .stl, .pc2, .mdd, .gltf, .glb or .abc file");
}

}  // namespace

std::unique_ptr<FrameSource> open_sequence(const std::vector<fs::path>& inputs, const ReadOptions& options) {
  if (options.frames.end && *options.frames.end <= options.frames.begin) {
    throw UsageError("the frame range is empty: it must end after it begins");
  }
  if (options.fps_given) check_rate(options.fps);
  std::vector<fs::path> files = list_inputs(inputs, options.warn);
  if (extension_of(files[0]) == ".abc") return open_alembic(files[0], options);
  std::unique_ptr<FrameSource> source = open_whole(std::move(files), options);
  if (options.objects.empty()) return source;
  return scene::pick_objects(std::move(source), options.objects);
}

std::unique_ptr<FrameSink> create_sequence(const fs::path& output, const SequenceInfo& info,
                                           const WriteOptions& options) {
  check_rate(options.fps);
  check_rate(output_rate(info, options));
  const std::string extension = extension_of(output);
  if (extension == ".abc") {
    check_format(output, options);
    return create_alembic(output, info, options);
  }
  if (extension == ".mdd" || extension == ".glb" || extension == ".pc2" || is_stream(output)) {
    check_format(output, options);
    return (extension == ".mdd"   ? create_mdd
            : extension == ".glb" ? create_glb
                                  : create_pc2)(output, info, options);
  }
  std::error_code ignored;
  if (!is_directory(output, ignored)) {
    if (is_frame_extension(extension)) return create_one_frame(output, info, options);
    check_new_folder(output, options.warn);
  }
  return create_frames(output, info, options);
}

}  // namespace dynmesh
