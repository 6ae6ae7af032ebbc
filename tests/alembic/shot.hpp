// A small shot with one of everything that an archive can hold.
#pragma once

#include "alembic/archives.hpp"

namespace dynmesh::test {

inline constexpr std::uint32_t shot_frames = 12;
inline constexpr std::uint32_t cloth_side = 6;

template <class Make>
Floats rows_of(std::uint32_t count, const Make& make) {
  Floats values;
  for (std::uint32_t row = 0; row < count; ++row) {
    for (const double value : make(row)) values.push_back(static_cast<float>(value));
  }
  return values;
}

inline Floats cloth_at(double frame) {
  return rows_of(cloth_side * cloth_side, [&](std::uint32_t vertex) {
    const std::uint32_t row = vertex / cloth_side;
    const double x = vertex % cloth_side / 5.0, y = row / 5.0;
    return Doubles{x, y, 0.1 * std::sin(3 * x + 0.4 * frame) * std::cos(2 * y - 0.1 * frame)};
  });
}

/// Its normals are those that its surface gives.
inline Object cloth(ArchiveDraft& draft) {
  constexpr std::uint32_t vertices = cloth_side * cloth_side;
  Indices indices;
  for (std::uint32_t vertex = 0; vertex + cloth_side < vertices; ++vertex) {
    if ((vertex + 1) % cloth_side != 0)
      indices.insert(indices.end(), {vertex, vertex + cloth_side, vertex + cloth_side + 1, vertex + 1});
  }
  const auto faces = static_cast<std::uint32_t>(indices.size() / 4);
  const Mesh mesh = mesh_of_faces(vertices, Indices(faces, 4), indices);
  const auto normals = [&](std::uint32_t frame) {
    const Floats positions = cloth_at(frame);
    return rebuild_normals(mesh, vertex_layout(mesh), Doubles(positions.begin(), positions.end()));
  };
  const auto velocities = [](std::uint32_t frame) {
    Floats values = cloth_at(frame + 0.5);
    const Floats before = cloth_at(frame - 0.5);
    for (std::size_t at = 0; at < values.size(); ++at) values[at] = 24 * (values[at] - before[at]);
    return values;
  };
  const auto waves = [](std::uint32_t count) {
    return [=](std::uint32_t frame) {
      return rows_of(count,
                     [&](std::uint32_t row) { return Doubles{20 + std::sin(0.2 * row + 0.3 * frame)}; });
    };
  };
  const Property uvs = ArchiveDraft::parameter(".vals", 2, "fvr", "vector");
  std::vector<Property> members = draft.faces(indices, 4);
  members.push_back(draft.sampled(ArchiveDraft::parameter("N", 3, "vtx", "normal"), shot_frames, normals));
  members.push_back(
      draft.sampled(ArchiveDraft::array(".velocities", ValueType::float32, 3, "interpretation=vector"),
                    shot_frames, velocities));
  members.push_back(ArchiveDraft::compound(
      "uv",
      {draft.fixed(uvs, rows_of(vertices,
                                [](std::uint32_t row) {
                                  return Doubles{row % cloth_side / 7.0, row / 40.0};
                                })),
       draft.fixed(ArchiveDraft::array(".indices", ValueType::uint32), indices, shot_frames)},
      uvs.metadata));
  members.push_back(ArchiveDraft::compound(
      ".arbGeomParams",
      {draft.sampled(ArchiveDraft::parameter("heat", 1, "vtx"), shot_frames, waves(vertices)),
       draft.sampled(ArchiveDraft::parameter("strain", 1, "uni"), shot_frames, waves(faces)),
       draft.fixed(ArchiveDraft::parameter("rest", 3, "vtx", "point"), cloth_at(0))}));
  Object object = draft.shape("cloth", ObjectKind::mesh, shot_frames, cloth_at, members);
  Object& set = object.children.emplace_back(make_object("hem", ObjectKind::face_set));
  set.properties.members[0].members = {
      draft.fixed(ArchiveDraft::scalar(".selfBnds", ValueType::float64, 6, "interpretation=box"),
                  box_sample({})),
      draft.fixed(ArchiveDraft::array(".faces", ValueType::int32), Indices{0, 1, 2, 3, 4})};
  return object;
}

/// Properties that no schema knows, of the rarer types and shapes.
inline Property oddities(ArchiveDraft& draft) {
  const auto acyclic = static_cast<std::uint32_t>(draft.archive.samplings.size());
  draft.archive.samplings.push_back({Sampling::acyclic, {0, 0.1, 0.7}});
  const auto label = [](std::uint32_t index) {
    return ArchiveDraft::text("take " + std::to_string(index / 2));
  };
  const auto ids = [](std::uint32_t index) {
    return std::vector<std::uint64_t>(index % 3, ~std::uint64_t{0} - index);
  };
  return ArchiveDraft::compound(
      ".userProperties",
      {draft.sampled(ArchiveDraft::scalar("label", ValueType::string), 3, label, acyclic),
       draft.fixed(ArchiveDraft::array("wide", ValueType::wide_string),
                   Sample{Sample::of(Indices{0x3B1, 0}).bytes, {1}}),
       draft.fixed(ArchiveDraft::array("grid", ValueType::int16),
                   Sample{Bytes{1, 0, 2, 0, 255, 255, 4, 0, 5, 0, 0, 128}, {2, 3}}),
       draft.fixed(ArchiveDraft::array("halves", ValueType::float16), Bytes{0, 0x3C, 0, 0x80, 1, 0x7C}),
       draft.fixed(ArchiveDraft::array("bits", ValueType::float32),
                   Indices{0x7FA00001, 0x80000000, 0xFF800000, 1}),
       draft.fixed(ArchiveDraft::scalar("pi", ValueType::float64, 1, "note=" + std::string(300, 'x')),
                   Doubles{3.141592653589793}),
       draft.sampled(ArchiveDraft::array("ids", ValueType::uint64), 7, ids),
       ArchiveDraft::scalar("unsampled", ValueType::int8), ArchiveDraft::compound("empty", {})});
}

/// Its faces change, it has no vertices at first and once more later, and it ends before the others.
inline Object splash(ArchiveDraft& draft) {
  const auto drops = [](std::uint32_t frame) { return frame == 5 ? 0 : frame / 2 + frame % 2; };
  const auto positions = [&](std::uint32_t frame) {
    return rows_of(3 * drops(frame), [&](std::uint32_t vertex) {
      return Doubles{std::sin(2.1 * vertex) + vertex, std::cos(2.1 * vertex), 0.1 * frame};
    });
  };
  const auto indices = [&](std::uint32_t frame) {
    Indices all(3 * drops(frame));
    std::iota(all.begin(), all.end(), 0);
    return all;
  };
  constexpr std::uint32_t count = shot_frames - 2;
  return draft.shape(
      "splash", ObjectKind::mesh, count, positions,
      {draft.sampled(ArchiveDraft::array(".faceIndices", ValueType::int32), count, indices),
       draft.sampled(ArchiveDraft::array(".faceCounts", ValueType::int32), count,
                     [&](std::uint32_t frame) { return Indices(drops(frame), 3); }),
       draft.sampled(ArchiveDraft::array(".velocities", ValueType::float32, 3, "interpretation=vector"),
                     count, positions)});
}

inline void write_shot(const std::filesystem::path& path, bool changing_faces) {
  constexpr std::uint8_t scale = 0x00, translate = 0x10, matrix = 0x30, rotate_z = 0x60;
  ArchiveDraft draft(path);
  Object& top = draft.archive.top;
  top.metadata = "_ai_Application=test;_ai_DCC_FPS=24";
  top.properties.members = {
      draft.fixed(ArchiveDraft::scalar(".childBnds", ValueType::float64, 6, "interpretation=box"),
                  Doubles{0, 0, 0, 1, 1, 1}, shot_frames)};
  const auto turning = [](std::uint32_t frame) {
    const double c = 20 * std::cos(0.6 * frame), s = 20 * std::sin(0.6 * frame);
    return Doubles{c, s, 0, 0, -s, c, 0, 0, 0, 0, 20, 0, 0.3 * frame * frame, 1, 2, 1};
  };
  top.children.push_back(draft.transform("rig", {matrix}, shot_frames, turning, {cloth(draft)}));
  // Two repeats of one cube, whose normals lean away from its faces.
  Object debris{"debris", ""};
  for (const int piece : {1, 2}) {
    const Floats leaning = rows_of(24, [](std::uint32_t corner) {
      return Doubles{0.6 * std::cos(corner), 0.6 * std::sin(corner), 0.8};
    });
    const auto falling = [=](std::uint32_t frame) {
      return Doubles{5.0 * piece, -0.11 * frame * frame,  0.1, 17.3 * frame * piece, 3,
                     3,           piece == 1 ? 3.0 : -3.0};
    };
    debris.children.push_back(draft.transform(
        "piece" + std::to_string(piece), {translate, rotate_z, scale}, shot_frames, falling,
        {cube(draft, "shape", {draft.fixed(ArchiveDraft::parameter("N", 3, "fvr", "normal"), leaning)})}));
  }
  top.children.push_back(debris);
  top.children.push_back(draft.transform("aside", {translate}, 1,
                                         [](std::uint32_t) {
                                           return Doubles{0, 0, 30.1};
                                         },
                                         {draft.instance("copy", "/rig")}));
  Object camera{"lens", "schema=AbcGeom_Camera_v1;schemaObjTitle=AbcGeom_Camera_v1:.geom"};
  camera.properties.members = {ArchiveDraft::compound(
      ".geom",
      {draft.sampled(ArchiveDraft::scalar(".core", ValueType::float64, 16), shot_frames,
                     [](std::uint32_t frame) { return Doubles(16, 35 + 0.1 * frame); })},
      "schema=AbcGeom_Camera_v1")};
  const Object cage =
      cube(draft, "cage",
           {draft.fixed(ArchiveDraft::array(".creaseSharpnesses", ValueType::float32), Floats{2.5F})},
           ObjectKind::subdivision);
  top.children.push_back(draft.transform("crane", {translate}, shot_frames,
                                         [](std::uint32_t frame) {
                                           return Doubles{std::sqrt(frame), 1, 9};
                                         },
                                         {camera, cage}));
  const auto strands = [](std::uint32_t frame) {
    return rows_of(8, [&](std::uint32_t vertex) {
      return Doubles{vertex < 4 ? 0.0 : 2.0, 1.0 * (vertex % 4), std::sin(0.1 * frame * vertex)};
    });
  };
  Object hair = draft.shape(
      "hair", ObjectKind::curves, shot_frames, strands,
      {draft.fixed(ArchiveDraft::array("nVertices", ValueType::int32), Indices{4, 4}),
       draft.fixed(ArchiveDraft::scalar("curveBasisAndType", ValueType::uint8, 4), Bytes{1, 0, 0, 0})});
  hair.properties.members.push_back(draft.fixed(ArchiveDraft::scalar("visible", ValueType::int8), Bytes{0}));
  hair.properties.members.push_back(oddities(draft));
  top.children.push_back(hair);
  // At half the rate of the others.
  draft.archive.samplings.push_back({4.0 / 24, {1.0 / 24, 3.0 / 24}});
  top.children.push_back(draft.shape(
      "dust", ObjectKind::points, shot_frames / 2, [&](std::uint32_t frame) { return strands(frame + 20); },
      {draft.fixed(ArchiveDraft::array(".pointIds", ValueType::uint64, 1, "geoScope=var"),
                   std::vector<std::uint64_t>{7, 6, 5, 4, 3, 2, 1, 0})},
      static_cast<std::uint32_t>(draft.archive.samplings.size() - 1)));
  if (changing_faces) top.children.push_back(splash(draft));
  draft.finish();
}

}  // namespace dynmesh::test
