#include "spatial/statistics.hpp"

#include <cstdio>
#include <random>
#include <string>
#include "base/knob.hpp"
namespace dynmesh {

Statistics trained_statistics(Profile profile) {
  Statistics s;
  const char* dir = getenv("NETS");
  if (FILE* f = fopen((std::string(dir ? dir : "nets") + "/" + std::to_string(int(profile))).c_str(), "rb")) {
    if (fread(&s, sizeof s, 1, f) != 1) abort();
    fclose(f);
    for (auto& r : s.residuals)
      for (auto& c : r.more)
        for (auto& m : c) m = BitModel(m.probability(), KNOB("SEEN", 40));
  } else {
    std::mt19937 r(1);
    for (size_t i = Network::hidden_start; i < Network::output_start; ++i)
      s.network.weights[i] = (r() % 2001 / 1000.f - 1) * .4f;
  }
  s.network.updates = 0;
  s.network.rate = profile >= Profile::basis_in_time ? KNOB("BRATE", 0.003) : KNOB("RATE", 0.003);
  return s;
}

}  // namespace dynmesh
