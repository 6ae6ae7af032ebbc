#include <cmath>

#include "c_api/boundary.hpp"
#include "c_api/encoding/array_encoder.hpp"

using namespace dynmesh;
using namespace dynmesh::c_api;

struct dynmesh_encoder : ArrayEncoder {
  dynmesh_encoder(const std::optional<std::filesystem::path>& path, const dynmesh_options* options)
      : ArrayEncoder(path, options != nullptr ? *options : dynmesh_options{}) {}
};

namespace {

template <class Number>
dynmesh_status push_positions(dynmesh_encoder* encoder, const Number* positions, size_t count,
                              NumberType type) {
  return guarded([&] {
    const std::span<const Number> values = array_of(positions, count);
    required(encoder).push({values.begin(), values.end()}, type);
  });
}

}  // namespace

dynmesh_status dynmesh_encoder_create_file(const char* path, const dynmesh_options* options,
                                           dynmesh_encoder** encoder) {
  return create(encoder, [&] { return new dynmesh_encoder(required_text(path), options); });
}

dynmesh_status dynmesh_encoder_create_memory(const dynmesh_options* options, dynmesh_encoder** encoder) {
  return create(encoder, [&] { return new dynmesh_encoder(std::nullopt, options); });
}

void dynmesh_encoder_destroy(dynmesh_encoder* encoder) { delete encoder; }

dynmesh_status dynmesh_encoder_set_mesh(dynmesh_encoder* encoder, uint32_t vertex_count,
                                        const uint32_t* corners, size_t corner_count, const uint32_t* sizes,
                                        const uint32_t* kinds, size_t element_count) {
  return guarded([&] {
    const auto per_element = [&](const uint32_t* values) {
      return array_of(values, values ? element_count : 0);
    };
    required(encoder).draft().set_elements(vertex_count, array_of(corners, corner_count), element_count,
                                           per_element(sizes), per_element(kinds));
  });
}

dynmesh_status dynmesh_encoder_set_uvs(dynmesh_encoder* encoder, dynmesh_rows rows, const float* values,
                                       size_t count) {
  return guarded([&] {
    require(rows == DYNMESH_VERTICES || rows == DYNMESH_CORNERS, "UVs are given for vertices or for corners");
    required(encoder).draft().set_uvs(array_of(values, count), rows == DYNMESH_CORNERS);
  });
}

dynmesh_status dynmesh_encoder_set_smoothing(dynmesh_encoder* encoder, const uint32_t* labels, size_t count) {
  return guarded([&] { required(encoder).draft().set_smoothing(array_of(labels, count)); });
}

dynmesh_status dynmesh_encoder_add_part(dynmesh_encoder* encoder, uint32_t first_element, const char* object,
                                        const char* material) {
  return guarded([&] { required(encoder).draft().add_part(first_element, object, material); });
}

dynmesh_status dynmesh_encoder_set_material(dynmesh_encoder* encoder, const char* name, const float colour[4],
                                            const char* texture) {
  return guarded(
      [&] { required(encoder).draft().set_material(required_text(name), array_of(colour, 4), texture); });
}

dynmesh_status dynmesh_encoder_set_attribute(dynmesh_encoder* encoder, const char* name, dynmesh_type type,
                                             uint32_t width, const double* values, size_t count) {
  return guarded([&] {
    require(type >= DYNMESH_FLOAT32 && type <= DYNMESH_UINT32, "there is no such type");
    required(encoder).draft().set_attribute(required_text(name), static_cast<NumberType>(type), width,
                                            array_of(values, count));
  });
}

dynmesh_status dynmesh_encoder_set_normals(dynmesh_encoder* encoder, const float* values, size_t count) {
  return guarded([&] {
    const std::span<const float> normals = array_of(values, count);
    required(encoder).next_frame().normals.assign(normals.begin(), normals.end());
  });
}

dynmesh_status dynmesh_encoder_set_time(dynmesh_encoder* encoder, double seconds) {
  return guarded([&] {
    require(std::abs(seconds) <= std::numeric_limits<float>::max(), "a time must be a finite float");
    required(encoder).next_frame().time = static_cast<float>(seconds);
  });
}

dynmesh_status dynmesh_encoder_push(dynmesh_encoder* encoder, const float* positions, size_t count) {
  return push_positions(encoder, positions, count, NumberType::float32);
}

dynmesh_status dynmesh_encoder_push_double(dynmesh_encoder* encoder, const double* positions, size_t count) {
  return push_positions(encoder, positions, count, NumberType::float64);
}

dynmesh_status dynmesh_encoder_finish(dynmesh_encoder* encoder, dynmesh_summary* summary,
                                      size_t summary_size) {
  return guarded([&] {
    const ArchiveInfo info = required(encoder).finish();
    if (summary == nullptr) return;
    give_struct({info.bytes, info.bpfv, info.kg, info.rms, info.max_error, info.sted.value_or(-1),
                 info.frames, info.runs},
                summary, summary_size);
  });
}

dynmesh_status dynmesh_encoder_bytes(dynmesh_encoder* encoder, const void** bytes, size_t* size) {
  return guarded([&] {
    const std::string& file = required(encoder).bytes();
    required(bytes) = file.data();
    required(size) = file.size();
  });
}

dynmesh_status dynmesh_encoder_vertex_map(dynmesh_encoder* encoder, uint32_t frame, uint32_t* values,
                                          size_t capacity, size_t* count) {
  return guarded([&] { give_copy(required(encoder).vertex_map(frame), values, capacity, count); });
}
