// Files number vertices as the faces first use them, along rows, or in rings round a seed. So the next
// vertex is offered from the list of first uses and from the neighbours of numbered vertices.
#include "topology/numbering.hpp"

#include <bit>
#include <utility>

#include "topology/mixer.hpp"
#include "topology/step_model.hpp"

namespace dynmesh {
namespace {

/// Bounds the work at a vertex of high valence.
constexpr std::size_t most_neighbours_offered = 12;
/// How many vertices, from the last one's oldest neighbour on, are searched for one with neighbours left.
constexpr std::uint32_t most_fronts = 16;

/// The vertices that have no number yet, by rank (Fenwick 1994).
class Remaining {
 public:
  explicit Remaining(std::uint32_t count) : sums_(count + 1), skips_(count + 1) {
    for (std::uint32_t i = 0; i <= count; ++i) {
      sums_[i] = i & -i;
      skips_[i] = i;
    }
  }

  bool has(std::uint32_t vertex) const { return skips_[vertex] == vertex; }

  void remove(std::uint32_t vertex) {
    skips_[vertex] = vertex + 1;
    for (std::size_t i = vertex + 1; i < sums_.size(); i += i & -i) --sums_[i];
  }

  /// The first at or after `vertex`, or the count of all vertices.
  std::uint32_t from(std::uint32_t vertex) {
    while (!has(vertex)) vertex = skips_[vertex] = skips_[skips_[vertex]];
    return vertex;
  }

  std::uint32_t count_below(std::uint32_t vertex) const {
    std::uint32_t count = 0;
    for (std::uint32_t i = vertex; i > 0; i &= i - 1) count += sums_[i];
    return count;
  }

  std::uint32_t at_rank(std::uint32_t rank) const {
    std::size_t vertex = 0;
    for (std::size_t stride = std::bit_floor(sums_.size()); stride > 0; stride >>= 1) {
      if (vertex + stride >= sums_.size() || sums_[vertex + stride] > rank) continue;
      vertex += stride;
      rank -= sums_[vertex];
    }
    return vertex;
  }

 private:
  std::vector<std::uint32_t> sums_, skips_;
};

template <class Coder>
class NumberingModel {
 public:
  NumberingModel(Coder& coder, const Graph& graph, std::vector<std::uint32_t>& order)
      : coder_(coder), graph_(graph), order_(order), remaining_(order.size()), vertices_(order.size()) {}

  void code() {
    for (; number_ < order_.size(); ++number_) {
      last_ = order_[number_] = code_vertex(order_[number_]);
      remaining_.remove(last_);
      last_oldest_ = vertices_[last_].oldest;
      for (const std::uint32_t neighbour : graph_.ring(last_)) {
        Vertex& vertex = vertices_[neighbour];
        if (vertex.numbered++ == 0) vertex.oldest = number_;
        vertex.newest = number_;
      }
    }
  }

 private:
  enum Source : std::uint8_t { following, beside_last, lowest, beside_front, source_count };

  /// What is known of a vertex's numbered neighbours.
  struct Vertex {
    std::uint32_t numbered = 0, oldest = 0, newest = 0;
    std::uint32_t offered = no_index;  ///< The last number for which it was offered.
  };

  static std::uint32_t size_class(std::uint32_t size) {
    return std::min(size, 3U) + (size >= 6) + (size >= 32);
  }

  static std::uint32_t step_class(std::uint32_t to, std::uint32_t from) {
    return size_class(StepModel::distance(to, from)) + (to < from ? 6 : 0);
  }

  bool offer(Source source, std::uint32_t candidate, std::uint32_t wanted) {
    if (candidate == order_.size() || !remaining_.has(candidate)) return false;
    Vertex& vertex = vertices_[candidate];
    if (std::exchange(vertex.offered, number_) == number_) return false;
    const std::uint32_t ties =
        vertex.numbered == 0 ? 0
                             : hash_of(std::min(vertex.numbered, 4U), size_class(number_ - 1 - vertex.newest),
                                       step_class(vertex.oldest, last_oldest_));
    const std::uint32_t place = hash_of(source, candidate == lowest_, step_class(candidate, last_));
    const std::uint32_t move = hash_of(source, refused_++);
    const std::uint32_t narrow = hash_of(place, last_move_, std::min(vertex.numbered, 3U));
    if (!mixer_.code(coder_, candidate == wanted, source, hash_of(ties, move), narrow)) return false;
    last_move_ = move;
    return true;
  }

  std::span<const std::uint32_t> neighbours(std::uint32_t vertex) const {
    const auto ring = graph_.ring(vertex);
    return ring.first(std::min(ring.size(), most_neighbours_offered));
  }

  std::uint32_t code_vertex(std::uint32_t wanted) {
    refused_ = 0;
    lowest_ = remaining_.from(lowest_);
    const std::uint32_t next = remaining_.from(last_);
    if (offer(following, next, wanted)) return next;
    for (const std::uint32_t neighbour : neighbours(last_)) {
      if (offer(beside_last, neighbour, wanted)) return neighbour;
    }
    if (offer(lowest, lowest_, wanted)) return lowest_;
    for (std::uint32_t front = last_oldest_; front < std::min(number_, last_oldest_ + most_fronts); ++front) {
      bool open = false;
      for (const std::uint32_t neighbour : neighbours(order_[front])) {
        open = open || remaining_.has(neighbour);
        if (offer(beside_front, neighbour, wanted)) return neighbour;
      }
      if (open) break;
    }
    const std::uint32_t base = remaining_.count_below(last_);
    const std::uint32_t rank =
        steps_[last_step_].code(coder_, Coder::reading ? 0 : remaining_.count_below(wanted), base,
                                order_.size() - number_, "a vertex's number");
    last_step_ = std::min<int>(std::bit_width(StepModel::distance(rank, base)) / 2, steps_.size() - 1);
    last_move_ = 0;
    return remaining_.at_rank(rank);
  }

  Coder& coder_;
  const Graph& graph_;
  std::vector<std::uint32_t>& order_;
  Remaining remaining_;
  std::vector<Vertex> vertices_;
  std::uint32_t number_ = 0, last_ = 0, lowest_ = 0, refused_ = 0;
  std::uint32_t last_oldest_ = 0, last_move_ = 0, last_step_ = 0;
  Mixer mixer_{order_.size(), source_count};
  std::array<StepModel, 6> steps_;
};

}  // namespace

template <class Coder>
void code_numbering(Coder& coder, const Graph& graph, std::vector<std::uint32_t>& order) {
  order.resize(graph.vertex_count());
  NumberingModel(coder, graph, order).code();
}

template void code_numbering(RangeEncoder&, const Graph&, std::vector<std::uint32_t>&);
template void code_numbering(RangeDecoder&, const Graph&, std::vector<std::uint32_t>&);

}  // namespace dynmesh
