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
    if (fread(&s.network, sizeof s.network, 1, f) != 1 || fread(&s.residuals, sizeof s.residuals, 1, f) != 1) abort();
fclose(f);
    for (auto& r : s.residuals)
      for (auto& c : r.more)
        for (auto& m : c) m = BitModel(m.probability(), KNOB("SEEN", 40));
  }
return s;
}

}  // namespace dynmesh
