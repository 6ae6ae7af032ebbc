// Gathers shapes into tracks, and codes each track as an ordinary sequence.
#pragma once

#include "dynmesh/archive.hpp"
#include "encode/scene/scene_survey.hpp"
#include "encode/scene/spool.hpp"
#include "scene/stored/heads.hpp"

namespace dynmesh::scene {

/// The name of the channel that holds velocities, in units per second.
inline constexpr std::string_view velocity_channel = "vx vy vz";

struct Track {
  std::vector<std::uint32_t> shapes;
  std::uint32_t timing = 0;
  std::uint32_t samples = 0;
  std::vector<std::string> attributes;  ///< As settings name them.
  bool has_edges = false;
  bool plain_normals = false;
  /// Its shapes' together. `squared_radius` is about their common centroid, and `usual_error` is the least.
  ShapeFacts facts;
  std::uint64_t least_memory = 0;
};

/// Shapes share a track, and with it their statistics and heads, if they are small, keep their faces, and
/// have the same times, attributes and about the same scale.
std::vector<Track> plan_tracks(const Scene& scene, Samples& samples, const SceneSurvey& survey);

struct CodedTrack {
  ArchiveInfo info;
  std::vector<MeshCounts> sizes;       ///< Of each shape in the first sample.
  std::vector<std::uint32_t> changes;  ///< The samples at which its faces change.
  std::vector<Piece> pieces;
};

/// Appends the track to `spool`, as the pieces of list `number`. Plain normals are stored only if the decoded
/// positions would not give them back. Unless `settings` name them, velocities may be off by as much as the
/// positions are over one sample's time.
CodedTrack encode_track(const Scene& scene, Samples& samples, const Track& track, std::uint32_t number,
                        EncodeSettings settings, Spool& spool);

}  // namespace dynmesh::scene
