// The C interface with its handles owned and its arrays in vectors.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "dynmesh/dynmesh.h"
#include "support/catch.hpp"

namespace dynmesh::test {

inline void ok(dynmesh_status status) {
  if (status != DYNMESH_OK) FAIL(dynmesh_error_message());
}

using COptions = std::unique_ptr<dynmesh_options, decltype(&dynmesh_options_destroy)>;
using CPlayer = std::unique_ptr<dynmesh_player, decltype(&dynmesh_player_destroy)>;
using CEncoder = std::unique_ptr<dynmesh_encoder, decltype(&dynmesh_encoder_destroy)>;

inline COptions c_options(std::initializer_list<std::pair<dynmesh_option, double>> values) {
  dynmesh_options* options = nullptr;
  ok(dynmesh_options_create(&options));
  for (const auto& [option, value] : values) ok(dynmesh_options_set(options, option, value));
  return {options, dynmesh_options_destroy};
}

/// `file` must outlive the player.
inline CPlayer c_player(std::string_view file) {
  dynmesh_player* player = nullptr;
  ok(dynmesh_player_open_memory(file.data(), file.size(), nullptr, &player));
  return {player, dynmesh_player_destroy};
}

inline CEncoder c_encoder(const COptions& options) {
  dynmesh_encoder* encoder = nullptr;
  ok(dynmesh_encoder_create_memory(options.get(), &encoder));
  return {encoder, dynmesh_encoder_destroy};
}

/// Asks `function` for the count, and then for the values.
template <class T, class Function, class... Arguments>
std::vector<T> c_array(Function function, Arguments... arguments) {
  std::size_t count = 0;
  ok(function(arguments..., nullptr, 0, &count));
  std::vector<T> values(count + 1);
  std::size_t given = 0;
  ok(function(arguments..., values.data(), values.size(), &given));
  REQUIRE(given == count);
  values.pop_back();
  return values;
}

inline dynmesh_frame_info c_info(const CPlayer& player, std::uint32_t frame) {
  dynmesh_frame_info info;
  ok(dynmesh_player_frame_info(player.get(), frame, &info, sizeof info));
  return info;
}

}  // namespace dynmesh::test
