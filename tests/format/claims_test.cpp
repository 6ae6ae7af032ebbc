// Small files that claim to hold much.
#include "format/forgery.hpp"
#include "support/catch.hpp"
#include "support/changing_clips.hpp"

using namespace dynmesh;
using namespace dynmesh::test;

namespace {

/// `file` with `claim` in place of the number that follows `skipped` others, in each chunk of that kind.
std::string claiming(const std::string& file, ChunkKind kind, bool in_head, int skipped,
                     std::uint64_t claim) {
  return resealed(file, [&](ChunkKind own, Bytes& head, Bytes& body) {
    if (own != kind) return;
    Bytes& bytes = in_head ? head : body;
    const auto after = [&](auto at) {
      return std::find_if(at, bytes.end(), [](auto b) { return b < 128; }) + 1;
    };
    auto at = bytes.begin();
    for (int count = 0; count < skipped; ++count) at = after(at);
    ByteWriter writer;
    writer.number(claim, claim, "");
    const Bytes number = writer.finish();
    bytes.insert(bytes.erase(at, after(at)), number.begin(), number.end());
  });
}

}  // namespace

TEST_CASE("Sizes and values that a file only claims are refused") {
  const std::string file = golden("pca-blend");
  CHECK_THROWS_WITH(decode(forged(file, [](auto&, auto& body) { body.patches[0].rank = 4096; })),
                    mentions("more vectors than dimensions"));
  CHECK_THROWS_WITH(decode(forged(file, [](auto&, auto& body) { body.patches[0].known = 5; })),
                    mentions("wrong number of features"));
  CHECK_THROWS_WITH(decode(forged(file, [](auto&, auto& body) { body.step = std::nanf(""); })),
                    mentions("not a positive number"));
  CHECK_THROWS_WITH(decode(forged(file, [](auto&, auto& body) { body.step = 3e38F; })),
                    mentions("a position is out of range"));
  CHECK_THROWS_WITH(decode(forged(file, [](auto& head, auto&) { head.key = false; })),
                    mentions("not a key segment"));
  CHECK_THROWS_WITH(
      decode(forged(golden("maximum-error"), [](auto&, auto& body) { body.correction_grid = 3e38F; })),
      mentions("a correction is out of range"));
  DecodeSettings settings;
  settings.memory = 50000;
  CHECK_THROWS_WITH(decode(file, settings), mentions("over the memory limit"));
}

TEST_CASE("Runs, objects, signals and the index have limits") {
  const auto refuses = [](const std::string& file, const std::string& what) {
    CHECK_THROWS_WITH(decode_changing(file), mentions(what));
  };
  const std::string changing = golden("changing-framewise", 2);
  refuses(claiming(changing, ChunkKind::changes, true, 1, limits::segment_frames + 1), "the number of runs");
  refuses(claiming(changing, ChunkKind::changes, true, 2, std::uint64_t{1} << 40), "the vertex total");

  const std::string indexed = golden("indexed", 2);
  refuses(claiming(indexed, ChunkKind::index, false, 2, limits::index_entries + 1),
          "the length of the index");
  refuses(claiming(indexed, ChunkKind::index, false, 2, limits::index_entries), "damaged");

  // An attribute section's tool, no records, no notes, and then 129 signals.
  const Bytes section{2, 0, 0, 0x81, 1};
  refuses(forged(golden("signals-seams", 2), [&](auto&, auto& body) { body.records = section; }),
          "the number of signals is 129");

  // A scene's flag and block length, and five empty lists. The last is that of the objects.
  const std::string scene = resealed(golden("alembic-cube", 2), [](ChunkKind kind, Bytes&, Bytes& body) {
    if (kind == ChunkKind::scene) body = {0, 1, 0, 0, 0, 0, 0};
  });
  refuses(claiming(scene, ChunkKind::scene, false, 6, (1 << 21) + 1), "over the limit of 2097152");
  refuses(claiming(scene, ChunkKind::scene, false, 6, 1 << 21), "invalid list");
}
