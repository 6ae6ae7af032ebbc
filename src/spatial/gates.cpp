#include "spatial/gates.hpp"

#include <numeric>
#include <tuple>

namespace dynmesh {
namespace {

struct Side {
  std::uint32_t low, high, triangle, opposite;

  auto key() const { return std::tuple(low, high, triangle); }
};

/// Each vertex joins a batch of those equally many predictions away from a seed.
Schedule in_waves(const std::vector<Slot>& slots) {
  std::vector<std::uint32_t> depths(slots.size());
  for (const Slot& slot : slots) {
    for (std::size_t k = 0; k < slot.count; ++k)
      depths[slot.row] = std::max(depths[slot.row], depths[slot.neighbours[k]] + 1);
  }
  std::vector<Slot> sorted = slots;
  std::stable_sort(sorted.begin(), sorted.end(),
                   [&](const Slot& a, const Slot& b) { return depths[a.row] < depths[b.row]; });
  Schedule schedule;
  for (const Slot& slot : sorted) {
    if (!schedule.slots.empty() && depths[schedule.slots.back().row] != depths[slot.row])
      schedule.end_batch();
    schedule.weights.push_back(slot.count == 3 ? Weights{1, 1, -1} : Weights{static_cast<float>(slot.count)});
    schedule.add(slot);
  }
  schedule.end_batch();
  return schedule;
}

}  // namespace

GateRegion::GateRegion(const Surface& surface)
    : triangles_(surface.triangles()),
      fan_starts_(surface.graph().vertex_count() + 1),
      fans_(3 * triangles_.size()),
      gate_starts_(triangles_.size() + 1),
      reached_(surface.graph().vertex_count()) {
  std::vector<Side> sides;
  for (std::uint32_t index = 0; index < triangles_.size(); ++index) {
    for (std::size_t corner = 0; corner < 3; ++corner) {
      const Triangle& triangle = triangles_[index];
      const auto [low, high] = std::minmax(triangle[(corner + 1) % 3], triangle[(corner + 2) % 3]);
      sides.push_back({low, high, index, triangle[corner]});
      ++fan_starts_[triangle[corner] + 1];
    }
  }
  std::partial_sum(fan_starts_.begin(), fan_starts_.end(), fan_starts_.begin());
  std::vector<std::uint32_t> ends = fan_starts_;
  for (const Side& side : sides) fans_[ends[side.opposite]++] = side.triangle;

  // Triangles around one edge form a cycle, which keeps a non-manifold edge's gates few.
  std::sort(sides.begin(), sides.end(), [](const Side& a, const Side& b) { return a.key() < b.key(); });
  std::vector<std::pair<std::uint32_t, Gate>> found;
  for (std::size_t first = 0, last = 0; first < sides.size(); first = last) {
    while (last < sides.size() && sides[last].low == sides[first].low &&
           sides[last].high == sides[first].high)
      ++last;
    for (std::size_t i = first; i < last; ++i) {
      const Side& from = sides[i];
      const std::uint32_t tip = sides[i + 1 < last ? i + 1 : first].opposite;
      if (tip == from.opposite) continue;
      found.emplace_back(from.triangle, Gate{from.low, from.high, from.opposite, tip});
      ++gate_starts_[from.triangle + 1];
    }
  }
  std::partial_sum(gate_starts_.begin(), gate_starts_.end(), gate_starts_.begin());
  ends = gate_starts_;
  gates_.resize(found.size());
  for (const auto& [triangle, gate] : found) gates_[ends[triangle]++] = gate;
}

void GateRegion::add(std::uint32_t vertex, std::vector<std::uint32_t>& opened) {
  reached_[vertex] = true;
  ++count_;
  for (std::uint32_t i = fan_starts_[vertex]; i < fan_starts_[vertex + 1]; ++i) {
    const Triangle& triangle = triangles_[fans_[i]];
    if (!has(triangle[0]) || !has(triangle[1]) || !has(triangle[2])) continue;
    for (std::uint32_t gate = gate_starts_[fans_[i]]; gate < gate_starts_[fans_[i] + 1]; ++gate)
      opened.push_back(gate);
  }
}

std::uint32_t GateRegion::seed() {
  for (; seed_corner_ < 3 * triangles_.size(); ++seed_corner_) {
    const std::uint32_t vertex = triangles_[seed_corner_ / 3][seed_corner_ % 3];
    if (!has(vertex)) return vertex;
  }
  while (has(seed_vertex_)) ++seed_vertex_;
  return seed_vertex_;
}

template <class Coder>
Schedule code_traversal(Coder& coder, const Surface& surface, std::span<const std::uint32_t> chosen) {
  constexpr std::size_t counted = 7;
  const bool optimised = coder.bits(1, !chosen.empty());
  GateRegion region(surface);
  // A gate is the likelier the fewer others are left that could predict its tip.
  std::vector<std::uint32_t> remaining(surface.graph().vertex_count());
  std::vector<std::uint32_t> declined(remaining.size());
  for (const Gate& gate : region.gates()) ++remaining[gate.tip];
  std::array<std::array<BitModel, counted + 1>, counted + 1> models;
  std::vector<Slot> slots;
  std::vector<std::uint32_t> opened;
  for (std::size_t next = 0; !region.is_whole();) {
    Slot slot;
    if (next == opened.size()) {
      slot.row = region.seed();
      slot.count = !slots.empty();
      slot.neighbours[0] = slots.empty() ? 0 : slots.back().row;
    } else {
      const std::uint32_t index = opened[next++];
      const Gate& gate = region.gates()[index];
      if (region.has(gate.tip)) continue;
      BitModel& model = models[std::min<std::size_t>(--remaining[gate.tip], counted)]
                              [std::min<std::size_t>(declined[gate.tip]++, counted)];
      if (optimised && !coder.bit(model, !Coder::reading && chosen[gate.tip] == index)) continue;
      slot = {.row = gate.tip, .count = 3, .neighbours = {gate.left, gate.right, gate.back}};
    }
    slot.ring = slot.count;
    slots.push_back(slot);
    region.add(slot.row, opened);
  }
  return in_waves(slots);
}

template Schedule code_traversal(RangeEncoder&, const Surface&, std::span<const std::uint32_t>);
template Schedule code_traversal(RangeDecoder&, const Surface&, std::span<const std::uint32_t>);

}  // namespace dynmesh
