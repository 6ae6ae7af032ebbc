// Any sequence as an archive: a transform and a shape for each of its objects.
#include <cmath>
#include <list>
#include <set>

#include "file_formats/alembic/alembic.hpp"
#include "file_formats/alembic/sink/shape_writer.hpp"
#include "file_formats/checks.hpp"
#include "file_formats/frames/name_numbers.hpp"
#include "mesh/normals.hpp"
#include "platform/staged_file.hpp"
#include "scene/limits.hpp"

namespace dynmesh {
namespace alembic {
namespace {

/// Evenly spaced if that gives `times` back as closely as floats hold them.
Sampling sampling_through(const std::vector<double>& times, double rate) {
  const auto steps = static_cast<double>(times.size() - 1);
  if (times.back() > times[0]) {
    rate = steps / (times.back() - times[0]);
    if (std::abs(rate - std::round(rate)) < 1e-4 * rate) rate = std::round(rate);
  }
  const double slack = 1e-6 + 2e-7 * std::max(std::abs(times[0]), std::abs(times.back()));
  const double whole_frame = std::round(times[0] * rate) / rate;
  Sampling even{1 / rate, {std::abs(whole_frame - times[0]) < slack ? whole_frame : times[0]}};
  for (std::uint32_t index = 0; index < times.size(); ++index) {
    if (!(std::abs(even.time(index) - times[index]) < slack)) return {Sampling::acyclic, times};
  }
  return even;
}

/// A path from an archive keeps its levels. Any other name becomes a transform over a shape.
std::vector<std::string> levels_of(const std::string& name) {
  std::vector<std::string> levels;
  for (std::size_t start = 1;
       name.starts_with('/') && start < name.size() && levels.size() + 2 < scene::most_depth;) {
    const std::size_t end = std::min(name.find('/', start), name.size());
    levels.push_back(object_name(name.substr(start, end - start)));
    start = end + 1;
  }
  if (levels.empty()) levels = {object_name(name), object_name(name) + "Shape"};
  return levels;
}

class ArchiveSink final : public FrameSink {
 public:
  ArchiveSink(const std::filesystem::path& path, const SequenceInfo& info, const WriteOptions& options)
      : info_(info),
        options_(options),
        stem_(path.stem().string()),
        warnings_(options.warn),
        output_(path, options.overwrite),
        writer_(output_.file()) {
    if (!info.mesh.materials.empty())
      warnings_.add("materials",
                    "an archive holds materials only as the names of face sets, so .mtl files are left out");
  }

  void write(const Frame& frame) override {
    const Mesh& mesh = mesh_of(info_, frame);
    if (frame.positions.size() != 3 * std::size_t{mesh.vertex_count})
      throw Error("frame " + std::to_string(frames_) + " does not have the vertices of its mesh");
    if (frames_ == 0 || frame.mesh != mesh_) take_mesh(mesh);
    mesh_ = frame.mesh;
    check_float_rounding(frame, warnings_);
    if (frame.time) times_.push_back(*frame.time);
    if (frames_ < 2) names_.push_back(frame.name);
    const std::vector<float> normals = normals_of(mesh, frame);
    scene::Box box;
    for (std::size_t index = 0; index < parts_.size(); ++index)
      box.add(owners_[index]->writer.write(parts_[index], {frames_, mesh, frame, info_.format, normals}));
    writer_.add(bounds_, box_sample(box));
    ++frames_;
  }

  void commit() override {
    if (frames_ == 0) throw Error("there are no frames to write");
    Archive archive;
    const Sampling& sampling = archive.samplings.emplace_back(frame_times());
    const double rate = sampling.period == Sampling::acyclic || times_.empty() ? output_rate(info_, options_)
                                                                               : 1 / sampling.period;
    archive.top.metadata = "_ai_Application=dynmesh;_ai_DCC_FPS=" + std::to_string(rate);
    archive.top.properties.members.push_back(bounds_);
    for (NamedShape& shape : shapes_)
      insert(archive.top, levels_of(shape.name.empty() ? stem_ : shape.name),
             std::move(shape.writer).finish(frames_));
    for_each_object(archive.top, make_names_differ);
    writer_.finish(archive);
    output_.commit();
  }

 private:
  struct NamedShape {
    std::string name;
    ObjectKind kind;
    ShapeWriter writer;
  };
  using Shapes = std::list<NamedShape>;

  void take_mesh(const Mesh& mesh) {
    parts_ = split_mesh(mesh, warnings_);
    layout_ = !options_.keep_normals                             ? NormalLayout{}
              : info_.vertex_normals && mesh.corner_fans.empty() ? vertex_layout(mesh)
                                                                 : fan_layout(mesh);
    find_owners();
  }

