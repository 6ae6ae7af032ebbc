// Reads frame files in batches. Files are parsed in parallel, sorted into runs in order, and matched to their
// runs in parallel again. What is read depends on neither the batches nor the threads.
#include <algorithm>
#include <exception>

#include "file_formats/checks.hpp"
#include "file_formats/frames/batch.hpp"
#include "file_formats/frames/file_run.hpp"
#include "file_formats/frames/run_tally.hpp"
#include "file_formats/sources.hpp"
#include "file_formats/stl/stl.hpp"
#include "file_formats/stl/weld.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

class FrameFileSource final : public FrameSource {
 public:
  FrameFileSource(std::vector<fs::path> files, const ReadOptions& options)
      : files_(std::move(files)),
        options_(options),
        changing_(options.changing_faces && !options.mesh),
        warnings_(options.warn) {
    const std::string name =
        files_.size() == 1 ? files_[0].string() : "the sequence from " + files_[0].string();
    select_frames(info_, options.frames, static_cast<std::uint32_t>(files_.size()), name, options.warn);
    next_ = info_.first_frame;
    end_ = next_ + info_.frame_count.value_or(0);
    read_usual_mesh();
    check_names();
  }

  const SequenceInfo& info() const override { return info_; }

  bool read(Frame& frame) override {
    if (taken_ == batch_.size()) {
      if (next_ == end_) return false;
      read_batch();
    }
    if (batch_[taken_].failure) std::rethrow_exception(batch_[taken_].failure);
    Slot slot = std::move(batch_[taken_++]);
    frame = std::move(slot.frame);
    if (options_.positions_only) return true;
    warnings_.merge(slot.file.warnings);
    tally_.add(slot.file.name, *slot.run, slot.starts_run, *usual_);
    if (taken_ == batch_.size() && next_ == end_) tally_.warn(warnings_);
    return true;
  }

 private:
  /// A fault waits here until its frame is asked for.
  struct Slot {
    MeshFile file;
    std::shared_ptr<FileRun> run;
    bool starts_run = false;
    bool is_base = false;  ///< The run was made from this file.
    Frame frame;
    std::exception_ptr failure;
  };

  MeshFile parse(const fs::path& path, const MeshFile* known, bool may_be_base = false) const {
    // Runs end where faces, UV seams or channels change, so measuring them needs all but the normals.
    const bool positions_only = options_.positions_only && !changing_;
    return read_mesh_file(path, {.known = known,
                                 .keep_runs = may_be_base && !positions_only,
                                 .keep_normals = options_.keep_normals && !options_.positions_only,
                                 .positions_only = positions_only,
                                 .may_be_empty = changing_ && files_.size() > 1});
  }

  /// `later` is the first frame after `base`.
  std::shared_ptr<FileRun> start_run(MeshFile base, std::size_t later) const {
    if (is_stl(base.format) && is_stl(files_[0]))
      weld_for_run(base, std::span(files_).subspan(later), options_.threads);
    return std::make_shared<FileRun>(std::move(base), options_.own_normals);
  }

  void read_usual_mesh() {
    usual_ = start_run(parse(options_.mesh.value_or(files_[0]), nullptr, true), options_.mesh ? 0 : 1);
    if (changing_ && next_ > 0) {
      MeshFile first = parse(files_[next_], nullptr, true);
      if (fit_to(first, first.mesh, usual_->base()) == Fit::none)
        usual_ = start_run(std::move(first), next_ + 1);
    }
    const MeshFile& base = usual_->base();
    if (!base.corner_normals.empty()) usual_->shade(other_poses());
    if (!options_.positions_only) warnings_.merge(base.warnings);
    info_.mesh = base.mesh;
    if (options_.fps_given) info_.mesh.frame_rate = options_.fps;

    const std::optional<MeshFile> typical = options_.mesh                 ? parse(files_[0], &base)
                                            : base.mesh.vertex_count == 0 ? first_with_vertices()
                                                                          : std::nullopt;
    const MeshFile& first = typical ? *typical : base;
    info_.vertex_normals = (options_.mesh ? base : first).vertex_normals;
    info_.format = first.format;
    info_.position_type = first.position_type;
  }

