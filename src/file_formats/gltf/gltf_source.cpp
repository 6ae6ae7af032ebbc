#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "base/nearest_float.hpp"
#include "dynmesh/limits.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/gltf/gltf.hpp"
#include "file_formats/gltf/read_mesh.hpp"
#include "file_formats/gltf/seams.hpp"
#include "file_formats/normal_check.hpp"
#include "platform/file.hpp"

namespace dynmesh {
namespace gltf {
namespace {

/// Evenly spaced times from a clip's first key to the first sample that is not before its last.
struct Timeline {
  double start = 0;
  std::uint32_t count = 1;
};

Timeline sample_times(std::span<const Track> tracks, double fps) {
  if (tracks.empty()) return {};
  double start = std::numeric_limits<double>::infinity();
  double end = -start;
  for (const Track& track : tracks) {
    start = std::min(start, track.times.front());
    end = std::max(end, track.times.back());
  }
  const double count = 1 + std::ceil(std::max(end - start - time_tolerance(end), 0.0) * fps);
  const double last = std::max(std::abs(start), std::abs(start + count / fps));
  if (count > limits::frames || last * std::max(fps, 1.0) > std::numeric_limits<float>::max()) {
    throw Error(ErrorCode::limit,
                "the clip passes the limit of " + std::to_string(limits::frames) + " frames");
  }
  return {start, static_cast<std::uint32_t>(count)};
}

/// Warns, as for any other file, if the normals that the surface gives are far from the file's.
void compare_normals(SceneMesh& scene, const Rig& rig, const std::string& name, const WarningHandler& warn) {
  if (scene.mesh.corner_fans.empty()) return;
  MeshFile file;
  file.name = name;
  file.warnings = Warnings(warn);
  for (const Part& part : rig.parts) {
    file.positions.insert(file.positions.end(), part.positions.begin(), part.positions.end());
  }
  file.normals.assign(scene.rest_normals.begin(), scene.rest_normals.end());
  file.corner_normals = scene.mesh.corners;
  for (std::size_t corner = 0; corner < file.corner_normals.size(); ++corner) {
    if (scene.mesh.corner_fans[corner] == no_index) file.corner_normals[corner] = no_index;
  }
  file.mesh = std::move(scene.mesh);
  NormalCheck(file).compare(file);
  scene.mesh = std::move(file.mesh);
}

/// A mirroring transform turns polygons inside out, and glTF has viewers turn them back.
void reverse_mirrored(Mesh& mesh, const Rig& rig, std::span<const double> handedness) {
  std::vector<bool> mirrored;
  for (std::size_t part = 0; part < rig.parts.size(); ++part) {
    mirrored.insert(mirrored.end(), rig.parts[part].positions.size() / 3, handedness[part] < 0);
  }
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const std::size_t first = mesh.starts[element];
    if (mesh.kinds[element] != ElementKind::polygon || !mirrored[mesh.corners[first]]) continue;
    std::swap(mesh.corners[first + 1], mesh.corners[first + 2]);
    if (!mesh.corner_uvs.empty()) std::swap(mesh.corner_uvs[first + 1], mesh.corner_uvs[first + 2]);
  }
}

/// OBJ readers split an `mtllib` line at spaces.
std::string library_name(const std::filesystem::path& path) {
  std::string name = one_line(path.stem().string());
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == ' ' || c == '#' || c == '\\'; }, '_');
  return name + ".mtl";
}

