#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "file_formats/gltf/document.hpp"

namespace dynmesh::gltf {

/// At least one row of `width` finite numbers, with normalisation and sparse rows applied. Throws if
/// the accessor has another width or leaves its buffer. `role` names it in errors.
std::vector<double> read_accessor(Document& document, int index, std::size_t width, const char* role);

/// The same, for exactly `rows` rows.
std::vector<double> read_rows(Document& document, int index, std::size_t rows, std::size_t width,
                              const char* role);

/// The same for an attribute that moves no vertex, in which NaN and infinity are data.
std::vector<double> read_attribute(Document& document, int index, std::size_t rows, std::size_t width,
                                   const char* role);

/// Throws unless `value` is a whole number below `count`.
std::uint32_t to_index(double value, std::size_t count, const char* what);

}  // namespace dynmesh::gltf
