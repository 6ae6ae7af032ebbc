#include "file_formats/ply/ply_table.hpp"

#include <algorithm>

#include "file_formats/ply/property_order.hpp"

namespace dynmesh {

NumberType type_for(NumberType usual, std::span<const double> values) {
  const auto fits = [&](double value) { return holds(usual, value); };
  return !is_integer(usual) || std::all_of(values.begin(), values.end(), fits) ? usual : NumberType::float64;
}

void PlyTable::add(const std::vector<std::string>& names, NumberType type, std::span<const double> values,
                   std::optional<int> decimals) {
  type = type_for(type, values);
  for (std::size_t i = 0; i < names.size(); ++i) {
    properties_.push_back({names[i], type, {}});
    runs_.push_back({std::nullopt, type, values, names.size(), i, 1, decimals});
  }
}

void PlyTable::add_owned(const std::vector<std::string>& names, NumberType type, std::vector<double> values,
                         std::optional<int> decimals) {
  add(names, type, owned_.emplace_back(std::move(values)), decimals);
}

void PlyTable::add_list(const std::string& name, NumberType type, NumberType length_type) {
  properties_.push_back({name, type, length_type});
  runs_.push_back({lists_++, type});
}

PlyElement PlyTable::arrange(const Mesh& mesh, const std::string& name, std::uint64_t count) {
  std::vector<std::string> names;
  names.reserve(properties_.size());
  for (const PlyProperty& property : properties_) names.push_back(property.name);
  PlyElement element{name, count, {}};
  std::vector<Run> merged;
  for (const std::size_t index : order_properties(mesh, name, names)) {
    element.properties.push_back(properties_[index]);
    const Run& run = runs_[index];
    const bool continues = !run.list && !merged.empty() && merged.back().values.data() == run.values.data() &&
                           merged.back().offset + merged.back().size == run.offset;
    if (continues) {
      ++merged.back().size;
    } else {
      merged.push_back(run);
    }
  }
  runs_ = std::move(merged);
  return element;
}

}  // namespace dynmesh
