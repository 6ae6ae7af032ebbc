// The arrays that a player gives.
#include "c_api/player_handle.hpp"
#include "dynmesh/limits.hpp"

using namespace dynmesh;
using namespace dynmesh::c_api;

static_assert(static_cast<int>(Rows::split) == DYNMESH_SPLIT &&
                  static_cast<int>(Primitive::points) == DYNMESH_POINTS &&
                  static_cast<int>(ElementKind::points) == DYNMESH_ELEMENT_POINTS &&
                  static_cast<int>(NumberType::uint32) == DYNMESH_UINT32,
              "the constants of dynmesh.h are cast to these enums and back");

namespace {

Rows rows_of(dynmesh_rows rows) {
  require(rows >= DYNMESH_VERTICES && rows <= DYNMESH_SPLIT, "there is no such kind of rows");
  return static_cast<Rows>(rows);
}

/// Gives what `fill` writes, which is `width` numbers for each row.
template <class When, class T>
dynmesh_status give_rows(void (Player::*fill)(When, std::span<T>, Rows), std::size_t width,
                         dynmesh_player* handle, When frame, dynmesh_rows rows, T* values,
                         std::size_t capacity, std::size_t* count) {
  return guarded([&] {
    Player& player = player_of(handle);
    const double when = frame;
    require(when >= 0 && when < limits::frames, "there is no frame with that number");
    give(width * player.row_count(static_cast<std::uint32_t>(frame), rows_of(rows)), values, capacity, count,
         [&](std::span<T> room) { (player.*fill)(frame, room, rows_of(rows)); });
  });
}

}  // namespace

dynmesh_status dynmesh_player_positions(dynmesh_player* player, double frame, dynmesh_rows rows,
                                        float* values, size_t capacity, size_t* count) {
  return give_rows<double, float>(&Player::positions, 3, player, frame, rows, values, capacity, count);
}

dynmesh_status dynmesh_player_positions_double(dynmesh_player* player, double frame, dynmesh_rows rows,
                                               double* values, size_t capacity, size_t* count) {
  return give_rows<double, double>(&Player::positions, 3, player, frame, rows, values, capacity, count);
}

dynmesh_status dynmesh_player_normals(dynmesh_player* player, double frame, dynmesh_rows rows, float* values,
                                      size_t capacity, size_t* count) {
  return give_rows(&Player::normals, 3, player, frame, rows, values, capacity, count);
}

dynmesh_status dynmesh_player_uvs(dynmesh_player* player, uint32_t frame, dynmesh_rows rows, float* values,
                                  size_t capacity, size_t* count) {
  return give_rows(&Player::uvs, 2, player, frame, rows, values, capacity, count);
}

dynmesh_status dynmesh_player_colours(dynmesh_player* player, uint32_t frame, dynmesh_rows rows,
                                      float* values, size_t capacity, size_t* count) {
  return give_rows(&Player::colours, 4, player, frame, rows, values, capacity, count);
}

dynmesh_status dynmesh_player_indices(dynmesh_player* player, uint32_t frame, dynmesh_primitive primitive,
                                      dynmesh_rows rows, uint32_t* values, size_t capacity, size_t* count) {
  return guarded([&] {
    require(primitive >= DYNMESH_TRIANGLES && primitive <= DYNMESH_POINTS, "there is no such primitive");
    const Rows kind = rows_of(rows);
    if (values != nullptr)
      return give_copy(player_of(player).indices(frame, static_cast<Primitive>(primitive), kind), values,
                       capacity, count);
    // Counting needs no triangulation.
    const std::vector<MeshPart> parts = player_of(player).parts(frame);
    const IndexRange last = parts.empty() ? IndexRange{} : parts.back().indices[primitive];
    const bool is_cloud = player_of(player).mesh(frame).element_count() == 0;
    if (count != nullptr)
      *count = is_cloud && kind == Rows::corners ? 0 : std::size_t{last.first} + last.count;
  });
}

dynmesh_status dynmesh_player_table(dynmesh_player* player, uint32_t frame, dynmesh_table table,
                                    uint32_t* values, size_t capacity, size_t* count) {
  return guarded([&] {
    const Mesh& mesh = player_of(player).mesh(frame);
    if (table == DYNMESH_ELEMENT_KINDS) return give_copy(mesh.kinds, values, capacity, count);
    if (table == DYNMESH_CORNER_VERTICES) return give_copy(mesh.corners, values, capacity, count);
    if (table == DYNMESH_CORNER_SMOOTHING) return give_copy(mesh.corner_fans, values, capacity, count);
    require(table == DYNMESH_ELEMENT_SIZES, "there is no such table");
    give(mesh.element_count(), values, capacity, count, [&](std::span<uint32_t> sizes) {
      for (std::size_t element = 0; element < sizes.size(); ++element)
        sizes[element] = mesh.element(element).size();
    });
  });
}

dynmesh_status dynmesh_player_attribute_values(dynmesh_player* player, uint32_t frame, uint32_t index,
                                               dynmesh_rows rows, double* values, size_t capacity,
                                               size_t* count) {
  return guarded([&] {
    Player& source = player_of(player);
    const std::vector<Attribute> attributes = source.attributes(frame);
    require(index < attributes.size(), "the frame has no attribute with that index");
    const std::size_t row_count = attributes[index].per_element ? source.mesh(frame).element_count()
                                                                : source.row_count(frame, rows_of(rows));
    give(row_count * attributes[index].width, values, capacity, count,
         [&](std::span<double> room) { source.attribute(frame, index, room, rows_of(rows)); });
  });
}
