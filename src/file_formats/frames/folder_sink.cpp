#include <algorithm>

#include "exact/invariants.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/frame_writer.hpp"
#include "file_formats/frames/batch.hpp"
#include "file_formats/obj/materials.hpp"
#include "file_formats/sources.hpp"
#include "file_formats/text/scanner.hpp"
#include "platform/staged_folder.hpp"

namespace dynmesh {
namespace {

namespace fs = std::filesystem;

bool writes_ply(const SequenceInfo& info, FrameFormat format) {
  if (format != FrameFormat::original) return format == FrameFormat::ply;
  return info.format == FileFormat::ply_ascii || info.format == FileFormat::ply_binary;
}

class FolderSink final : public FrameSink {
 public:
  FolderSink(const fs::path& folder, SequenceInfo info, const WriteOptions& options, std::string only_name)
      : info_(std::move(info)),
        only_name_(std::move(only_name)),
        ply_(writes_ply(info_, options.format)),
        threads_(options.threads),
        folder_(folder, options.overwrite),
        warnings_(options.warn),
        writer_((ply_ ? ply_writer : obj_writer)(info_, options.keep_normals, warnings_)),
        batch_(batch_frames(info_.mesh, options.threads)) {}

  void write(const Frame& frame) override {
    if (frame.positions.size() != 3 * std::size_t{info_.mesh.vertex_count}) {
      throw Error("a frame to be written has another vertex count than its mesh");
    }
    const std::string name = name_for(frame);
    check_record(info_.mesh, frame);
    Slot& slot = batch_[waiting_];
    slot.frame = frame;
    slot.file = folder_.create(unused_name(name));
    if (!ply_) write_materials(slot.frame);
    if (ply_ && info_.position_type == NumberType::float32) check_float_rounding(frame, warnings_);
    ++written_;
    if (++waiting_ == batch_.size()) flush();
  }

  void commit() override {
    flush();
    folder_.commit();
  }

 private:
  struct Slot {
    Frame frame;
    File file;
  };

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
    const std::string extension = ply_ ? ".ply" : ".obj";
    if (frame.name.empty()) return "frame_" + frame_number() + extension;
    // A backslash is an ordinary letter here, but the name may travel to Windows.
    std::string name = frame.name;
    std::replace(name.begin(), name.end(), '\\', '_');
    if (!stays_inside(name) || name.find('/') != std::string::npos) {
      throw Error("the stored frame name " + quoted_text(frame.name) + " is not a plain file name");
    }
    const std::string own = extension_of(name);
    if (own == extension) return name;
    return (own == ".obj" || own == ".ply" ? name.substr(0, name.size() - own.size()) : name) + extension;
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
    if (!frame.materials && usual_materials_written_) return;
    std::vector<MaterialFile> materials = frame.materials.value_or(info_.mesh.materials);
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
      if (!frame.statements) frame.statements = info_.mesh.statements;
      name_libraries(*frame.statements, materials);
    } else if (!frame.materials) {
      usual_materials_written_ = true;
    }
  }

  void flush() {
    parallel_for(waiting_, threads_, [&](std::size_t i) {
      File file = std::move(batch_[i].file);
      file.write(writer_->format(batch_[i].frame));
      file.check_written();
    });
    waiting_ = 0;
  }

  SequenceInfo info_;
  std::string only_name_;
  bool ply_;
  unsigned threads_;
  StagedFolder folder_;
  Warnings warnings_;
  std::unique_ptr<FrameWriter> writer_;
  std::vector<Slot> batch_;
  std::size_t waiting_ = 0;
  std::uint64_t written_ = 0;
  bool usual_materials_written_ = false;
};

}  // namespace

std::unique_ptr<FrameSink> create_frame_folder(const fs::path& folder, const SequenceInfo& info,
                                               const WriteOptions& options, const std::string& only_name) {
  check_mesh(info.mesh);
  return std::make_unique<FolderSink>(folder, info, options, only_name);
}

}  // namespace dynmesh
