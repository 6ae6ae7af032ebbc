// Sequences whose faces change, and what it means for two of them to have the same faces.
#pragma once

#include <algorithm>
#include <map>
#include <numeric>

#include "support/round_trip.hpp"

namespace dynmesh::test {

/// A waving sheet of triangles that can be edited between frames, as a remesher would.
class EditableSheet {
 public:
  /// A `dressed` sheet has UVs with a seam, fans, a changing colour, a face attribute and two materials.
  EditableSheet(std::uint32_t side, std::uint32_t seed, bool dressed = false)
      : random_(seed), dressed_(dressed) {
    remake(side);
  }

  std::uint32_t below(std::size_t count) { return random_() % count; }

  /// Other vertices on the same surface.
  void remake(std::uint32_t side) {
    points_.clear();
    faces_.clear();
    for (std::uint32_t v = 0; v < side * side; ++v) {
      const std::uint32_t row = v / side;
      points_.push_back({(v % side + below(1000) / 2000.0) / side, (row + below(1000) / 2000.0) / side});
      if (v % side == side - 1 || row == side - 1) continue;
      const bool rising = below(2) == 0;
      faces_.push_back({v, v + 1, rising ? v + side + 1 : v + side});
      faces_.push_back({rising ? v : v + 1, v + side + 1, v + side});
    }
  }

  void split() {
    Face& face = faces_[below(faces_.size())];
    const auto [a, b, c] = face;
    const auto centre = static_cast<std::uint32_t>(points_.size());
    points_.push_back({(points_[a][0] + points_[b][0] + points_[c][0]) / 3,
                       (points_[a][1] + points_[b][1] + points_[c][1]) / 3});
    face = {a, b, centre};
    faces_.insert(faces_.end(), {{b, c, centre}, {c, a, centre}});
  }

  void flip() {
    Face& face = faces_[below(faces_.size())];
    const auto [a, b, c] = face;
    for (Face& other : faces_) {
      for (std::size_t i = 0; i < 3; ++i) {
        const std::uint32_t far = other[(i + 2) % 3];
        if (other[i] != b || other[(i + 1) % 3] != a || far == c) continue;
        face = {c, a, far};
        other = {far, b, c};
        return;
      }
    }
  }

  /// Welds two neighbours, and closes the gap in the numbers.
  void weld() {
    const Face edge = faces_[below(faces_.size())];
    for (Face& face : faces_) {
      for (std::uint32_t& vertex : face) {
        if (vertex == edge[0]) vertex = edge[1];
        vertex -= vertex > edge[0];
      }
    }
    std::erase_if(faces_, [](const Face& f) { return f[0] == f[1] || f[1] == f[2] || f[2] == f[0]; });
    points_.erase(points_.begin() + edge[0]);
  }

  void shuffle_faces() {
    for (std::size_t i = faces_.size(); i > 1; --i) std::swap(faces_[i - 1], faces_[below(i)]);
    for (Face& face : faces_) std::rotate(face.begin(), face.begin() + below(3), face.end());
  }

  /// The sheet as it is now, with a mesh of its own.
  Frame frame(std::size_t time) const {
    Frame frame;
    frame.name = "take_" + std::to_string(time) + ".obj";
    Mesh mesh;
    mesh.vertex_count = points_.size();
    for (const auto& [x, y] : points_)
      frame.positions.insert(frame.positions.end(),
                             {x + 0.02 * time, y, 0.2 * x * std::sin(4 * x + 3 * y + 0.1 * time)});
    for (const Face& face : faces_) mesh.add_element(ElementKind::polygon, face);
    if (dressed_ && !faces_.empty()) dress(mesh, time);
    frame.mesh = std::make_shared<const Mesh>(std::move(mesh));
    return frame;
  }

 private:
  using Face = std::array<std::uint32_t, 3>;

  void dress(Mesh& mesh, std::size_t time) const {
    Channel uv{ChannelKind::uv, NumberType::text, "", 2, {}},
        colour{ChannelKind::colour, NumberType::text, "", 3, {}};
    Channel half{ChannelKind::other, NumberType::uint8, "half", 1, {}};
    for (const auto& [x, y] : points_)
      colour.values.insert(colour.values.end(), {x, y, std::pow(std::sin(x + 0.1 * time), 2)});
    for (double& value : colour.values) value *= 1 - 0.001 * time;
    std::map<std::pair<std::uint32_t, bool>, std::uint32_t> rows;
    std::map<std::uint32_t, bool> first_half;
    for (const Face& face : faces_) {
      const bool right = points_[face[0]][0] + points_[face[1]][0] + points_[face[2]][0] > 1.5;
      half.values.push_back(right);
      for (const std::uint32_t vertex : face) {
        const auto [row, added] = rows.try_emplace({vertex, right}, rows.size());
        if (added) uv.values.insert(uv.values.end(), {points_[vertex][0] + right, points_[vertex][1]});
        mesh.corner_uvs.push_back(row->second);
        mesh.corner_fans.push_back(first_half.try_emplace(vertex, right).first->second != right);
      }
    }
    mesh.channels = {uv, colour};
    mesh.element_channels = {half};
    mesh.statements = {{StatementKind::material, 0, "silk"},
                       {StatementKind::material, static_cast<std::uint32_t>(faces_.size() / 2), "wool"}};
  }

