// usage: make_golden FOLDER
// Adds the golden files that FOLDER lacks. It never replaces one: they stand for users' archives.
#include <cstdio>
#include <iostream>

#include "alembic/shot.hpp"
#include "format/listing.hpp"
#include "support/attributed.hpp"
#include "support/changing_clips.hpp"
#include "support/scenes.hpp"
#include "support/subdivided.hpp"
#include "support/temp_folder.hpp"
#include "support/topologies.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

std::filesystem::path folder;

void keep(const std::string& label, const Sequence& sequence, const EncodeSettings& settings) {
  const std::filesystem::path path = folder / (label + ".dmc");
  if (std::filesystem::exists(path)) return;
  const std::string file = encode(sequence, settings);
  std::ofstream(path, std::ios::binary) << file;
  std::ofstream(folder / (label + ".txt"), std::ios::binary) << Listing(decode_changing(file)).text();
  std::cout << path.string() << '\n';
}

template <class Change>
EncodeSettings with(EncodeSettings settings, Change change) {
  change(settings);
  return settings;
}

void predictors() {
  const Sequence cloth = rippling_cloth(7, 8).noisy(1e-3);
  for (const Predictor predictor : all_predictors)
    keep("pca-" + std::string(name(predictor)), cloth, at_kg(0.05, Method::pca, predictor));
  keep("pca-parallelogram-s0", cloth, with(at_kg(0.05, Method::pca, Predictor::parallelogram), [](auto& s) {
         s.traversal = Traversal::s0;
       }));
  // These are large enough for every model to reach its settled state.
  const Sequence large = rippling_cloth(24, 20).noisy(1e-3);
  for (const int effort : {1, 5, 6, 9}) {
    keep("pca-effort-" + std::to_string(effort), large,
         with(at_kg(0.05, Method::pca), [&](auto& s) { s.effort = effort; }));
  }
}

void methods() {
  const Sequence cloth = rippling_cloth(6, 18);
  for (const Method method : {Method::stream, Method::wavelet}) {
    const EncodeSettings blocks = with(at_kg(0.1, method), [](auto& s) {
      s.block = 4;
      s.key_interval = 3;
    });
    keep(std::string(name(method)), cloth, blocks);
    keep(std::string(name(method)) + "-clusters", cloth, with(blocks, [](auto& s) {
           s.clusters = 2;
           s.effort = 7;
         }));
    keep(std::string(name(method)) + "-points", Clip{rippling_cloth(5, 9).frames, {}}, blocks);
  }
  keep("stream-long-past", rippling_cloth(11, 60).noisy(1e-3),
       with(at_kg(0.05, Method::stream), [](auto& s) { s.block = 20; }));
  keep("pca-clusters", cloth, with(at_kg(0.1, Method::pca), [](auto& s) { s.clusters = 3; }));
  keep("poses", looping_along_a_curve(rippling_cloth(4, 5), 40), at_kg(0.1, Method::poses));
  keep("poses-clusters", cloth, with(at_kg(0.1, Method::poses), [](auto& s) { s.clusters = 3; }));

  keep("wavelet-long", rippling_cloth(24, 65),
       with(at_kg(1, Method::wavelet), [](auto& s) { s.block = 64; }));
  Clip resting = rippling_cloth(5, 12);
  std::fill(resting.frames.begin() + 4, resting.frames.end(), resting.frames[3]);
  keep("stream-rests", resting, with(at_kg(0.5, Method::stream), [](auto& s) { s.block = 4; }));

  Clip jolt = rippling_cloth(5, 40);  // A sudden move, for which the basis goes by time.
  for (std::size_t f = 0; f < 40; ++f)
    jolt.frames[f] = rippling_cloth(5, 40).frames[f < 13 ? 0 : f < 30 ? 20 : 39];
  for (const int effort : {6, 7})
    keep("pca-time-effort-" + std::to_string(effort), jolt,
         with(at_kg(0.05, Method::pca), [&](auto& s) { s.effort = effort; }));

  Clip loop = rippling_cloth(5, 24);  // Pure tones, for which the basis goes by frequency.
  for (std::size_t f = 0; f < 24; ++f) {
    for (std::size_t i = 0; i < 75; ++i)
      loop.frames[f][i] = std::sin(i * i) * std::cos(M_PI * (f + 0.5) * (i % 7 * 3) / 24);
  }
  keep("pca-frequency", loop, at_kg(0.1, Method::pca));
}

