// Sequences that are larger than the memory budget, or longer than a segment.
#include "encode/frame_store.hpp"
#include "encode/segmentation.hpp"
#include "support/catch.hpp"
#include "support/scenes.hpp"
#include "support/temp_folder.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

EncodeSettings within(std::uint64_t mebibytes, EncodeSettings settings) {
  settings.memory = mebibytes << 20;
  return settings;
}

ArchiveInfo finished(const Sequence& sequence, const EncodeSettings& settings) {
  std::ostringstream output;
  Encoder encoder(sequence.info, settings, output);
  for (const Frame& frame : sequence.frames) encoder.push(frame);
  return encoder.finish();
}

}  // namespace

TEST_CASE("The store gives back floats, decimals and doubles, from memory and from the spool") {
  const std::vector<std::vector<double>> frames{{0.5, -1.25, 3, 4, 5, 6, 7, 8, 1e20F},
                                                {0.1, -1.234567, 3, 4, 5, 6, 7, 8, 9},
                                                {0.1, 1.0 / 3, 3, 4, 5, 6, 7, 8, 1e30}};
  for (const std::uint64_t memory : {1000, 40}) {
    FrameStore store(3, memory, {});
    for (const auto& frame : frames) store.push(frame);
    CHECK(store.is_spooled() == (memory == 40));
    CHECK(store.decimal_spacing(1) == 1e-6);
    store.arrange(std::vector<std::uint32_t>{2, 0, 1}, 2);
    for (std::size_t f = 0; f < frames.size(); ++f) {
      std::vector<double> whole(9);
      store.read(f, whole);
      CHECK(whole == frames[f]);
      std::vector<double> last(3);
      store.gather(f, std::vector<std::uint32_t>{2}, last);
      CHECK(last == std::vector(frames[f].begin() + 6, frames[f].end()));
    }
  }
}

TEST_CASE("A small budget keeps the clip in one segment, and costs little") {
  const Sequence cloth = rippling_cloth(64, 60);
  const std::string roomy = encode(cloth, at_kg(0.02));
  const std::string tight = encode(cloth, within(48, at_kg(0.02)));
  CHECK(info_of(tight).segments.size() == 1);
  CHECK(tight != roomy);
  CHECK(tight.size() < 1.15 * roomy.size());
  CHECK(kg_error(cloth, decode(tight)) == Approx(0.0198).margin(0.0002));

  EncodeSettings threaded = within(48, at_kg(0.02));
  threaded.threads = 5;
  CHECK((encode(cloth, threaded) == tight));
}

TEST_CASE("Every target holds when the search sees only a sample of the patches") {
  const Sequence cloth = rippling_cloth(56, 40);
  EncodeSettings settings = within(42, {});
  settings.effort = 3;
  SECTION("the default") {
    const ArchiveInfo info = info_of(encode(cloth, settings));
    CHECK(info.kg <= 0.05);
    CHECK(info.kg > 0.04);
  }
  SECTION("a rate") {
    settings.bpfv = 1;
    CHECK(info_of(encode(cloth, settings)).bpfv == Approx(0.985).margin(0.015));
  }
  SECTION("a maximum error") {
    settings.max_error = 0.001;
    CHECK(largest_error(cloth, decode(encode(cloth, settings))) == Approx(0.00095).margin(0.00005));
  }
  SECTION("STED") {
    settings.sted = 0.005;
    settings.memory += 3 << 20;
    CHECK(info_of(encode(cloth, settings)).sted.value_or(0) == Approx(0.0049).margin(0.0001));
  }
}

TEST_CASE("A budget too small for the clip's length cuts it, and says so") {
  const Sequence cloth = rippling_cloth(8, 300);
  CHECK_FALSE(finished(cloth, at_kg(0.1)).cut_by_memory);
  const ArchiveInfo cut = finished(cloth, within(37, at_kg(0.1)));
  CHECK(cut.segments.size() > 2);
  CHECK(cut.cut_by_memory);
  CHECK(cut.kg == Approx(0.099).margin(0.001));
  CHECK_THROWS_WITH(encode(cloth, within(1, at_kg(0.1))), mentions("needs --memory 37M or more"));
}

