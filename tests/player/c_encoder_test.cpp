#include <array>

#include "player/c_handles.hpp"
#include "support/round_trip.hpp"
#include "support/temp_folder.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

// Two quads that meet at a right angle along vertices 1 and 2.
const std::vector<std::uint32_t> folded_corners{0, 1, 2, 3, 1, 4, 5, 2};
const std::vector<std::uint32_t> folded_sizes{4, 4};
const std::vector<float> folded_positions{0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 1, 0, -1, 1, 1, -1};

void set_folded(dynmesh_encoder* encoder) {
  ok(dynmesh_encoder_set_mesh(encoder, 6, folded_corners.data(), 8, folded_sizes.data(), nullptr, 2));
}

void push_folded(dynmesh_encoder* encoder) { ok(dynmesh_encoder_push(encoder, folded_positions.data(), 18)); }

std::string finished(const CEncoder& encoder, dynmesh_summary* summary = nullptr) {
  ok(dynmesh_encoder_finish(encoder.get(), summary, sizeof *summary));
  const void* bytes = nullptr;
  std::size_t size = 0;
  ok(dynmesh_encoder_bytes(encoder.get(), &bytes, &size));
  return {static_cast<const char*>(bytes), size};
}

std::string encode_through_c(const Clip& clip, const COptions& options, dynmesh_summary& summary,
                             std::vector<std::uint32_t>* vertex_map = nullptr) {
  const CEncoder encoder = c_encoder(options);
  std::vector<std::uint32_t> sizes;
  sizes.reserve(clip.faces.size());
  for (const auto& face : clip.faces) sizes.push_back(face.size());
  const std::vector<std::uint32_t> corners = clip.mesh().corners;
  ok(dynmesh_encoder_set_mesh(encoder.get(), clip.vertices(), corners.data(), corners.size(), sizes.data(),
                              nullptr, sizes.size()));
  for (const auto& frame : clip.frames)
    ok(dynmesh_encoder_push_double(encoder.get(), frame.data(), frame.size()));
  std::string file = finished(encoder, &summary);
  if (vertex_map != nullptr)
    *vertex_map = c_array<std::uint32_t>(dynmesh_encoder_vertex_map, encoder.get(), 3);
  return file;
}

}  // namespace

TEST_CASE("Arrays are encoded to each target") {
  const Clip clip = rippling_cloth(12, 16);
  dynmesh_summary summary;
  const auto round_trip = [&](dynmesh_option target, double value) {
    return decode(encode_through_c(clip, c_options({{target, value}, {DYNMESH_OPTION_EFFORT, 1}}), summary));
  };
  const double kg = kg_error(clip, round_trip(DYNMESH_OPTION_KG, 0.2));
  CHECK((kg <= 0.2 && kg > 0.15));
  CHECK(summary.kg == Approx(kg).epsilon(1e-3));
  CHECK(largest_error(clip, round_trip(DYNMESH_OPTION_MAX_ERROR, 1e-5)) <= 1e-5);
  CHECK(largest_error(clip, round_trip(DYNMESH_OPTION_LOSSLESS, 1)) == 0);
  round_trip(DYNMESH_OPTION_STED, 0.01);
  CHECK((summary.sted > 0 && summary.sted <= 0.01));
  round_trip(DYNMESH_OPTION_BPFV, 4);
  CHECK(summary.bytes <= 4 * 144 * 16 / 8);

  std::vector<std::uint32_t> map;
  const Sequence reordered = decode(encode_through_c(
      clip, c_options({{DYNMESH_OPTION_LOSSLESS, 1}, {DYNMESH_OPTION_REORDER, 1}}), summary, &map));
  for (std::size_t vertex = 0; vertex < 144; ++vertex)
    REQUIRE(reordered.position(3, vertex) == Sequence(clip).position(3, map.at(vertex)));
}

