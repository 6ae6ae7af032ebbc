#include "dynmesh/files.hpp"

#include <cmath>

#include "file_formats/frames/input_list.hpp"
#include "file_formats/gltf/gltf.hpp"
#include "file_formats/sources.hpp"
#include "platform/staged_file.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

std::unique_ptr<FrameSink> create_one_frame(const fs::path& output, const SequenceInfo& info,
                                            WriteOptions options) {
  if (info.frame_count != 1) {
    throw UsageError(output.string() +
                     " can hold one frame only; name a folder, or pick a frame with --frames");
  }
  options.format = extension_of(output) == ".ply" ? FrameFormat::ply : FrameFormat::obj;
  const fs::path folder = output.has_parent_path() ? output.parent_path() : ".";
  return create_frame_folder(folder, info, options, output.filename().string());
}

}  // namespace

std::unique_ptr<FrameSource> open_sequence(const std::vector<fs::path>& inputs, const ReadOptions& options) {
  if (options.frames.end && *options.frames.end <= options.frames.begin) {
    throw UsageError("the frame range is empty: it must end after it begins");
  }
  std::vector<fs::path> files = list_inputs(inputs, options.warn);
  const fs::path& first = files[0];
  const std::string extension = extension_of(first);
  if (first == "-" || first == "/dev/stdin")
    return open_cache(File::standard_input(), FileFormat::pc2, options);
  if (extension == ".obj" || extension == ".ply") return open_frame_files(std::move(files), options);
  if (extension == ".gltf" || extension == ".glb") return open_gltf(first, options);
  if (extension == ".mdd") return open_cache(File::open_for_reading(first), FileFormat::mdd, options);
  // A shell's <(command) is a pipe with no extension.
  if (extension == ".pc2" || is_stream(first)) {
    return open_cache(File::open_for_reading(first), FileFormat::pc2, options);
  }
  throw Error(first.string() + " is not a .obj, .ply, .pc2, .mdd, .gltf or .glb file");
}

std::unique_ptr<FrameSink> create_sequence(const fs::path& output, const SequenceInfo& info,
                                           const WriteOptions& options) {
  if (!(options.fps > 0) || std::isinf(options.fps)) throw UsageError("the frame rate must be above 0");
  std::error_code ignored;
  const std::string extension = extension_of(output);
  if (extension == ".mdd") return create_mdd(output, info, options);
  if (extension == ".glb") return create_glb(output, info, options);
  if (extension == ".pc2" || is_stream(output)) return create_pc2(output, info, options);
  if (!is_directory(output, ignored)) {
    if (extension == ".obj" || extension == ".ply") return create_one_frame(output, info, options);
    if (extension == ".gltf") throw UsageError("glTF is written as one binary file: end the name with .glb");
  }
  return create_frame_folder(output, info, options);
}

}  // namespace dynmesh
