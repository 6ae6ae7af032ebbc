// The conventions of dynmesh.h: statuses for exceptions, checked arguments, and arrays and structs given out.
#pragma once

#include <algorithm>
#include <cstring>
#include <span>
#include <string>

#include "dynmesh/dynmesh.h"
#include "dynmesh/error.hpp"

namespace dynmesh::c_api {

/// Keeps the message of the exception that is being handled, and returns its status.
dynmesh_status status_of_exception() noexcept;

template <class Action>
dynmesh_status guarded(Action action) noexcept {
  try {
    action();
    return DYNMESH_OK;
  } catch (...) {
    return status_of_exception();
  }
}

void require(bool holds, const char* fault);

template <class T>
T& required(T* pointer) {
  require(pointer != nullptr, "an argument is NULL that must not be");
  return *pointer;
}

inline std::string required_text(const char* text) { return &required(text); }

template <class T>
std::span<const T> array_of(const T* values, std::size_t count) {
  return {count > 0 ? &required(values) : nullptr, count};
}

/// Sets `*handle` to what `make` returns, or to null if that throws.
template <class Handle, class Make>
dynmesh_status create(Handle** handle, Make make) noexcept {
  return guarded([&] {
    required(handle) = nullptr;
    *handle = make();
  });
}

void check_capacity(std::size_t capacity, std::size_t needed);

/// Calls `fill` with room for `needed` numbers, unless only their count was asked for.
template <class T, class Fill>
void give(std::size_t needed, T* values, std::size_t capacity, std::size_t* count, Fill fill) {
  if (count != nullptr) *count = needed;
  if (values == nullptr) return;
  check_capacity(capacity, needed);
  fill(std::span(values, needed));
}

template <class Source, class T>
void give_copy(const Source& source, T* values, std::size_t capacity, std::size_t* count) {
  give(source.size(), values, capacity, count, [&](std::span<T> room) {
    std::transform(source.begin(), source.end(), room.begin(),
                   [](auto value) { return static_cast<T>(value); });
  });
}

/// The caller may have been compiled with a shorter struct or a longer one.
template <class Struct>
void give_struct(const Struct& known, Struct* target, std::size_t size) {
  std::memset(&required(target), 0, size);
  std::memcpy(target, &known, std::min(size, sizeof known));
}

}  // namespace dynmesh::c_api
