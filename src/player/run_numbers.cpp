#include "player/run_numbers.hpp"

#include <array>

#include "container/checksum.hpp"

namespace dynmesh::playback {
namespace {

std::uint32_t hash_of(const Mesh& mesh, std::uint32_t seed) {
  std::uint32_t hash = chained_checksum(seed, mesh.vertex_count);
  const auto add = [&](const auto& values) { hash = checksum(std::as_bytes(std::span(values)), hash); };
  add(mesh.kinds);
  for (const auto* indices : {&mesh.starts, &mesh.corners, &mesh.corner_uvs, &mesh.corner_fans})
    add(*indices);
  for (const auto* channels : {&mesh.channels, &mesh.element_channels}) {
    for (const Channel& channel : *channels) {
      add(std::array{static_cast<std::uint32_t>(channel.kind), channel.width});
      add(channel.name);
      add(channel.values);
    }
  }
  for (const Statement& statement : mesh.statements) {
    add(std::array{static_cast<std::uint32_t>(statement.kind), statement.element});
    add(statement.text);
  }
  for (const MaterialFile& file : mesh.materials) add(file.content);
  return hash;
}

}  // namespace

std::uint32_t RunNumbers::of(const Mesh& mesh) {
  // With 32 bits, a long clip whose faces change in every frame would have two runs that collide.
  const std::uint64_t hash = std::uint64_t{hash_of(mesh, 0)} << 32 | hash_of(mesh, 1);
  return by_hash_.try_emplace(hash, by_hash_.size()).first->second;
}

}  // namespace dynmesh::playback
