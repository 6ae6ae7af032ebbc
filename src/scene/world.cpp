#include "scene/world.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/exact_math.hpp"
#include "base/quoted_text.hpp"
#include "dynmesh/limits.hpp"
#include "mesh/normals.hpp"
#include "scene/mesh_parts.hpp"
#include "scene/selection.hpp"

namespace dynmesh::scene {
namespace {

/// The material of faces that are in no face set, where an earlier one would otherwise carry over to them.
constexpr const char* no_face_set = "default";

/// Gives vertices that have no elements some, since an `o` statement can hold on only to elements.
Mesh as_points(std::uint32_t vertices) {
  Mesh mesh;
  mesh.vertex_count = vertices;
  for (std::uint32_t vertex = 0; vertex < vertices; ++vertex)
    mesh.add_element(ElementKind::points, {&vertex, 1});
  return mesh;
}

/// Scene frames per second, if the frames are evenly spaced. A period that was rounded to a float is undone.
std::optional<double> rate_of(std::span<const double> times) {
  if (times.size() < 2) return {};
  const double period = (times.back() - times[0]) / static_cast<double>(times.size() - 1);
  for (std::size_t index = 1; index < times.size(); ++index) {
    if (std::abs(times[index] - times[index - 1] - period) > 1e-3 * period) return {};
  }
  const double rate = 1 / period;
  return std::abs(rate - round_even(rate)) < 1e-6 * rate ? round_even(rate) : rate;
}

}  // namespace

void check_range(const FrameRange& range, std::uint32_t count) {
  if (range.end && *range.end <= range.begin) throw UsageError("the range of frames is empty");
  if (range.begin >= count || range.end.value_or(count) > count) {
    throw Error("frames " + std::to_string(range.begin) + ":" +
                (range.end ? std::to_string(*range.end) : "") + " were asked for, but there are only " +
                std::to_string(count));
  }
}

World::World(const Scene& scene, Samples& samples, const DecodeSettings& settings)
    : scene_(scene),
      samples_(samples),
      memory_{settings.memory},
      poser_(scene, samples, memory_),
      times_(frame_times(scene.samplings, scene.timings, memory_)) {
  const FrameRange& range = settings.frames;
  const auto count = static_cast<std::uint32_t>(times_.size());
  check_range(range, count);
  pick_pieces(settings);
  info_.format = FileFormat::alembic;
  info_.position_type = scene.transformed ? NumberType::float64 : NumberType::float32;
  info_.first_frame = range.begin;
  info_.frame_count = range.end.value_or(count) - range.begin;
  info_.excerpt = *info_.frame_count < count;
  const std::optional<double> rate = info_.mesh.frame_rate = rate_of(times_);
  if (rate) info_.start_frame = static_cast<float>(round_even(times_[0] * *rate * 1024) / 1024);
  move_to(range.begin);
  if (mesh_) info_.mesh = *std::exchange(mesh_, nullptr);
}

void World::pick_pieces(const DecodeSettings& settings) {
  const std::vector<Placement>& placements = poser_.placements();
  std::vector<std::uint32_t> shown;
  std::vector<std::string> paths;
  for (std::uint32_t index = 0; index < placements.size(); ++index) {
    if (!scene_.nodes[placements[index].node].has_shape()) continue;
    shown.push_back(index);
    paths.push_back(path_of(scene_, placements, index));
  }
  if (shown.empty()) throw Error("the scene has no meshes, points or curves, so only an .abc can hold it");
  const std::vector<bool> picked = pick(settings.objects, paths);
  poser_.pose(times_[0]);
  for (std::size_t index = 0; index < shown.size(); ++index) {
    if (!picked[index]) continue;
    const std::uint32_t shape = scene_.nodes[placements[shown[index]].node].target;
    if (scene_.shapes[shape].changing && !settings.changing_faces) {
      throw Error("the faces of " + quoted_text(paths[index]) +
                  " change, and this program reads one fixed mesh; one that sets changing_faces can read it");
    }
    std::replace_if(
        paths[index].begin(), paths[index].end(), [](char c) { return c == '\n' || c == '\r'; }, ' ');
    pieces_.push_back({shown[index], shape, std::move(paths[index]), poser_.world(shown[index]).mirrors()});
  }
}

void World::move_to(std::uint32_t index) {
  const double time = times_[index];
  poser_.pose(time);
  for (Piece& piece : pieces_)
    piece.sample = &samples_.shape(piece.shape, scene_.sample_at(scene_.shapes[piece.shape].timing, time));
  const auto is_joined = [](const Piece& piece) { return piece.mesh == piece.sample->mesh; };
  if (std::all_of(pieces_.begin(), pieces_.end(), is_joined)) return;
  Mesh mesh = join_pieces();
  if (mesh == info_.mesh) {
    mesh_.reset();
  } else if (!mesh_ || mesh != *mesh_) {
    mesh_ = std::make_shared<const Mesh>(std::move(mesh));
  }
  for (Piece& piece : pieces_) piece.mesh = piece.sample->mesh;
}

Mesh World::join_pieces() const {
  // A frame and the mesh, which is held twice. Instances can make both far larger than the file.
  constexpr std::uint64_t vertex_bytes = 48, corner_bytes = 64, uv_bytes = 32;
  std::uint64_t bytes = 0;
  for (const Piece& piece : pieces_) {
    const Mesh& part = *piece.sample->mesh;
    bytes += vertex_bytes * part.vertex_count + corner_bytes * part.corners.size() +
             uv_bytes * counts_of(part).uvs;
    for (const Statement& statement : part.statements)
      bytes += 2 * (sizeof statement + statement.text.size());
  }
  memory_.check(bytes, "a frame of the scene");
  Mesh mesh;
  mesh.frame_rate = info_.mesh.frame_rate;
  bool has_material = false;
  for (const Piece& piece : pieces_) {
    const Mesh& part = *piece.sample->mesh;
    if (part.vertex_count == 0) continue;
    const auto element = static_cast<std::uint32_t>(mesh.element_count());
    mesh.statements.push_back({StatementKind::object, element, piece.path});
    if (has_material && (part.statements.empty() || part.statements[0].element > 0))
      mesh.statements.push_back({StatementKind::material, element, no_face_set});
    has_material = !part.statements.empty();
    if (part.element_count() == 0 && pieces_.size() > 1) {
      append_part(mesh, as_points(part.vertex_count));
    } else {
      append_part(mesh, part, piece.mirrored);
    }
  }
  for (Statement& statement : mesh.statements) {
    if (statement.text.empty()) statement.text = no_face_set;
  }
  return mesh;
}

void World::read(std::uint32_t index, Frame& frame) {
  move_to(index);
  std::vector<double> positions = std::move(frame.positions);
  positions.resize(3 * std::size_t{(mesh_ ? *mesh_ : info_.mesh).vertex_count});
  double* next = positions.data();
  for (const Piece& piece : pieces_) {
    const Affine map = poser_.world(piece.placement);
    const std::vector<double>& own = piece.sample->positions;
    if (map == Affine{}) {
      next = std::copy(own.begin(), own.end(), next);
      continue;
    }
    bool within = true;
    for (std::size_t at = 0; at < own.size(); at += 3) {
      for (const double value : map.point({own[at], own[at + 1], own[at + 2]})) {
        within &= std::abs(value) <= limits::coordinate;
        *next++ = value;
      }
    }
    if (!within) {
      throw Error(ErrorCode::limit, "in frame " + std::to_string(index) + ", " + quoted_text(piece.path) +
                                        " has a position over the limit of 1e30");
    }
  }
  frame = {};
  frame.positions = std::move(positions);
  frame.time = static_cast<float>(times_[index]);
  frame.mesh = mesh_;
  const auto has_normals = [](const Piece& piece) { return !piece.sample->normals.empty(); };
  if (std::any_of(pieces_.begin(), pieces_.end(), has_normals)) place_normals(frame.normals);
}

/// A piece whose normals are not stored gets those that its surface gives.
void World::place_normals(std::vector<float>& normals) const {
  const Mesh& mesh = mesh_ ? *mesh_ : info_.mesh;
  if (mesh.corner_fans.empty()) return;
  normals.reserve(3 * mesh.corners.size());
  for (const Piece& piece : pieces_) {
    const Mesh& part = *piece.mesh;
    if (part.element_count() == 0 && pieces_.size() > 1)
      normals.resize(normals.size() + 3 * part.vertex_count);
    const bool stored = !piece.sample->normals.empty() && !part.corner_fans.empty();
    const NormalLayout layout = stored ? NormalLayout{} : fan_layout(part);
    const std::vector<float> rebuilt = rebuild_normals(part, layout, piece.sample->positions);
    const std::vector<float>& own = stored ? piece.sample->normals : rebuilt;
    const Affine& map = poser_.world(piece.placement);
    const Affine cofactors{{cross(map.rows[1], map.rows[2]),
                            cross(map.rows[2], map.rows[0]),
                            cross(map.rows[0], map.rows[1]),
                            {}}};
    for (std::size_t element = 0; element < part.element_count(); ++element) {
      for (std::uint32_t corner = part.starts[element]; corner < part.starts[element + 1]; ++corner) {
        const std::uint32_t from = piece.mirrored ? reversed_corner(part, element, corner) : corner;
        const std::size_t row = stored ? from : layout.count > 0 ? layout.corner_normals[from] : no_index;
        const Vector normal = row == no_index
                                  ? Vector{}
                                  : cofactors.direction({own[3 * row], own[3 * row + 1], own[3 * row + 2]});
        const double length = std::sqrt(dot(normal, normal));
        const double scale = length > 0 && std::isfinite(length) ? (piece.mirrored ? -1 : 1) / length : 0;
        for (const double value : normal)
          normals.push_back(scale == 0 ? 0 : static_cast<float>(value * scale));
      }
    }
  }
}

}  // namespace dynmesh::scene