  std::mt19937 random_;
  bool dressed_;
  std::vector<std::array<double, 2>> points_;
  std::vector<Face> faces_;
};

/// Each frame has its own mesh.
inline Sequence sequence_of(std::vector<Frame> frames) {
  Sequence sequence;
  sequence.info.mesh = *frames[0].mesh;
  sequence.info.frame_count = frames.size();
  sequence.frames = std::move(frames);
  return sequence;
}

/// One frame for each letter, after what the letter does: `s` splits a face, `f` flips an edge, `w` welds,
/// `o` puts the faces in another order, `r` does the first three many times, and `n` makes a new mesh. `e` is
/// an empty frame and `x` a stray one, which leave the sheet alone, as `.` does.
inline Sequence edited_sheet(std::uint32_t side, std::string_view script, std::uint32_t seed = 1,
                             bool dressed = false) {
  EditableSheet sheet(side, seed, dressed);
  std::vector<Frame> frames;
  for (const char letter : script) {
    for (std::uint32_t repeat = 0; repeat < (letter == 'r' ? side * side / 16 : 1); ++repeat) {
      if (letter == 's' || letter == 'r') sheet.split();
      if (letter == 'f' || letter == 'r') sheet.flip();
      if (letter == 'w' || letter == 'r') sheet.weld();
    }
    if (letter == 'o') sheet.shuffle_faces();
    if (letter == 'n') sheet.remake(side + sheet.below(3));
    const bool apart = letter == 'e' || letter == 'x';
    frames.push_back(
        (apart ? EditableSheet(letter == 'e' ? 0 : 3, seed, dressed) : sheet).frame(frames.size()));
  }
  return sequence_of(std::move(frames));
}

/// Particles that drift. In each frame `turnover` of the oldest die and as many and one more are born. With
/// `ids` they come in another order each time.
inline Sequence drifting_particles(std::uint32_t count, std::uint32_t frames, std::uint32_t turnover,
                                   bool ids) {
  std::mt19937 random(count);
  std::vector<Frame> result(frames);
  for (std::uint32_t f = 0; f < frames; ++f) {
    std::vector<double> alive(count + (turnover > 0 ? f : 0));
    std::iota(alive.begin(), alive.end(), f * turnover);
    for (std::size_t i = alive.size(); ids && i > 1; --i) std::swap(alive[i - 1], alive[random() % i]);
    for (const double id : alive) {
      const double x = std::sin(id * id), y = std::sin(3 * id * id + 1), z = std::sin(7 * id * id + 2);
      result[f].positions.insert(result[f].positions.end(),
                                 {x + 0.01 * f * y, y - 0.01 * f * x, z + 0.02 * std::sin(0.2 * f + x)});
    }
    Mesh mesh;
    mesh.vertex_count = alive.size();
    if (ids) mesh.channels = {{ChannelKind::other, NumberType::int32, "id", 1, alive}};
    result[f].mesh = std::make_shared<const Mesh>(std::move(mesh));
  }
  return sequence_of(std::move(result));
}

/// As a codec leaves it that rounds each frame to so many bits within its own box.
inline Sequence quantised(Sequence sequence, int bits) {
  for (Frame& frame : sequence.frames) {
    const auto [low, high] = std::minmax_element(frame.positions.begin(), frame.positions.end());
    const double origin = *low, step = (*high - *low) / ((1 << bits) - 1);
    for (std::size_t i = 0; i < frame.positions.size(); ++i) {
      // The sheet is nearly flat, and would have few levels across it.
      const double value = frame.positions[i] + (i % 3 == 2 ? frame.positions[i - 1] : 0);
      frame.positions[i] = origin + std::round((value - origin) / step) * step;
    }
  }
  return sequence.as_floats();
}

inline Sequence decode_changing(const std::string& file, DecodeSettings settings = {}) {
  settings.changing_faces = true;
  return decode(file, settings);
}

/// The frame's mesh, with the frame's own values, statements and materials put in.
inline Mesh whole_mesh(const Sequence& sequence, std::size_t index) {
  const Frame& frame = sequence.frames.at(index);
  Mesh mesh = mesh_of(sequence.info, frame);
  for (std::size_t i = 0; i < frame.channels.size(); ++i) mesh.channels.at(i).values = frame.channels[i];
  for (std::size_t i = 0; i < frame.element_channels.size(); ++i)
    mesh.element_channels.at(i).values = frame.element_channels[i];
  mesh.statements = frame.statements.value_or(mesh.statements);
  mesh.materials = frame.materials.value_or(mesh.materials);
  return mesh;
}

}  // namespace dynmesh::test
