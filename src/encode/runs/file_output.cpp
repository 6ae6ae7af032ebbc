#include "encode/runs/file_output.hpp"

#include <numeric>

#include "changing/likeness.hpp"
#include "encode/write/ruined_parts.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh::runs {

bool FileOutput::note_frame(std::uint32_t frame, const std::shared_ptr<const Mesh>& mesh,
                            std::span<const std::uint32_t> vertex_map) {
  const bool starts_run = mesh != last_mesh_ && !(last_mesh_ && changing::same_faces(*mesh, *last_mesh_));
  last_mesh_ = mesh;
  if (!settings.reorder || !settings.on_run) return starts_run;
  std::vector<std::uint32_t> map(vertex_map.begin(), vertex_map.end());
  if (map.empty()) {
    map.resize(mesh->vertex_count);
    std::iota(map.begin(), map.end(), 0);
  }
  if (starts_run || map != last_map_) settings.on_run({frame, map});
  last_map_ = std::move(map);
  return starts_run;
}

void FileOutput::warn_of_ruin(std::uint32_t frame, const Frame& decoded, std::span<const double> original) {
  if (!settings.warn || context.warned_of_ruin || settings.lossless || follows_local_scale(settings)) return;
  const std::optional<std::string> warning = ruined_frame(frame, *decoded.mesh, original, decoded.positions);
  context.warned_of_ruin = warning.has_value();
  if (warning) settings.warn(*warning);
}

const std::shared_ptr<const Mesh>& FileOutput::decoded_base() {
  if (!decoded_base_) decoded_base_ = std::make_shared<const Mesh>(decode_mesh(container.mesh(), {}));
  return decoded_base_;
}

void FileOutput::use_mesh(const Mesh& mesh, ByteSpan stream) {
  decoded_base_.reset();
  container.use_mesh({mesh.vertex_count, static_cast<std::uint32_t>(mesh.element_count()),
                      last_mesh_ && changing::same_faces(mesh, *last_mesh_)},
                     stream);
}

double FileOutput::unspent_bytes() const {
  return settings.bpfv.value_or(0) * static_cast<double>(container.vertex_frames()) / 8 -
         static_cast<double>(container.ended_size());
}

}  // namespace dynmesh::runs