void layers() {
  const Clip cloth = rippling_cloth(5, 8);
  keep("still", Clip{std::vector(3, cloth.frames[0]), cloth.faces}, at_kg(0.1, Method::pca));
  keep("still-corrected",
       Clip{std::vector(3, rippling_cloth(12, 1).noisy(0.01).frames[0]), rippling_cloth(12, 1).faces},
       with(at_kg(5, Method::pca), [](auto& s) { s.max_error = 0.02; }));
  keep("seams", split_into_faces(rippling_cloth(4, 5)), at_kg(0.1, Method::pca));
  keep("static", waving_sheet(5, 12), with(at_kg(0.2, Method::stream), [](auto& s) { s.block = 6; }));
  keep("far-away", cloth.moved([](auto p) {
    return std::array{p[0] + 1e6, p[1], p[2] - 1e6};
  }),
       at_kg(0.001, Method::pca));
  keep("reordered-floats", Sequence(cloth).as_floats(),
       with(at_kg(0.1, Method::pca), [](auto& s) { s.reorder = true; }));
  keep("maximum-error", rippling_cloth(8, 10).noisy(1e-3),
       with(at_kg(1, Method::pca), [](auto& s) { s.max_error = 0.003; }));
  keep("sted", rippling_cloth(8, 6).moved([](auto p) {
    return std::array{p[0] * p[0] * p[0], p[1] * p[1], p[2]};
  }),
       with(EncodeSettings(), [](auto& s) {
         s.method = Method::pca;
         s.sted = 0.01;
       }));

  // Two halves of a grid that share a column of vertices.
  Clip halves = rippling_cloth(6, 4);
  for (std::vector<double>& frame : halves.frames) {
    for (std::size_t v = 3; v < 36; v += 6)
      frame.insert(frame.end(), {frame[3 * v], frame[3 * v + 1], frame[3 * v + 2]});
  }
  for (auto& face : halves.faces) {
    const bool right = face[0] % 6 >= 3;
    for (std::uint32_t& v : face) v = right && v % 6 == 3 ? 36 + v / 6 : v;
  }
  keep("seams-borders", halves, at_kg(0.1, Method::pca));
  for (std::vector<double>& frame : halves.frames)
    std::copy_n(halves.frames[0].begin() + 6, 9, frame.begin() + 6);
  for (std::vector<double>& frame : halves.frames) std::copy_n(frame.begin() + 9, 3, frame.begin() + 108);
  keep("seams-static", halves, at_kg(0.1, Method::pca));
}

/// A mesh with two frames of positions that hardly matter.
Sequence sequence_of(const Mesh& mesh) {
  Sequence sequence;
  sequence.info.mesh = mesh;
  for (int f = 0; f < 2; ++f) {
    std::vector<double>& positions = sequence.frames.emplace_back().positions;
    for (std::uint32_t i = 0; i < mesh.vertex_count; ++i)
      positions.insert(positions.end(), {i * (0.0 + f), i * (1.0 + f), i * (2.0 + f)});
  }
  return sequence;
}

void scenes() {
  const Clip graded = rippling_cloth(7, 8).moved([](auto p) {
    const double size = std::pow(300, p[0]);
    return std::array{size, size * p[1], size * p[2] + p[2]};
  });
  const Clip scene =
      together(together(placed(breaking_sheets(4, 8, 5), 0.01, 9), placed(rippling_cloth(4, 8), 300, 50, 0)),
               together(graded, placed(waving_sheet(4, 8), 0.001, -1)));
  keep("scene", scene, {});
  keep("scene-tuned", together(rippling_cloth(14, 8).noisy(1e-3), placed(waving_sheet(12, 8), 0.01, 5)),
       with(EncodeSettings(), [](auto& s) { s.effort = 9; }));
  keep("hair", swaying_hair(60, 4, 8), at_kg(0.1, Method::pca));
  keep("predicted", rippling_cloth(4, 130), with(at_kg(0.5), [](auto& s) {
         s.memory = 37 << 20;
         s.effort = 4;
       }));
  keep("subdivided", sequence_of(subdivided(grid_topology(8, Cells::quads), {true})),
       at_kg(0.1, Method::pca));
  keep("lossless-quick", Sequence(rippling_cloth(6, 12)).as_floats(), with(EncodeSettings(), [](auto& s) {
         s.lossless = true;
         s.effort = 1;
       }));
}

