#include "changing/frame_model.hpp"

#include "changing/likeness.hpp"
#include "exact/channels.hpp"
#include "exact/invariants.hpp"
#include "spatial/point_graph.hpp"
#include "topology/renumber.hpp"

namespace dynmesh::changing {
namespace {

/// What coding one row takes, with what it hands to the next frame, in bytes.
constexpr std::uint64_t bytes_per_row = 400;
constexpr std::uint64_t bytes_per_frame_corner = 80;

Indices identity(std::size_t count) {
  Indices result(count);
  std::iota(result.begin(), result.end(), 0);
  return result;
}

std::vector<double> in_order(const std::vector<double>& values, std::uint32_t width, const Indices& inputs) {
  return inputs.empty() ? values : gather_rows(values, width, inputs);
}

/// Particles have no edges, so those that continue get the nearest ones of the frame before for neighbours.
Graph vertex_graph(const Mesh& mesh, const Indices& sources, std::span<const double> previous) {
  Graph graph = mesh_graph(mesh);
  if (graph.edge_count() > 0 || sources.empty() || previous.empty()) return graph;
  Indices rows;
  for (std::uint32_t vertex = 0; vertex < sources.size(); ++vertex) {
    if (sources[vertex] != no_index) rows.push_back(vertex);
  }
  Matrix<float> places(rows.size(), 3);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    // Distances between these must stay finite as floats.
    constexpr double farthest = 1e18;
    for (std::size_t axis = 0; axis < 3; ++axis)
      places[i][axis] = static_cast<float>(
          std::clamp(previous[3 * std::size_t{sources[rows[i]]} + axis], -farthest, farthest));
  }
  graph = nearest_neighbour_graph(places);
  std::vector<Edge> edges;
  for (std::uint32_t i = 0; i < rows.size(); ++i) {
    for (const std::uint32_t other : graph.ring(i)) {
      if (other > i) edges.emplace_back(rows[i], rows[other]);
    }
  }
  return {mesh.vertex_count, edges};
}

}  // namespace

template <class Coder>
FrameModel<Coder>::FrameModel(const ChangeBody& body, ChangeCoders<Coder>& coders, TextModel<Coder> text,
                              std::shared_ptr<const Mesh> base, RowLinks base_inputs, MemoryLimit memory)
    : body_(body),
      coders_(coders),
      memory_(memory),
      faces_(std::move(text), memory),
      base_(std::move(base)),
      base_inputs_(std::move(base_inputs)) {
  constexpr std::uint64_t bytes_per_signal = 4 * CommonValues::most * sizeof(double) + (1 << 18);
  memory.check(bytes_per_signal * body.signals.size(), "a chunk of changes");
  for (std::size_t index = 0; index < body.signals.size(); ++index)
    signals_.emplace_back(coders.signals[index], body.signals[index].plan);
  if (coders.normals) normals_.emplace(body.exact_normals);
  last_.frame.mesh = std::make_shared<const Mesh>();
}

template <class Coder>
auto FrameModel<Coder>::base_pose(const Frame* carrier) const -> Pose {
  if (!base_) throw_damaged("a frame refers to a mesh that its chunk does not have");
  Pose pose{carrier != nullptr ? *carrier : Frame(),
            carrier != nullptr ? identity(base_->vertex_count) : Indices(),
            {},
            base_inputs_};
  pose.frame.mesh = base_;
  return pose;
}

