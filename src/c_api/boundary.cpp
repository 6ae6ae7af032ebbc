#include "c_api/boundary.hpp"

#include <array>
#include <new>

namespace dynmesh::c_api {
namespace {

/// Of a fixed size, so that running out of memory can be reported too.
thread_local std::array<char, 2048> latest_message{};

dynmesh_status fail(dynmesh_status status, const char* message) {
  std::strncpy(latest_message.data(), message, latest_message.size() - 1);
  return status;
}

dynmesh_status status_of(ErrorCode code) {
  switch (code) {
    case ErrorCode::bad_input:
      return DYNMESH_ERROR_BAD_INPUT;
    case ErrorCode::damaged:
      return DYNMESH_ERROR_DAMAGED;
    case ErrorCode::newer_format:
      return DYNMESH_ERROR_NEWER_FORMAT;
    case ErrorCode::limit:
      return DYNMESH_ERROR_LIMIT;
    case ErrorCode::io:
      return DYNMESH_ERROR_IO;
    case ErrorCode::usage:
      return DYNMESH_ERROR_USAGE;
  }
  return DYNMESH_ERROR_INTERNAL;
}

}  // namespace

dynmesh_status status_of_exception() noexcept {
  try {
    throw;
  } catch (const Error& error) {
    return fail(status_of(error.code()), error.what());
  } catch (const std::bad_alloc&) {
    return fail(DYNMESH_ERROR_LIMIT, "out of memory");
  } catch (const std::length_error&) {
    return fail(DYNMESH_ERROR_LIMIT, "out of memory");
  } catch (const std::exception& error) {
    return fail(DYNMESH_ERROR_INTERNAL, error.what());
  } catch (...) {
    return fail(DYNMESH_ERROR_INTERNAL, "an unknown exception");
  }
}

void require(bool holds, const char* fault) {
  if (!holds) throw UsageError(fault);
}

void check_capacity(std::size_t capacity, std::size_t needed) {
  if (capacity >= needed) return;
  throw UsageError("the buffer holds " + std::to_string(capacity) + " numbers, but " +
                   std::to_string(needed) + " are needed");
}

}  // namespace dynmesh::c_api

const char* dynmesh_version() { return DYNMESH_VERSION; }
const char* dynmesh_error_message() { return dynmesh::c_api::latest_message.data(); }