double through_text(const char* format, double value) {
  std::array<char, 40> text{};
  std::snprintf(text.data(), text.size(), format, value);
  return std::strtod(text.data(), nullptr);
}

double as_float(double value) { return static_cast<float>(value); }

double as_shortest_float(double value) {
  std::array<char, 40> text{};
  std::to_chars(text.data(), text.data() + text.size() - 1, static_cast<float>(value));
  return std::strtod(text.data(), nullptr);
}

void lossless_values() {
  const Clip cloth = rippling_cloth(5, 8);
  const EncodeSettings lossless = with(EncodeSettings(), [](auto& s) { s.lossless = true; });
  keep("lossless-doubles", rippling_cloth(4, 6), lossless);
  keep("lossless-floats", Sequence(cloth).as_floats(), lossless);
  keep("lossless-decimals", decode(encode(rippling_cloth(12, 12), at_kg(0.001, Method::pca))), lossless);
  const auto keep_stored = [&](const std::string& label, double (*store)(double)) {
    keep("lossless-" + label, rippling_cloth(4, 4).moved([&](auto p) {
      return std::array{store(p[0] * 90), store(p[1]), store(p[2])};
    }),
         lossless);
  };
  keep_stored("digits", [](double x) { return through_text("%.5g", x); });
  keep_stored("float-decimals", [](double x) { return through_text("%.6f", as_float(x)); });
  keep_stored("decimal-floats", [](double x) { return as_float(through_text("%.4f", x)); });
  keep_stored("float-digits", [](double x) { return through_text("%.9g", as_float(x)); });
  keep_stored("shortest-floats", as_shortest_float);

  // Copied rows, resting rows, a repeated frame and stray values.
  Sequence odd = Sequence(split_into_faces(waving_sheet(4, 6))).as_floats();
  odd.info.position_type = NumberType::float64;
  odd.frames[3] = odd.frames[2];
  odd.frames[1].positions[5] = odd.frames[4].positions[20] = 0.1;
  keep("lossless-oddities", odd, lossless);
}

/// Awkward faces, and everything that a frame may carry.
void attributes() {
  for (const std::uint32_t seed : {1, 2, 3, 4, 5}) {
    Sequence sequence;
    Mesh& mesh = sequence.info.mesh = awkward_mesh(seed);
    Dice dice(seed);
    sequence.info.first_frame = seed;
    sequence.info.start_frame = 1.5F;
    for (int f = 8; f < 12; ++f) {
      Frame& frame = sequence.frames.emplace_back();
      frame.name = "take 2_" + std::to_string(f) + ".obj";
      frame.time = static_cast<float>(f) / 24;
      for (std::uint32_t i = 0; i < 3 * mesh.vertex_count; ++i)
        frame.positions.push_back(i % 7 + dice.below(100) / 300.0);
      if (seed == 5) frame.name = std::string(200, 'a') + frame.name;  // Enough text to compress.
      if (f == 8) continue;
      for (const Channel& channel : mesh.channels) frame.channels.emplace_back(channel.values)[0] += f;
      frame.statements = {{StatementKind::object, 0, "Cloth." + std::to_string(f)}};
      frame.materials = {{"take 2_" + std::to_string(f) + ".mtl", "newmtl silk\nKd 0.5 0.1 0.1\n"}};
    }
    keep("attributes-" + std::to_string(seed), sequence,
         with(at_kg(0.5, Method::pca), [&](auto& s) { s.reorder = seed == 4; }));
  }
}

