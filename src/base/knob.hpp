#pragma once
#include <cstdlib>
#define KNOB(name, fallback)                      \
  ([&] {                                          \
    static const char* t = std::getenv(name);     \
    static const double v = t ? std::atof(t) : 0; \
    return t ? v : double(fallback);              \
  }())
