// ZBrush's vertex colours. They are comments of the form "#MRGB MMRRGGBB...", with a mask and a colour in
// hexadecimal for each vertex in turn.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "file_formats/mesh_file.hpp"

namespace dynmesh {

inline constexpr std::string_view polypaint_keyword = "#MRGB ";

class PolypaintReader {
 public:
  /// `digits` is what follows the keyword on a line.
  void add(std::string_view digits);
  /// Adds a colour and a mask channel to the file's mesh, or else warns why it cannot.
  void finish(MeshFile& file);

 private:
  std::vector<double> masks_;
  std::vector<double> colours_;
  bool malformed_ = false;
};

/// Whether the two channels are a mask and colours as the reader makes them.
bool is_polypaint(const Channel* mask, const Channel* colours);

/// `colours` has three values for each of `masks`. All are from 0 to 255.
void append_polypaint(std::string& text, std::span<const double> masks, std::span<const double> colours);

}  // namespace dynmesh
