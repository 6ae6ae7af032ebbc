// Files of each format version. Once a version is released, its files must decode to the same bits for ever.
#include <set>

#include "attributes/section.hpp"
#include "changing/change_body.hpp"
#include "container/container.hpp"
#include "container/segment_body.hpp"
#include "format/listing.hpp"
#include "scene/stored/peeked_input.hpp"
#include "support/catch.hpp"
#include "support/changing_clips.hpp"
#include "support/simd_levels.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

std::vector<std::filesystem::path> golden_files() {
  std::vector<std::filesystem::path> paths;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(DYNMESH_TESTS_DIR "/golden")) {
    if (entry.path().extension() == ".dmc") paths.push_back(entry.path());
  }
  return paths;
}

/// Calls `visit(container, segment)` for each segment of each golden file that holds no scene.
template <class Visit>
void for_each_golden_segment(Visit visit) {
  for (const std::filesystem::path& path : golden_files()) {
    std::ifstream input(path, std::ios::binary);
    if (scene::PeekedInput(input).is_scene()) continue;
    ContainerReader container(input);
    while (auto segment = container.next()) visit(container, *segment);
  }
}

void note_attribute_tools(const AttributeSection& section, std::set<std::string>& seen) {
  const auto note = [&](bool used, const std::string& tool) {
    if (used) seen.insert(tool);
  };
  note(!section.normal_groups.empty(), section.exact_normals ? "exact normals" : "near normals");
  for (const SignalBody& signal : section.signals) {
    note(true, signal.model.empty() ? "prediction alone"
                                    : "points " + std::to_string(static_cast<int>(signal.points)));
    note(signal.domain == Domain::elements, "element signal");
    note(signal.correction_count > 0, "signal corrections");
    note(signal.exception_count > 0, "exceptions");
    for (const SignalColumn& column : signal.columns) {
      note(!column.held.empty(), "held rows");
      note(column.decimals > 0, "signal decimals");
      for (const Term& term : column.terms[window_frames / 2]) note(term.input >= first_step_input, "steps");
    }
  }
}

void note_tools(const SegmentHead& head, const SegmentBody& body, std::set<std::string>& seen) {
  const auto note = [&](bool used, const std::string& tool) {
    if (used) seen.insert(tool);
  };
  note(true, std::string(name(head.method)));
  if (body.lossless) return;
  note(true, std::string(name(head.predictor)));
  note(true, "network " + std::to_string(static_cast<int>(body.loop.network)));
  note(true, "coding " + std::to_string(static_cast<int>(body.loop.coding)));
  note(body.still, "still");
  note(!body.weld.empty(), "weld");
  note(!body.clusters.empty(), "clusters");
  note(!body.pinned.empty(), "pins");
  note(!body.corrections.empty(), "corrections");
  note(!body.patches[0].precision.empty(), "precision");
  note(body.patches[0].known > 0, "past");
  if (body.version != FormatVersion::v1) {
    note(!body.ties.empty(), "ties");
    note(!body.corrections.empty(), "sparse corrections");
    note(!head.key && head.method == Method::pca, "predicted pca");
    for (const PatchSections& patch : body.patches) {
      note(patch.step != body.step, "own step");
      note(patch.loop != body.loop, "own loop");
      note(patch.by_nearness, "nearness");
      note(patch.offset_fineness > 0, "fine offsets");
    }
  }
  if (head.method == Method::pca)
    note(true, RangeDecoder(body.patches[0].model).bits(1) ? "frequency" : "time");
}

void note_changes(const ChangesHead& head, const Bytes& bytes, std::set<std::string>& seen) {
  const auto body = from_bytes<changing::ChangeBody>(bytes);
  seen.insert("support " + std::to_string(static_cast<int>(head.support)));
  if (!body.normals.empty()) seen.insert("changing normals");
  for (const changing::SignalSections& signal : body.signals) {
    seen.insert(signal.plan.grids[0].is_exact() ? "exact grid" : "lossy grid");
    if (signal.plan.holds) seen.insert("holds");
    if (signal.plan.graded) seen.insert("graded");
  }
}

}  // namespace

TEST_CASE("Golden files decode to their listings with every instruction set and thread count", "[golden]") {
  for (const std::filesystem::path& path : golden_files()) {
    const std::string file = content_of(path);
    const std::string expected = content_of(std::filesystem::path(path).replace_extension(".txt"));
    at_every_simd_level([&](int level) {
      CAPTURE(path, level);
      DecodeSettings settings;
      settings.threads = 1 + 2 * level;
      CHECK((Listing(decode_changing(file, settings)).text() == expected));
    });
  }
}

TEST_CASE("The golden files use every tool of attributes", "[golden]") {
  std::set<std::string> seen;
  for_each_golden_segment([&](ContainerReader& container, auto& segment) {
    if (segment.head.method == Method::framewise) return;
    const Bytes bytes = container.body(segment);
    note_attribute_tools(
        read_attribute_section(segment.head.version, read_segment_body(segment.head, bytes).records), seen);
  });
  CHECK(seen == std::set<std::string>{"exact normals", "near normals", "prediction alone", "points 0",
                                      "points 1", "points 2", "element signal", "signal corrections",
                                      "exceptions", "held rows", "signal decimals", "steps"});
}

TEST_CASE("The golden files use every tool of the format", "[golden]") {
  std::set<std::string> seen;
  for_each_golden_segment([&](ContainerReader& container, auto& segment) {
    if (segment.changes) note_changes(segment.changes->head, container.body(*segment.changes), seen);
    if (segment.mesh != container.first_mesh()) seen.insert("later mesh");
    if (container.index() != nullptr) seen.insert("index");
    if (segment.head.method == Method::framewise) return;
    const Bytes bytes = container.body(segment);
    note_tools(segment.head, read_segment_body(segment.head, bytes), seen);
  });
  CHECK(seen == std::set<std::string>{"pca",
                                      "stream",
                                      "poses",
                                      "wavelet",
                                      "lossless",
                                      "average",
                                      "weighted",
                                      "lsp",
                                      "rbf",
                                      "blend",
                                      "parallelogram",
                                      "network 0",
                                      "network 1",
                                      "network 2",
                                      "coding 0",
                                      "coding 1",
                                      "coding 2",
                                      "still",
                                      "weld",
                                      "clusters",
                                      "pins",
                                      "corrections",
                                      "precision",
                                      "past",
                                      "time",
                                      "frequency",
                                      "coding 3",
                                      "ties",
                                      "sparse corrections",
                                      "predicted pca",
                                      "own step",
                                      "own loop",
                                      "nearness",
                                      "fine offsets",
                                      "later mesh",
                                      "index",
                                      "support 0",
                                      "support 1",
                                      "support 2",
                                      "changing normals",
                                      "exact grid",
                                      "lossy grid",
                                      "holds",
                                      "graded"});
}
