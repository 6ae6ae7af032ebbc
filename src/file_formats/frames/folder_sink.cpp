#include <algorithm>

#include "exact/invariants.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/frame_writer.hpp"
#include "file_formats/frames/batch.hpp"
#include "file_formats/mesh_file.hpp"
#include "file_formats/obj/materials.hpp"
#include "file_formats/sources.hpp"
#include "file_formats/stl/stl.hpp"
#include "file_formats/text/scanner.hpp"
#include "platform/staged_folder.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

FrameFormat written_format(const SequenceInfo& info, FrameFormat format) {
  if (format != FrameFormat::original) return format;
  if (info.format == FileFormat::ply_ascii || info.format == FileFormat::ply_binary) return FrameFormat::ply;
  return is_stl(info.format) ? FrameFormat::stl : FrameFormat::obj;
}

/// What the frames of one run share.
struct RunWriter {
  RunWriter(SequenceInfo run_info, FrameFormat format, bool keep_normals, Warnings& warnings)
      : info(std::move(run_info)),
        writer((format == FrameFormat::ply   ? ply_writer
                : format == FrameFormat::stl ? stl_writer
                                             : obj_writer)(info, keep_normals, warnings)) {}

  SequenceInfo info;
  std::unique_ptr<FrameWriter> writer;
  bool materials_written = false;
};

class FolderSink final : public FrameSink {
 public:
  FolderSink(const fs::path& folder, SequenceInfo info, const WriteOptions& options, std::string only_name)
      : info_(std::move(info)),
        only_name_(std::move(only_name)),
        format_(written_format(info_, options.format)),
        keep_normals_(options.keep_normals),
        threads_(options.threads),
        folder_(folder, options.overwrite),
        warnings_(options.warn),
        usual_(std::make_shared<RunWriter>(info_, format_, keep_normals_, warnings_)),
        run_(usual_) {
    info_.mesh = {};
  }

  void write(const Frame& frame) override {
    const bool new_run = enter_run(frame.mesh);
    const Mesh& mesh = run_->info.mesh;
    if (frame.positions.size() != 3 * std::size_t{mesh.vertex_count}) {
      throw Error("a frame to be written has another vertex count than its mesh");
    }
    const std::string name = name_for(frame);
    check_record(mesh, frame);
    if (waiting_ == batch_.size()) batch_.emplace_back();
    Slot& slot = batch_[waiting_];
    slot.run = run_;
    slot.frame = frame;
    slot.file = folder_.create(unused_name(name));
    if (format_ == FrameFormat::obj) write_materials(slot.frame);
    if (writes_floats()) check_float_rounding(frame, warnings_);
    ++written_;
    ++waiting_;
    // A run's faces and their text outweigh a frame, so each thread has one waiting at most.
    if (new_run) ++waiting_runs_;
    if (waiting_ >= batch_frames(mesh, threads_) || waiting_runs_ >= thread_count(threads_)) flush();
  }

  void commit() override {
    flush();
    folder_.commit();
  }

 private:
  struct Slot {
    Frame frame;
    File file;
    std::shared_ptr<const RunWriter> run;
  };

  /// Returns whether the run is a new one.
  bool enter_run(const std::shared_ptr<const Mesh>& mesh) {
    if (mesh == run_mesh_) return false;
    run_mesh_ = nullptr;
    run_ = usual_;
    if (!mesh) return false;
    check_mesh(*mesh);
    SequenceInfo info = info_;
    info.mesh = *mesh;
    // With no faces to rebuild them from, normals are a channel.
    info.vertex_normals = info.vertex_normals && has_polygons(*mesh);
    run_ = std::make_shared<RunWriter>(std::move(info), format_, keep_normals_, warnings_);
    run_mesh_ = mesh;
    return true;
  }

  bool writes_floats() const {
    return format_ == FrameFormat::stl
               ? info_.format != FileFormat::stl_ascii
               : format_ == FrameFormat::ply && info_.position_type == NumberType::float32;
  }

