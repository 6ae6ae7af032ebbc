// Sequences whose faces change come back with each frame's own, within every target.
#include <set>

#include "dynmesh/metrics.hpp"
#include "support/catch.hpp"
#include "support/changing_clips.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

using Maps = std::vector<std::vector<std::uint32_t>>;

/// Sets `maps` to the vertex map of each frame.
std::string encode_mapped(const Sequence& sequence, EncodeSettings settings, Maps& maps) {
  maps.assign(sequence.frames.size(), {});
  settings.on_run = [&](const Run& run) {
    std::fill(maps.begin() + run.first_frame, maps.end(),
              std::vector(run.vertex_map.begin(), run.vertex_map.end()));
  };
  std::string file = encode(sequence, settings);
  for (std::size_t index = 0; index < maps.size() && !settings.reorder; ++index) {
    maps[index].resize(sequence.frames[index].positions.size() / 3);
    std::iota(maps[index].begin(), maps[index].end(), 0);
  }
  return file;
}

/// Every face with its material, its attribute, and the input vertex, UV, colour and normal of each corner.
std::multiset<std::vector<double>> unordered_faces(const Sequence& sequence, std::size_t index,
                                                   const std::vector<std::uint32_t>& map) {
  const Mesh mesh = whole_mesh(sequence, index);
  const std::vector<float>& normals = sequence.frames[index].normals;
  std::multiset<std::vector<double>> faces;
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    std::vector<std::vector<double>> corners;
    for (std::size_t corner = mesh.starts[element]; corner < mesh.starts[element + 1]; ++corner) {
      const std::size_t vertex = mesh.corners[corner];
      std::vector<double>& own = corners.emplace_back(1, map.empty() ? vertex : map.at(vertex));
      if (mesh.channels.empty()) continue;
      own.insert(own.end(),
                 {mesh.channels[0].values.at(2 * std::size_t{mesh.corner_uvs[corner]}),
                  mesh.channels[1].values.at(3 * vertex + 2), mesh.element_channels[0].values.at(element),
                  static_cast<double>(element < mesh.statements[1].element),
                  normals.empty() ? 0 : normals.at(3 * corner)});
    }
    std::rotate(corners.begin(), std::min_element(corners.begin(), corners.end()), corners.end());
    std::vector<double> face;
    for (const std::vector<double>& corner : corners) face.insert(face.end(), corner.begin(), corner.end());
    faces.insert(face);
  }
  return faces;
}

struct Measured {
  double kg = 0, largest = 0, vertex_frames = 0;
};

Measured measure(const Sequence& original, const Sequence& decoded, const Maps& maps) {
  Measured result;
  double error = 0, radius = 0;
  for (std::size_t index = 0; index < maps.size(); ++index) {
    const std::size_t count = maps[index].size();
    REQUIRE(decoded.frames.at(index).positions.size() == 3 * count);
    REQUIRE(original.frames[index].positions.size() == 3 * count);
    std::array<double, 3> centre{};
    for (std::size_t i = 0; i < 3 * count; ++i) centre[i % 3] += original.frames[index].positions[i] / count;
    for (std::size_t vertex = 0; vertex < count; ++vertex) {
      const auto a = original.position(index, maps[index][vertex]), b = decoded.position(index, vertex);
      const double distance = std::hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]);
      error += distance * distance;
      radius += std::pow(std::hypot(a[0] - centre[0], a[1] - centre[1], a[2] - centre[2]), 2);
      result.largest = std::max(result.largest, distance);
    }
    result.vertex_frames += count;
  }
  result.kg = 100 * std::sqrt(error / radius);
  return result;
}

