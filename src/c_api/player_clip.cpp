// Opening a player, and what it says of the clip and of each frame.
#include "c_api/options.hpp"
#include "c_api/player_handle.hpp"

using namespace dynmesh;
using namespace dynmesh::c_api;

namespace {

PlayerSettings player_settings(const dynmesh_options* options) {
  return options != nullptr ? options->player : PlayerSettings{};
}

std::span<const std::byte> bytes_of(const void* bytes, std::size_t size) {
  return array_of(static_cast<const std::byte*>(bytes), size);
}

const std::vector<MeshPart>& parts_at(dynmesh_player* handle, std::uint32_t frame) {
  if (required(handle).parts_frame != frame) handle->parts = handle->player.parts(frame);
  handle->parts_frame = frame;
  return handle->parts;
}

}  // namespace

dynmesh_status dynmesh_player_open_file(const char* path, const dynmesh_options* options,
                                        dynmesh_player** player) {
  return create(player,
                [&] { return new dynmesh_player{Player(required_text(path), player_settings(options))}; });
}

dynmesh_status dynmesh_player_open_memory(const void* bytes, size_t size, const dynmesh_options* options,
                                          dynmesh_player** player) {
  return create(player,
                [&] { return new dynmesh_player{Player(bytes_of(bytes, size), player_settings(options))}; });
}

dynmesh_status dynmesh_player_open_stream(const dynmesh_options* options, dynmesh_player** player) {
  return create(player, [&] { return new dynmesh_player{Player(player_settings(options))}; });
}

dynmesh_status dynmesh_player_append(dynmesh_player* player, const void* bytes, size_t size) {
  return guarded([&] { player_of(player).append(bytes_of(bytes, size)); });
}

dynmesh_status dynmesh_player_end_input(dynmesh_player* player) {
  return guarded([&] { player_of(player).end_input(); });
}

void dynmesh_player_destroy(dynmesh_player* player) { delete player; }

uint32_t dynmesh_player_frame_count(const dynmesh_player* player) {
  return player != nullptr ? player->player.frame_count().value_or(0) : 0;
}

uint32_t dynmesh_player_available_frames(const dynmesh_player* player) {
  return player != nullptr ? player->player.available_frames() : 0;
}

dynmesh_status dynmesh_player_frame_rate(dynmesh_player* player, double* rate) {
  return guarded([&] { required(rate) = player_of(player).frame_rate(); });
}

dynmesh_status dynmesh_player_frame_at(dynmesh_player* player, double seconds, double* frame) {
  return guarded([&] { required(frame) = player_of(player).frame_at(seconds); });
}

dynmesh_status dynmesh_player_frame_info(dynmesh_player* player, uint32_t frame, dynmesh_frame_info* info,
                                         size_t info_size) {
  return guarded([&] {
    const FrameInfo known = player_of(player).info(frame);
    const Mesh& mesh = player_of(player).mesh(frame);
    const uint32_t flags = (known.has_uvs ? DYNMESH_HAS_UVS : 0) |
                           (known.has_colours ? DYNMESH_HAS_COLOURS : 0) |
                           (known.has_stored_normals ? DYNMESH_HAS_STORED_NORMALS : 0) |
                           (mesh.corner_fans.empty() ? 0 : DYNMESH_HAS_SMOOTHING);
    give_struct(
        {known.time, known.run, known.revision, mesh.vertex_count,
         static_cast<uint32_t>(mesh.element_count()), static_cast<uint32_t>(mesh.corners.size()), flags},
        info, info_size);
  });
}

dynmesh_status dynmesh_player_part_count(dynmesh_player* player, uint32_t frame, uint32_t* count) {
  return guarded([&] { required(count) = parts_at(player, frame).size(); });
}

dynmesh_status dynmesh_player_part(dynmesh_player* player, uint32_t frame, uint32_t index, dynmesh_part* part,
                                   size_t part_size) {
  return guarded([&] {
    const std::vector<MeshPart>& parts = parts_at(player, frame);
    require(index < parts.size(), "the frame has no part with that index");
    const MeshPart& known = parts[index];
    const auto [red, green, blue, alpha] = known.colour.value_or(std::array{1.0F, 1.0F, 1.0F, 1.0F});
    const auto range = [](IndexRange each) { return dynmesh_range{each.first, each.count}; };
    give_struct({known.object.c_str(),
                 known.group.c_str(),
                 known.material.c_str(),
                 known.texture.c_str(),
                 {red, green, blue, alpha},
                 known.colour.has_value(),
                 range(known.elements),
                 {range(known.indices[0]), range(known.indices[1]), range(known.indices[2])}},
                part, part_size);
  });
}

dynmesh_status dynmesh_player_attribute_count(dynmesh_player* player, uint32_t frame, uint32_t* count) {
  return guarded([&] { required(count) = player_of(player).attributes(frame).size(); });
}

dynmesh_status dynmesh_player_attribute(dynmesh_player* player, uint32_t frame, uint32_t index,
                                        dynmesh_attribute* attribute, size_t attribute_size) {
  return guarded([&] {
    const std::vector<Attribute> attributes = player_of(player).attributes(frame);
    require(index < attributes.size(), "the frame has no attribute with that index");
    const Attribute& known = attributes[index];
    player->attribute_name = known.name;
    const NumberType type = known.type == NumberType::text ? NumberType::float64 : known.type;
    give_struct(
        {player->attribute_name.c_str(), known.width, static_cast<dynmesh_type>(type), known.per_element},
        attribute, attribute_size);
  });
}
