#include "file_formats/alembic/carried/plan.hpp"

#include <cmath>

#include "attributes/names.hpp"
#include "dynmesh/limits.hpp"
#include "encode/scene/tracks.hpp"
#include "file_formats/alembic/archive_samples.hpp"
#include "file_formats/alembic/carried/attribute_rules.hpp"
#include "file_formats/alembic/carried/sample_coder.hpp"
#include "file_formats/alembic/geometry.hpp"

namespace dynmesh::alembic {
namespace {

/// Two unit vectors this far apart make an angle of 1 degree.
constexpr double normal_distance = 0.01745;
/// Normals that go in pages keep each number within this, and so their direction within half a degree.
constexpr double paged_normal_bound = 1.0 / 256;

bool is_near(const Sample& made, const Sample& given) {
  if (made.bytes.size() != given.bytes.size() || !given.axes.empty()) return false;
  const std::vector<float> a = made.as<float>(), b = given.as<float>();
  for (std::size_t at = 0; at + 2 < a.size(); at += 3) {
    if (!(std::hypot(a[at] - b[at], a[at + 1] - b[at + 1], a[at + 2] - b[at + 2]) <= normal_distance))
      return false;
  }
  return true;
}

/// Stored normals come back with a length of 1 or 0.
bool are_directions(const Sample& sample) {
  constexpr double length_slack = 1e-3;
  const std::vector<float> values = sample.as<float>();
  for (std::size_t at = 0; at + 2 < values.size(); at += 3) {
    const double length = std::hypot(values[at], values[at + 1], values[at + 2]);
    if (length != 0 && !(std::abs(length - 1) <= length_slack)) return false;
  }
  return true;
}

/// A channel of this name would be taken for something else.
bool is_reserved(const std::string& name) {
  const Channel channel{ChannelKind::other, NumberType::float32, name, 1, {}};
  const bool plain =
      std::all_of(name.begin(), name.end(), [](char letter) { return letter > ' ' && letter < 0x7F; });
  return !plain || !is_attribute(channel) || name == "velocity" || name == "uv" || name == "normal" ||
         name == "vx" || name == "vy" || name == "vz";
}

Origin paged_within(double bound) {
  if (!(bound > 0)) return {};
  // A step of up to twice the bound keeps it.
  const int exponent = std::min(std::ilogb(bound) + 1, step_bias - 1);
  return {Source::pages, static_cast<std::uint32_t>(std::max(exponent + step_bias, 0))};
}

class Planner {
 public:
  Planner(Archive& archive, Binding& binding, const ArchiveReader& reader, const ReadOptions& options,
          const EncodeSettings& settings)
      : binding_(binding),
        scene_(binding.scene),
        reader_(reader),
        options_(options),
        settings_(settings),
        samples_(binding, reader),
        names_(attribute_names(archive)),
        leaves_(leaves_of(archive)) {}

  std::vector<Leaf> plan() && {
    std::uint32_t shapes = 0;
    for (std::uint32_t node = 0; node < scene_.nodes.size(); ++node) {
      if (scene_.nodes[node].has_shape() && scene_.nodes[node].target == shapes)
        plan_shape(shapes++, *binding_.objects[node]);
    }
    for (const TransformSource& source : binding_.transforms) {
      if (source.values != nullptr && has_one_axis(*source.values))
        origins_[source.values] = {Source::transform};
    }
    if (!settings_.lossless) plan_child_bounds();
    plan_rest();
    return std::move(leaves_);
  }

 private:
  struct Candidate {
    const Property* property;
    Origin origin;
    bool tested = true;
  };

  bool has_one_axis(const Property& property) const {
    for (std::uint32_t sample = 0; property.kind == PropertyKind::array && sample < property.timing.count;
         sample = property.next_slot(sample)) {
      if (!reader_.read(property, sample).axes.empty()) return false;
    }
    return true;
  }

  bool is_named(std::string_view name) const { return setting_named(settings_, name) != nullptr; }

  /// Whether the property changes when the shape does, so that it can be coded with it.
  bool moves_with(const Property& property, std::uint32_t shape) const {
    const Timing& timing = scene_.timings[scene_.shapes[shape].timing];
    if (property.timing.count == 0) return false;
    return reader_.is_constant(property) ? timing.count == 1 : property.timing == timing;
  }

