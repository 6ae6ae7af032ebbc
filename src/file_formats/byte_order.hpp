#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string>

namespace dynmesh {

template <class T>
T load(const char* bytes, std::endian order) {
  std::array<char, sizeof(T)> copy;
  std::memcpy(copy.data(), bytes, sizeof(T));
  if (order != std::endian::native) std::reverse(copy.begin(), copy.end());
  return std::bit_cast<T>(copy);
}

template <class T>
void store(char* bytes, T value, std::endian order) {
  auto copy = std::bit_cast<std::array<char, sizeof(T)>>(value);
  if (order != std::endian::native) std::reverse(copy.begin(), copy.end());
  std::memcpy(bytes, copy.data(), sizeof(T));
}

template <class T>
void append_binary(std::string& bytes, T value, std::endian order) {
  char field[sizeof(T)];
  store(field, value, order);
  bytes.append(field, sizeof(T));
}

}  // namespace dynmesh
