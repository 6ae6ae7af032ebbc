// Tells a sequence whose faces change by design from one where they change by accident.
#pragma once

#include <string>
#include <vector>

#include "file_formats/frames/file_run.hpp"

namespace dynmesh {

class RunTally {
 public:
  /// Counts the frame `name` of `run`. `usual` is the run with the sequence's own mesh.
  void add(const std::string& name, const FileRun& run, bool starts_run, const FileRun& usual);

  /// After the last frame: names stray frames, or says how to keep the faces of a fixed set of vertices.
  void warn(Warnings& warnings) const;

 private:
  struct Stretch {
    std::string first_name;
    std::string counts;  ///< Of its vertices and faces, in words.
    bool usual = false;
    std::size_t frames = 0;
  };

  bool warn_of_strays(Warnings& warnings) const;

  std::vector<Stretch> stretches_;  ///< The first few runs.
  std::size_t frames_ = 0;
  bool same_vertex_count_ = true;
  std::string first_difference_;
};

}  // namespace dynmesh