template <class Coder>
const Frame* FrameModel<Coder>::code(const FrameGoal* goal, const std::function<const Frame&()>& carried) {
  FaceChoice choice = to_write<Coder>([&] { return goal->choice; });
  faces_.code_choice(coders_.faces, choice);
  const bool same = choice.coding == FaceCoding::same;
  if (choice.from_base && same && carried) return nullptr;
  const Frame* const carrier = carried ? &carried() : nullptr;
  const Pose from_base = choice.from_base ? base_pose(carrier) : Pose();
  const Pose& reference = choice.from_base ? from_base : last_;
  const Mesh& old = *reference.frame.mesh;

  EditedMesh edited = code_mesh(choice, reference, goal);
  const Mesh& mesh = same ? old : edited.mesh;
  std::uint64_t bytes = bytes_per_row * (std::uint64_t{mesh.vertex_count} + edited.uv_rows) +
                        bytes_per_frame_corner * mesh.corners.size();
  bytes += channel_count(mesh) * 128 *
           std::max<std::uint64_t>(
               {mesh.vertex_count, edited.uv_rows, mesh.element_channels.empty() ? 0 : mesh.element_count()});
  memory_.check(bytes, "a frame");

  Pose pose;
  pose.inputs = same ? reference.inputs : std::move(edited.inputs);
  if (!reference.carried.empty()) pose.carried = gather_indices(reference.carried, edited.sources.vertices);
  Frame& frame = pose.frame;
  auto& statements = frame.statements.emplace(
      to_write<Coder>([&] { return goal->frame.statements.value_or(goal->frame.mesh->statements); }));
  auto& materials = frame.materials.emplace(
      to_write<Coder>([&] { return goal->frame.materials.value_or(goal->frame.mesh->materials); }));
  faces_.code_text(coders_.faces, statements, reference.frame.statements.value_or(old.statements), materials,
                   reference.frame.materials.value_or(old.materials));

  std::optional<Graph> graph;
  const auto vertices = [&]() -> const Graph& {
    return graph ? *graph
                 : graph.emplace(vertex_graph(mesh, edited.sources.vertices, reference.frame.positions));
  };
  const Step step{reference, mesh, edited, goal, carrier, vertices};
  code_positions(step, pose);
  code_channels(step, pose);
  if (same) {
    frame.mesh = reference.frame.mesh;
    rebase_frame(frame, old, old);
  } else {
    settle(std::move(edited.mesh), frame);
  }
  code_normals(goal, pose);
  check_record(*frame.mesh, frame);
  return &(last_ = std::move(pose)).frame;
}

template <class Coder>
EditedMesh FrameModel<Coder>::code_mesh(FaceChoice& choice, const Pose& reference, const FrameGoal* goal) {
  const Mesh& old = *reference.frame.mesh;
  if (choice.coding == FaceCoding::same) {
    const std::uint32_t uv_rows = uv_row_count(old);
    return {{},
            uv_rows,
            {identity(old.vertex_count), identity(uv_rows),
             identity(old.element_channels.empty() ? 0 : old.element_count())},
            {}};
  }
  const Mesh* const wanted = to_write<Coder>([&] { return goal->frame.mesh.get(); });
  if (!choice.from_base && !reference.inputs.vertices.empty())
    choice.sources = gather_indices(inverse(reference.inputs.vertices), choice.sources);
  EditedMesh edited = faces_.code_faces(coders_.faces, choice, old, wanted,
                                        to_write<Coder>([&] { return goal->free_order; }));
  faces_.code_layout(coders_.faces, old, wanted, edited.mesh);
  return edited;
}

template <class Coder>
void FrameModel<Coder>::code_positions(const Step& step, Pose& pose) {
  const Frame& before = step.reference.frame;
  std::vector<double>& positions = pose.frame.positions;
  std::vector<std::uint8_t> fineness;
  if constexpr (Coder::reading) {
    positions.resize(3 * std::size_t{step.mesh.vertex_count});
  } else {
    const Indices& inputs = pose.inputs.vertices;
    positions = in_order(step.goal->frame.positions, 3, inputs);
    for (std::size_t row = 0; row < step.goal->fineness.size(); ++row)
      fineness.push_back(step.goal->fineness[inputs.empty() ? row : inputs[row]]);
  }
  const bool has_past = !before.positions.empty();
  const RowContext context{
      step.vertex_graph,
      has_past ? std::span(step.edited.sources.vertices) : std::span<const std::uint32_t>(),
      before.positions,
      step.reference.history(0),
      pose.carried,
      step.carrier != nullptr ? std::span(step.carrier->positions) : std::span<const double>(),
      has_past && before.mesh->element_count() > 0 ? before.mesh.get() : nullptr,
      true,
      fineness,
      to_write<Coder>([&] { return step.goal->levels; })};
  pose.histories.push_back(signals_[0].code(coders_.signals[0], context, positions));
  if (!std::all_of(positions.begin(), positions.end(), [](double value) { return std::abs(value) <= 1e38; }))
    throw_damaged("a position is out of range");
  // Printing must keep both what the carrier gave and what was coded here.
  const Grid& grid = body_.signals[0].plan.grids[0];
  const std::optional<int> carrier_decimals = pose.carried.empty() ? 0 : step.carrier->decimals;
  if (grid.decimals > 0 && carrier_decimals)
    pose.frame.decimals = std::max(static_cast<int>(grid.decimals) - 1, *carrier_decimals);
}

