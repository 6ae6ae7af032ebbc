#include "changing/mesh_edit.hpp"

#include <utility>

#include "changing/corner_edits.hpp"
#include "changing/hole_filling.hpp"
#include "changing/losses.hpp"
#include "topology/renumber.hpp"

namespace dynmesh::changing {
namespace {

/// What the decoder holds for each vertex of a frame, in bytes.
constexpr std::uint64_t bytes_per_frame_vertex = 400;

Indices survivors(const std::vector<bool>& lost) {
  Indices homes;
  homes.reserve(lost.size());
  for (std::uint32_t index = 0; index < lost.size(); ++index) {
    if (!lost[index]) homes.push_back(index);
  }
  return homes;
}

/// Per old vertex, the new one that continues it.
Indices successors(std::size_t old_count, std::span<const std::uint32_t> sources) {
  Indices result(old_count, no_index);
  for (std::uint32_t vertex = 0; vertex < sources.size(); ++vertex) {
    if (sources[vertex] != no_index) result[sources[vertex]] = vertex;
  }
  return result;
}

std::vector<bool> missing(const Indices& links) {
  std::vector<bool> result(links.size());
  for (std::size_t index = 0; index < links.size(); ++index) result[index] = links[index] == no_index;
  return result;
}

/// The goal's vertices as items of an order: the survivors, then the new ones that have working numbers, then
/// the other new ones.
Indices vertex_items(const EditState& state, std::size_t count, std::span<const std::uint32_t> point_order) {
  Indices items = state.goal_vertices;
  std::erase(items, no_index);
  std::vector<bool> listed(count);
  for (const std::uint32_t vertex : items) listed[vertex] = true;
  for (std::uint32_t place = 0; place < count; ++place) {
    const std::uint32_t vertex = point_order.empty() ? place : point_order[place];
    if (!listed[vertex]) items.push_back(vertex);
  }
  return items;
}

template <class Coder>
class EditModel {
 public:
  EditModel(Coder& coder, EditStatistics& statistics, const Mesh& old, const EditGoal* goal,
            MemoryLimit memory)
      : coder_(coder), statistics_(statistics), state_(old), goal_(goal), memory_(memory) {}

  EditedMesh code() && {
    if constexpr (!Coder::reading) {
      state_.goal_vertices = successors(state_.old.vertex_count, goal_->sources);
      state_.dead = missing(state_.goal_vertices);
      state_.dropped = missing(goal_->kept_corners);
    }
    code_deaths(coder_, statistics_, state_);
    code_drops(coder_, statistics_, state_);
    const Indices homes = survivors(state_.dead);
    const auto kept = static_cast<std::uint32_t>(homes.size());
    state_.born = statistics_.born.code_at_most(
        coder_, to_write<Coder>([&] { return goal_->mesh.vertex_count - kept; }), limits::vertices - kept,
        "the number of new vertices");
    memory_.check(bytes_per_frame_vertex * (kept + state_.born), "an edit of the mesh");
    HoleFilling(coder_, statistics_, state_, goal_, memory_).code();
    code_elements(code_vertices(homes));
    CornerEdits(coder_, statistics_, state_, goal_, corners_, result_).code(memory_);
    if (!result_.mesh.corner_fans.empty()) result_.inputs.corners = std::move(corners_.goal);
    return std::move(result_);
  }

 private:
  /// Returns the final number of each working one.
  Indices code_vertices(const Indices& homes) {
    const std::uint32_t count = result_.mesh.vertex_count = homes.size() + state_.born;
    const Indices items = to_write<Coder>([&] { return vertex_items(state_, count, goal_->point_order); });
    const Indices order = statistics_.vertex_order.code(
        coder_, homes, count, to_write<Coder>([&] { return wanted_order(items, goal_->free_order); }));
    Indices finals(std::size_t{state_.old.vertex_count} + state_.born, no_index);
    for (std::uint32_t vertex = 0; vertex < count; ++vertex) {
      const std::uint32_t item = order[vertex];
      finals[item < homes.size() ? homes[item] : state_.old.vertex_count + (item - homes.size())] = vertex;
    }
    result_.sources.vertices = homes_in_order(homes, order);
    if constexpr (!Coder::reading) result_.inputs.vertices = gather_indices(items, order);
    return finals;
  }

  /// No element may pass a statement, even where the order is free.
  Indices wanted_element_order(const Indices& first_corners) const {
    Indices items;
    for (const std::uint32_t corner : first_corners) items.push_back(goal_->incidence.element(corner));
    Indices order = inverse(items);
    if (!goal_->free_order) return order;
    std::uint32_t begin = 0;
    for (const Statement& statement : goal_->mesh.statements)
      std::sort(order.begin() + std::exchange(begin, statement.element), order.begin() + statement.element);
    std::sort(order.begin() + begin, order.end());
    return order;
  }

  void code_elements(const Indices& finals) {
    const Indices homes = survivors(state_.dropped);
    Indices first_corners;  // Per item, in the goal.
    if constexpr (!Coder::reading) {
      first_corners = gather_indices(goal_->kept_corners, homes);
      first_corners.insert(first_corners.end(), state_.goal_corners.begin(), state_.goal_corners.end());
    }
    const Indices order =
        statistics_.element_order.code(coder_, homes, homes.size() + state_.added.element_count(),
                                       to_write<Coder>([&] { return wanted_element_order(first_corners); }));
    result_.sources.elements = homes_in_order(homes, order);
    for (const std::uint32_t item : order) {
      const bool kept = item < homes.size();
      add_element(kept ? state_.old : state_.added, kept ? homes[item] : item - homes.size(), finals,
                  to_write<Coder>([&] { return first_corners[item]; }));
    }
    if (result_.mesh.corners.size() > limits::corners) throw_damaged("there are too many corners");
  }

