#include "encode/runs/signal_survey.hpp"

#include <cmath>
#include <unordered_set>

#include "changing/change_body.hpp"
#include "changing/likeness.hpp"
#include "exact/channels.hpp"

namespace dynmesh::runs {
namespace {

/// A larger sample finds rarer common values.
constexpr std::size_t most_sampled = 1 << 16;

Domain domain_of(const Mesh& mesh, std::size_t channel) {
  return channel < mesh.channels.size() ? Domain::vertices : Domain::elements;
}

bool is_per_vertex(const Mesh& mesh, std::size_t channel) {
  return channel < mesh.channels.size() && !is_per_corner(mesh, mesh.channels[channel]);
}

SignalSurvey new_signal(const Mesh& mesh, std::size_t index) {
  const Channel& channel = changing::channel_at(mesh, index);
  SignalSurvey signal{{channel.kind, channel.type, channel.name, channel.width, {}},
                      domain_of(mesh, index),
                      std::vector<ColumnSurvey>(channel.width)};
  const std::size_t place = signal.domain == Domain::vertices ? index : index - mesh.channels.size();
  for (const NamedChannels& named : named_channels(mesh)) {
    if (is_attribute(channel) && named.domain == signal.domain && named.first <= place)
      std::tie(signal.name, signal.attribute_channels) = std::tie(named.name, named.count);
  }
  return signal;
}

/// The vertex of the frame before that `vertex` continues.
std::uint32_t source_of(const HeldFrame& held, std::size_t vertex) {
  const FaceChoice& choice = held.link.choice;
  if (choice.from_base || choice.coding == FaceCoding::fresh) return no_index;
  return choice.coding == FaceCoding::same ? vertex : choice.sources[vertex];
}

/// `held(column)` says whether that value equals the one before it.
template <class Held>
void add_row(SignalSurvey& signal, const double* row, bool continues, Held held) {
  for (std::size_t column = 0; column < signal.columns.size(); ++column) {
    const bool same = continues && held(column);
    signal.columns[column].add(row[column], same);
    signal.continued += continues;
    signal.held += same;
  }
}

void add_vertex(SignalSurvey& signal, const HeldFrame& held, std::size_t vertex,
                std::span<const double> values, std::span<const double> before) {
  const std::size_t width = signal.columns.size();
  const std::uint32_t source = before.empty() ? no_index : source_of(held, vertex);
  add_row(signal, &values[vertex * width], source != no_index, [&](std::size_t column) {
    return same_bits(values[vertex * width + column], before[source * width + column]);
  });
}

}  // namespace

void ColumnSurvey::add(double value, bool held) {
  largest = std::max(largest, std::isnan(value) ? HUGE_VAL : std::abs(value));
  const double deviation = value - mean;
  mean += deviation / ++count;
  squared_deviations += deviation * (value - mean);
  constexpr std::size_t most_held = 64;
  if (held && some_held.size() < most_held) some_held.push_back(value);
  if (held || changed_++ % stride_ != 0) return;
  sample.push_back(value);
  if (sample.size() < most_sampled) return;
  for (std::size_t i = 0; 2 * i < most_sampled; ++i) sample[i] = sample[2 * i];
  sample.resize(most_sampled / 2);
  stride_ *= 2;
}

ChunkSurvey::ChunkSurvey(const HeldFrames& frames, std::size_t count, const Mesh* base)
    : signals_(1), base_(base) {
  signals_[0].columns.resize(signals_[0].channel.width = 3);
  std::shared_ptr<const HeldFrame> before;
  std::size_t plain = 0;
  for (std::size_t index = 0; index < count; ++index) {
    const std::shared_ptr<const HeldFrame> held = frames.at(index);
    if (held) {
      has_normals_ = has_normals_ || !held->frame.normals.empty();
      for (std::size_t vertex = 0; vertex < held->frame.mesh->vertex_count; ++vertex) {
        if (held->is_loose(vertex))
          add_vertex(signals_[0], *held, vertex, held->frame.positions,
                     before ? std::span(before->frame.positions) : std::span<const double>());
      }
      for (std::size_t channel = 0; channel < changing::channel_count(*held->frame.mesh); ++channel)
        add_channel(*held, before.get(), channel);
    }
    before = held;
    plain += !held;
  }
  for (std::size_t channel = 0; plain > 0 && channel < changing::channel_count(*base); ++channel) {
    const Channel& own = changing::channel_at(*base, channel);
    if (const std::size_t place = find(own, domain_of(*base, channel)); place < signals_.size())
      signals_[place].rows += static_cast<double>(plain * row_count(own));
  }
}

std::size_t ChunkSurvey::find(const Channel& channel, Domain domain) const {
  const auto fields = [](const Channel& c) { return std::tie(c.kind, c.type, c.name, c.width); };
  return std::find_if(signals_.begin() + 1, signals_.end(),
                      [&](const SignalSurvey& signal) {
                        return signal.domain == domain && fields(signal.channel) == fields(channel);
                      }) -
         signals_.begin();
}

Indices ChunkSurvey::signals_of(const Mesh& mesh) const {
  Indices result;
  for (std::size_t index = 0; index < changing::channel_count(mesh); ++index)
    result.push_back(find(changing::channel_at(mesh, index), domain_of(mesh, index)));
  return result;
}

bool ChunkSurvey::codes(const HeldFrame& held, std::size_t channel, std::size_t row) const {
  return held.carried.empty() || !is_per_vertex(*held.frame.mesh, channel) ||
         !is_per_vertex(*base_, channel) || held.is_loose(row);
}

void ChunkSurvey::add_channel(const HeldFrame& held, const HeldFrame* before, std::size_t index) {
  const Mesh& mesh = *held.frame.mesh;
  const Channel& channel = changing::channel_at(mesh, index);
  const std::size_t place = find(channel, domain_of(mesh, index));
  if (place == changing::most_signals)
    throw Error(ErrorCode::limit,
                "neighbouring frames have more than " + std::to_string(place - 1) + " different attributes");
  if (place == signals_.size()) signals_.push_back(new_signal(mesh, index));
  SignalSurvey& signal = signals_[place];
  const std::span<const double> values = changing::channel_values(mesh, held.frame, index);
  signal.rows += static_cast<double>(values.size()) / channel.width;
  std::span<const double> earlier;
  if (before != nullptr && changing::same_layout(mesh, *before->frame.mesh) &&
      is_per_vertex(*before->frame.mesh, index) == is_per_vertex(mesh, index))
    earlier = changing::channel_values(*before->frame.mesh, before->frame, index);
  if (is_per_vertex(mesh, index)) {
    for (std::size_t vertex = 0; vertex < mesh.vertex_count; ++vertex) {
      if (codes(held, index, vertex)) add_vertex(signal, held, vertex, values, earlier);
    }
    return;
  }
  // Which of these rows continues which is found only as the faces are coded, so any earlier value counts.
  if (earlier.empty() && !held.carried.empty()) earlier = changing::channel_at(*base_, index).values;
  const bool continues = !earlier.empty() && held.link.choice.coding != FaceCoding::fresh;
  std::unordered_set<std::uint64_t> known;
  for (std::size_t i = 0; continues && i < earlier.size(); ++i)
    known.insert(std::bit_cast<std::uint64_t>(earlier[i]));
  for (std::size_t first = 0; first < values.size(); first += channel.width)
    add_row(signal, &values[first], continues, [&](std::size_t column) {
      return known.contains(std::bit_cast<std::uint64_t>(values[first + column]));
    });
}

}  // namespace dynmesh::runs
