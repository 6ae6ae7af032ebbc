// Builds small glTF files, and reads sequences whole.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "file_formats/gltf/gltf.hpp"
#include "support/catch.hpp"
#include "support/temp_folder.hpp"

using Numbers = std::vector<double>;
using Indices = std::vector<std::uint32_t>;

struct Baked {
  dynmesh::SequenceInfo info;
  std::vector<dynmesh::Frame> frames;
  std::string warnings;
};

inline Baked bake_file(const std::filesystem::path& path, dynmesh::ReadOptions options = {}) {
  Baked baked;
  options.warn = [&](const std::string& warning) { baked.warnings += warning + '\n'; };
  const auto source = dynmesh::open_gltf(path, options);
  baked.info = source->info();
  for (dynmesh::Frame frame; source->read(frame);) baked.frames.push_back(frame);
  return baked;
}

inline void check_near(const Numbers& found, const Numbers& expected, double margin = 1e-6) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    CAPTURE(i);
    CHECK(found[i] == Approx(expected[i]).epsilon(0).margin(margin));
  }
}

/// Accessor 0 is a triangle with a corner at 1 on each axis. Members can be changed before `bake`.
struct Fixture {
  TempFolder folder;
  std::string nodes = R"({"mesh":0})";
  std::string primitives = R"({"attributes":{"POSITION":0}})";
  std::string more;  ///< Further members of the root, each after a comma.
  std::string accessors;
  std::string views;
  std::string buffer;
  std::string buffer_uri = "data.bin";

  Fixture() { add<float>("VEC3", 3, {1, 0, 0, 0, 1, 0, 0, 0, 1}); }

  /// Adds the next accessor, and a buffer view with the same index.
  template <class T>
  void add(const std::string& type, int count, const std::vector<T>& values, const std::string& fields = "",
           const std::string& view_fields = "") {
    const int component = std::is_same_v<T, float> ? 5126 : 5118 + 2 * sizeof(T) + std::is_unsigned_v<T>;
    const std::string comma = views.empty() ? "" : ",";
    accessors += comma + R"({"bufferView":)" + std::to_string(view_count_++) + R"(,"type":")" + type +
                 R"(","count":)" + std::to_string(count) + R"(,"componentType":)" +
                 std::to_string(component) + fields + "}";
    views += comma + R"({"buffer":0,"byteOffset":)" + std::to_string(buffer.size()) + R"(,"byteLength":)" +
             std::to_string(values.size() * sizeof(T)) + view_fields + "}";
    buffer.append(reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T));
    buffer.resize((buffer.size() + 3) / 4 * 4);
  }

  /// One clip, whose times and values are accessors 1 and 2.
  void animate(const std::string& path, const std::string& interpolation = "LINEAR", int node = 0) {
    more += R"(,"animations":[{"samplers":[{"input":1,"output":2,"interpolation":")" + interpolation +
            R"("}],"channels":[{"sampler":0,"target":{"node":)" + std::to_string(node) + R"(,"path":")" +
            path + R"("}}]}])";
  }

  Baked bake(const dynmesh::ReadOptions& options = {}) const {
    const std::string json =
        R"({"asset":{"version":"2.0"},"nodes":[)" + nodes + R"(],"meshes":[{"primitives":[)" + primitives +
        R"(]}],"accessors":[)" + accessors + R"(],"bufferViews":[)" + views + R"(],"buffers":[{"uri":")" +
        buffer_uri + R"(","byteLength":)" + std::to_string(buffer.size()) + "}]" + more + "}";
    folder.write("data.bin", buffer);
    return bake_file(folder.write("my scene.gltf", json), options);
  }

  Baked bake_at(double fps) const {
    dynmesh::ReadOptions options;
    options.fps = fps;
    return bake(options);
  }

 private:
  int view_count_ = 0;
};
