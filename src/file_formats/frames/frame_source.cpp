#include <algorithm>
#include <exception>

#include "file_formats/checks.hpp"
#include "file_formats/fans.hpp"
#include "file_formats/frames/batch.hpp"
#include "file_formats/frames/matching.hpp"
#include "file_formats/normal_check.hpp"
#include "file_formats/sources.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

class FrameFileSource final : public FrameSource {
 public:
  FrameFileSource(std::vector<fs::path> files, const ReadOptions& options)
      : files_(std::move(files)), options_(options), warnings_(options.warn) {
    const std::string name =
        files_.size() == 1 ? files_[0].string() : "the sequence from " + files_[0].string();
    select_frames(info_, options.frames, static_cast<std::uint32_t>(files_.size()), name, options.warn);
    next_ = info_.first_frame;
    end_ = next_ + info_.frame_count.value_or(0);
    read_base();
    check_names();
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    if (taken_ == batch_.size()) {
      if (next_ == end_) return false;
      read_batch();
    }
    Slot& slot = batch_[taken_];
    if (slot.failure) std::rethrow_exception(slot.failure);
    ++taken_;
    if (!options_.positions_only) warnings_.merge(slot.warnings);
    frame = std::move(slot.frame);
    return true;
  }

 private:
  /// A fault waits here until its frame is asked for, so that what is read does not depend on batches.
  struct Slot {
    Frame frame;
    Warnings warnings;
    std::exception_ptr failure;
  };

  MeshFile parse(const fs::path& path, const MeshFile* known, bool keep_runs = false) const {
    return read_mesh_file(path, {known, keep_runs, options_.keep_normals, options_.positions_only});
  }

  void read_base() {
    base_ = parse(options_.mesh.value_or(files_[0]), nullptr, !options_.positions_only);
    if (!base_.corner_normals.empty()) {
      derive_fans(base_, other_poses());
      normal_check_.emplace(base_).compare(base_);
    }
    if (!options_.positions_only) warnings_.merge(base_.warnings);
    info_.mesh = base_.mesh;
    if (options_.fps_given) info_.mesh.frame_rate = options_.fps;
    info_.vertex_normals = base_.vertex_normals;
    const MeshFile other_first = options_.mesh ? parse(files_[0], &base_) : MeshFile();
    const MeshFile& first = options_.mesh ? other_first : base_;
    info_.format = first.format;
    info_.position_type = first.position_type;
  }

  /// The middle and last frames of the whole sequence, so that every range finds the same fans.
  std::vector<MeshFile> other_poses() const {
    if (files_.size() < 2) return {};
    const std::size_t chosen[] = {files_.size() / 2, files_.size() - 1};
    std::vector<MeshFile> poses(std::size(chosen));
    parallel_for(poses.size(), options_.threads, [&](std::size_t i) {
      try {
        poses[i] = parse(files_[chosen[i]], nullptr);
      } catch (const Error&) {
        // The fault is reported if that frame is read.
      }
    });
    return poses;
  }

  void check_names() {
    std::vector<std::string> names;
    names.reserve(files_.size());
    for (const fs::path& file : files_) names.push_back(file.filename().string());
    std::sort(names.begin(), names.end());
    const auto repeated = std::adjacent_find(names.begin(), names.end());
    keep_names_ = repeated == names.end();
    if (keep_names_ || options_.positions_only) return;
    warnings_.add("repeats", "several frames are named " + *repeated + ", so frames get numbers for names");
  }

  void read_slot(const fs::path& path, Slot& slot) const {
    MeshFile file = parse(path, &base_);
    if (info_.position_type == NumberType::float32 && file.position_type != NumberType::float32 &&
        !all_floats(file.positions)) {
      throw Error(file.name + " has finer positions than the 32-bit floats of " + files_[0].string() +
                  "; save every frame in the same way");
    }
    if (normal_check_ && NormalCheck::is_wanted(warnings_) && !file.corner_normals.empty() &&
        has_same_elements(file, base_)) {
      normal_check_->compare(file);
    }
    const FaceSource faces = options_.mesh ? FaceSource::chosen : FaceSource::first_frame;
    slot.frame = match_frame(file, base_, faces, options_.positions_only);
    if (keep_names_) slot.frame.name = path.filename().string();
    slot.warnings = std::move(file.warnings);
  }

  void read_batch() {
    batch_.assign(std::min(batch_frames(info_.mesh, options_.threads), end_ - next_), {});
    parallel_for(batch_.size(), options_.threads, [&](std::size_t i) {
      try {
        read_slot(files_[next_ + i], batch_[i]);
      } catch (const Error&) {
        batch_[i].failure = std::current_exception();
      }
    });
    next_ += batch_.size();
    taken_ = 0;
  }

  std::vector<fs::path> files_;
  ReadOptions options_;
  Warnings warnings_;
  SequenceInfo info_;
  MeshFile base_;
  std::optional<NormalCheck> normal_check_;
  bool keep_names_ = true;
  std::size_t next_ = 0;  ///< The first file of the next batch.
  std::size_t end_ = 0;
  std::vector<Slot> batch_;
  std::size_t taken_ = 0;
};

}  // namespace

std::unique_ptr<FrameSource> open_frame_files(std::vector<fs::path> files, const ReadOptions& options) {
  return std::make_unique<FrameFileSource>(std::move(files), options);
}

}  // namespace dynmesh
