#include <algorithm>
#include <cmath>
#include <limits>
#include <locale>
#include <optional>
#include <sstream>

#include "file_formats/checks.hpp"
#include "file_formats/fixed_faces.hpp"
#include "file_formats/gltf/gltf.hpp"
#include "file_formats/gltf/write_glb.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/text/printing.hpp"

namespace dynmesh {
namespace gltf {
namespace {

std::string describe(const MorphFit& fit) {
  const std::size_t targets = fit.positions.targets.size();
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(3);
  text << "the GLB has " << targets << (targets == 1 ? " morph target" : " morph targets")
       << " and adds an error of KG " << fit.kg << " %, RMS " << fit.rms << ", maximum " << fit.max_error;
  return text.str();
}

/// The time from `start` to `time`. Late in a shot floats are coarse, and their rounding would leave the keys
/// uneven, so a span within that rounding of a whole number of frames at `rate` becomes exactly that.
double time_since(double start, double time, double rate) {
  const double span = time - start;
  if (start == 0 || !(rate >= 1) || std::isinf(rate)) return span;
  const double even = std::round(span * rate) / rate;
  const double rounding = std::numeric_limits<float>::epsilon() * std::max(std::abs(start), std::abs(time));
  return std::abs(even - span) <= rounding ? even : span;
}

class GlbSink final : public FrameSink {
 public:
  GlbSink(const std::filesystem::path& path, SequenceInfo info, WriteOptions options)
      : name_(path.string()),
        info_(std::move(info)),
        options_(std::move(options)),
        rate_(output_rate(info_, options_)),
        faces_(info_, name_, "GLB"),
        file_(path, options_.overwrite) {
    if (options_.keep_normals) normals_ = shading_layout(info_);
  }

  void write(const Frame& frame) override {
    const Mesh& mesh = info_.mesh;
    faces_.check(frame);
    if (frame.positions.size() != std::size_t{3} * mesh.vertex_count) {
      throw Error(name_ + ": frame " + std::to_string(times_.size()) + " has " +
                  std::to_string(frame.positions.size() / 3) + " vertices, not " +
                  std::to_string(mesh.vertex_count));
    }
    // An empty first frame is refused by the next one, for its faces, or else by `commit`.
    if (mesh.vertex_count == 0) return;
    if (!fitter_) {
      fitter_.emplace(frame.positions);
      batches_ = make_batches(mesh, normals_, frame.positions);
    }
    fitter_->add(frame.positions);
    const double index = info_.first_frame + static_cast<double>(times_.size());
    const double scene_frame = info_.start_frame + index * info_.frames_per_sample;
    if (times_.empty() && frame.time && options_.fps_given)
      warn("--fps has no effect, as the frames have times of their own");
    times_.push_back(frame.time ? *frame.time : scene_frame / rate_);
    has_own_normals_ |= options_.keep_normals && !frame.normals.empty();
    has_comments_ |= !frame.comments.empty();
    channels_change_ |= !frame.channels.empty() || frame.mesh;
    names_change_ |= frame.statements || frame.materials;
  }

  void commit() override {
    if (info_.mesh.vertex_count == 0) throw Error(name_ + ": a GLB needs at least one vertex");
    if (!fitter_) throw Error(name_ + ": a GLB needs at least one frame");
    const MorphFit fit = fitter_->finish(
        [&](std::span<const double> positions) { return rebuild_normals(info_.mesh, normals_, positions); });
    fitter_.reset();
    write_glb(file_.stream(), info_, batches_, fit, key_times(),
              [&](const std::string& message) { warn(message); });
    file_.commit();

    warn_of_dropped();
    if (fit.positions.targets.size() == most_targets && fit.kg > wanted_kg) {
      warn("the motion needs more than " + std::to_string(most_targets) +
           " morph targets; a shorter range of frames, or a point cache, keeps more of it");
    }
    if (options_.note) options_.note(describe(fit));
  }

 private:
  void warn(const std::string& message) const {
    if (options_.warn) options_.warn(name_ + ": " + message);
  }

  /// Viewers play a clip from time 0, and hold its first key until that key's time comes, so the keys start
  /// at 0 wherever the shot does. They must also increase strictly.
  std::vector<float> key_times() const {
    std::vector<float> keys;
    constexpr double largest = std::numeric_limits<float>::max();
    const double whole_rate =
        std::round(static_cast<double>(times_.size() - 1) / (times_.back() - times_[0]));
    for (const double time : times_) {
      const double key = time_since(times_[0], time, whole_rate);
      if (!(std::abs(key) <= largest) || (!keys.empty() && !(keys.back() < static_cast<float>(key)))) break;
      keys.push_back(static_cast<float>(key));
    }
    if (keys.size() < times_.size()) {
      warn("the frames' times do not increase, so they are spaced evenly at the frame rate");
      keys.resize(times_.size());
      for (std::size_t i = 0; i < keys.size(); ++i)
        keys[i] = static_cast<float>(static_cast<double>(i) / rate_);
    } else if (times_[0] < 0) {
      warn("the clip is moved to start at 0, since glTF has no negative times");
    } else if (times_[0] > 0 && keys.size() > 1 && options_.note) {
      options_.note("the GLB's clip starts at 0; its first frame was at " + rough_number(times_[0]) + " s");
    }
    return keys;
  }

  void warn_of_dropped() const {
    const Mesh& mesh = info_.mesh;
    std::string list;
    const auto add = [&](const std::string& what) { list += (list.empty() ? "" : "; ") + what; };
    for (const Channel& channel : mesh.channels) {
      if (channel.name == line_length_channel || is_seam_channel(channel)) continue;
      const bool is_kept = (channel.kind == ChannelKind::uv || channel.kind == ChannelKind::colour) &&
                           &channel == find_channel(mesh, channel.kind);
      if (!is_kept) add(channel.name.empty() ? "the fourth coordinate" : "the property " + channel.name);
      if (channel.kind == ChannelKind::uv && channel.width > 2) add("the third texture coordinate");
      if (is_kept && !std::all_of(channel.values.begin(), channel.values.end(),
                                  [](double value) { return std::isfinite(value); }))
        add(channel.kind == ChannelKind::uv ? "NaN and infinity in UVs" : "NaN and infinity in colours");
    }
    for (const Channel& channel : mesh.element_channels) add("the face property " + channel.name);
    if (has_own_normals_) add("stored normals, which are rebuilt instead");
    if (has_comments_) add("comments");
    const auto is_group = [](const Statement& statement) { return statement.kind == StatementKind::group; };
    if (std::any_of(mesh.statements.begin(), mesh.statements.end(), is_group)) add("groups");
    if (channels_change_) add("changes of UVs or colours over time");
    if (names_change_) add("changes of names or materials over time");
    if (!list.empty()) warn("not kept: " + list);
  }

  std::string name_;
  SequenceInfo info_;
  WriteOptions options_;
  double rate_;
  FixedFaces faces_;
  OutputFile file_;
  NormalLayout normals_;
  Batches batches_;
  std::optional<MorphFitter> fitter_;
  std::vector<double> times_;
  bool has_comments_ = false;
  bool has_own_normals_ = false;
  bool channels_change_ = false;
  bool names_change_ = false;
};

}  // namespace
}  // namespace gltf

std::unique_ptr<FrameSink> create_glb(const std::filesystem::path& path, const SequenceInfo& info,
                                      const WriteOptions& options) {
  return std::make_unique<gltf::GlbSink>(path, info, options);
}

}  // namespace dynmesh
