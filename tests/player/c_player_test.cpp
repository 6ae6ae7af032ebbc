#include <cstring>
#include <numeric>

#include "format/listing.hpp"
#include "player/c_handles.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

/// The first failure in opening `file` and playing all of it.
dynmesh_status play_through(std::string_view file, const dynmesh_options* options = nullptr) {
  dynmesh_player* player = nullptr;
  dynmesh_status status = dynmesh_player_open_memory(file.data(), file.size(), options, &player);
  for (std::uint32_t frame = 0; status == DYNMESH_OK && frame < dynmesh_player_frame_count(player); ++frame)
    status = dynmesh_player_positions(player, frame, DYNMESH_VERTICES, nullptr, 0, nullptr);
  dynmesh_player_destroy(player);
  return status;
}

}  // namespace

TEST_CASE("Golden files give the decoder's positions through C, in any order") {
  std::size_t files = 0;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(DYNMESH_TESTS_DIR "/golden")) {
    if (entry.path().extension() != ".dmc") continue;
    CAPTURE(entry.path());
    ++files;
    const std::string file = content_of(entry.path());
    DecodeSettings settings;
    settings.changing_faces = true;
    const Sequence expected = decode(file, settings);
    const CPlayer player = c_player(file);
    REQUIRE(dynmesh_player_frame_count(player.get()) == expected.frames.size());
    std::vector<std::uint32_t> order(expected.frames.size());
    std::iota(order.begin(), order.end(), 0);
    std::shuffle(order.begin(), order.end(), std::mt19937(1));
    for (const std::uint32_t frame : order) {
      const std::vector<double>& exact = expected.frames[frame].positions;
      const std::vector<float> rounded(exact.begin(), exact.end());
      const auto floats = c_array<float>(dynmesh_player_positions, player.get(), frame, DYNMESH_VERTICES);
      REQUIRE(std::ranges::equal(std::as_bytes(std::span(floats)), std::as_bytes(std::span(rounded))));
      REQUIRE(c_array<double>(dynmesh_player_positions_double, player.get(), frame, DYNMESH_VERTICES) ==
              exact);
    }
    for (const dynmesh_rows rows : {DYNMESH_VERTICES, DYNMESH_CORNERS, DYNMESH_SPLIT}) {
      const std::size_t count =
          c_array<float>(dynmesh_player_normals, player.get(), order[0], rows).size() / 3;
      CHECK(c_array<float>(dynmesh_player_uvs, player.get(), order[0], rows).size() == 2 * count);
      CHECK(c_array<float>(dynmesh_player_colours, player.get(), order[0], rows).size() == 4 * count);
      for (const dynmesh_primitive primitive : {DYNMESH_TRIANGLES, DYNMESH_LINES, DYNMESH_POINTS}) {
        const auto indices =
            c_array<std::uint32_t>(dynmesh_player_indices, player.get(), order[0], primitive, rows);
        CHECK(std::ranges::all_of(indices, [&](std::uint32_t index) { return index < count; }));
      }
    }
  }
  CHECK(files > 100);
}

TEST_CASE("Every cut and every changed byte gives an error through C") {
  const std::string file = encode(waving_sheet(4, 6), at_kg(0.5));
  REQUIRE(play_through(file) == DYNMESH_OK);
  constexpr std::size_t version_byte = 4;
  for (std::size_t at = 0; at < file.size(); ++at) {
    CAPTURE(at);
    CHECK(play_through(file.substr(0, at)) == DYNMESH_ERROR_DAMAGED);
    std::string changed = file;
    changed[at] ^= 0x10;
    CHECK(play_through(changed) == (at == version_byte ? DYNMESH_ERROR_NEWER_FORMAT : DYNMESH_ERROR_DAMAGED));
  }
  CHECK(play_through(file + "more") == DYNMESH_ERROR_DAMAGED);
  CHECK_THAT(dynmesh_error_message(), mentions("bytes follow its end"));
  CHECK(play_through(file, c_options({{DYNMESH_OPTION_MEMORY, 2000}}).get()) == DYNMESH_ERROR_LIMIT);
}

TEST_CASE("Wrong calls get a status, and leave the player usable") {
  const std::string file = encode(waving_sheet(4, 6), at_kg(0.5));
  const CPlayer player = c_player(file);
  std::vector<float> values(48);
  const auto read = [&](double frame, dynmesh_rows rows, std::size_t capacity) {
    return dynmesh_player_positions(player.get(), frame, rows, values.data(), capacity, nullptr);
  };
  for (const double frame : {-1.0, 6.0, 1e300, std::nan("")})
    CHECK(read(frame, 0, 48) == DYNMESH_ERROR_USAGE);
  CHECK(read(0, 3, 48) == DYNMESH_ERROR_USAGE);
  CHECK(read(0, DYNMESH_VERTICES, 47) == DYNMESH_ERROR_USAGE);
  CHECK_THAT(dynmesh_error_message(), mentions("48 are needed"));
  CHECK(dynmesh_player_append(player.get(), "x", 1) == DYNMESH_ERROR_USAGE);
  CHECK(dynmesh_player_frame_rate(nullptr, nullptr) == DYNMESH_ERROR_USAGE);
  CHECK(read(5.5, DYNMESH_VERTICES, 48) == DYNMESH_OK);

  dynmesh_player* missing = player.get();
  CHECK(dynmesh_player_open_file("no/such.dmc", nullptr, &missing) == DYNMESH_ERROR_IO);
  CHECK(missing == nullptr);
  CHECK_THAT(dynmesh_error_message(), mentions("no/such.dmc"));
}

TEST_CASE("Structs are filled to the size that the caller was compiled with") {
  const std::string file = encode(waving_sheet(4, 6), at_kg(0.5));
  const CPlayer player = c_player(file);
  struct {
    dynmesh_frame_info info;
    std::uint32_t later_field;
  } longer{{}, 7};
  longer.info.flags = 99;
  ok(dynmesh_player_frame_info(player.get(), 0, &longer.info, offsetof(dynmesh_frame_info, flags)));
  CHECK(longer.info.vertex_count == 16);
  CHECK(longer.info.flags == 99);
  ok(dynmesh_player_frame_info(player.get(), 0, &longer.info, sizeof longer));
  CHECK(longer.later_field == 0);
}
