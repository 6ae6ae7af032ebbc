// FROZEN: the label stream of format 1.
#include "exact/labels.hpp"

#include <algorithm>
#include <array>

#include "entropy/range_coder.hpp"
#include "exact/tool.hpp"

namespace dynmesh {
namespace {

struct Vote {
  std::uint8_t label = 0;
  std::uint32_t count = 0;
};

/// Keeps `votes` in falling order of count; a label passes another only with more votes.
void add_vote(std::vector<Vote>& votes, std::uint8_t label, std::uint32_t weight) {
  std::size_t at = 0;
  while (at < votes.size() && votes[at].label != label) ++at;
  if (at == votes.size()) votes.push_back({label});
  votes[at].count += weight;
  for (; at > 0 && votes[at].count > votes[at - 1].count; --at) std::swap(votes[at], votes[at - 1]);
}

class LabelModel {
 public:
  template <class Coder>
  std::uint8_t code(Coder& coder, std::span<const Vote> votes, std::uint8_t label) {
    for (std::size_t rank = 0; rank < votes.size(); ++rank) {
      const Vote& vote = votes[rank];
      const std::uint32_t rival = rank + 1 < votes.size() ? std::min(votes[rank + 1].count + 1, 3U) : 0;
      BitModel& model = agrees_[rank > 0][std::min(vote.count, 3U)][rival][vote.label == 0];
      if (coder.bit(model, vote.label == label)) return vote.label;
    }
    std::uint32_t node = 1;
    for (int bit = 7; bit >= 0; --bit) node = node << 1 | coder.bit(tree_[node], label >> bit & 1);
    return static_cast<std::uint8_t>(node);
  }

 private:
  BitModel agrees_[2][4][4][2];
  std::array<BitModel, 256> tree_;
};

/// Codes the vertices in breadth-first order. One pass over each ring serves the search and the votes.
template <class Coder>
void code_labels(Coder& coder, const Graph& graph, std::vector<std::uint8_t>& labels) {
  constexpr std::uint16_t queued = 256;
  constexpr std::uint16_t unseen = 257;
  std::vector<std::uint16_t> states(labels.size(), unseen);  // A vertex's label, once that is coded.
  std::vector<std::uint32_t> queue(labels.size() + 1);
  LabelModel model;
  std::vector<Vote> votes;
  std::uint8_t last = 0;
  for (std::uint32_t next = 0, end = 0, seed = 0; next < labels.size(); ++next) {
    if (next == end) {
      while (states[seed] != unseen) ++seed;
      queue[end++] = seed;
    }
    const std::uint32_t vertex = queue[next];
    std::uint32_t coded = 0;
    std::uint32_t agreeing = 0;
    for (const std::uint32_t neighbour : graph.ring(vertex)) {
      const std::uint16_t state = states[neighbour];
      queue[end] = neighbour;
      end += state == unseen;
      states[neighbour] = state - (state == unseen);
      coded += state < queued;
      agreeing += state == last;
    }
    votes.assign(agreeing == coded, {last, coded});
    if (agreeing != coded) {
      for (const std::uint32_t neighbour : graph.ring(vertex)) {
        if (states[neighbour] < queued) add_vote(votes, states[neighbour], 1);
      }
      add_vote(votes, last, 0);
    }
    states[vertex] = last = labels[vertex] = model.code(coder, votes, labels[vertex]);
  }
}

}  // namespace

Bytes encode_labels(const Graph& graph, std::span<const std::uint8_t> labels) {
  if (labels.size() != graph.vertex_count()) throw Error("there is not one label for each vertex");
  RangeEncoder coder;
  std::vector<std::uint8_t> copy(labels.begin(), labels.end());
  code_labels(coder, graph, copy);
  ByteWriter writer;
  code_tool(writer, "label");
  writer.rest(coder.finish());
  return writer.finish();
}

std::vector<std::uint8_t> decode_labels(const Graph& graph, ByteSpan bytes) {
  ByteReader reader(bytes);
  code_tool(reader, "label");
  reader.rest(bytes);
  RangeDecoder coder(bytes);
  coder.expect(graph.vertex_count(), "the labels");
  std::vector<std::uint8_t> labels(graph.vertex_count());
  code_labels(coder, graph, labels);
  return labels;
}

}  // namespace dynmesh
