#include "dynmesh/player.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include "attributes/names.hpp"
#include "mesh/channel_lookup.hpp"
#include "player/parts.hpp"
#include "player/rows.hpp"
#include "player/timeline.hpp"

namespace dynmesh {

using namespace playback;

namespace {

std::unique_ptr<std::istream> open_file(const std::filesystem::path& path) {
  std::error_code reason;
  if (!std::filesystem::is_regular_file(path, reason)) {
    throw Error(ErrorCode::io, "cannot read " + path.string() + ": " +
                                   (reason ? reason.message() : "it is not a regular file"));
  }
  auto file = std::make_unique<std::ifstream>(path, std::ios::binary);
  if (!*file) throw Error(ErrorCode::io, "cannot read " + path.string() + ": it cannot be opened");
  return file;
}

void check_size(std::size_t size, std::size_t needed) {
  if (size == needed) return;
  throw UsageError("the buffer holds " + std::to_string(size) + " numbers, but the frame has " +
                   std::to_string(needed));
}

/// The channels that are the user's own data, each with the list that it is in.
std::vector<std::pair<const Channel*, Domain>> attribute_channels(const Mesh& mesh) {
  std::vector<std::pair<const Channel*, Domain>> found;
  for (const Domain domain : {Domain::vertices, Domain::elements}) {
    for (const Channel& channel : channels_of(mesh, domain)) {
      if (is_attribute(channel)) found.emplace_back(&channel, domain);
    }
  }
  return found;
}

}  // namespace

struct Player::State {
  template <class... Arguments>
  explicit State(Arguments&&... arguments) : frames(std::forward<Arguments>(arguments)...) {}

  DrawLayout& layout(const CachedFrame& frame) {
    if (!latest_layout || &latest_layout->mesh() != frame.mesh.get()) latest_layout.emplace(frame.mesh);
    return *latest_layout;
  }

  /// The same, once `size` is known to be `width` numbers for each row.
  DrawLayout& layout(const CachedFrame& frame, Rows rows, std::size_t width, std::size_t size) {
    check_size(size, width * layout(frame).row_count(rows));
    return layout(frame);
  }

  FrameCache frames;
  Timeline timeline{frames};
  std::optional<DrawLayout> latest_layout;
};

Player::Player(const std::filesystem::path& path, const PlayerSettings& settings)
    : state_(std::make_unique<State>(open_file(path), settings, path.string() + ": ")) {}
Player::Player(std::span<const std::byte> bytes, const PlayerSettings& settings)
    : state_(std::make_unique<State>(std::make_unique<MemoryInput>(bytes), settings)) {}
Player::Player(const PlayerSettings& settings) : state_(std::make_unique<State>(settings)) {}
Player::Player(Player&&) noexcept = default;
Player& Player::operator=(Player&&) noexcept = default;
Player::~Player() = default;

void Player::append(std::span<const std::byte> bytes) { state_->frames.append(bytes); }
void Player::end_input() { state_->frames.end_input(); }
std::optional<std::uint32_t> Player::frame_count() const { return state_->frames.frame_count(); }
std::uint32_t Player::available_frames() const { return state_->frames.available_frames(); }
double Player::frame_rate() { return state_->timeline.frame_rate(); }
double Player::frame_at(double seconds) { return state_->timeline.frame_at(seconds); }
const Mesh& Player::mesh(std::uint32_t frame) { return *state_->frames.get(frame).mesh; }

FrameInfo Player::info(std::uint32_t frame) {
  const CachedFrame& cached = state_->frames.get(frame);
  const Frame& own = cached.frame;
  const bool differs =
      !own.channels.empty() || !own.element_channels.empty() || own.statements || own.materials;
  return {cached.run,
          differs ? frame + 1 : 0,
          state_->timeline.time_of(frame),
          find_channel(*cached.mesh, ChannelKind::uv) != nullptr,
          find_channel(*cached.mesh, ChannelKind::colour) != nullptr,
          !own.normals.empty()};
}

std::size_t Player::row_count(std::uint32_t frame, Rows rows) {
  const CachedFrame* const stand_in = state_->frames.stand_in(frame);
  return state_->layout(stand_in != nullptr ? *stand_in : state_->frames.get(frame)).row_count(rows);
}

void Player::positions(double frame, std::span<float> values, Rows rows) {
  const bool is_whole = frame >= 0 && frame < available_frames() && frame == std::floor(frame);
  const auto index = static_cast<std::uint32_t>(is_whole ? frame : 0);
  if (const CachedFrame* stand_in =
          is_whole && rows != Rows::corners ? state_->frames.stand_in(index) : nullptr) {
    DrawLayout& layout = state_->layout(*stand_in, rows, 3, values.size());
    state_->frames.peek_positions(index, values.first(3 * std::size_t{stand_in->mesh->vertex_count}));
    return copy_to_split_rows(layout, rows, values);
  }
  const Pose pose(state_->frames, frame);
  fill_positions(pose, state_->layout(pose.earlier(), rows, 3, values.size()), rows, values);
}

void Player::positions(double frame, std::span<double> values, Rows rows) {
  const Pose pose(state_->frames, frame);
  fill_positions(pose, state_->layout(pose.earlier(), rows, 3, values.size()), rows, values);
}

void Player::normals(double frame, std::span<float> values, Rows rows) {
  const Pose pose(state_->frames, frame);
  fill_normals(pose, state_->layout(pose.earlier(), rows, 3, values.size()), rows, values);
}

void Player::uvs(std::uint32_t frame, std::span<float> values, Rows rows) {
  const CachedFrame& cached = state_->frames.get(frame);
  fill_uvs(cached.frame, state_->layout(cached, rows, 2, values.size()), rows, values);
}

void Player::colours(std::uint32_t frame, std::span<float> values, Rows rows) {
  const CachedFrame& cached = state_->frames.get(frame);
  fill_colours(cached.frame, state_->frames.info().format, state_->layout(cached, rows, 4, values.size()),
               rows, values);
}

std::vector<Attribute> Player::attributes(std::uint32_t frame) {
  std::vector<Attribute> result;
  for (const auto& [channel, domain] : attribute_channels(mesh(frame)))
    result.push_back(
        {attribute_name(*channel, domain), channel->width, channel->type, domain == Domain::elements});
  return result;
}

void Player::attribute(std::uint32_t frame, std::size_t index, std::span<double> values, Rows rows) {
  const CachedFrame& cached = state_->frames.get(frame);
  const auto channels = attribute_channels(*cached.mesh);
  if (index >= channels.size()) throw UsageError("the frame has no attribute " + std::to_string(index));
  const auto [channel, domain] = channels[index];
  if (domain == Domain::vertices) {
    DrawLayout& layout = state_->layout(cached, rows, channel->width, values.size());
    return fill_attribute(cached.frame, *channel, layout, rows, values);
  }
  check_size(values.size(), channel->values.size());
  const std::vector<std::vector<double>>& own = cached.frame.element_channels;
  const std::vector<double>& source =
      own.empty() ? channel->values : own[channel - cached.mesh->element_channels.data()];
  std::copy(source.begin(), source.end(), values.begin());
}

std::vector<std::uint32_t> Player::indices(std::uint32_t frame, Primitive primitive, Rows rows) {
  const CachedFrame& cached = state_->frames.get(frame);
  return state_->layout(cached).indices(primitive, rows, cached.frame.positions);
}

std::vector<MeshPart> Player::parts(std::uint32_t frame) {
  const CachedFrame& cached = state_->frames.get(frame);
  return parts_of(*cached.mesh, cached.frame);
}

}  // namespace dynmesh
