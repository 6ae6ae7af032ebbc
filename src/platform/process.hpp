// Signals, standard streams and the heap. Only a program may use these, never the library.
#pragma once

#include <cstddef>

namespace dynmesh {

/// Makes a signal that ends the process remove unfinished outputs first, and makes a closed pipe, a
/// closed standard stream or a file size limit an ordinary write error.
void prepare_process();

/// For work that will fill `bytes` of heap: asks for huge pages there, and keeps them once they are freed.
/// Page faults can otherwise take a fifth of an encoder's time. Nothing is resident until it is used.
void reserve_heap(std::size_t bytes);

long process_id();

/// While one exists, a signal that would end the process waits.
class Uninterrupted {
 public:
  Uninterrupted();
  ~Uninterrupted();
  Uninterrupted(const Uninterrupted&) = delete;
  Uninterrupted& operator=(const Uninterrupted&) = delete;
};

}  // namespace dynmesh
