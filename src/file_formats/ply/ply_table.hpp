// The scalar properties of a PLY element in one frame, ready to be written row by row.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "file_formats/ply/ply_values.hpp"

namespace dynmesh {

class PlyTable {
 public:
  /// Adds a property for each of `names`. `values` holds their rows, and must outlive the table. An integer
  /// type gives way to double where decoding has moved values off its grid.
  void add(const std::vector<std::string>& names, NumberType type, std::span<const double> values,
           std::optional<int> decimals = {});
  /// The same, but the table keeps the values.
  void add_owned(const std::vector<std::string>& names, NumberType type, std::vector<double> values,
                 std::optional<int> decimals = {});
  /// Adds a property whose rows the caller writes.
  void add_list(const std::string& name, NumberType type, NumberType length_type);

  /// Puts the properties in the mesh's order, and describes them. It must follow the last addition.
  PlyElement arrange(const Mesh& mesh, const std::string& name, std::uint64_t count);

  /// `write_list` receives the number of each list, counted in the order in which they were added.
  template <class WriteList>
  void write_row(PlyValueWriter& out, std::size_t row, WriteList write_list) const {
    for (const Run& run : runs_) {
      if (run.list) {
        write_list(*run.list);
      } else {
        out.values(run.type, run.values.subspan(row * run.stride + run.offset, run.size), run.decimals);
      }
    }
    out.end_row();
  }

 private:
  /// Adjacent properties that are adjacent in their values too, and so are written in one call.
  struct Run {
    std::optional<std::size_t> list;
    NumberType type;
    std::span<const double> values = {};
    std::size_t stride = 0;
    std::size_t offset = 0;
    std::size_t size = 1;
    std::optional<int> decimals = {};
  };

  std::vector<PlyProperty> properties_;
  std::vector<Run> runs_;  ///< One for each property, until they are arranged.
  std::deque<std::vector<double>> owned_;
  std::size_t lists_ = 0;
};

/// `usual`, or double if that is an integer type that does not hold all of `values`.
NumberType type_for(NumberType usual, std::span<const double> values);

}  // namespace dynmesh