  /// The width does not depend on the range, so that ranges decoded apart sort together.
  std::string frame_number() const {
    constexpr std::size_t usual_digits = 6;
    const std::uint64_t last =
        std::uint64_t{info_.first_frame} + std::max(1U, info_.frame_count.value_or(1)) - 1;
    const std::size_t width = std::max(usual_digits, std::to_string(last).size());
    const std::string digits = std::to_string(info_.first_frame + written_);
    return std::string(width - std::min(width, digits.size()), '0') + digits;
  }

  std::string name_for(const Frame& frame) const {
    if (!only_name_.empty()) return only_name_;
    const std::string extension = format_ == FrameFormat::ply   ? ".ply"
                                  : format_ == FrameFormat::stl ? ".stl"
                                                                : ".obj";
    if (frame.name.empty()) return "frame_" + frame_number() + extension;
    // A backslash is an ordinary letter here, but the name may travel to Windows.
    std::string name = frame.name;
    std::replace(name.begin(), name.end(), '\\', '_');
    if (!stays_inside(name) || name.find('/') != std::string::npos) {
      throw Error("the stored frame name " + quoted_text(frame.name) + " is not a plain file name");
    }
    const std::string own = extension_of(name);
    if (own == extension) return name;
    return (is_frame_extension(own) ? name.substr(0, name.size() - own.size()) : name) + extension;
  }

  /// Names repeat in joined sequences. `name` has an extension of three letters.
  std::string unused_name(const std::string& name) {
    std::string unused = name;
    while (folder_.holds(unused)) unused.insert(unused.size() - 4, frame_number().insert(0, 1, '_'));
    if (unused != name) {
      warnings_.add("repeated " + extension_of(name),
                    "several files are named " + quoted_text(name) +
                        "; the later ones get their frame number added, as in " + quoted_text(unused));
    }
    return unused;
  }

  void write_materials(Frame& frame) {
    if (!frame.materials && run_->materials_written) return;
    const Mesh& mesh = run_->info.mesh;
    std::vector<MaterialFile> materials = frame.materials.value_or(mesh.materials);
    bool renamed = false;
    for (MaterialFile& material : materials) {
      if (extension_of(material.name) != ".mtl") {
        throw Error("the stored material library " + quoted_text(material.name) + " is not a .mtl file");
      }
      if (folder_.holds(material.name) && folder_.read(material.name) == material.content) continue;
      const std::string name = unused_name(material.name);
      folder_.add(name, material.content);
      renamed = renamed || name != material.name;
      material.name = name;
    }
    if (renamed) {
      if (!frame.statements) frame.statements = mesh.statements;
      name_libraries(*frame.statements, materials);
    } else if (!frame.materials) {
      run_->materials_written = true;
    }
  }

  void flush() {
    parallel_for(waiting_, threads_, [&](std::size_t i) {
      File file = std::move(batch_[i].file);
      file.write(std::exchange(batch_[i].run, nullptr)->writer->format(batch_[i].frame));
      // Only frames of one size can reuse each other's storage.
      if (batch_[i].frame.mesh) batch_[i].frame = {};
      file.check_written();
    });
    waiting_ = waiting_runs_ = 0;
  }

  SequenceInfo info_;  ///< Without its mesh, which `usual_` has.
  std::string only_name_;
  FrameFormat format_;
  bool keep_normals_;
  unsigned threads_;
  StagedFolder folder_;
  Warnings warnings_;
  std::shared_ptr<RunWriter> usual_;
  std::shared_ptr<RunWriter> run_;  ///< That of the last frame, whose `Frame::mesh` was `run_mesh_`.
  std::shared_ptr<const Mesh> run_mesh_;
  std::vector<Slot> batch_;
  std::size_t waiting_ = 0;
  std::size_t waiting_runs_ = 0;
  std::uint64_t written_ = 0;
};

}  // namespace

std::unique_ptr<FrameSink> create_frame_folder(const fs::path& folder, const SequenceInfo& info,
                                               const WriteOptions& options, const std::string& only_name) {
  check_mesh(info.mesh);
  return std::make_unique<FolderSink>(folder, info, options, only_name);
}

}  // namespace dynmesh