/// What a renderer needs beside positions: two objects, each with a material, and UVs.
void materials() {
  Sequence sequence(waving_sheet(5, 4));
  Mesh& mesh = sequence.info.mesh;
  Channel& uvs = mesh.channels.emplace_back(Channel{ChannelKind::uv, NumberType::text, "", 2, {}});
  for (std::uint32_t corner = 0; corner < mesh.corners.size(); ++corner) {
    mesh.corner_uvs.push_back(corner);
    uvs.values.insert(uvs.values.end(), {corner % 4 / 4.0, corner % 5 / 8.0});
  }
  mesh.materials = {{"a.mtl", "newmtl red\nKd 1 0 0\nmap_Kd red.png\nnewmtl glass\nKd 0 0.5 1\nd 0.25\n"}};
  mesh.statements = {{StatementKind::material_library, 0, "a.mtl"},
                     {StatementKind::object, 0, "left"},
                     {StatementKind::material, 0, "red"},
                     {StatementKind::object, 8, "right"},
                     {StatementKind::material, 8, "glass"}};
  keep("materials", sequence, at_kg(0.5, Method::pca));
}

void lossy_attributes() {
  const Clip cloth = rippling_cloth(6, 7);
  const EncodeSettings loose = with(at_kg(0.05, Method::pca), [](auto& s) { s.attribute_error = 2; });
  Sequence moving(cloth);
  const ValueAt field = smooth_field(moving);
  add_velocity(moving);
  add_channel(moving, named("height"),
              [&](auto f, auto row, auto) { return 3 + moving.position(f, row)[2]; });
  add_channel(moving, named("stress", 4, NumberType::float64), field, true);
  keep("signals", moving, loose);

  Sequence bounded(rippling_cloth(10, 7));
  const ValueAt wide_field = smooth_field(bounded);
  add_channel(bounded, named("wet", 2, NumberType::text), [&](auto f, auto row, auto column) {
    return row < 6              ? 0.25
           : row == 9 && f == 2 ? HUGE_VAL
                                : wide_field(f, row, column) + (row * f % 17 == 3 ? 0.03 : 0);
  });
  add_channel(bounded, named("red", 1, NumberType::uint8, ChannelKind::colour),
              [&](auto f, auto row, auto) { return std::round(128 + 120 * wide_field(f, row, 0)); });
  keep("signals-bounded", bounded, with(loose, [](auto& s) {
         s.attributes = {{"wet", Treatment::bounded, 0.01}, {"colour", Treatment::bounded, 9}};
       }));

  for (const auto& [label, clip] :
       {std::pair("points", Clip{cloth.frames, {}}), {"seams", split_into_faces(rippling_cloth(5, 5))}}) {
    Sequence sequence(clip);
    add_channel(sequence, named("heat", 1, NumberType::float64), smooth_field(sequence));
    keep(std::string("signals-") + label, sequence, loose);
  }
}

void stored_normals() {
  Sequence by_vertex(rippling_cloth(5, 6));
  Sequence by_corner(rippling_cloth(4, 4));
  by_corner.info.mesh.corner_fans.assign(by_corner.info.mesh.corners.size(), 0);
  for (Sequence* sequence : {&by_vertex, &by_corner}) {
    add_bent_normals(*sequence);
    std::vector<float>& odd = sequence->frames[1].normals;
    for (std::size_t i = 0; i < 24; ++i) odd[i] = i < 3 ? 0 : i == 4 ? NAN : i < 12 ? -odd[i] : odd[i + 7];
    sequence->frames[2].normals = odd;
    const std::string label = sequence == &by_vertex ? "normals-by-vertex" : "normals-by-corner";
    keep(label, *sequence, at_kg(0.2, Method::pca));
    keep(label + "-exact", *sequence, with(EncodeSettings(), [](auto& s) { s.lossless = true; }));
  }
}

void palettes() {
  Sequence sequence(rippling_cloth(7, 5));
  const ValueAt field = smooth_field(sequence);
  add_channel(sequence, named("shade", 3), [&](auto f, auto row, auto column) {
    return std::round(30 + 30 * field(f, row, column)) / 255;
  });
  add_channel(sequence, named("pattern", 1, NumberType::float64),
              [](auto f, auto row, auto) { return std::sin((row + f) % 13 * 7.0); });
  add_channel(sequence, named("doubled"),
              [&](auto f, auto row, auto) { return 2 * values_in(sequence, f, 1)[row]; });
  add_channel(sequence, named("label", 3, NumberType::uint8), [](auto f, auto row, auto column) {
    return std::mt19937(std::mt19937(f * 100 + row)() % 5 * 3 + column)() % 256;
  });
  add_channel(sequence, named("noise"),
              [](auto f, auto row, auto) { return std::mt19937(f * 100 + row)() % 3 * 0.1; });
  add_channel(sequence, named("copy"),
              [&](auto f, auto row, auto) { return values_in(sequence, f, 4)[row]; });
  keep("palettes", sequence, at_kg(1, Method::pca));

  // The memory that is left beside the program's own holds fewer frames than these.
  Sequence crowded(rippling_cloth(8, 130));
  add_channel(crowded, named("on", 4, NumberType::uint8),
              [](auto f, auto row, auto) { return row == f % 64; });
  keep("channel-groups", crowded, with(at_kg(5, Method::stream), [](auto& s) {
         s.memory = 37 << 20;
         s.block = 130;
       }));
}

