#include "c_api/encoding/array_encoder.hpp"

#include <tuple>

#include "c_api/boundary.hpp"
#include "exact/channels.hpp"

namespace dynmesh::c_api {
namespace {

bool have_same_shape(const std::vector<Channel>& a, const std::vector<Channel>& b) {
  return std::equal(a.begin(), a.end(), b.begin(), b.end(), [](const Channel& x, const Channel& y) {
    return x.kind == y.kind && x.type == y.type && x.name == y.name && x.width == y.width &&
           x.values.size() == y.values.size();
  });
}

/// Whether a Frame can carry all that differs.
bool are_one_run(const Mesh& a, const Mesh& b) {
  const auto faces = [](const Mesh& m) {
    return std::tie(m.vertex_count, m.kinds, m.starts, m.corners, m.corner_uvs, m.corner_fans);
  };
  return faces(a) == faces(b) && have_same_shape(a.channels, b.channels) &&
         have_same_shape(a.element_channels, b.element_channels);
}

/// As `Frame::channels`: empty if nothing differs.
std::vector<std::vector<double>> own_values(const std::vector<Channel>& run, std::vector<Channel> now) {
  std::vector<std::vector<double>> values;
  const auto same = [](const Channel& a, const Channel& b) { return same_bits(a.values, b.values); };
  if (std::equal(run.begin(), run.end(), now.begin(), same)) return values;
  for (Channel& channel : now) values.push_back(std::move(channel.values));
  return values;
}

}  // namespace

ArrayEncoder::ArrayEncoder(const std::optional<std::filesystem::path>& path, dynmesh_options options)
    : options_(std::move(options)) {
  validate(options_.encoder);
  options_.encoder.on_run = [this](const Run& run) {
    vertex_maps_[run.first_frame].assign(run.vertex_map.begin(), run.vertex_map.end());
  };
  if (path) file_.emplace(*path, options_.overwrite);
}

void ArrayEncoder::require_open() const {
  require(stage_ != Stage::failed, "the encoder has failed, and can only be destroyed");
  require(stage_ != Stage::finished, "the encoder has finished");
}

MeshDraft& ArrayEncoder::draft() {
  require_open();
  draft_changed_ = true;
  return draft_;
}

Frame& ArrayEncoder::next_frame() {
  require_open();
  return frame_;
}

void ArrayEncoder::start(NumberType type) {
  info_.mesh = draft_.mesh();
  info_.mesh.frame_rate = options_.frame_rate;
  // This is the format that the file is decoded to by default, and OBJ holds few attributes.
  const auto is_other = [](const Channel& channel) { return channel.kind == ChannelKind::other; };
  const bool needs_ply = !info_.mesh.element_channels.empty() ||
                         std::any_of(info_.mesh.channels.begin(), info_.mesh.channels.end(), is_other);
  info_.format = needs_ply ? FileFormat::ply_binary : FileFormat::obj;
  info_.position_type = type;
  info_.vertex_normals = !frame_.normals.empty() && info_.mesh.corner_fans.empty();
  info_.start_frame = options_.start_frame;
  info_.frame_count = options_.frame_count;
  encoder_.emplace(info_, options_.encoder, file_ ? file_->stream() : memory_);
}

void ArrayEncoder::follow_draft() {
  Mesh now = draft_.mesh();
  now.frame_rate = options_.frame_rate;
  if (!are_one_run(mesh_of(info_, frame_), now)) frame_.mesh = std::make_shared<const Mesh>(now);
  const Mesh& run = mesh_of(info_, frame_);
  frame_.channels = own_values(run.channels, std::move(now.channels));
  frame_.element_channels = own_values(run.element_channels, std::move(now.element_channels));
  frame_.statements = now.statements == run.statements ? std::nullopt : std::optional(now.statements);
  frame_.materials = now.materials == run.materials ? std::nullopt : std::optional(now.materials);
}

void ArrayEncoder::push(std::vector<double> positions, NumberType type) {
  require_open();
  stage_ = Stage::failed;  // Stays so if anything below throws.
  if (!encoder_) {
    start(type);
  } else if (draft_changed_) {
    follow_draft();
  }
  draft_changed_ = false;
  require(type == info_.position_type, "all frames must be pushed as floats, or all as doubles");
  const Mesh& mesh = mesh_of(info_, frame_);
  const std::size_t normal_rows = mesh.corner_fans.empty() ? mesh.vertex_count : mesh.corners.size();
  require(frame_.normals.empty() || frame_.normals.size() == 3 * normal_rows,
          "there must be a normal for each corner if the smoothing is set, and else for each vertex");
  frame_.positions = std::move(positions);
  encoder_->push(frame_);
  frame_.time.reset();
  frame_.normals.clear();
  ++pushed_;
  stage_ = Stage::open;
}

ArchiveInfo ArrayEncoder::finish() {
  require_open();
  stage_ = Stage::failed;
  if (!encoder_) throw Error("the sequence has no frames");
  ArchiveInfo info = encoder_->finish();
  if (options_.encoder.reorder && vertex_maps_.empty()) vertex_maps_[0] = encoder_->vertex_map();
  encoder_.reset();
  if (file_) file_->commit();
  bytes_ = std::move(memory_).str();
  stage_ = Stage::finished;
  return info;
}

const std::string& ArrayEncoder::bytes() const {
  require(stage_ == Stage::finished && !file_, "only an encoder to memory has bytes, once it has finished");
  return bytes_;
}

const std::vector<std::uint32_t>& ArrayEncoder::vertex_map(std::uint32_t frame) const {
  require(stage_ == Stage::finished && options_.encoder.reorder,
          "only an encoder that reorders has a vertex map, once it has finished");
  const auto next_run = vertex_maps_.upper_bound(frame);
  require(frame < pushed_ && next_run != vertex_maps_.begin(), "there is no frame with that number");
  return std::prev(next_run)->second;
}

}  // namespace dynmesh::c_api
