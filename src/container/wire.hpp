// The numbers that stand for the public enumerations in a file. An enumeration may be extended or put in
// another order; these lists are FROZEN, and only grow at their ends.
#pragma once

#include <algorithm>
#include <array>

#include "base/bytes.hpp"
#include "base/invariant.hpp"
#include "dynmesh/sequence.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

inline constexpr std::array wire_file_formats{
    FileFormat::obj,  FileFormat::ply_ascii, FileFormat::ply_binary, FileFormat::pc2,    FileFormat::mdd,
    FileFormat::gltf, FileFormat::stl_ascii, FileFormat::stl_binary, FileFormat::alembic};

inline constexpr std::array wire_number_types{NumberType::text,   NumberType::float32, NumberType::float64,
                                              NumberType::int8,   NumberType::uint8,   NumberType::int16,
                                              NumberType::uint16, NumberType::int32,   NumberType::uint32};

/// No segment has method 0, and the reader refuses it. Framewise coding has a kind of chunk to itself.
inline constexpr std::array wire_methods{Method::automatic, Method::pca,     Method::stream,
                                         Method::poses,     Method::wavelet, Method::lossless};

inline constexpr std::array wire_predictors{Predictor::average, Predictor::weighted,
                                            Predictor::lsp,     Predictor::rbf,
                                            Predictor::blend,   Predictor::parallelogram};

/// Writes or reads `value` as its place in `list`. A place past the end comes from a later release.
template <class Stream, class Enum, std::size_t Count>
void wire_field(Stream& stream, Enum& value, const std::array<Enum, Count>& list, const char* what) {
  std::size_t place = std::find(list.begin(), list.end(), value) - list.begin();
  DYNMESH_ASSERT(Stream::reading || place < Count);
  tool_field(stream, place, Count - 1, what);
  value = list[place];
}

}  // namespace dynmesh
