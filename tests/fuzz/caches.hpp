// What the PC2 and MDD fuzzers share.
#pragma once

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cmath>
#include <cstdlib>

#include "file_formats/sources.hpp"

namespace dynmesh {

inline void read_cache(File file, FileFormat format, std::uint32_t begin) {
  try {
    ReadOptions options;
    options.frames.begin = begin;
    const auto source = open_cache(std::move(file), format, options);
    std::uint32_t count = 0;
    for (Frame frame; source->read(frame); ++count) {
      if (frame.positions.size() != std::size_t{3} * source->info().mesh.vertex_count) std::abort();
      for (const double value : frame.positions) {
        if (!std::isfinite(value)) std::abort();
      }
    }
    if (count == 0 || count != source->info().frame_count.value_or(count)) std::abort();
  } catch (const Error&) {
  }
}

/// Reads the input from a file and from a pipe, whole and from its second frame.
inline void fuzz_cache(std::string_view input, FileFormat format) {
  for (const std::uint32_t begin : {0, 1}) {
    File file(memfd_create("cache", 0), "create", "file");
    file.write_at(0, input);
    read_cache(std::move(file), format, begin);

    int ends[2];
    if (pipe(ends) != 0) std::abort();
    File(ends[1], "write", "pipe").write(input.substr(0, fcntl(ends[1], F_GETPIPE_SZ)));
    read_cache(File(ends[0], "read", "pipe"), format, begin);
  }
}

}  // namespace dynmesh
