#include "file_formats/alembic/archive_samples.hpp"

#include <cmath>

#include "base/quoted_text.hpp"
#include "dynmesh/limits.hpp"
#include "file_formats/alembic/geometry.hpp"
#include "file_formats/fans.hpp"
#include "scene/limits.hpp"

namespace dynmesh::alembic {
namespace {

std::string in_sample(const std::string& path, std::uint32_t sample) {
  return quoted_text(path) + ", sample " + std::to_string(sample) + ": ";
}

void check_numbers(std::span<const double> numbers, const char* what) {
  for (const double number : numbers) {
    if (std::abs(number) <= limits::coordinate) continue;
    if (std::isfinite(number)) throw Error(ErrorCode::limit, std::string(what) + " is beyond 1e30");
    throw Error(std::string(what) + " is not a finite number");
  }
}

}  // namespace

std::uint32_t ArchiveSamples::sample_of(const Property& property, std::uint32_t timing,
                                        std::uint32_t sample) const {
  const scene::Scene& scene = binding_.scene;
  if (property.timing.sampling == scene.timings[timing].sampling) return sample;
  return scene.samplings[property.timing.sampling].sample_at(scene.time_of(timing, sample),
                                                             property.timing.count);
}

template <class T>
std::vector<T> ArchiveSamples::values(const Property* property, std::uint32_t shape,
                                      std::uint32_t sample) const {
  if (property == nullptr) return {};
  return reader_.read(*property, sample_of(*property, binding_.scene.shapes[shape].timing, sample)).as<T>();
}

std::vector<double> ArchiveSamples::positions(std::uint32_t shape, std::uint32_t sample) {
  const ShapeSource& source = binding_.shapes[shape];
  try {
    const std::vector<float> floats = values<float>(source.positions, shape, sample);
    if (floats.size() % 3 != 0) throw_bad_archive("a position is incomplete");
    scene::require_within(floats.size() / 3, limits::vertices, "the number of vertices");
    std::vector<double> numbers(floats.begin(), floats.end());
    check_numbers(numbers, "a position");
    return numbers;
  } catch (const Error& error) {
    throw error.prefixed(in_sample(source.path, sample));
  }
}

const Frame& ArchiveSamples::shape(std::uint32_t shape, std::uint32_t sample) {
  Cached& cached = shapes_[shape];
  Frame& frame = cached.frame;
  if (cached.sample == sample) return frame;
  cached.sample = no_index;
  const ShapeSource& source = binding_.shapes[shape];
  frame.positions = positions(shape, sample);
  try {
    if (!keeps_mesh(shape, sample)) {
      cached.mesh_sample = binding_.scene.shapes[shape].changing ? sample : 0;
      frame.mesh = std::make_shared<const Mesh>(read_mesh(shape, cached.mesh_sample));
    }
    frame.channels.clear();
    if (frame.mesh->channels.size() > source.attributes.size() && !source.attributes.empty())
      frame.channels.push_back(frame.mesh->channels[0].values);
    for (const Attribute& attribute : source.attributes)
      frame.channels.push_back(read_attribute(attribute, shape, sample));
    frame.normals.clear();
    if (source.gives_normals && !frame.mesh->corner_fans.empty())
      frame.normals = read_normals(*frame.mesh, shape, sample);
  } catch (const Error& error) {
    throw error.prefixed(in_sample(source.path, sample));
  }
  cached.sample = sample;
  return frame;
}

bool ArchiveSamples::keeps_mesh(std::uint32_t shape, std::uint32_t sample) const {
  const Cached& cached = shapes_[shape];
  const auto& [timing, changing] = binding_.scene.shapes[shape];
  if (!cached.frame.mesh || 3 * std::size_t{cached.frame.mesh->vertex_count} != cached.frame.positions.size())
    return false;
  if (!changing) return true;
  const std::vector<const Property*> properties = binding_.shapes[shape].mesh_properties();
  return std::all_of(properties.begin(), properties.end(),
                     [&, its_timing = timing](const Property* property) {
                       return property == nullptr ||
                              reader_.same(*property, sample_of(*property, its_timing, cached.mesh_sample),
                                           sample_of(*property, its_timing, sample));
                     });
}

Mesh ArchiveSamples::read_mesh(std::uint32_t shape, std::uint32_t sample) const {
  const ShapeSource& source = binding_.shapes[shape];
  const std::uint32_t timing = binding_.scene.shapes[shape].timing;
  const std::uint64_t vertices =
      reader_.length(*source.positions, sample_of(*source.positions, timing, sample)) / 3;
  const auto counts = values<std::uint32_t>(source.counts, shape, sample);
  Mesh mesh = source.kind == ObjectKind::curves
                  ? mesh_of_curves(vertices, counts)
                  : mesh_of_faces(vertices, counts, values<std::uint32_t>(source.indices, shape, sample));
  const Parameter& uvs = source.uvs;
  add_uvs(mesh, uvs, values<float>(uvs.values, shape, sample),
          values<std::uint32_t>(uvs.indices, shape, sample));
  if (source.normals.values != nullptr) add_fans(mesh, shape, sample);
  std::vector<FaceSet> sets;
  sets.reserve(source.face_sets.size());
  for (const auto& [name, faces] : source.face_sets)
    sets.push_back({name, values<std::uint32_t>(faces, shape, sample)});
  add_materials(mesh, counts, sets);
  for (const Attribute& attribute : source.attributes) {
    mesh.channels.push_back(attribute.channel);
    mesh.channels.back().values = read_attribute(attribute, shape, sample);
  }
  return mesh;
}

/// A later pose tells a hard edge between faces that happen to be coplanar from a soft one.
void ArchiveSamples::add_fans(Mesh& mesh, std::uint32_t shape, std::uint32_t sample) const {
  const scene::Shape& description = binding_.scene.shapes[shape];
  std::vector<std::uint32_t> samples{sample};
  if (const std::uint32_t count = binding_.scene.count(description.timing);
      !description.changing && count > 1)
    samples.push_back(count * 2 / 3);
  std::vector<MeshFile> poses;
  for (const std::uint32_t one : samples) {
    MeshFile pose;
    pose.normals = read_normals(mesh, shape, one);
    if (pose.normals.empty()) break;
    const std::vector<float> positions = values<float>(binding_.shapes[shape].positions, shape, one);
    pose.positions.assign(positions.begin(), positions.end());
    check_numbers(pose.positions, "a position");
    pose.corner_normals.resize(mesh.corners.size());
    std::iota(pose.corner_normals.begin(), pose.corner_normals.end(), 0);
    pose.same_elements = !poses.empty();
    poses.push_back(std::move(pose));
  }
  if (poses.empty()) return;
  poses[0].mesh = mesh;
  derive_fans(poses[0], std::span(poses).subspan(1));
  mesh.corner_fans = std::move(poses[0].mesh.corner_fans);
}

std::vector<float> ArchiveSamples::read_normals(const Mesh& mesh, std::uint32_t shape,
                                                std::uint32_t sample) const {
  const Parameter& normals = binding_.shapes[shape].normals;
  const std::vector<float> rows = values<float>(normals.values, shape, sample);
  std::vector<float> result;
  for (const std::size_t row :
       corner_rows(mesh, normals, rows.size() / 3, values<std::uint32_t>(normals.indices, shape, sample))) {
    for (int axis = 0; axis < 3; ++axis)
      result.push_back(std::isfinite(rows[3 * row + axis]) ? rows[3 * row + axis] : 0);
  }
  return result;
}

std::vector<double> ArchiveSamples::read_attribute(const Attribute& attribute, std::uint32_t shape,
                                                   std::uint32_t sample) const {
  const std::vector<float> floats = values<float>(attribute.property, shape, sample);
  return {floats.begin(), floats.end()};
}

std::span<const double> ArchiveSamples::transform(std::uint32_t transform, std::uint32_t sample) {
  const TransformSource& source = binding_.transforms[transform];
  const scene::Transform& description = binding_.scene.transforms[transform];
  const auto read = [&](const Property& property) {
    return reader_.read(property, sample_of(property, description.timing, sample));
  };
  try {
    numbers_ = source.values != nullptr ? read(*source.values).as<double>() : std::vector<double>{};
    numbers_.push_back(source.inherits == nullptr || read(*source.inherits).bytes != Bytes{0});
    if (numbers_.size() != description.width()) throw_bad_archive("its numbers do not suit its operations");
    check_numbers(numbers_, "a number of the transform");
  } catch (const Error& error) {
    throw error.prefixed(in_sample(source.path, sample));
  }
  return numbers_;
}

}  // namespace dynmesh::alembic
