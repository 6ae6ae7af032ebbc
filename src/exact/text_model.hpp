// Strings, and the lists of statements, material files and lines made of them. Exporters number objects and
// files by frame, so a string is first tried as a similar one with other numbers.
#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "base/memory_limit.hpp"
#include "dynmesh/mesh.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh {

enum class TextRole : std::uint8_t {
  frame_name,
  channel_name,
  statement,
  material_name,
  material_content,
  line
};

/// Each `code` reads `value` when encoding and sets it when decoding.
template <class Coder>
class TextModel {
 public:
  /// An encoder starts with an empty pool.
  explicit TextModel(std::string pool = {}, MemoryLimit memory = {});

  /// Lets later strings refer to one that both sides have.
  void remember(const std::string& text);
  /// Starts a new count of the bytes that are held against the memory limit.
  void release() { held_ = 0; }

  void code(Coder& coder, TextRole role, std::string& value, const std::string& similar);
  void code(Coder& coder, std::vector<Statement>& value, const std::vector<Statement>& similar);
  void code(Coder& coder, std::vector<MaterialFile>& value, const std::vector<MaterialFile>& similar);
  void code(Coder& coder, std::vector<std::string>& value, const std::vector<std::string>& similar);

  const std::string& pool() const { return pool_; }

 private:
  struct RoleModels {
    std::array<BitModel, 2> same;
    BitModel renumbered, known, same_step;
    std::array<BitModel, 4> number_changes;
    IntegerModel step, age, length;
    std::int64_t last_step = 1;
  };

  void code_text(Coder& coder, TextRole role, std::string& value, const std::string& similar, bool changing);
  void code_numbers(Coder& coder, RoleModels& models, std::string& value, const std::string& similar);
  void code_whole(Coder& coder, RoleModels& models, std::string& value);
  std::size_t code_count(Coder& coder, std::size_t count, std::size_t similar);
  void hold(std::uint64_t bytes);

  std::string pool_;
  std::size_t pool_used_ = 0;
  MemoryLimit memory_;
  std::uint64_t held_ = 0;
  std::vector<std::string> known_;
  std::map<std::string, std::size_t> known_indices_;  ///< Filled by the encoder only.
  std::array<RoleModels, 6> roles_;
  std::vector<bool> changed_;  ///< Whether each statement of the last list had new text.
  BitModel same_count_, same_place_;
  IntegerModel count_, gap_;
  std::array<IntegerModel, 5> kinds_;
};

}  // namespace dynmesh
