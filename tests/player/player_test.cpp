#include "dynmesh/player.hpp"

#include "support/catch.hpp"
#include "support/round_trip.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

std::span<const std::byte> bytes_of(const std::string& file) { return std::as_bytes(std::span(file)); }

std::vector<double> positions_at(Player& player, double frame) {
  std::vector<double> values(3 * player.row_count(static_cast<std::uint32_t>(frame), Rows::vertices));
  player.positions(frame, values);
  return values;
}

EncodeSettings exactly() {
  EncodeSettings settings;
  settings.lossless = true;
  return settings;
}

}  // namespace

TEST_CASE("A file plays while it arrives, whether or not it declares its length") {
  Sequence sequence(waving_sheet(5, 12));
  if (GENERATE(false, true)) sequence.info.frame_count.reset();
  EncodeSettings settings = at_kg(0.5, Method::stream);
  settings.block = 4;
  const std::string file = encode(sequence, settings);
  const Sequence expected = decode(file);

  Player player{PlayerSettings{}};
  std::vector<std::uint32_t> counts{0};
  for (std::size_t at = 0; at + 1 < file.size(); ++at) {
    player.append(bytes_of(file).subspan(at, 1));
    const std::uint32_t available = player.available_frames();
    CHECK_THROWS_WITH(player.info(available), mentions("yet"));
    if (available == counts.back()) continue;
    counts.push_back(available);
    CHECK(player.frame_count() == sequence.info.frame_count);
    CHECK(positions_at(player, available - 0.5) == expected.frames[available - 1].positions);
  }
  CHECK(counts == std::vector<std::uint32_t>{0, 4, 8, 12});
  if (GENERATE(false, true)) {
    CHECK_THROWS_WITH(player.end_input(), mentions("cut off"));
  } else {
    player.append(bytes_of(file).last(1));
    player.end_input();
    CHECK(player.frame_count() == 12);
  }
  CHECK(positions_at(player, 1) == expected.frames[1].positions);
}

TEST_CASE("Seconds map to frames by the frame rate, or by the frames' own times") {
  Sequence sequence(waving_sheet(3, 40));
  sequence.info.mesh.frame_rate = 30;
  sequence.info.start_frame = 60;
  sequence.info.frames_per_sample = 2;
  const std::string even = encode(sequence, exactly());
  Player by_rate(bytes_of(even));
  CHECK(by_rate.frame_rate() == 15);
  CHECK(by_rate.info(15).time == 3);
  CHECK(by_rate.frame_at(2.5) == 7.5);
  CHECK(by_rate.frame_at(-1) == 0);

  for (int frame = 0; frame < 40; ++frame) sequence.frames[frame].time = static_cast<float>(frame * frame);
  const std::string uneven = encode(sequence, exactly());
  Player by_times(bytes_of(uneven));
  CHECK(by_times.frame_at(110.5) == 10.5);
  CHECK(by_times.frame_at(4) == 2);
  CHECK(by_times.frame_at(-3) == 0);
  CHECK(by_times.frame_at(HUGE_VAL) == 39);
}

TEST_CASE("Lines, points and a cloud with no elements are drawn") {
  Sequence sequence(Clip{{{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0}}, {}});
  const std::string cloud = encode(sequence, exactly());
  CHECK(Player(bytes_of(cloud)).indices(0, Primitive::points) == std::vector<std::uint32_t>{0, 1, 2, 3});

  sequence.info.mesh.add_element(ElementKind::line, std::array{3U, 2U, 0U});
  sequence.info.mesh.add_element(ElementKind::points, std::array{1U});
  const std::string strands = encode(sequence, exactly());
  Player player(bytes_of(strands));
  CHECK(player.indices(0, Primitive::lines) == std::vector<std::uint32_t>{3, 2, 2, 0});
  CHECK(player.indices(0, Primitive::points) == std::vector<std::uint32_t>{1});
  CHECK(player.indices(0, Primitive::triangles).empty());
  CHECK(player.parts(0).at(0).indices[1].count == 4);
}
