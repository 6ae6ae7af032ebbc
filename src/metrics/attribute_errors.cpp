#include "metrics/attribute_errors.hpp"

#include "attributes/prediction.hpp"
#include "exact/channels.hpp"

namespace dynmesh {
namespace {

const std::vector<double>& channel_values(const AttributeMeter::Side& side, Domain domain,
                                          std::size_t channel) {
  const auto& own = domain == Domain::vertices ? side.frame.channels : side.frame.element_channels;
  return own.empty() ? channels_of(side.mesh, domain)[channel].values : own.at(channel);
}

}  // namespace

void AttributeMeter::Column::add(double original, double decoded) {
  const bool same = original == decoded || (std::isnan(original) && std::isnan(decoded));
  const double miss = same ? 0 : std::isfinite(original - decoded) ? std::abs(original - decoded) : HUGE_VAL;
  squared_error += miss * miss;
  largest = std::max(largest, miss);
  if (!is_ordinary(original)) return;
  const double step = original - mean;
  mean += step / ++count;
  spread += step * (original - mean);
}

void AttributeMeter::match(const Mesh& original, const Mesh& decoded) {
  matches_.clear();
  same_corners_ =
      vertex_map_.empty() && original.corners == decoded.corners && original.starts == decoded.starts;
  for (const NamedChannels& named : named_channels(original)) {
    const std::vector<Channel>& channels = channels_of(original, named.domain);
    const std::vector<Channel>& others = channels_of(decoded, named.domain);
    if (!is_attribute(channels[named.first])) continue;
    auto sums =
        std::find_if(sums_.begin(), sums_.end(), [&](const Sums& one) { return one.name == named.name; });
    if (sums == sums_.end()) sums = sums_.insert(sums, {named.name});
    std::size_t column = 0;
    for (std::size_t index = named.first; index < named.first + named.count;
         column += channels[index++].width) {
      const Channel& channel = channels[index];
      const auto other = std::find_if(others.begin(), others.end(), [&](const Channel& one) {
        return attribute_name(one, named.domain) == attribute_name(channel, named.domain) &&
               one.width == channel.width && one.values.size() == channel.values.size();
      });
      const bool by_vertex = named.domain == Domain::vertices && !is_per_corner(original, channel);
      const bool same_rows =
          other != others.end() && (by_vertex ? !is_per_corner(decoded, *other)
                                              : same_corners_ && (named.domain == Domain::elements ||
                                                                  original.corner_uvs == decoded.corner_uvs));
      sums->compared = sums->compared && same_rows;
      if (!same_rows) continue;
      sums->columns.resize(std::max(sums->columns.size(), column + channel.width));
      matches_.push_back({named.domain, index, static_cast<std::size_t>(other - others.begin()), by_vertex,
                          static_cast<std::size_t>(sums - sums_.begin()), column});
    }
  }
}

void AttributeMeter::add(const Side& original, const Side& decoded, bool new_meshes) {
  if (new_meshes) match(original.mesh, decoded.mesh);
  for (const Match& one : matches_) {
    const std::vector<double>& wanted = channel_values(original, one.domain, one.original);
    const std::vector<double>& found = channel_values(decoded, one.domain, one.decoded);
    const Channel& channel = channels_of(original.mesh, one.domain)[one.original];
    if (wanted.size() != channel.values.size() || found.size() != wanted.size())
      throw Error("a frame's channel has another size than the mesh's");
    const std::span columns = std::span(sums_[one.sums].columns).subspan(one.first_column, channel.width);
    for (std::size_t row = 0; row < row_count(channel); ++row) {
      const std::size_t source = one.by_vertex && !vertex_map_.empty() ? vertex_map_[row] : row;
      for (std::size_t column = 0; column < columns.size(); ++column)
        columns[column].add(wanted[source * columns.size() + column], found[row * columns.size() + column]);
    }
  }
  add_normals(original, decoded);
}

void AttributeMeter::add_normals(const Side& original, const Side& decoded) {
  const bool by_vertex = original.mesh.corner_fans.empty();
  if (original.frame.normals.size() != decoded.frame.normals.size() ||
      by_vertex != decoded.mesh.corner_fans.empty())
    return;
  if (by_vertex ? vertex_map_.empty() : same_corners_)
    angles_.add(original.frame.normals, decoded.frame.normals);
}

std::vector<AttributeError> AttributeMeter::result() const {
  std::vector<AttributeError> errors;
  for (const Sums& sums : sums_) {
    AttributeError& error = errors.emplace_back(AttributeError{sums.name, sums.compared});
    if (!sums.compared) continue;
    double count = 0;
    double percent = 0;
    for (const Column& column : sums.columns) {
      count += column.count;
      error.rms += column.squared_error;
      error.max_error = std::max(error.max_error, column.largest);
      if (column.squared_error > 0)
        percent = std::max(percent, 100 * std::sqrt(column.squared_error / column.spread));
    }
    error.rms = std::sqrt(error.rms / std::max(count, 1.0));
    error.percent = percent;
  }
  if (!angles_.is_empty())
    errors.push_back({std::string(stored_normals_name), true, angles_.rms(), angles_.largest()});
  return errors;
}

}  // namespace dynmesh
