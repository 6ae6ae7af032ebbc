#include "encode/attributes/signal_source.hpp"

#include "exact/channels.hpp"

namespace dynmesh {

SignalSource::SignalSource(const Mesh& mesh, const NamedChannels& attribute,
                           std::span<const HeldValues> values, std::size_t frames)
    : mesh_(mesh), domain_(attribute.domain), values_(values), frames_(frames) {
  for (std::uint32_t index = 0; index < attribute.count; ++index) survey(attribute.first + index);
}

void SignalSource::survey(std::uint32_t index) {
  const Channel& own = channels_of(mesh_, domain_)[index];
  // Sums are taken from a column's first ordinary value, so that a large mean does not swamp the deviation.
  struct Sums {
    double origin = 0, plain = 0, squared = 0;
  };
  std::vector<Sums> sums(own.width);
  std::vector<SourceColumn> found;
  found.reserve(own.width);
  for (std::uint32_t column = 0; column < own.width; ++column)
    found.push_back(
        {.channel = index, .column = column, .held = std::vector<std::uint8_t>(row_count(own), 1)});
  std::vector<double> values(own.values.size());
  for (std::size_t frame = 0; frame < frames_; ++frame) {
    values_[index].read(frame, values);
    for (SourceColumn& column : found) {
      Sums& sum = sums[column.column];
      for (std::size_t row = 0, cell = column.column; cell < values.size(); ++row, cell += own.width) {
        const double value = values[cell];
        if (!same_bits(value, own.values[cell])) column.held[row] = 0;
        if (!is_ordinary(value)) continue;
        if (column.count++ == 0) sum.origin = column.low = column.high = value;
        sum.plain += value - sum.origin;
        sum.squared += (value - sum.origin) * (value - sum.origin);
        column.low = std::min(column.low, value);
        column.high = std::max(column.high, value);
      }
    }
  }
  for (SourceColumn& column : found) {
    const auto held = std::count(column.held.begin(), column.held.end(), 1);
    if (held == std::ssize(column.held)) continue;
    if (held == 0) column.held = {};
    const Sums& sum = sums[column.column];
    const double count = std::max(column.count, 1.0);
    const double shift = sum.plain / count;
    column.mean = sum.origin + shift;
    column.deviation = std::sqrt(std::max(0.0, sum.squared / count - shift * shift));
    columns_.push_back(std::move(column));
  }
}

std::size_t SignalSource::rows() const { return row_count(channel(0)); }

bool SignalSource::is_per_vertex() const {
  return domain_ == Domain::vertices && !is_per_corner(mesh_, channel(0));
}

void SignalSource::read(std::size_t frame, std::vector<double>& values) const {
  const std::size_t count = rows();
  values.resize(count * width());
  if (channel(0).width == width() && columns_.front().channel == columns_.back().channel)
    return values_[columns_[0].channel].read(frame, values);
  std::vector<double> whole;
  for (std::size_t index = 0; index < width(); ++index) {
    const SourceColumn& column = columns_[index];
    const std::size_t stride = channel(index).width;
    whole.resize(count * stride);
    if (index == 0 || columns_[index - 1].channel != column.channel)
      values_[column.channel].read(frame, whole);
    for (std::size_t row = 0; row < count; ++row)
      values[row * width() + index] = whole[row * stride + column.column];
  }
}

bool SignalSource::agrees_with(const Points& points) const {
  std::vector<double> values;
  const auto row = [&](std::size_t vertex) {
    return std::span<const double>(values).subspan(vertex * width(), width());
  };
  for (std::size_t frame = 0; frame < frames_; ++frame) {
    read(frame, values);
    for (std::size_t vertex = 0; vertex < points.representatives.size(); ++vertex) {
      if (!same_bits(row(vertex), row(points.representatives[vertex]))) return false;
    }
  }
  return true;
}

}  // namespace dynmesh