void check_round_trip(const Sequence& original, const EncodeSettings& settings) {
  Maps maps;
  const std::string file = encode_mapped(original, settings, maps);
  const Sequence decoded = decode_changing(file);
  REQUIRE(decoded.frames.size() == original.frames.size());
  for (std::size_t index = 0; index < maps.size(); ++index) {
    CAPTURE(index);
    CHECK(decoded.frames[index].name == original.frames[index].name);
    if (!settings.reorder) CHECK((whole_mesh(decoded, index) == whole_mesh(original, index)));
    CHECK((unordered_faces(decoded, index, maps[index]) == unordered_faces(original, index, {})));
  }
  const Measured measured = measure(original, decoded, maps);
  if (settings.lossless) CHECK(measured.largest == 0);
  if (settings.max_error) CHECK(measured.largest <= *settings.max_error);
  if (settings.bpfv) CHECK(8 * file.size() <= *settings.bpfv * measured.vertex_frames);
  if (settings.kg || !(settings.max_error || settings.bpfv || settings.sted))
    CHECK(measured.kg <= settings.kg.value_or(0.05));
  const ArchiveInfo info = info_of(file);
  CHECK(info.vertex_frames == measured.vertex_frames);
  CHECK(std::abs(info.kg - measured.kg) <= 1e-4 * measured.kg);
  std::istringstream input(file);
  CHECK(verify(input).frames == maps.size());
}

std::string random_script(std::uint32_t seed) {
  std::mt19937 random(seed);
  const std::array<std::string_view, 4> alphabets{"......sfw", "sfwo.", ".....nxe", "..sfwornxe"};
  std::string script;
  for (int part = 0; part < 3; ++part) {
    const std::string_view letters = alphabets[random() % 4];
    for (std::size_t left = 1 + random() % 10; left > 0; --left) script += letters[random() % letters.size()];
  }
  return script + '.';
}

EncodeSettings settings_for(std::uint32_t seed) {
  EncodeSettings settings;
  settings.effort = 2 + seed % 2;
  settings.reorder = seed % 5 < 2;
  settings.threads = 1;
  const std::uint32_t kind = seed % 7;
  settings.lossless = kind == 0;
  if (kind == 1 || kind == 2 || kind == 3) settings.kg = 0.2;
  if (kind == 2 || kind == 4) settings.max_error = 0.001;
  if (kind == 3)
    std::tie(settings.method, settings.block) =
        std::pair(seed % 2 == 0 ? Method::stream : Method::wavelet, 4);
  return settings;
}

class SequenceSource : public FrameSource {
 public:
  explicit SequenceSource(const Sequence& sequence) : sequence_(sequence) {}
  const SequenceInfo& info() const override { return sequence_.info; }
  bool read(Frame& frame) override {
    if (next_ == sequence_.frames.size()) return false;
    frame = sequence_.frames[next_++];
    return true;
  }

 private:
  const Sequence& sequence_;
  std::size_t next_ = 0;
};

Evaluation evaluation_of(const Sequence& original, const std::string& file) {
  const Sequence decoded = decode_changing(file);
  SequenceSource before(original), after(decoded);
  EvaluateOptions options;
  options.local = true;
  return evaluate(before, after, options);
}

}  // namespace

TEST_CASE("Any mix of edits, new meshes, strays and empty frames round-trips", "[changing]") {
  for (std::uint32_t seed = 0; seed < 42; ++seed) {
    const std::string script = random_script(seed);
    CAPTURE(seed, script);
    Sequence sequence = edited_sheet(9, script, seed, seed % 3 == 0);
    if (seed % 4 == 1) sequence = sequence.as_floats();
    if (seed % 4 == 2) sequence.info.frame_count.reset();
    check_round_trip(sequence, settings_for(seed));
  }
}

TEST_CASE("Particles that are born, die and are shuffled round-trip", "[changing]") {
  for (std::uint32_t seed = 0; seed < 14; ++seed) {
    CAPTURE(seed);
    check_round_trip(drifting_particles(150, 10, std::array{0U, 1U, 30U}[seed % 3], seed % 2 == 0),
                     settings_for(seed));
  }
}

TEST_CASE("Frames that were quantised before cost their levels, whatever the target", "[changing]") {
  const Sequence sequence = quantised(edited_sheet(30, "nn..s.n"), 8);
  for (std::uint32_t seed = 0; seed < 7; ++seed) check_round_trip(sequence, settings_for(seed));
  EncodeSettings lossless;
  lossless.lossless = true;
  const std::size_t coarse = encode(sequence, at_kg(0.1)).size();
  CHECK(encode(sequence, at_kg(0.001)).size() < 1.1 * coarse);
  CHECK(encode(sequence, lossless).size() < 1.5 * coarse);
}

