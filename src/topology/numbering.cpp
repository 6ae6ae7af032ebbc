// Files number vertices as the faces first use them, along rows, or in rings round a seed. So the next
// vertex is offered from the list of first uses and from the neighbours of numbered vertices.
//
// FROZEN: format 1 fixes the offers and their contexts.
#include "topology/numbering.hpp"

#include <bit>
#include <utility>

#include "topology/mixer.hpp"
#include "topology/remaining_set.hpp"
#include "topology/step_model.hpp"

namespace dynmesh {
namespace {

/// Bounds the work at a vertex of high valence.
constexpr std::size_t most_neighbours_offered = 12;
/// How many vertices, from the last one's oldest neighbour on, are searched for one with neighbours left.
constexpr std::uint32_t most_fronts = 16;
/// A change in the order of the sources changes the contexts. A longer memory and a larger lead make changes
/// rarer, and follow the file's habits more slowly.
constexpr std::uint32_t promotions_per_halving = 1024;
constexpr std::uint32_t least_lead = 64;

template <class Coder>
class NumberingModel {
 public:
  NumberingModel(Coder& coder, const Graph& graph, ConnectivityTool tool, std::vector<std::uint32_t>& order)
      : coder_(coder),
        graph_(graph),
        order_(order),
        quick_(tool == ConnectivityTool::quick),
        remaining_(order.size()),
        vertices_(order.size()),
        mixer_(order.size(), source_count, tool) {}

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
    if (candidate == order_.size()) return false;
    Vertex& vertex = vertices_[candidate];
    if (std::exchange(vertex.offered, number_) == number_) return false;
    // How the candidate stands to the vertices that have numbers.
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

  /// Returns the vertex that was taken from among a source's offers, or `no_index`.
  std::uint32_t offer_all(Source source, std::uint32_t wanted) {
    if (source == following || source == lowest) {
      const std::uint32_t vertex = source == lowest ? lowest_ : remaining_.from(last_);
      return offer(source, vertex, wanted) ? vertex : no_index;
    }
    if (source == beside_last) {
      for (const std::uint32_t neighbour : neighbours(last_)) {
        if (remaining_.has(neighbour) && offer(source, neighbour, wanted)) return neighbour;
      }
      return no_index;
    }
    bool open = false;
    for (std::uint32_t front = last_oldest_; !open && front < std::min(number_, last_oldest_ + most_fronts);
         ++front) {
      for (const std::uint32_t neighbour : neighbours(order_[front])) {
        if (!remaining_.has(neighbour)) continue;
        open = true;
        if (offer(source, neighbour, wanted)) return neighbour;
      }
    }
    return no_index;
  }

  /// The quick tool asks first the sources that have been taken most often of late.
  void promote(std::size_t place) {
    if (++promotions_ % promotions_per_halving == 0) {
      for (std::uint32_t& count : takings_) count /= 2;
    }
    ++takings_[sources_[place]];
    if (place > 0 && takings_[sources_[place]] > 2 * takings_[sources_[place - 1]] + least_lead)
      std::swap(sources_[place], sources_[place - 1]);
  }

  std::uint32_t code_vertex(std::uint32_t wanted) {
    refused_ = 0;
    lowest_ = remaining_.from(lowest_);
    for (std::size_t place = 0; place < source_count; ++place) {
      const std::uint32_t taken = offer_all(sources_[place], wanted);
      if (taken == no_index) continue;
      if (quick_) promote(place);
      return taken;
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
  bool quick_;
  RemainingSet remaining_;
  std::vector<Vertex> vertices_;
  std::uint32_t number_ = 0, last_ = 0, lowest_ = 0, refused_ = 0;
  std::uint32_t last_oldest_ = 0, last_move_ = 0, last_step_ = 0;
  std::array<Source, source_count> sources_{following, beside_last, lowest, beside_front};
  std::array<std::uint32_t, source_count> takings_{};
  std::uint32_t promotions_ = 0;
  Mixer mixer_;
  std::array<StepModel, 6> steps_;
};

}  // namespace

template <class Coder>
void code_numbering(Coder& coder, const Graph& graph, ConnectivityTool tool,
                    std::vector<std::uint32_t>& order) {
  order.resize(graph.vertex_count());
  NumberingModel(coder, graph, tool, order).code();
}

template void code_numbering(RangeEncoder&, const Graph&, ConnectivityTool, std::vector<std::uint32_t>&);
template void code_numbering(RangeDecoder&, const Graph&, ConnectivityTool, std::vector<std::uint32_t>&);

}  // namespace dynmesh
