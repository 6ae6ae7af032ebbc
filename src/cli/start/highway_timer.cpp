// Highway 1.0's shared library calibrates a benchmark timer while it loads, which takes a third as long
// as a whole decode. dynmesh never uses that timer, so the program supplies a calibration that is free.
#include <hwy/nanobenchmark.h>

#include <cstdint>

std::uint64_t hwy::platform::TimerResolution() { return 1; }