TEST_CASE("Points that come in any order and have no ids are paired by nearness", "[changing]") {
  const Sequence named = drifting_particles(500, 8, 3, true);
  Sequence sequence = named;
  for (Frame& frame : sequence.frames)
    frame.mesh = std::make_shared<const Mesh>(Clip{{frame.positions}, {}}.mesh());
  sequence.info.mesh = *sequence.frames[0].mesh;
  for (std::uint32_t seed = 0; seed < 3; ++seed) check_round_trip(sequence, settings_for(seed));
  // Three coordinates in a random order would take 26 bits.
  CHECK(info_of(encode(sequence, settings_for(1))).bpfv < 12);
}

TEST_CASE("A size limit holds where faces change, and is used", "[changing]") {
  for (const std::string script : {"nnnnnn", "....s..w..f...x.....", ".....n.....nrrr"}) {
    CAPTURE(script);
    EncodeSettings settings;
    settings.bpfv = script[0] == 'n' ? 20 : 6;
    const Sequence sequence = edited_sheet(20, script);
    check_round_trip(sequence, settings);
    CHECK(info_of(encode(sequence, settings)).bpfv > 0.9 * *settings.bpfv);
  }
  EncodeSettings settings;
  settings.bpfv = 0.5;
  CHECK(code_of([&] { encode(edited_sheet(8, "nnn"), settings); }) == ErrorCode::bad_input);
}

TEST_CASE("A STED target holds where faces change", "[changing]") {
  EncodeSettings settings;
  settings.sted = 0.002;
  for (const std::string script : {"nn..ne", ".....s......x.....w"}) {
    const Sequence sequence = edited_sheet(10, script);
    const double sted = evaluation_of(sequence, encode(sequence, settings)).sted.value_or(Sted()).total;
    CHECK(sted <= *settings.sted);
    CHECK(sted > *settings.sted / 2);
  }
}

TEST_CASE("By default a small part of a new frame keeps its own precision", "[changing]") {
  Sequence sequence = edited_sheet(12, "nnnn");
  for (Frame& frame : sequence.frames) {
    for (std::size_t i = 0; i < frame.positions.size(); i += 3) {
      const double scale = std::pow(3000, frame.positions[i + 1] - 1);
      for (std::size_t axis = 0; axis < 3; ++axis) frame.positions[i + axis] *= scale;
    }
  }
  CHECK(evaluation_of(sequence, encode(sequence, {})).worst_local.value_or(LocalError{1}).share <= 0.2);
  CHECK(evaluation_of(sequence, encode(sequence, at_kg(0.05))).worst_local.value_or(LocalError()).share >
        0.2);
}

TEST_CASE("Attributes keep their bounds where faces change", "[changing]") {
  for (const std::string script : {"nnrr", "....s..w...x.."}) {
    const Sequence sequence = edited_sheet(12, script, 1, true);
    EncodeSettings settings = at_kg(0.1);
    const std::size_t exact_bytes = encode(sequence, settings).size();
    settings.attributes = {{"colour", Treatment::bounded, 0.01}};
    const std::string file = encode(sequence, settings);
    CHECK(file.size() < exact_bytes);
    const Sequence decoded = decode_changing(file);
    double largest = 0;
    for (std::size_t index = 0; index < script.size(); ++index) {
      const Mesh before = whole_mesh(sequence, index), after = whole_mesh(decoded, index);
      CHECK((before.channels[0] == after.channels[0]));
      for (std::size_t i = 0; i < before.channels[1].values.size(); ++i)
        largest = std::max(largest, std::abs(before.channels[1].values[i] - after.channels[1].values.at(i)));
    }
    CHECK(largest <= 0.01);
  }
}

TEST_CASE("A frame's own normals follow its corners through every order", "[changing]") {
  Sequence sequence = edited_sheet(6, "nsorn", 2, true);
  for (Frame& frame : sequence.frames) {
    for (std::size_t i = 0; i < 3 * frame.mesh->corners.size(); ++i)
      frame.normals.push_back(static_cast<float>(std::sin(i)));
  }
  EncodeSettings settings;
  settings.lossless = true;
  for (const bool reorder : {false, true}) {
    settings.reorder = reorder;
    check_round_trip(sequence, settings);
  }
}