  /// A part goes on in the shape of its name. Exporters number names by frame, so failing that it takes one
  /// of its kind that would otherwise be empty. Shapes stay in the order of their parts, and so do the
  /// vertices.
  void find_owners() {
    std::multimap<std::pair<ObjectKind, std::string_view>, Shapes::iterator> idle;
    for (auto shape = shapes_.begin(); shape != shapes_.end(); ++shape)
      idle.insert({{shape->kind, shape->name}, shape});
    std::set<const NamedShape*> taken;
    owners_.assign(parts_.size(), shapes_.end());
    for (std::size_t index = 0; index < parts_.size(); ++index) {
      const auto [first, last] = idle.equal_range({parts_[index].kind, parts_[index].name});
      if (first == last) continue;
      owners_[index] = first->second;
      taken.insert(&*first->second);
      idle.erase(first);
    }
    for (std::size_t index = 0; index < parts_.size(); ++index) {
      if (owners_[index] != shapes_.end()) continue;
      const MeshPart& part = parts_[index];
      const auto start = index == 0 ? shapes_.begin() : std::next(owners_[index - 1]);
      const auto found = std::find_if(start, shapes_.end(), [&](const NamedShape& shape) {
        return taken.contains(&shape) || (shape.kind == part.kind && !shape.name.starts_with('/'));
      });
      const bool is_free = found != shapes_.end() && !taken.contains(&*found);
      owners_[index] = is_free ? found : shapes_.insert(found, {part.name, part.kind, {writer_, part.kind}});
      taken.insert(&*owners_[index]);
    }
  }

  std::vector<float> normals_of(const Mesh& mesh, const Frame& frame) const {
    if (!options_.keep_normals) return {};
    if (frame.normals.size() == 3 * (mesh.corner_fans.empty() ? mesh.vertex_count : mesh.corners.size()))
      return frame.normals;
    std::vector<float> rows = rebuild_normals(mesh, layout_, frame.positions);
    if (rows.empty() || mesh.corner_fans.empty()) return rows;
    std::vector<float> normals(3 * mesh.corners.size());
    for (std::size_t corner = 0; corner < mesh.corners.size(); ++corner) {
      if (const std::size_t row = layout_.corner_normals[corner]; row != no_index)
        std::copy_n(&rows[3 * row], 3, &normals[3 * corner]);
    }
    return normals;
  }

  /// Frames without times start at the number in their first name, so that frame 1001 stays frame 1001.
  Sampling frame_times() {
    const double rate = output_rate(info_, options_);
    if (times_.size() == frames_ && !options_.fps_given) {
      Sampling timed = sampling_through(times_, rate);
      if (timed.is_valid() && std::adjacent_find(times_.begin(), times_.end()) == times_.end()) return timed;
      warnings_.add("times", "the frames' times do not rise, so they are replaced by even ones");
    }
    times_.clear();
    const double step = info_.frames_per_sample > 0 ? info_.frames_per_sample : 1;
    double first = info_.start_frame + step * info_.first_frame;
    const std::vector<NumberedName> names = read_numbers(names_);
    if (!names[0].numbers.empty() && !names.back().numbers.empty()) {
      constexpr double most_frame_number = 1e6;  // Larger ones are time stamps.
      const auto number = static_cast<double>(names[0].numbers.back());
      if (std::abs(number) < most_frame_number && names.back().numbers.back() == number + (frames_ > 1))
        first = number;
    }
    Sampling even{step / rate, {first / rate}};
    if (!even.is_valid()) throw Error("the frames' times are out of range");
    return even;
  }

  /// Only the last child is shared, so that depth-first order stays the order of the vertices.
  static void insert(Object& top, const std::vector<std::string>& levels, Object shape) {
    Object* parent = &top;
    for (std::size_t level = 0; level + 1 < levels.size(); ++level) {
      if (parent->children.empty() || parent->children.back().name != levels[level])
        parent->children.push_back(make_object(levels[level], ObjectKind::transform));
      parent = &parent->children.back();
    }
    shape.name = levels.back();
    parent->children.push_back(std::move(shape));
  }

  static void make_names_differ(Object& parent) {
    std::set<std::string> taken;
    std::map<std::string, std::size_t> repeats;
    for (Object& child : parent.children) {
      const std::string wanted = child.name;
      while (!taken.insert(child.name).second)
        child.name = wanted + '_' + std::to_string(++repeats[wanted] + 1);
    }
  }

  SequenceInfo info_;
  WriteOptions options_;
  std::string stem_;
  Warnings warnings_;
  StagedFile output_;
  ArchiveWriter writer_;
  Property bounds_{".childBnds",       "interpretation=box", PropertyKind::scalar, ValueType::float64, 6,
                   {frame_sampling, 0}};
  Shapes shapes_;
  std::shared_ptr<const Mesh> mesh_;
  std::vector<MeshPart> parts_;
  std::vector<Shapes::iterator> owners_;  ///< For each part, its shape.
  NormalLayout layout_;
  std::vector<double> times_;
  std::vector<std::string> names_;  ///< Of the first two frames.
  std::uint32_t frames_ = 0;
};

}  // namespace
}  // namespace alembic

std::unique_ptr<FrameSink> create_alembic(const std::filesystem::path& path, const SequenceInfo& info,
                                          const WriteOptions& options) {
  return std::make_unique<alembic::ArchiveSink>(path, info, options);
}

}  // namespace dynmesh
