// The first steps of an edit: which vertices die and which elements are dropped. Losses come in clumps, so
// each is predicted from those around it. FROZEN.
#pragma once

#include "changing/edit_state.hpp"

namespace dynmesh::changing {

/// An encoder has set `state.dead`.
template <class Coder>
void code_deaths(Coder& coder, EditStatistics& statistics, EditState& state) {
  const Mesh& old = state.old;
  state.dead.resize(old.vertex_count);
  if (!coder.bit(statistics.any_lost[0],
                 std::find(state.dead.begin(), state.dead.end(), true) != state.dead.end()))
    return;
  std::vector<std::uint8_t> dead_near(old.vertex_count);
  std::uint32_t history = 0;
  for (std::uint32_t vertex = 0; vertex < old.vertex_count; ++vertex) {
    const auto corners = state.incidence.some_corners(vertex);
    const bool dies = statistics.ask(coder, Question::vertex_dies, state.dead[vertex], dead_near[vertex],
                                     hash_of(history & 3, std::min<std::size_t>(corners.size(), 9)));
    state.dead[vertex] = dies;
    history = history << 1 | dies;
    for (std::size_t i = 0; dies && i < corners.size(); ++i) {
      std::uint8_t& count = dead_near[old.corners[state.incidence.next(corners[i])]];
      count += count < 3;
    }
  }
}

/// An element with a dead vertex is dropped without a word. An encoder has set `state.dropped`.
template <class Coder>
void code_drops(Coder& coder, EditStatistics& statistics, EditState& state) {
  const Mesh& old = state.old;
  const std::vector<bool> wanted = std::exchange(state.dropped, std::vector<bool>(old.element_count()));
  state.deficits.assign(old.vertex_count, 0);
  const auto drop = [&](std::uint32_t element) {
    state.dropped[element] = true;
    for (const std::uint32_t vertex : old.element(element)) ++state.deficits[vertex];
  };
  for (std::uint32_t vertex = 0; vertex < old.vertex_count; ++vertex) {
    if (!state.dead[vertex]) continue;
    for (const std::uint32_t corner : state.incidence.corners(vertex)) {
      if (!state.dropped[state.incidence.element(corner)]) drop(state.incidence.element(corner));
    }
  }
  if (!coder.bit(statistics.any_lost[1], state.dropped != wanted)) return;
  std::vector<std::uint8_t> kept_at(old.vertex_count);
  bool last = false;
  for (std::uint32_t element = 0; element < old.element_count(); ++element) {
    if (state.dropped[element]) continue;
    std::uint32_t touched = 0, drops = 0, calm = 0;
    for (const std::uint32_t vertex : old.element(element)) {
      touched += state.deficits[vertex] > 0;
      drops += std::min(state.deficits[vertex], 3);
      calm += kept_at[vertex];
    }
    last =
        statistics.ask(coder, Question::element_drops, to_write<Coder>([&] { return bool{wanted[element]}; }),
                       std::min(touched, 4U), hash_of(std::min(drops, 9U), std::min(calm, 6U), last));
    if (last) {
      drop(element);
      continue;
    }
    for (const std::uint32_t vertex : old.element(element)) kept_at[vertex] += kept_at[vertex] < 2;
  }
}

}  // namespace dynmesh::changing