  bool fits_channel(const Property& property, std::uint32_t shape) const {
    const Property& positions = *binding_.shapes[shape].positions;
    const std::uint32_t timing = scene_.shapes[shape].timing;
    const std::uint64_t width = row_width(property);
    if (property.kind != PropertyKind::array || property.type != ValueType::float32 || width > 4)
      return false;
    if (scene_.count(timing) == 1 || !moves_with(property, shape)) return false;
    for (std::uint32_t sample = 0; sample < property.timing.count; ++sample) {
      if (3 * reader_.length(property, sample) !=
          width * reader_.length(positions, samples_.sample_of(positions, timing, sample)))
        return false;
    }
    return true;
  }

  /// Floats that change and have a row for each vertex are coded in the track, which knows the surface.
  /// Where positions are exact, a repeat of them needs no coding at all.
  void add_channels(std::uint32_t shape, const Property& geometry, std::vector<Candidate>& candidates) {
    std::vector<Attribute>& attributes = binding_.shapes[shape].attributes;
    for_each_leaf(geometry, [&](const Property& property) {
      const Property& positions = *binding_.shapes[shape].positions;
      if (settings_.lossless && &property != &positions &&
          reader_.fingerprint(property) == reader_.fingerprint(positions))
        return candidates.push_back({&property, {Source::positions}});
      const auto named = names_.find(&property);
      if (named == names_.end() || property.name == ".vals" || attributes.size() + 1 == limits::channels)
        return;
      const bool velocity = property.name == ".velocities" && row_width(property) == 3;
      const std::string name(velocity ? scene::velocity_channel : named->second);
      const auto same_name = [&](const Attribute& other) { return other.channel.name == name; };
      if ((!velocity && is_reserved(name)) || std::any_of(attributes.begin(), attributes.end(), same_name) ||
          !fits_channel(property, shape))
        return;
      candidates.push_back({&property, {Source::channel, static_cast<std::uint32_t>(attributes.size())}});
      attributes.push_back(
          {&property, {ChannelKind::other, NumberType::float32, name, row_width(property), {}}});
    });
  }

  std::vector<Candidate> candidates_of(std::uint32_t shape, const Property& geometry) {
    const ShapeSource& source = binding_.shapes[shape];
    const Parameter& uvs = source.uvs;
    std::vector<Candidate> candidates{
        {source.positions, {Source::positions}},
        {source.counts, {Source::counts}},
        {source.indices, {Source::indices}},
        {uvs.values, {uvs.indices != nullptr ? Source::uv_rows : Source::uvs, uvs.per_vertex}},
        {uvs.indices, {Source::uv_indices, uvs.per_vertex}}};
    const Timing& timing = scene_.timings[scene_.shapes[shape].timing];
    const Property* bounds = geometry.member(".selfBnds", PropertyKind::scalar, ValueType::float64);
    if (bounds != nullptr && bounds->extent == 6)
      candidates.push_back(
          {bounds,
           {Source::self_bounds},
           settings_.lossless || (timing.count > 1 && bounds->timing.sampling != timing.sampling)});
    add_channels(shape, geometry, candidates);
    const Parameter& normals = source.normals;
    if (normals.values != nullptr && normals.indices == nullptr && moves_with(*normals.values, shape) &&
        !is_named("normal"))
      candidates.push_back({normals.values, {Source::normals, normals.per_vertex}});
    std::erase_if(candidates, [&](const Candidate& one) {
      // Past its shape's last sample, a property can only hold still.
      return one.property == nullptr ||
             (one.tested && one.property->timing.count > timing.count &&
              reader_.next_change(*one.property, timing.count - 1) < one.property->timing.count);
    });
    return candidates;
  }

  /// Keeps each candidate whose every sample the original shape gives back.
  void plan_shape(std::uint32_t shape, const Object& object) {
    ShapeSource& source = binding_.shapes[shape];
    std::vector<Candidate> candidates = candidates_of(shape, *object.properties.member(".geom"));
    const auto is_normals = [](const Candidate& one) { return one.origin.source == Source::normals; };
    source.gives_normals = std::any_of(candidates.begin(), candidates.end(), is_normals);
    // Corrections to the normals of a single sample cost next to nothing.
    bool rebuilds =
        !settings_.lossless && !options_.own_normals && scene_.count(scene_.shapes[shape].timing) > 1;
    ShapeProperties properties;
    std::shared_ptr<const Mesh> last_mesh;
    for (std::uint32_t sample = 0; sample < scene_.count(scene_.shapes[shape].timing); ++sample) {
      const Frame& frame = samples_.shape(shape, sample);
      std::erase_if(candidates, [&](const Candidate& one) {
        const Property& property = *one.property;
        if (!one.tested || sample >= property.timing.count) return false;
        if (one.origin.is_from_mesh() && frame.mesh == last_mesh &&
            reader_.same(property, sample - 1, sample))
          return false;
        const Sample given = reader_.read(property, sample);
        if (is_normals(one) && rebuilds) {
          Frame bare;
          bare.positions = frame.positions;
          bare.mesh = frame.mesh;
          rebuilds = is_near(properties.sample(one.origin, bare), given);
        }
        return properties.sample(one.origin, frame) != given ||
               (is_normals(one) && !settings_.lossless && !are_directions(given));
      });
      last_mesh = frame.mesh;
    }
    source.gives_normals = std::any_of(candidates.begin(), candidates.end(), is_normals);
    source.plain_normals = source.gives_normals && rebuilds;
    samples_.release(shape);
    for (const Candidate& one : candidates) origins_[one.property] = one.origin;
  }

