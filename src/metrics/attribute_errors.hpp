// How far the attributes and stored normals of a decoded sequence are from their originals.
#pragma once

#include "attributes/names.hpp"
#include "dynmesh/metrics.hpp"
#include "metrics/normal_angles.hpp"

namespace dynmesh {

class AttributeMeter {
 public:
  /// `vertex_map` is as in `EvaluateOptions`, has been checked, and must outlive the meter.
  explicit AttributeMeter(std::span<const std::uint32_t> vertex_map) : vertex_map_(vertex_map) {}

  struct Side {
    const Mesh& mesh;
    const Frame& frame;
  };

  /// `new_meshes` is set unless both sides have the meshes of the frame before.
  void add(const Side& original, const Side& decoded, bool new_meshes);
  std::vector<AttributeError> result() const;

 private:
  /// The mean and the spread are kept as Welford does, since the mean may be far larger.
  struct Column {
    double count = 0;
    double mean = 0;
    double spread = 0;
    double squared_error = 0;
    double largest = 0;

    void add(double original, double decoded);
  };

  struct Sums {
    std::string name;
    bool compared = true;
    std::vector<Column> columns = {};
  };

  /// One channel of the original, and the same of the decoded sequence.
  struct Match {
    Domain domain;
    std::size_t original, decoded;
    bool by_vertex;
    std::size_t sums, first_column;
  };

  void match(const Mesh& original, const Mesh& decoded);
  void add_normals(const Side& original, const Side& decoded);

  std::span<const std::uint32_t> vertex_map_;
  std::vector<Sums> sums_;
  std::vector<Match> matches_;
  bool same_corners_ = false;
  NormalAngles angles_;
};

}  // namespace dynmesh