  /// An empty file says little about how the sequence stores its numbers.
  std::optional<MeshFile> first_with_vertices() const {
    for (const fs::path& path : files_) {
      try {
        if (MeshFile file = parse(path, nullptr); file.mesh.vertex_count > 0) return file;
      } catch (const Error&) {
        // The fault is reported if that frame is read.
      }
    }
    return std::nullopt;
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

  void check_precision(const MeshFile& file) const {
    if (info_.position_type == NumberType::float32 && file.position_type != NumberType::float32 &&
        !all_floats(file.positions)) {
      throw Error(file.name + " has finer positions than the 32-bit floats of " + files_[0].string() +
                  "; save every frame in the same way");
    }
  }

  /// The run so far, or the sequence's own, if `file` can be one of its frames. `faces` are the file's.
  std::shared_ptr<FileRun> find_run(MeshFile& file, const Mesh& faces) const {
    if (!changing_) return usual_;
    const Fit fit = current_ ? fit_to(file, faces, current_->base()) : Fit::none;
    if (fit == Fit::exact) return current_;
    if (current_ != usual_ && fit_to(file, faces, usual_->base()) != Fit::none) return usual_;
    return fit == Fit::none ? nullptr : current_;
  }

  /// The slot's file, which is frame `index`, was parsed with `known` as known.
  void assign_run(Slot& slot, std::size_t index, const MeshFile& known) {
    slot.run = find_run(slot.file, slot.file.same_elements ? known.mesh : slot.file.mesh);
    if (slot.file.same_elements && !(slot.run && &slot.run->base() == &known))
      slot.file = parse(files_[index], slot.run ? &slot.run->base() : nullptr, true);
    slot.is_base = !slot.run;
    if (slot.is_base) slot.run = start_run(std::exchange(slot.file, {}), index + 1);
    slot.starts_run = slot.run != current_;
    current_ = slot.run;
  }

  void finish_frame(Slot& slot, std::size_t index) const {
    if (slot.is_base) {
      slot.frame = slot.run->first_frame();
      slot.file.name = slot.run->base().name;
      slot.file.warnings = slot.run->base().warnings;
    } else {
      slot.frame = slot.run->take(slot.file, options_.mesh ? FaceSource::chosen : FaceSource::first_frame,
                                  options_.positions_only && !changing_, NormalCheck::is_wanted(warnings_));
    }
    if (keep_names_) slot.frame.name = files_[index].filename().string();
  }

  template <class Step>
  void attempt(std::size_t i, const Step& step) {
    try {
      if (!batch_[i].failure) step(batch_[i], next_ + i);
    } catch (const Error&) {
      batch_[i].failure = std::current_exception();
    }
  }

  template <class Step>
  void for_each_slot(const Step& step) {
    parallel_for(batch_.size(), options_.threads, [&](std::size_t i) { attempt(i, step); });
  }

  void read_batch() {
    const std::shared_ptr<const FileRun> known = current_ ? current_ : usual_;
    const std::size_t most = std::min(batch_frames(known->base().mesh, options_.threads), end_ - next_);
    const bool looks_fixed = known == usual_ && known->base().mesh.vertex_count > 0;
    batch_.assign(batch_files(std::span(files_).subspan(next_, most), options_, looks_fixed), {});
    for_each_slot([&](Slot& slot, std::size_t index) {
      slot.file = parse(files_[index], &known->base(), changing_);
      check_precision(slot.file);
    });
    for (std::size_t i = 0; i < batch_.size(); ++i)
      attempt(i, [&](Slot& slot, std::size_t index) { assign_run(slot, index, known->base()); });
    if (std::any_of(batch_.begin(), batch_.end(), [](const Slot& slot) { return slot.is_base; })) {
      for_each_slot([&](const Slot& slot, std::size_t) {
        if (!slot.is_base) return;
        slot.run->shade({});
        slot.run->publish(info_);
      });
    }
    for_each_slot([&](Slot& slot, std::size_t index) { finish_frame(slot, index); });
    next_ += batch_.size();
    taken_ = 0;
  }

  std::vector<fs::path> files_;
  ReadOptions options_;
  bool changing_;
  Warnings warnings_;
  SequenceInfo info_;
  std::shared_ptr<FileRun> usual_;    ///< The frames that have `info_.mesh`.
  std::shared_ptr<FileRun> current_;  ///< That of the last file that was parsed.
  RunTally tally_;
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