  /// Bounds that also cover geometry of a kind that is not read stay as they are.
  void plan_child_bounds() {
    const std::vector<scene::Placement> placements = place_nodes(scene_, reader_.memory());
    std::vector<bool> over_shape(scene_.nodes.size()), over_other(scene_.nodes.size());
    for (std::size_t index = placements.size() - 1; index > 0; --index) {
      const std::uint32_t node = placements[index].node, parent = placements[placements[index].parent].node;
      if (over_shape[node] || scene_.nodes[node].has_shape()) over_shape[parent] = true;
      if (over_other[node] || scene_.nodes[node].kind == ObjectKind::other) over_other[parent] = true;
    }
    for (const Leaf& leaf : leaves_) {
      const Property& property = *leaf.property;
      const bool is_box = property.kind == PropertyKind::scalar && property.type == ValueType::float64 &&
                          property.extent == 6;
      if (is_box && property.name == ".childBnds" && over_shape[leaf.node] && !over_other[leaf.node])
        origins_[&property] = {Source::child_bounds};
    }
  }

  double bound_for(const Property& property) const {
    const auto named = names_.find(&property);
    if (named == names_.end()) return 0;
    if (named->second != "normal" || is_named("normal"))
      return attribute_bound(property, named->second, settings_, reader_);
    if (settings_.lossless || property.type != ValueType::float32 || property.timing.count == 0 ||
        reader_.is_constant(property))
      return 0;
    for (std::uint32_t sample = 0; sample < property.timing.count; sample = property.next_slot(sample)) {
      if (!are_directions(reader_.read(property, sample))) return 0;
    }
    return paged_normal_bound;
  }

  /// A property with the same blobs as an earlier one is a copy, if that one comes back as it should itself.
  void plan_rest() {
    std::map<std::pair<Digest, std::uint32_t>, std::uint32_t> paged;
    std::map<std::tuple<Digest, std::uint32_t, std::string_view, std::uint32_t>, std::uint32_t> of_shapes;
    for (std::uint32_t number = 0; number < leaves_.size(); ++number) {
      Leaf& leaf = leaves_[number];
      const Property& property = *leaf.property;
      if (property.timing.count == 0) continue;
      const auto planned = origins_.find(&property);
      if (planned != origins_.end()) leaf.origin = planned->second;
      if (planned != origins_.end() && !leaf.origin.is_from_shape()) continue;
      const Digest print = fold_digest(reader_.fingerprint(property), {property.extent});
      const scene::Node& node = scene_.nodes[leaf.node];
      const std::tuple in_shape(print, node.has_shape() ? node.target : no_index,
                                std::string_view(property.name), property.timing.sampling);
      if (planned != origins_.end()) {
        of_shapes.emplace(in_shape, number);
      } else if (const auto found = of_shapes.find(in_shape);
                 found != of_shapes.end() && leaves_[found->second].node != leaf.node) {
        leaf.origin = {Source::copy, found->second};
      } else {
        leaf.origin = paged_within(bound_for(property));
        const auto [entry, added] = paged.try_emplace({print, leaf.origin.argument}, number);
        if (!added) leaf.origin = {Source::copy, entry->second};
      }
    }
  }

  Binding& binding_;
  const scene::Scene& scene_;
  const ArchiveReader& reader_;
  const ReadOptions& options_;
  const EncodeSettings& settings_;
  ArchiveSamples samples_;
  std::map<const Property*, std::string> names_;
  std::vector<Leaf> leaves_;
  std::map<const Property*, Origin> origins_;
};

}  // namespace

std::vector<Leaf> plan_leaves(Archive& archive, Binding& binding, const ArchiveReader& reader,
                              const ReadOptions& options, const EncodeSettings& settings) {
  return Planner(archive, binding, reader, options, settings).plan();
}

}  // namespace dynmesh::alembic
