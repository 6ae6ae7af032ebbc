// The objects of a .dmc that holds a scene, as one made from an Alembic archive does. `Decoder` gives such a
// file as one sequence in world space.
#pragma once

#include <cstdint>
#include <istream>
#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/archive.hpp"

namespace dynmesh {

enum class ObjectKind : std::uint8_t {
  group,
  transform,
  mesh,
  subdivision,
  points,
  curves,
  face_set,
  camera,
  light,
  other,
  instance
};

/// An object's own setting. A hidden object also hides what is under it, and is decoded like any other.
enum class Visibility : std::uint8_t { shown, hidden, changing };

std::string_view name(ObjectKind kind);
std::string_view name(Visibility visibility);

constexpr bool is_geometry(ObjectKind kind) { return kind >= ObjectKind::mesh && kind <= ObjectKind::curves; }

struct SceneObject {
  std::string path;  ///< As "/car/wheel".
  ObjectKind kind = ObjectKind::group;
  Visibility visibility = Visibility::shown;
  /// Of its positions, or of a transform that moves geometry; 1 if they are constant, and otherwise 0.
  std::uint32_t samples = 0;
  std::uint32_t vertices = 0;  ///< In its first sample.
  bool changing_faces = false;
  std::string source;  ///< For an instance, the path of the object that it repeats.
};

struct SceneInfo {
  ArchiveInfo archive;
  std::vector<SceneObject> objects;  ///< Depth first. Empty for a file that holds no scene.
};

/// As `inspect`, for any .dmc file, and lists the objects too.
SceneInfo inspect_scene(std::istream& input);

}  // namespace dynmesh
