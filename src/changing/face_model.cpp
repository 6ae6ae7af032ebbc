#include "changing/face_model.hpp"

#include "changing/likeness.hpp"
#include "container/wire.hpp"
#include "dynmesh/limits.hpp"
#include "topology/connectivity.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/renumber.hpp"
#include "topology/traversed_connectivity.hpp"

namespace dynmesh::changing {
namespace {

std::vector<Channel> without_values(const std::vector<Channel>& channels) {
  std::vector<Channel> result;
  result.reserve(channels.size());
  for (const Channel& channel : channels)
    result.push_back({channel.kind, channel.type, channel.name, channel.width, {}});
  return result;
}

EditedMesh code_afresh(RangeEncoder& coder, ConnectivityStatistics& statistics, const Mesh* wanted,
                       bool free_order, const Indices& point_order, MemoryLimit /*memory*/) {
  Reordering order = free_order ? reorder_mesh(*wanted) : Reordering{*wanted, {}, {}, {}, {}};
  if (!point_order.empty()) order.vertex_map = point_order;
  const ConnectivityTool tool = choose_connectivity_tool(order.mesh);
  coder.bits(1, tool == ConnectivityTool::quick);
  encode_connectivity(coder, order.mesh, free_order, tool, &statistics);
  const std::uint32_t uv_rows = uv_row_count(order.mesh);
  return {std::move(order.mesh),
          uv_rows,
          {},
          {std::move(order.vertex_map), std::move(order.uv_map), std::move(order.element_map),
           std::move(order.corner_map)}};
}

EditedMesh code_afresh(RangeDecoder& coder, ConnectivityStatistics& statistics, const Mesh* /*wanted*/,
                       bool /*free_order*/, const Indices& /*point_order*/, MemoryLimit memory) {
  EditedMesh result;
  const ConnectivityTool tool = coder.bits(1) != 0 ? ConnectivityTool::quick : ConnectivityTool::thorough;
  result.uv_rows = decode_connectivity(coder, result.mesh, memory, tool, &statistics);
  return result;
}

}  // namespace

template <class Coder>
void FaceModel<Coder>::code_choice(Coder& coder, FaceChoice& choice) {
  const unsigned wanted = 4 * choice.from_base + static_cast<unsigned>(choice.coding);
  unsigned node = 1;
  for (int bit = 2; bit >= 0; --bit)
    node = 2 * node + coder.bit(choices_[last_choice_][node], (wanted >> bit & 1) != 0);
  last_choice_ = node % 8;
  choice.from_base = last_choice_ >= 4;
  choice.coding = static_cast<FaceCoding>(last_choice_ % 4);
}

template <class Coder>
EditedMesh FaceModel<Coder>::code_faces(Coder& coder, const FaceChoice& choice, const Mesh& reference,
                                        const Mesh* wanted, bool free_order) {
  if (choice.coding == FaceCoding::edit) {
    std::optional<EditGoal> goal;
    if constexpr (!Coder::reading)
      goal.emplace(reference, *wanted, choice.sources, free_order).point_order = choice.point_order;
    EditedMesh result = code_edit(coder, edits_, reference, goal ? &*goal : nullptr, memory_);
    if (!free_order) result.inputs = {};
    return result;
  }
  EditedMesh result =
      code_afresh(coder, connectivity_, wanted, free_order && choice.coding == FaceCoding::fresh,
                  choice.point_order, memory_);
  if (choice.coding == FaceCoding::fresh) return result;
  result.sources.vertices =
      code_vertex_sources(coder, edits_, reference, result.mesh.vertex_count, choice.sources);
  if (has_plain_uvs(result.mesh, result.uv_rows) && has_plain_uvs(reference, uv_row_count(reference)))
    result.sources.uv_rows = result.sources.vertices;
  return result;
}

template <class Coder>
void FaceModel<Coder>::code_channels(Coder& coder, std::vector<Channel>& channels) {
  channels.resize(channel_count_.code_at_most(coder, channels.size(), limits::channels, "the channel count"));
  for (Channel& channel : channels) {
    channel.kind = static_cast<ChannelKind>(coder.uniform(4, static_cast<std::uint32_t>(channel.kind)));
    const auto type = std::find(wire_number_types.begin(), wire_number_types.end(), channel.type) -
                      wire_number_types.begin();
    constexpr std::uint32_t types = 9;
    channel.type = wire_number_types[coder.uniform(types, type)];
    channel.width = 1 + coder.uniform(4, channel.width - 1);
    text_.code(coder, TextRole::channel_name, channel.name, {});
  }
}

template <class Coder>
void FaceModel<Coder>::code_layout(Coder& coder, const Mesh& reference, const Mesh* wanted, Mesh& mesh) {
  const bool same = coder.bit(same_layout_, to_write<Coder>([&] { return same_layout(reference, *wanted); }));
  if (const Mesh* const model = same ? &reference : wanted) {
    mesh.channels = without_values(model->channels);
    mesh.element_channels = without_values(model->element_channels);
    mesh.property_order = model->property_order;
    mesh.frame_rate = model->frame_rate;
  }
  if (same) return;
  code_channels(coder, mesh.channels);
  code_channels(coder, mesh.element_channels);
  text_.code(coder, mesh.property_order, reference.property_order);
  if (coder.bits(1, mesh.frame_rate.has_value()) != 0)
    mesh.frame_rate =
        std::bit_cast<double>(coder.bits(64, std::bit_cast<std::uint64_t>(mesh.frame_rate.value_or(0))));
}

template <class Coder>
void FaceModel<Coder>::code_signals(Coder& coder, std::size_t channels, std::uint32_t count,
                                    Indices& signals) {
  signals.resize(channels);
  std::uint32_t last = 0;
  for (std::uint32_t& signal : signals) {
    last = signal = coder.bit(next_signal_, signal == last + 1) ? last + 1 : code_below(coder, count, signal);
    if (signal == 0 || signal >= count) throw_damaged("a channel has no signal");
  }
}

template <class Coder>
void FaceModel<Coder>::code_text(Coder& coder, std::vector<Statement>& statements,
                                 const std::vector<Statement>& similar_statements,
                                 std::vector<MaterialFile>& materials,
                                 const std::vector<MaterialFile>& similar_materials) {
  if (coder.bit(same_text_, statements == similar_statements && materials == similar_materials)) {
    statements = similar_statements;
    materials = similar_materials;
    return;
  }
  text_.release();
  text_.code(coder, statements, similar_statements);
  text_.code(coder, materials, similar_materials);
}

template class FaceModel<RangeEncoder>;
template class FaceModel<RangeDecoder>;

}  // namespace dynmesh::changing
