#pragma once

#include <optional>

#include "dynmesh/error.hpp"

namespace dynmesh::test {

/// The code of the Error that `action` throws, if it throws one.
template <class Action>
std::optional<ErrorCode> code_of(Action action) {
  try {
    action();
  } catch (const Error& error) {
    return error.code();
  }
  return std::nullopt;
}

}  // namespace dynmesh::test
