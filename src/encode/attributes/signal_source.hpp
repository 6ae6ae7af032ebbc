// An attribute's original values in one segment, and what one pass over them tells.
#pragma once

#include "attributes/rules.hpp"
#include "attributes/signal.hpp"
#include "encode/attributes/held_values.hpp"

namespace dynmesh {

/// The statistics are of the ordinary values.
struct SourceColumn {
  std::uint32_t channel = 0;
  std::uint32_t column = 0;
  double count = 0;
  double mean = 0;
  double deviation = 0;
  double low = 0;
  double high = 0;
  /// Empty, or per row 1 if it has the mesh's value in every frame.
  std::vector<std::uint8_t> held = {};
};

class SignalSource {
 public:
  /// `mesh` is the one that the decoder has, and `values` has an entry for each channel in the attribute's
  /// list. Both must outlive the source.
  SignalSource(const Mesh& mesh, const NamedChannels& attribute, std::span<const HeldValues> values,
               std::size_t frames);

  const Mesh& mesh() const { return mesh_; }
  Domain domain() const { return domain_; }
  std::size_t frames() const { return frames_; }
  /// Those in which some row differs from the mesh's. The rest of this class needs at least one.
  const std::vector<SourceColumn>& columns() const { return columns_; }
  std::size_t width() const { return columns_.size(); }
  const Channel& channel(std::size_t column) const {
    return channels_of(mesh_, domain_)[columns_[column].channel];
  }
  std::size_t rows() const;
  bool is_per_vertex() const;

  /// Gives a number for each column of each row.
  void read(std::size_t frame, std::vector<double>& values) const;
  /// Whether the vertices of each point have the same values in every frame.
  bool agrees_with(const Points& points) const;

 private:
  void survey(std::uint32_t channel);

  const Mesh& mesh_;
  Domain domain_;
  std::span<const HeldValues> values_;
  std::size_t frames_;
  std::vector<SourceColumn> columns_;
};

}  // namespace dynmesh
