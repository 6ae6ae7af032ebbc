#include <array>

#include "dynmesh/settings.hpp"

namespace dynmesh {

std::string_view name(Predictor predictor) {
  constexpr std::array<std::string_view, 6> names{"average", "weighted", "lsp",
                                                  "rbf",     "blend",    "parallelogram"};
  return names.at(static_cast<std::size_t>(predictor));
}

}  // namespace dynmesh
