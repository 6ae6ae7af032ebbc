#include "encode/runs/change_encoder.hpp"

#include "changing/frame_model.hpp"
#include "changing/likeness.hpp"
#include "container/checksum.hpp"
#include "encode/runs/change_meter.hpp"
#include "encode/runs/level_detection.hpp"
#include "encode/runs/point_order.hpp"
#include "encode/runs/step_search.hpp"
#include "exact/channels.hpp"
#include "exact/frame_records.hpp"
#include "exact/text_pool.hpp"

namespace dynmesh::runs {
namespace {

/// The longest that a head can be.
constexpr std::size_t most_head_bytes = 56;

bool has_faces_of(const Base& base, const HeldFrame& held) {
  return shares_faces({*base.input(), Frame()}, held.posed(), base.is_reordered());
}

bool any_has_faces_of(const Base& base, const HeldFrames& frames, std::size_t count) {
  for (std::size_t index = 0; index < count; ++index) {
    if (has_faces_of(base, *frames.at(index))) return true;
  }
  return false;
}

changing::RowLinks inputs_of(const Base& base) {
  const Reordering& order = base.order();
  return base.is_reordered()
             ? changing::RowLinks{order.vertex_map, order.uv_map, order.element_map, order.corner_map}
             : changing::RowLinks();
}

/// Per vertex of the frame. It takes those of the loose ones off the front of `planned`.
std::vector<std::uint8_t> take_fineness(const HeldFrame& held, std::span<const std::uint8_t>& planned) {
  std::vector<std::uint8_t> fineness(held.frame.mesh->vertex_count);
  std::size_t taken = 0;
  for (std::size_t vertex = 0; vertex < fineness.size(); ++vertex) {
    if (held.is_loose(vertex)) fineness[vertex] = planned[taken++];
  }
  planned = planned.subspan(taken);
  return fineness;
}

Frame record_of(const Frame& frame) {
  Frame record;
  std::tie(record.name, record.time, record.comments) = std::tie(frame.name, frame.time, frame.comments);
  return record;
}

}  // namespace

ChangeEncoder::ChangeEncoder(FileOutput& output, const Base& base, const HeldFrames& frames,
                             std::uint32_t count, bool carried)
    : output_(output),
      base_(base),
      frames_(frames),
      count_(count),
      carried_(carried),
      uses_base_(carried || any_has_faces_of(base, frames, count)),
      survey_(frames, count, carried ? &base.coded() : nullptr),
      positions_(survey_.signals()[0], frames, count, output.settings, output.context.to_float),
      attributes_(plan_attributes(survey_, frames, count, output.settings)) {}

FaceChoice ChangeEncoder::choice_for(std::uint32_t index, const HeldFrame* held) const {
  if (held == nullptr) return {true, FaceCoding::same, {}};
  const FaceChoice& choice = held->link.choice;
  // A chunk knows nothing of the frames before it.
  if (choice.from_base || (index > 0 && choice.coding != FaceCoding::fresh)) return choice;
  if (!held->carried.empty()) return {true, FaceCoding::edit, held->carried};
  if (!carried_ && has_faces_of(base_, *held)) return {true, FaceCoding::same, {}};
  return {};
}

Bytes ChangeEncoder::code(const PositionPlan& plan, const Carrier* carrier, const Observer& observe) const {
  changing::ChangeBody body;
  body.signals.push_back({plan.plan, {}, {}});
  // Levels look like common values, but frames that name their levels never use that list.
  if (!carried_ && !useful_levels(frames_.at(count_ / 2)->frame.positions, plan.plan.grids, 0).empty())
    body.signals[0].plan.common.assign(3, {});
  for (const AttributePlan& attribute : attributes_) {
    body.signals.push_back(
        {attribute.plan,
         {},
         {reinterpret_cast<const std::uint8_t*>(attribute.name.data()), attribute.name.size()},
         static_cast<float>(attribute.rms),
         static_cast<float>(attribute.max_error)});
  }
  body.exact_normals = output_.settings.lossless;
  changing::ChangeCoders<RangeEncoder> coders{{}, std::vector<RangeEncoder>(body.signals.size())};
  if (survey_.has_normals()) coders.normals.emplace();
  changing::FrameModel<RangeEncoder> model(body, coders, TextModel<RangeEncoder>(),
                                           uses_base_ ? output_.decoded_base() : nullptr, inputs_of(base_),
                                           {});

  std::span<const std::uint8_t> planned = plan.fineness;
  std::vector<Frame> records;
  Frame carried;
  std::function<const Frame&()> give_carried;
  if (carrier != nullptr) give_carried = [&]() -> const Frame& { return carried; };
  for (std::uint32_t index = 0; index < count_; ++index) {
    const std::shared_ptr<const HeldFrame> held = frames_.at(index);
    if (carrier != nullptr && (held || observe)) carrier->read(index, carried);
    if (carrier == nullptr) records.push_back(record_of(held->frame));
    FaceChoice choice = choice_for(index, held.get());
    if (output_.free_order && held && held->frame.mesh->element_count() == 0 &&
        (choice.coding == FaceCoding::edit || choice.coding == FaceCoding::fresh))
      choice.point_order = nearby_order(held->frame.positions);
    const Indices signals = held ? survey_.signals_of(*held->frame.mesh) : Indices();
    const auto fineness =
        held && plan.plan.graded ? take_fineness(*held, planned) : std::vector<std::uint8_t>();
    std::vector<Levels> levels;
    if (held && held->carried.empty())
      levels = useful_levels(held->frame.positions, plan.plan.grids,
                             fineness.empty() ? 0 : *std::max_element(fineness.begin(), fineness.end()));
    const changing::FrameGoal goal{
        held ? held->frame : carried, choice, signals, fineness, levels, output_.free_order};
    const Frame* const decoded = model.code(&goal, give_carried);
    if (decoded != nullptr)
      body.checksum = chained_checksum(body.checksum, checksum_of<double>(decoded->positions));
    if (decoded == nullptr) carried.mesh = output_.decoded_base();
    if (observe)
      observe(index, held.get(), decoded != nullptr ? *decoded : carried,
              decoded != nullptr ? model.inputs().vertices : base_.order().vertex_map);
  }

  ByteWriter text;
  write_text_pool(text, model.pool());
  std::deque<Bytes> sections;
  body.records = sections.emplace_back(encode_records(Mesh(), records, 1));
  body.text = sections.emplace_back(text.finish());
  body.faces = sections.emplace_back(coders.faces.finish());
  if (coders.normals) body.normals = sections.emplace_back(coders.normals->finish());
  for (std::size_t index = 0; index < body.signals.size(); ++index)
    body.signals[index].rows = sections.emplace_back(coders.signals[index].finish());
  return to_bytes(body);
}

double ChangeEncoder::bytes_with(const PositionPlan& plan, const Carrier* carrier) const {
  return static_cast<double>(chunk_size(most_head_bytes, code(plan, carrier, {}).size()));
}

double ChangeEncoder::least_bytes(const Carrier* carrier) const {
  return bytes_with(positions_.with_step(coarsest_step()), carrier);
}

PositionPlan ChangeEncoder::plan_for_size(double bytes, const Carrier* carrier) const {
  constexpr double landing = 0.01;
  constexpr int most_tries = 10;
  constexpr double first_halvings = 10;
  if (positions_.loose_count() == 0 || !(bytes > 0)) return positions_.with_step(coarsest_step());
  const auto plan_at = [&](double halvings) {
    return positions_.with_step(coarsest_step() * std::exp2(-halvings));
  };
  // Halving a fine step takes a bit more for each coordinate.
  const double slope = 3.0 / 8 * static_cast<double>(positions_.loose_count()) / bytes;
  const std::optional<double> halvings =
      approach_limit(first_halvings, slope, landing, most_tries, [&](double tried) {
        const PositionPlan plan = plan_at(tried);
        const double excess = bytes_with(plan, carrier) / bytes - 1;
        return plan.plan.grids[0].is_exact() ? std::max(excess, 0.0) : excess;
      });
  return plan_at(halvings.value_or(0));
}

EncodedChanges ChangeEncoder::encode(const PositionPlan& plan, const Carrier* carrier) const {
  ChangeMeter meter(output_.settings);
  const std::uint32_t first = output_.container.frames();
  std::vector<double> original;
  bool ends_on_mesh = false;
  Bytes body =
      code(plan, carrier,
           [&](std::uint32_t index, const HeldFrame* held, const Frame& decoded, const Indices& vertex_map) {
             if (held != nullptr) {
               original = vertex_map.empty() ? held->frame.positions
                                             : gather_rows(held->frame.positions, 3, vertex_map);
             } else {
               original = decoded.positions;
               if (!output_.settings.lossless) carrier->originals.read(index, original);
             }
             meter.add(decoded, original, output_.note_frame(first + index, decoded.mesh, vertex_map));
             if (held != nullptr && held->carried.empty())
               output_.warn_of_ruin(first + index, decoded, original);
             ends_on_mesh = uses_base_ && decoded.mesh == output_.decoded_base();
             if (carrier == nullptr) output_.context.progress.reach(Pass::search, (index + 1.0) / count_);
           });
  EncodedChanges result{meter.finish(), std::move(body)};
  result.head.support = carried_ ? Support::segment : uses_base_ ? Support::mesh : Support::none;
  result.head.ends_on_mesh = ends_on_mesh;
  return result;
}

}  // namespace dynmesh::runs
