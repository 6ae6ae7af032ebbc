#include "encode/scene/assembly.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "container/chunks.hpp"
#include "container/heads.hpp"

namespace dynmesh::scene {

void assemble(const SceneParts& parts, const Pieces* pages, std::span<const double> times,
              std::ostream& output) {
  struct Entry {
    ChunkKind kind;
    const Spool* spool;
    Piece piece;
  };
  std::vector<Entry> entries;
  const auto add = [&](ChunkKind kind, const Pieces& pieces) {
    for (const Piece& piece : pieces.items) entries.push_back({kind, &pieces.spool, piece});
  };
  add(ChunkKind::transforms, *parts.transforms);
  add(ChunkKind::track, *parts.tracks);
  if (pages != nullptr) add(ChunkKind::carried, *pages);
  std::stable_sort(entries.begin(), entries.end(),
                   [](const Entry& a, const Entry& b) { return a.piece.needed_from < b.piece.needed_from; });

  ChunkWriter writer(output, current_version);
  writer.write(ChunkKind::scene, to_bytes(parts.head), write_scene(parts.stored));
  std::map<std::pair<ChunkKind, std::uint32_t>, std::uint32_t> counts;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    const auto& [kind, spool, piece] = entries[index];
    const double missing_from = index + 1 < entries.size() ? entries[index + 1].piece.needed_from : HUGE_VAL;
    const auto ready = std::partition_point(times.begin(), times.end(),
                                            [&](double time) { return latest_alike(time) < missing_from; });
    const PieceHead head{piece.list, counts[{kind, piece.list}]++,
                         static_cast<std::uint32_t>(ready - times.begin())};
    writer.write(kind, to_bytes(head), spool->bytes(piece.offset, piece.size));
  }
  const PieceHead end{0, static_cast<std::uint32_t>(entries.size()),
                      static_cast<std::uint32_t>(times.size())};
  writer.write(ChunkKind::end, to_bytes(end), {});
}

}  // namespace dynmesh::scene