TEST_CASE("Features that do not fit in memory shorten the segments") {
  const Sequence noise = rippling_cloth(72, 48).noisy(0.003);
  EncodeSettings settings = within(39, at_kg(0.05, Method::pca));
  settings.effort = 1;
  const ArchiveInfo info = finished(noise, settings);
  CHECK(info.segments.size() > 1);
  CHECK(info.cut_by_memory);
  CHECK(info.kg <= 0.05);
}

TEST_CASE("Under auto a later segment is predicted, is smaller for it, and can be sought") {
  const Sequence cloth = rippling_cloth(30, 330);
  const std::string file = encode(cloth, within(38, at_kg(0.02)));
  const std::vector<SegmentInfo> segments = info_of(file).segments;
  REQUIRE(segments.size() == 3);
  CHECK_FALSE(segments[1].key);
  CHECK(file.size() < 0.9 * encode(cloth, within(38, at_kg(0.02, Method::pca))).size());

  const Sequence whole = decode(file);
  DecodeSettings settings;
  settings.frames = {300, 310};
  CHECK(decode(file, settings).frames == whole.part(300, 310).frames);
  for (const SegmentInfo& segment : {segments[1], segments[2]}) {
    const std::size_t f = segment.first_frame;
    const double before = squared_error(cloth.frames[f - 1], whole.frames[f - 1]);
    CHECK(std::sqrt(squared_error(cloth.frames[f], whole.frames[f]) / before) == Approx(1).margin(0.35));
  }
}

TEST_CASE("The spool leaves nothing in its folder, and a folder that cannot hold it is an I/O error") {
  const Sequence cloth = rippling_cloth(40, 40);
  const TempFolder folder;
  EncodeSettings settings = within(38, at_kg(0.1));
  settings.effort = 1;
  settings.temp = folder.path();
  settings.progress = [&](double) {
    if (!std::filesystem::is_empty(folder.path())) throw std::logic_error("the spool has a name");
  };
  CHECK(kg_error(cloth, decode(encode(cloth, settings))) <= 0.1);
  settings.temp = folder.path() / "missing";
  CHECK(code_of([&] { encode(cloth, settings); }) == ErrorCode::io);
}

TEST_CASE("Progress rises through every pass to the number of frames") {
  std::vector<double> reports;
  EncodeSettings settings = within(42, at_kg(0.1));
  settings.progress = [&](double frames) { reports.push_back(frames); };
  encode(rippling_cloth(56, 40), settings);
  CHECK(std::is_sorted(reports.begin(), reports.end()));
  CHECK(reports.back() == Approx(40));
  std::adjacent_difference(reports.begin(), reports.end(), reports.begin());
  CHECK(*std::max_element(reports.begin(), reports.end()) < 40 * 0.25);
}

TEST_CASE("Shortening a wavelet key block counts its anchor, so that a block that is too long gets shorter") {
  const Sequence cloth = rippling_cloth(3, 40);
  const EncodeSettings settings = at_kg(0.1, Method::wavelet);
  Segmentation segmentation(cloth.info.mesh.vertex_count, cloth.info.frame_count, settings,
                            MemoryPlan(cloth.info.mesh, settings));
  CHECK(segmentation.length() == 33);
  segmentation.shorten(16);
  CHECK(segmentation.length() == 16);
}

TEST_CASE("A short last block is not made a key") {
  EncodeSettings settings = at_kg(0.1, Method::stream);
  settings.block = 8;
  settings.key_interval = 2;
  CHECK_FALSE(info_of(encode(rippling_cloth(5, 17), settings)).segments.back().key);
}