TEST_CASE("UVs, hard edges, parts, materials, attributes and times come back") {
  const CEncoder encoder = c_encoder(c_options({{DYNMESH_OPTION_LOSSLESS, 1}}));
  const std::vector<float> uvs{0, 0, 1, 0, 1, 1, 0, 1, 0.25, 0, 0.5, 0, 0.5, 1, 1, 1};
  const std::vector<std::uint32_t> smoothing{9, 9, 9, 9, 4, 4, 4, 4};
  const std::array<float, 4> red{0.8F, 0.1F, 1e-5F, 0.5F};
  ok(dynmesh_encoder_set_material(encoder.get(), "red paint", red.data(), "maps/red.png"));
  for (int frame = 0; frame < 3; ++frame) {
    set_folded(encoder.get());
    ok(dynmesh_encoder_set_uvs(encoder.get(), DYNMESH_CORNERS, uvs.data(), uvs.size()));
    ok(dynmesh_encoder_set_smoothing(encoder.get(), smoothing.data(), smoothing.size()));
    ok(dynmesh_encoder_add_part(encoder.get(), 0, "top", nullptr));
    ok(dynmesh_encoder_add_part(encoder.get(), 1, "side", "red paint"));
    const std::vector<double> heat(6, frame == 2 ? 7 : 5);
    ok(dynmesh_encoder_set_attribute(encoder.get(), "heat", DYNMESH_UINT8, 1, heat.data(), 6));
    ok(dynmesh_encoder_set_attribute(encoder.get(), "face.id", DYNMESH_INT32, 1, heat.data(), 2));
    ok(dynmesh_encoder_set_time(encoder.get(), 2 + 0.25 * frame));
    push_folded(encoder.get());
  }
  const std::string file = finished(encoder);
  const CPlayer player = c_player(file);
  dynmesh_player* const handle = player.get();

  CHECK(c_info(player, 2).run == c_info(player, 0).run);
  CHECK(c_info(player, 1).revision == c_info(player, 0).revision);
  CHECK(c_info(player, 2).revision != c_info(player, 0).revision);
  CHECK(c_info(player, 2).time == 2.5);
  CHECK(c_info(player, 0).flags == (DYNMESH_HAS_UVS | DYNMESH_HAS_SMOOTHING));
  CHECK(c_array<std::uint32_t>(dynmesh_player_table, handle, 0, DYNMESH_ELEMENT_SIZES) == folded_sizes);
  CHECK(c_array<std::uint32_t>(dynmesh_player_table, handle, 0, DYNMESH_CORNER_VERTICES) == folded_corners);
  CHECK(c_array<float>(dynmesh_player_uvs, handle, 1, DYNMESH_CORNERS) == uvs);
  // The copies of vertices 1 and 2 follow the six vertices.
  CHECK(c_array<float>(dynmesh_player_normals, handle, 1, DYNMESH_SPLIT) ==
        std::vector<float>{0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0});
  CHECK(c_array<std::uint32_t>(dynmesh_player_indices, handle, 1, DYNMESH_TRIANGLES, DYNMESH_SPLIT) ==
        std::vector<std::uint32_t>{0, 1, 2, 0, 2, 3, 6, 4, 5, 6, 5, 7});

  dynmesh_part part;
  ok(dynmesh_player_part(handle, 2, 0, &part, sizeof part));
  CHECK((part.object == std::string("top") && part.has_colour == 0));
  ok(dynmesh_player_part(handle, 2, 1, &part, sizeof part));
  CHECK((part.object == std::string("side") && part.material == std::string("red paint")));
  CHECK(part.texture == std::string("maps/red.png"));
  CHECK(std::to_array(part.colour) == red);
  CHECK((part.indices[DYNMESH_TRIANGLES].first == 6 && part.indices[DYNMESH_TRIANGLES].count == 6));
  CHECK(dynmesh_player_part(handle, 2, 2, &part, sizeof part) == DYNMESH_ERROR_USAGE);

  dynmesh_attribute attribute;
  ok(dynmesh_player_attribute(handle, 0, 1, &attribute, sizeof attribute));
  CHECK((attribute.name == std::string("heat") && attribute.type == DYNMESH_UINT8));
  CHECK(c_array<double>(dynmesh_player_attribute_values, handle, 2, 1, DYNMESH_SPLIT) == std::vector(8, 7.0));
  ok(dynmesh_player_attribute(handle, 0, 2, &attribute, sizeof attribute));
  CHECK((attribute.name == std::string("face.id") && attribute.per_element == 1));
  CHECK(c_array<double>(dynmesh_player_attribute_values, handle, 2, 2, DYNMESH_SPLIT) == std::vector(2, 7.0));
}

TEST_CASE("A file appears only when it is finished, and replaces nothing unasked") {
  const TempFolder folder;
  const std::string path = folder / "a.dmc";
  const auto write = [&](const COptions& options, bool finish) {
    dynmesh_encoder* encoder = nullptr;
    const dynmesh_status status = dynmesh_encoder_create_file(path.c_str(), options.get(), &encoder);
    if (status != DYNMESH_OK) return status;
    set_folded(encoder);
    push_folded(encoder);
    if (finish) ok(dynmesh_encoder_finish(encoder, nullptr, 0));
    dynmesh_encoder_destroy(encoder);
    return status;
  };
  ok(write(c_options({}), false));
  CHECK(folder.list().empty());
  folder.write("a.dmc", "precious");
  CHECK(write(c_options({}), true) == DYNMESH_ERROR_IO);
  ok(write(c_options({{DYNMESH_OPTION_OVERWRITE, 1}}), false));
  CHECK(folder.read("a.dmc") == "precious");
  ok(write(c_options({{DYNMESH_OPTION_OVERWRITE, 1}}), true));
  CHECK(decode(folder.read("a.dmc")).frames.size() == 1);
  CHECK(write(c_options({{DYNMESH_OPTION_KG, 1}, {DYNMESH_OPTION_BPFV, 1}}), true) == DYNMESH_ERROR_USAGE);
}

TEST_CASE("Bad arrays are refused with their cause") {
  const CEncoder encoder = c_encoder(c_options({}));
  dynmesh_encoder* const handle = encoder.get();
  CHECK(dynmesh_encoder_set_uvs(handle, DYNMESH_VERTICES, nullptr, 0) == DYNMESH_ERROR_USAGE);
  CHECK(dynmesh_encoder_set_mesh(handle, 5, folded_corners.data(), 8, folded_sizes.data(), nullptr, 2) ==
        DYNMESH_ERROR_BAD_INPUT);
  CHECK_THAT(dynmesh_error_message(), mentions("a vertex index is out of range"));
  CHECK(dynmesh_encoder_set_mesh(handle, 6, folded_corners.data(), 8, nullptr, nullptr, 3) ==
        DYNMESH_ERROR_USAGE);
  set_folded(handle);
  CHECK(dynmesh_encoder_set_uvs(handle, DYNMESH_VERTICES, folded_positions.data(), 18) ==
        DYNMESH_ERROR_USAGE);
  CHECK(dynmesh_encoder_add_part(handle, 0, "a\nv 0 0 0", nullptr) == DYNMESH_ERROR_USAGE);
  push_folded(handle);
  std::vector<float> positions = folded_positions;
  positions[4] = NAN;
  CHECK(dynmesh_encoder_push(handle, positions.data(), 18) == DYNMESH_ERROR_BAD_INPUT);
  CHECK_THAT(dynmesh_error_message(), mentions("frame 1: vertex 1"));
  CHECK(dynmesh_encoder_finish(handle, nullptr, 0) == DYNMESH_ERROR_USAGE);
}
