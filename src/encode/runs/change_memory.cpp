#include "encode/runs/change_memory.hpp"

#include "changing/likeness.hpp"
#include "dynmesh/error.hpp"
#include "encode/memory_plan.hpp"

namespace dynmesh::runs {
namespace {

struct Cost {
  std::uint64_t per_vertex, per_attribute_value;
};

// These were measured as peak resident sizes, with the frames that are read ahead, waiting and held.
constexpr Cost framewise_cost{950, 260};
constexpr Cost carried_cost{1400, 580};
constexpr std::uint64_t bytes_per_corner = 65;

std::uint64_t mesh_bytes(Cost cost, const Mesh& mesh) {
  std::uint64_t bytes = cost.per_vertex * mesh.vertex_count + bytes_per_corner * mesh.corners.size();
  for (std::size_t index = 0; index < changing::channel_count(mesh); ++index)
    bytes += cost.per_attribute_value * changing::channel_at(mesh, index).values.size();
  return bytes;
}

std::uint64_t needed_bytes(Cost cost, const Mesh& mesh, const EncodeSettings& settings) {
  return static_cast<std::uint64_t>(MemoryPlan::overhead(mesh, settings)) + mesh_bytes(cost, mesh);
}

}  // namespace

bool fits_framewise(const Mesh& mesh, const EncodeSettings& settings) {
  return needed_bytes(framewise_cost, mesh, settings) <= settings.memory;
}

void require_framewise_memory(const Mesh& mesh, std::uint32_t frame, const EncodeSettings& settings) {
  if (fits_framewise(mesh, settings)) return;
  throw Error(ErrorCode::limit,
              "frame " + std::to_string(frame) + " has other faces than the one before, and coding its " +
                  std::to_string(mesh.vertex_count) + " vertices needs --memory " +
                  std::to_string((needed_bytes(framewise_cost, mesh, settings) >> 20) + 1) + "M or more");
}

bool fits_carried(const Mesh& mesh, const EncodeSettings& settings) {
  return needed_bytes(carried_cost, mesh, settings) <= settings.memory;
}

std::uint64_t ample_bytes(const Mesh& example, std::uint32_t vertices) {
  constexpr std::uint64_t margin = 2;
  return margin * mesh_bytes(carried_cost, example) / std::max(example.vertex_count, 1U) * vertices;
}

}  // namespace dynmesh::runs