template <class Coder>
void FrameModel<Coder>::code_channels(const Step& step, Pose& pose) {
  const Mesh& mesh = step.mesh;
  const Frame& before = step.reference.frame;
  Indices signals = to_write<Coder>([&] { return step.goal->signals; });
  faces_.code_signals(coders_.faces, channel_count(mesh), signals_.size(), signals);
  const bool has_past = same_layout(mesh, *before.mesh);
  const bool has_carrier = !pose.carried.empty() && same_layout(mesh, *base_);
  for (std::size_t index = 0; index < signals.size(); ++index) {
    const Channel& channel = channel_at(mesh, index);
    if (body_.signals[signals[index]].plan.grids.size() != channel.width)
      throw_damaged("a channel has another width than its signal");
    const bool per_element = index >= mesh.channels.size();
    const bool per_corner = !per_element && is_per_corner(mesh, channel);
    const auto indexed_alike = [&](const Mesh& other) {
      return per_element || is_per_corner(other, channel) == per_corner;
    };
    const Indices RowLinks::*const links = per_element  ? &RowLinks::elements
                                           : per_corner ? &RowLinks::uv_rows
                                                        : &RowLinks::vertices;
    const std::size_t rows = per_element  ? mesh.element_count()
                             : per_corner ? step.edited.uv_rows
                                          : mesh.vertex_count;

    std::optional<Graph> graph;
    RowContext context{
        step.vertex_graph, {}, {}, step.reference.history(has_past ? 1 + index : no_index), {}, {}};
    if (per_element) context.graph = [&]() -> const Graph& { return graph.emplace(element_graph(mesh)); };
    if (per_corner)
      context.graph = [&]() -> const Graph& {
        return graph.emplace(index_graph(mesh, mesh.corner_uvs, rows));
      };
    if (has_past && indexed_alike(*before.mesh)) {
      context.sources = step.edited.sources.*links;
      context.previous = channel_values(*before.mesh, before, index);
    }
    if (has_carrier && !per_element && !per_corner && indexed_alike(*base_)) {
      context.carried = pose.carried;
      context.carrier = channel_values(*base_, *step.carrier, index);
    }
    std::vector<double>& values =
        (per_element ? pose.frame.element_channels : pose.frame.channels).emplace_back(rows * channel.width);
    if constexpr (!Coder::reading)
      values = in_order(channel_values(*step.goal->frame.mesh, step.goal->frame, index), channel.width,
                        pose.inputs.*links);
    pose.histories.push_back(signals_[signals[index]].code(coders_.signals[signals[index]], context, values));
  }
}

template <class Coder>
void FrameModel<Coder>::code_normals(const FrameGoal* goal, Pose& pose) {
  if (!normals_ || !coders_.normals) return;
  Frame& frame = pose.frame;
  memory_.check(NormalCoder::working_bytes(*frame.mesh), "a frame's normals");
  if constexpr (!Coder::reading) {
    const Indices& inputs = frame.mesh->corner_fans.empty() ? pose.inputs.vertices : pose.inputs.corners;
    frame.normals = goal->frame.normals;
    for (std::size_t slot = 0; slot < inputs.size() && !frame.normals.empty(); ++slot)
      std::copy_n(&goal->frame.normals[3 * std::size_t{inputs[slot]}], 3, &frame.normals[3 * slot]);
  }
  const bool new_mesh = std::exchange(normals_mesh_, frame.mesh) != frame.mesh;
  normals_->code(*coders_.normals, *frame.mesh, new_mesh, frame.positions, frame.normals);
}

template <class Coder>
void FrameModel<Coder>::settle(Mesh mesh, Frame& frame) const {
  for (std::size_t index = 0; index < frame.channels.size(); ++index)
    mesh.channels[index].values = std::move(frame.channels[index]);
  for (std::size_t index = 0; index < frame.element_channels.size(); ++index)
    mesh.element_channels[index].values = std::move(frame.element_channels[index]);
  frame.channels.clear();
  frame.element_channels.clear();
  mesh.statements = std::exchange(frame.statements, std::nullopt).value_or(mesh.statements);
  mesh.materials = std::exchange(frame.materials, std::nullopt).value_or(mesh.materials);
  check_mesh(mesh);
  for (const std::shared_ptr<const Mesh>& known : {base_, last_.frame.mesh}) {
    if (!known || !same_faces(mesh, *known)) continue;
    frame.mesh = known;
    return rebase_frame(frame, mesh, *known);
  }
  frame.mesh = std::make_shared<const Mesh>(std::move(mesh));
}

template class FrameModel<RangeEncoder>;
template class FrameModel<RangeDecoder>;

}  // namespace dynmesh::changing
