#include "encode/attributes/attribute_encoder.hpp"

#include <deque>
#include <numeric>
#include <utility>

#include "attributes/normal_rows.hpp"
#include "base/parallel.hpp"
#include "encode/attributes/first_values.hpp"
#include "encode/attributes/normal_groups.hpp"
#include "encode/attributes/signal_encoder.hpp"
#include "exact/channel_values.hpp"
#include "exact/channels.hpp"
#include "exact/following.hpp"
#include "exact/invariants.hpp"

namespace dynmesh {
namespace {

constexpr std::array both_domains{Domain::vertices, Domain::elements};

/// `Owner` is a frame or the streams.
template <class Owner>
auto& list_of(Owner& owner, Domain domain) {
  return domain == Domain::vertices ? owner.channels : owner.element_channels;
}

std::size_t total_size(std::span<const Bytes> streams) {
  return std::accumulate(streams.begin(), streams.end(), std::size_t{0},
                         [](std::size_t sum, const Bytes& one) { return sum + one.size(); });
}

ByteSpan bytes_of_text(std::string_view text) {
  return {reinterpret_cast<const std::uint8_t*>(text.data()), text.size()};
}

/// An exact channel is compared with this many before it. More would seldom help, and take longer.
constexpr std::size_t most_leaders = 3;

/// Replaces `stream`, that of channel `own`, if following the channel `leader` is smaller.
void try_following(std::span<const HeldValues> held, std::size_t leader, std::size_t own,
                   std::span<const std::uint32_t> frames, Bytes& stream) {
  if (held[leader].size() != held[own].size()) return;
  const auto reader = [&](std::size_t channel) {
    return
        [&, channel](std::size_t frame, std::span<double> into) { held[channel].read(frames[frame], into); };
  };
  if (auto smaller = encode_following(own - leader, held[own].size(), frames.size(), reader(leader),
                                      reader(own), stream.size()))
    stream = *std::move(smaller);
}

}  // namespace

/// A section, and the bytes that it points at.
struct AttributeEncoder::Parts {
  AttributeSection section;
  std::deque<Bytes> owned;
};

AttributeEncoder::AttributeEncoder(const Mesh& mesh, const EncodeSettings& settings, const MemoryPlan& memory,
                                   bool shared)
    : mesh_(mesh), settings_(settings), memory_(memory) {
  for (const NamedChannels& named : named_channels(mesh)) {
    const std::span channels = std::span(channels_of(mesh, named.domain)).subspan(named.first, named.count);
    const auto rule_of = [&](const Channel& channel) {
      return attribute_rule(settings, channel, named.domain);
    };
    const AttributeRule rule = rule_of(channels[0]);
    const bool alike = std::all_of(channels.begin(), channels.end(),
                                   [&](const Channel& one) { return rule_of(one) == rule; });
    if (alike) attributes_.push_back({named, rule});
    for (std::uint32_t index = 0; !alike && index < named.count; ++index) {
      const NamedChannels one{attribute_name(channels[index], named.domain), named.domain,
                              named.first + index, 1};
      attributes_.push_back({one, rule_of(channels[index])});
    }
  }
  unsettled_ = !shared && std::any_of(attributes_.begin(), attributes_.end(),
                                      [](const Attribute& one) { return one.rule.is_lossy(); });

  // The stores share half of the memory for records by their sizes. The other half is for a signal's
  // residuals.
  auto numbers = static_cast<double>(3 * normal_slots(mesh) + 1);
  for (const Domain domain : both_domains) {
    for (const Channel& channel : channels_of(mesh, domain))
      numbers += static_cast<double>(channel.values.size());
  }
  const auto store = [&](std::size_t rows, std::size_t width) {
    const double share = static_cast<double>(rows * width) / numbers / 2;
    return FrameStore(rows, static_cast<std::uint64_t>(share * memory.records()), settings.temp, width, true);
  };
  for (const Domain domain : both_domains) {
    for (const Channel& channel : channels_of(mesh, domain))
      held_[static_cast<std::size_t>(domain)].emplace_back(channel.values,
                                                           store(row_count(channel), channel.width));
  }
  normals_.emplace(std::span<const double>(), store(normal_slots(mesh), 3));
}

Frame AttributeEncoder::take(const Frame& frame) {
  check_record(mesh_, frame);
  if (!frame.normals.empty() && frame.normals.size() != normals_->size())
    throw Error("a frame has other normals than its mesh needs");
  normals_->push(std::vector<double>(frame.normals.begin(), frame.normals.end()));
  Frame rest{{}, frame.name,    frame.time, {}, frame.statements, frame.materials, frame.decimals,
             {}, frame.comments};
  for (const Domain domain : both_domains) {
    const auto& given = list_of(frame, domain);
    std::vector<HeldValues>& stores = held_[static_cast<std::size_t>(domain)];
    for (std::size_t index = 0; index < stores.size(); ++index)
      stores[index].push(given.empty() ? std::span<const double>() : given[index]);
    list_of(rest, domain).resize(given.size());
  }
  return rest;
}

void AttributeEncoder::restore(std::size_t frame, Frame& rest) const {
  for (const Domain domain : both_domains) {
    std::vector<std::vector<double>>& lists = list_of(rest, domain);
    for (std::size_t index = 0; index < lists.size(); ++index) {
      lists[index].resize(held(domain)[index].size());
      held(domain)[index].read(frame, lists[index]);
    }
  }
}

void AttributeEncoder::drop(std::size_t frames) {
  normals_->drop(frames);
  for (std::vector<HeldValues>& stores : held_) {
    for (HeldValues& store : stores) store.drop(frames);
  }
}

void AttributeEncoder::settle_mesh() {
  if (!std::exchange(unsettled_, false)) return;
  for (Attribute& attribute : attributes_) {
    for (std::uint32_t index = attribute.first;
         attribute.rule.is_lossy() && index < attribute.first + attribute.count; ++index) {
      Channel channel = channels_of(mesh_, attribute.domain)[index];
      if (!round_first_values(channel, attribute.rule, held(attribute.domain)[index])) continue;
      attribute.is_rounded = true;
      list_of(rounded_ ? *rounded_ : rounded_.emplace(mesh_), attribute.domain)[index] = std::move(channel);
    }
  }
}

/// A lossy channel has other values than the mesh's in every frame, whatever the input said.
std::vector<std::uint32_t> AttributeEncoder::own_frames(const Draft& draft, Domain domain) const {
  const bool all = std::any_of(draft.lossy.begin(), draft.lossy.end(),
                               [&](std::size_t index) { return attributes_[index].domain == domain; });
  std::vector<std::uint32_t> frames;
  for (std::uint32_t frame = 0; frame < draft.frames.size(); ++frame) {
    if (all || !list_of(draft.frames[frame], domain).empty()) frames.push_back(frame);
  }
  return frames;
}

std::vector<Bytes> AttributeEncoder::code_exactly(const Attribute& attribute,
                                                  std::span<const std::uint32_t> frames,
                                                  double memory) const {
  std::vector<Bytes> streams(attribute.count);
  for (std::uint32_t index = 0; index < attribute.count; ++index) {
    const HeldValues& values = held(attribute.domain)[attribute.first + index];
    if (frames.empty() || (!attribute.is_rounded && !values.changes(frames.back() + 1))) continue;
    const Channel& channel = channels_of(mesh_, attribute.domain)[attribute.first + index];
    const auto read = [&](std::size_t frame, std::span<double> into) { values.read(frames[frame], into); };
    streams[index] = encode_channel_values(row_graph(mesh_, attribute.domain, channel), channel.width,
                                           frames.size(), read, memory, 1);
  }
  return streams;
}

AttributeEncoder::Draft AttributeEncoder::draft(std::span<const Frame> frames) const {
  DYNMESH_ASSERT(!unsettled_);
  Draft draft{frames};
  draft.has_normals = normals_->changes(frames.size());
  // Each of these is one channel, so that the three of a velocity can be coded side by side.
  std::vector<Attribute> exact;
  double largest = 0;
  for (std::size_t index = 0; index < attributes_.size(); ++index) {
    const Attribute& attribute = attributes_[index];
    bool is_lossy = attribute.is_rounded;
    for (std::uint32_t channel = attribute.first; channel < attribute.first + attribute.count; ++channel) {
      const HeldValues& values = held(attribute.domain)[channel];
      if (!values.changes(frames.size())) continue;
      is_lossy = attribute.rule.is_lossy();
      if (is_lossy) break;
      exact.push_back({{{}, attribute.domain, channel, 1}, {}});
      largest = std::max(largest, static_cast<double>(value_coder_bytes(values.size(), 1, frames.size())));
    }
    if (is_lossy) draft.lossy.push_back(index);
  }
  for (const Domain domain : both_domains) list_of(draft.streams, domain).resize(held(domain).size());
  // The bytes depend on each channel's memory, so that must not depend on the threads.
  const double each = memory_.features() / 2;
  const double fitting = (memory_.features() + memory_.work(false)) / (each + largest);
  const auto threads = static_cast<unsigned>(std::clamp<double>(fitting, 1, thread_count(settings_.threads)));
  parallel_for(exact.size(), threads, [&](std::size_t index) {
    const Attribute& one = exact[index];
    const std::vector<std::uint32_t> own = own_frames(draft, one.domain);
    Bytes& stream = list_of(draft.streams, one.domain)[one.first] =
        std::move(code_exactly(one, own, each)[0]);
    for (std::size_t other = index; other-- > index - std::min(index, most_leaders);) {
      if (exact[other].domain == one.domain)
        try_following(held(one.domain), exact[other].first, one.first, own, stream);
    }
  });
  draft.records = assemble(draft, {});
  return draft;
}

/// Labels, masks and values from a small set can be smaller exact than with an error.
std::optional<std::vector<Bytes>> AttributeEncoder::smaller_exactly(const Attribute& attribute,
                                                                    std::size_t frames,
                                                                    std::size_t bytes) const {
  // Exact coding is slow, so its size is first estimated from a few frames, and trusted to within this
  // factor.
  constexpr std::size_t probed_frames = 4;
  constexpr double estimate_reach = 3;
  std::vector<std::uint32_t> all(frames);
  std::iota(all.begin(), all.end(), 0);
  const double memory = memory_.features() / 2;
  if (frames > 2 * probed_frames) {
    const auto size_of = [&](std::size_t count) {
      return static_cast<double>(
          total_size(code_exactly(attribute, std::span(all).subspan(frames / 2, count), memory)));
    };
    const double per_frame = (size_of(probed_frames) - size_of(probed_frames - 1));
    if (per_frame * static_cast<double>(frames) > estimate_reach * static_cast<double>(bytes))
      return std::nullopt;
  }
  std::vector<Bytes> streams = code_exactly(attribute, all, memory);
  return total_size(streams) <= bytes ? std::optional(std::move(streams)) : std::nullopt;
}

std::variant<Bytes, TooLong> AttributeEncoder::complete(Draft draft, const DecodedPositions& positions,
                                                        bool may_shorten) const {
  const std::size_t frames = draft.frames.size();
  Parts parts;
  PositionWindow window(mesh_.vertex_count, frames, positions.open(settings_.threads));
  // The decoder holds the features of all signals at once.
  double room = may_shorten && frames > 1 ? memory_.features() : HUGE_VAL;
  for (const std::size_t index : draft.lossy) {
    const Attribute& attribute = attributes_[index];
    const SignalSource source(mesh(), attribute, held(attribute.domain), frames);
    if (source.columns().empty()) continue;
    CodedSignal coded =
        encode_signal({source, attribute.rule, window, positions.points, settings_, memory_, room});
    if (coded.feature_bytes > room)
      return TooLong{static_cast<std::uint32_t>(
          std::max(1.0, static_cast<double>(frames) * std::min(0.5, room / coded.feature_bytes)))};
    if (auto streams =
            smaller_exactly(attribute, frames, coded.body.empty() ? SIZE_MAX : coded.body.size())) {
      std::move(streams->begin(), streams->end(),
                list_of(draft.streams, attribute.domain).begin() + attribute.first);
      continue;
    }
    room -= coded.feature_bytes;
    const std::size_t width = attribute.count * source.channel(0).width;
    const double rms = std::sqrt(coded.errors.squared / static_cast<double>(source.rows() * width * frames));
    parts.section.notes.push_back({bytes_of_text(attribute.name), coded.body.size(),
                                   static_cast<float>(coded.errors.largest), static_cast<float>(rms)});
    parts.section.signals.push_back(from_bytes<SignalBody>(parts.owned.emplace_back(std::move(coded.body))));
  }
  if (draft.has_normals) code_normals(frames, positions, parts);
  return assemble(draft, std::move(parts));
}

void AttributeEncoder::code_normals(std::size_t frames, const DecodedPositions& positions,
                                    Parts& parts) const {
  const auto open = [&] { return positions.open(1); };
  CodedNormals coded = encode_normal_groups(mesh_, *normals_, frames, open, settings_, memory_);
  parts.section.exact_normals = settings_.lossless;
  parts.section.normal_group_frames = coded.group_frames;
  AttributeNote& note = parts.section.notes.emplace_back(AttributeNote{bytes_of_text(stored_normals_name), 0,
                                                                       static_cast<float>(coded.largest),
                                                                       static_cast<float>(coded.rms)});
  for (CodedNormals::Group& group : coded.groups) {
    note.bytes += group.bytes.size();
    parts.section.normal_groups.push_back({parts.owned.emplace_back(std::move(group.bytes)), group.checksum});
  }
}

Bytes AttributeEncoder::assemble(const Draft& draft, Parts parts) const {
  std::vector<Frame> marked;
  if (!draft.lossy.empty()) marked.assign(draft.frames.begin(), draft.frames.end());
  for (const std::size_t index : draft.lossy) {
    for (Frame& frame : marked)
      list_of(frame, attributes_[index].domain).resize(held(attributes_[index].domain).size());
  }
  Bytes records = encode_records(mesh_, marked.empty() ? draft.frames : marked, draft.streams);
  for (const Attribute& attribute : attributes_) {
    const std::size_t bytes = total_size(
        std::span(list_of(draft.streams, attribute.domain)).subspan(attribute.first, attribute.count));
    if (bytes > 0 && is_attribute(channels_of(mesh_, attribute.domain)[attribute.first]))
      parts.section.notes.push_back({bytes_of_text(attribute.name), bytes});
  }
  if (parts.section.notes.empty()) return records;
  parts.section.records = records;
  return to_bytes(parts.section);
}

}  // namespace dynmesh
