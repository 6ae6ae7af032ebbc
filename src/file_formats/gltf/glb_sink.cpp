#include <algorithm>
#include <cmath>
#include <locale>
#include <optional>
#include <sstream>

#include "file_formats/gltf/gltf.hpp"
#include "file_formats/gltf/write_glb.hpp"
#include "file_formats/mesh_file.hpp"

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

class GlbSink final : public FrameSink {
 public:
  GlbSink(const std::filesystem::path& path, SequenceInfo info, WriteOptions options)
      : name_(path.string()),
        info_(std::move(info)),
        options_(std::move(options)),
        file_(path, options_.overwrite) {
    if (info_.mesh.vertex_count == 0) throw Error(name_ + ": a GLB needs at least one vertex");
    if (options_.keep_normals) normals_ = shading_layout(info_);
  }

  void write(const Frame& frame) override {
    const Mesh& mesh = info_.mesh;
    if (frame.positions.size() != std::size_t{3} * mesh.vertex_count) {
      throw Error(name_ + ": frame " + std::to_string(times_.size()) + " has " +
                  std::to_string(frame.positions.size() / 3) + " vertices, not " +
                  std::to_string(mesh.vertex_count));
    }
    if (!fitter_) {
      fitter_.emplace(frame.positions);
      batches_ = make_batches(mesh, normals_, frame.positions);
    }
    fitter_->add(frame.positions);
    const double index = info_.first_frame + static_cast<double>(times_.size());
    const double scene_frame = info_.start_frame + index * info_.frames_per_sample;
    times_.push_back(frame.time.value_or(static_cast<float>(scene_frame / options_.fps)));
    channels_change_ |= !frame.channels.empty();
    names_change_ |= frame.statements || frame.materials;
  }

  void commit() override {
    if (!fitter_) throw Error(name_ + ": a GLB needs at least one frame");
    const MorphFit fit = fitter_->finish(
        [&](std::span<const double> positions) { return rebuild_normals(info_.mesh, normals_, positions); });
    fitter_.reset();
    mend_times();
    write_glb(file_.stream(), info_.mesh, batches_, fit, times_,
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

  /// glTF's key times start at 0 or later, and increase strictly.
  void mend_times() {
    if (const float start = times_[0]; start < 0) {
      warn("the clip is moved to start at 0, since glTF has no negative times");
      for (float& time : times_) time -= start;
    }
    const auto out_of_order = [](float before, float after) { return !(before < after); };
    if (std::isfinite(times_.back()) &&
        std::adjacent_find(times_.begin(), times_.end(), out_of_order) == times_.end()) {
      return;
    }
    warn("the frames' times do not increase, so they are spaced evenly at the frame rate");
    for (std::size_t i = 0; i < times_.size(); ++i) {
      times_[i] = static_cast<float>(static_cast<double>(i) / options_.fps);
    }
  }

  void warn_of_dropped() const {
    const Mesh& mesh = info_.mesh;
    std::string list;
    const auto add = [&](const std::string& what) { list += (list.empty() ? "" : "; ") + what; };
    for (const Channel& channel : mesh.channels) {
      if (channel.name == line_length_channel || channel.name == seam_channel) continue;
      const bool is_kept = (channel.kind == ChannelKind::uv || channel.kind == ChannelKind::colour) &&
                           &channel == find_channel(mesh, channel.kind);
      if (!is_kept) add(channel.name.empty() ? "the fourth coordinate" : "the property " + channel.name);
      if (channel.kind == ChannelKind::uv && channel.width > 2) add("the third texture coordinate");
    }
    const auto is_group = [](const Statement& statement) { return statement.kind == StatementKind::group; };
    if (std::any_of(mesh.statements.begin(), mesh.statements.end(), is_group)) add("groups");
    if (channels_change_) add("changes of UVs or colours over time");
    if (names_change_) add("changes of names or materials over time");
    if (!list.empty()) warn("not kept: " + list);
  }

  std::string name_;
  SequenceInfo info_;
  WriteOptions options_;
  OutputFile file_;
  NormalLayout normals_;
  Batches batches_;
  std::optional<MorphFitter> fitter_;
  std::vector<float> times_;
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