class GltfSource final : public FrameSource {
 public:
  GltfSource(const std::filesystem::path& path, Document document, const ReadOptions& options)
      : name_(path.string()), fps_(options.fps), warn_(options.positions_only ? nullptr : options.warn) {
    rig_ = read_skeleton(document);
    const std::vector<Drawing> drawings = read_parts(document, rig_);
    read_clip(document, options.clip, rig_);
    timeline_ = sample_times(rig_.tracks, fps_);
    select_frames(info_, options.frames, timeline_.count, "the clip", [&](const auto& text) { warn(text); });
    next_ = info_.first_frame;
    end_ = next_ + *info_.frame_count;

    SceneMesh scene = read_mesh(document, rig_, drawings, library_name(path), options.keep_normals);
    if (const auto labels = label_soft_seams(rig_, drawings, scene.rest_normals); !labels.empty()) {
      scene.mesh.channels.push_back({ChannelKind::other,
                                     NumberType::uint32,
                                     std::string(seam_channel),
                                     1,
                                     {labels.begin(), labels.end()}});
    }
    if (options.mesh) warn("a glTF file has its own faces, so " + options.mesh->string() + " is not used");
    if (options.fps_given && rig_.tracks.empty()) warn("--fps has no effect, as nothing is animated");
    warn_of_dropped(document);
    compare_normals(scene, rig_, name_, warn_);
    bake(rig_, timeline_.start, pose_);
    first_handedness_ = pose_.handedness;
    reverse_mirrored(scene.mesh, rig_, first_handedness_);

    info_.mesh = std::move(scene.mesh);
    info_.format = FileFormat::gltf;
    info_.position_type = NumberType::float32;
    info_.start_frame = static_cast<float>(std::round(timeline_.start * fps_));
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    if (next_ == end_) return false;
    const double time = timeline_.start + next_ / fps_;
    bake(rig_, time, pose_);
    for (double& value : pose_.positions) {
      if (!(std::abs(value) <= limits::coordinate)) {
        throw Error(ErrorCode::limit,
                    name_ + ": frame " + std::to_string(next_) + " has a position over the limit of 1e30");
      }
      value = nearest_float(value);
    }
    warn_if_turned_over();
    std::vector<double> storage = std::move(frame.positions);
    frame = {};
    frame.positions = std::exchange(pose_.positions, std::move(storage));
    frame.time = static_cast<float>(time);
    ++next_;
    return true;
  }

 private:
  void warn(const std::string& message) const {
    if (warn_) warn_(name_ + ": " + message);
  }

  void warn_of_dropped(Document& document) const {
    if (!document.model.cameras.empty()) document.dropped.insert("cameras");
    if (!document.model.asset.copyright.empty()) document.dropped.insert("the copyright notice");
    std::string list;
    for (const std::string& what : document.dropped) list += (list.empty() ? "" : "; ") + what;
    if (!list.empty()) warn("not kept: " + list);
  }

  void warn_if_turned_over() {
    for (std::size_t part = 0; part < first_handedness_.size(); ++part) {
      const double now = pose_.handedness[part];
      if (now == 0 || (now < 0) == (first_handedness_[part] < 0)) continue;
      warn("the animation mirrors node " + std::to_string(rig_.parts[part].node) + " in frame " +
           std::to_string(next_) + "; its polygons keep the winding of the first frame");
      first_handedness_.clear();
    }
  }

  std::string name_;
  double fps_;
  WarningHandler warn_;
  SequenceInfo info_;
  Rig rig_;
  Timeline timeline_;
  Pose pose_;
  std::vector<double> first_handedness_;  ///< Emptied once it has given its warning.
  std::uint32_t next_ = 0;
  std::uint32_t end_ = 0;
};

}  // namespace
}  // namespace gltf

std::unique_ptr<FrameSource> open_gltf(const std::filesystem::path& path, const ReadOptions& options) {
  if (!(options.fps > 0) || std::isinf(options.fps)) throw UsageError("the frame rate must be above 0");
  std::string content = read_file(path, gltf::largest_file);
  try {
    gltf::Document document = gltf::load_document(std::exchange(content, {}), path.parent_path());
    return std::make_unique<gltf::GltfSource>(path, std::move(document), options);
  } catch (const Error& error) {
    throw error.prefixed(path.string() + ": ");
  }
}

}  // namespace dynmesh
