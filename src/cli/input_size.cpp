#include "cli/input_size.hpp"

#include "cli/text.hpp"

namespace dynmesh::cli {

InputSize::InputSize(const Paths& inputs) {
  for (const auto& input : inputs) listed_[input.filename().string()] = input;
  std::error_code ignored;
  folder_ = std::filesystem::is_directory(inputs[0], ignored) ? inputs[0] : inputs[0].parent_path();
}

void InputSize::add(const Frame& frame) {
  float_bytes_ += frame.positions.size() * sizeof(float);
  if (frame.name.empty()) all_files_ = false;
  if (!all_files_) return;
  const auto listed = listed_.find(frame.name);
  std::error_code error;
  file_bytes_ += file_size(listed != listed_.end() ? listed->second : folder_ / frame.name, error);
  all_files_ = !error;
}

std::string InputSize::describe() const { return byte_size(bytes()) + (all_files_ ? "" : " as float32"); }

}  // namespace dynmesh::cli