  void add_element(const Mesh& from, std::uint32_t element, const Indices& finals,
                   std::uint32_t goal_corner) {
    const bool kept = &from == &state_.old;
    const auto size = static_cast<std::uint32_t>(from.element(element).size());
    // How many corners come before the one that was first.
    std::uint32_t turn = 0;
    if constexpr (!Coder::reading) {
      result_.inputs.elements.push_back(goal_->incidence.element(goal_corner));
      if (!goal_->free_order) turn = goal_corner - goal_->mesh.starts[result_.inputs.elements.back()];
    }
    turn = coder_.bit(statistics_.rotated[kept], turn > 0) ? 1 + code_below(coder_, size - 1, turn - 1) : 0;
    Mesh& mesh = result_.mesh;
    for (std::uint32_t i = 0; i < size; ++i) {
      const std::uint32_t offset = i >= turn ? i - turn : i + size - turn;
      const std::uint32_t corner = from.starts[element] + offset;
      mesh.corners.push_back(finals[from.corners[corner]]);
      corners_.old.push_back(kept ? corner : no_index);
      if constexpr (!Coder::reading) {
        const std::uint32_t start = goal_->mesh.starts[result_.inputs.elements.back()];
        corners_.goal.push_back(start + (goal_corner - start + offset) % size);
      }
    }
    mesh.kinds.push_back(from.kinds[element]);
    mesh.starts.push_back(mesh.corners.size());
  }

  Coder& coder_;
  EditStatistics& statistics_;
  EditState state_;
  const EditGoal* goal_;
  MemoryLimit memory_;
  CornerLinks corners_;
  EditedMesh result_;
};

}  // namespace

EditGoal::EditGoal(const Mesh& old, const Mesh& wanted, std::span<const std::uint32_t> vertex_sources,
                   bool free)
    : mesh(wanted),
      incidence(wanted),
      sources(vertex_sources),
      free_order(free),
      kept_corners(old.element_count(), no_index) {
  const Indices heirs = successors(old.vertex_count, sources);
  std::vector<bool> taken(mesh.element_count());
  for (std::uint32_t element = 0; element < old.element_count(); ++element) {
    const auto vertices = old.element(element);
    if (std::any_of(vertices.begin(), vertices.end(),
                    [&](std::uint32_t vertex) { return heirs[vertex] == no_index; }))
      continue;
    // The search starts at the vertex that has the fewest corners.
    const std::size_t pivot =
        std::min_element(vertices.begin(), vertices.end(),
                         [&](std::uint32_t a, std::uint32_t b) {
                           return incidence.corners(heirs[a]).size() < incidence.corners(heirs[b]).size();
                         }) -
        vertices.begin();
    for (std::uint32_t corner : incidence.some_corners(heirs[vertices[pivot]])) {
      const std::uint32_t own = incidence.element(corner);
      if (taken[own] || mesh.kinds[own] != old.kinds[element] || mesh.element(own).size() != vertices.size())
        continue;
      std::uint32_t first = no_index;
      std::size_t alike = 0;
      for (std::size_t at = pivot; alike < vertices.size() && mesh.corners[corner] == heirs[vertices[at]];
           ++alike) {
        if (at == 0) first = corner;
        corner = incidence.next(corner);
        if (++at == vertices.size()) at = 0;
      }
      if (alike < vertices.size() || (mesh.kinds[own] != ElementKind::polygon && first != mesh.starts[own]))
        continue;
      taken[own] = true;
      kept_corners[element] = first;
      ++kept_count;
      break;
    }
  }
}

template <class Coder>
EditedMesh code_edit(Coder& coder, EditStatistics& statistics, const Mesh& old, const EditGoal* goal,
                     MemoryLimit memory) {
  return EditModel(coder, statistics, old, goal, memory).code();
}

template <class Coder>
Indices code_vertex_sources(Coder& coder, EditStatistics& statistics, const Mesh& old, std::uint32_t count,
                            std::span<const std::uint32_t> wanted) {
  EditState state(old);
  if constexpr (!Coder::reading) {
    state.goal_vertices = successors(old.vertex_count, wanted);
    state.dead = missing(state.goal_vertices);
  }
  code_deaths(coder, statistics, state);
  const Indices homes = survivors(state.dead);
  if (homes.size() > count) throw_damaged("more vertices survive than a frame has");
  const Indices order = to_write<Coder>([&] { return inverse(vertex_items(state, count, {})); });
  return homes_in_order(homes, statistics.vertex_order.code(coder, homes, count, order));
}

template EditedMesh code_edit(RangeEncoder&, EditStatistics&, const Mesh&, const EditGoal*, MemoryLimit);
template EditedMesh code_edit(RangeDecoder&, EditStatistics&, const Mesh&, const EditGoal*, MemoryLimit);
template Indices code_vertex_sources(RangeEncoder&, EditStatistics&, const Mesh&, std::uint32_t,
                                     std::span<const std::uint32_t>);
template Indices code_vertex_sources(RangeDecoder&, EditStatistics&, const Mesh&, std::uint32_t,
                                     std::span<const std::uint32_t>);

}  // namespace dynmesh::changing