/// A scene also has a listing of the archive that it gives back.
void keep_scene(const std::string& label, const EncodeSettings& settings,
                void (*write)(const std::filesystem::path&)) {
  const std::filesystem::path path = folder / (label + ".dmc");
  if (std::filesystem::exists(path)) return;
  const TempFolder temporary;
  write(temporary / "shot.abc");
  const std::string file = encode_archive(temporary / "shot.abc", settings);
  std::ofstream(path, std::ios::binary) << file;
  std::ofstream(folder / (label + ".txt"), std::ios::binary) << Listing(decode_changing(file)).text();
  std::ofstream(folder / (label + ".properties"), std::ios::binary)
      << hashed_listing(decode_archive(file, temporary / "back.abc"));
  std::cout << path.string() << '\n';
}

void archives() {
  const auto shot = [](const std::filesystem::path& path) { write_shot(path, false); };
  keep_scene("alembic", with({}, [](auto& s) { s.attribute_error = 1; }), shot);
  keep_scene("alembic-lossless", with({}, [](auto& s) { s.lossless = true; }), shot);
  keep_scene("alembic-cube", {}, [](const std::filesystem::path& path) {
    ArchiveDraft draft(path);
    const Bytes translate{0x10};
    const auto falling = [](std::uint32_t index) { return Doubles{0, -0.1 * index * index, 0}; };
    draft.archive.top.children = {draft.transform("box", translate, 3, falling, {cube(draft, "shape")})};
    draft.finish();
  });
}

void changing_faces() {
  const auto reordered = with(at_kg(0.2), [](auto& s) { s.reorder = true; });
  const auto lossless = with(EncodeSettings(), [](auto& s) { s.lossless = true; });
  keep("changing-carried", edited_sheet(4, "...s.wfox.e.n..", 1, true).as_floats(), at_kg(0.2));
  keep("changing-framewise", edited_sheet(6, "ernnorn", 2), at_kg(0.2));
  keep("changing-reordered", edited_sheet(5, "nrno", 3, true),
       with(reordered, [](auto& s) { s.attribute_error = 1; }));
  keep("changing-lossless", edited_sheet(5, "nrn", 4).as_floats(), lossless);
  keep("changing-particles", drifting_particles(40, 4, 8, true), reordered);
  keep("changing-levels", quantised(edited_sheet(7, "ns.", 5), 6), at_kg(0.05));
  keep("changing-levels-lossless", quantised(edited_sheet(7, "ns.", 5), 6), lossless);

  Sequence graded = edited_sheet(6, "nn", 6);
  for (Frame& frame : graded.frames) {
    for (std::size_t i = 0; i < frame.positions.size(); i += 3) {
      frame.positions[i] = std::pow(1000, frame.positions[i] - 1);
      frame.positions[i + 1] *= frame.positions[i];
      frame.positions[i + 2] = i % 2 == 0 ? 0.25 : frame.positions[i + 2] * frame.positions[i] * 1e-3 + 0.25;
      frame.normals.insert(frame.normals.end(), {0.6F, 0, 0.8F});
    }
  }
  keep("changing-graded-normals", graded, {});
  keep("indexed", waving_sheet(2, 64),
       with(at_kg(1, Method::stream), [](auto& s) { s.block = s.key_interval = 1; }));
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2 || !std::filesystem::is_directory(argv[1])) {
    std::cerr << "usage: make_golden FOLDER\n";
    return 2;
  }
  folder = argv[1];
  predictors();
  methods();
  layers();
  scenes();
  lossless_values();
  archives();
  attributes();
  changing_faces();
  materials();
  lossy_attributes();
  stored_normals();
  palettes();
}
