// Signals, standard streams and the heap. Only a program may use these, never the library.
#pragma once

namespace dynmesh {

/// Makes a signal that ends the process remove unfinished outputs first, and makes a closed pipe, a
/// closed standard stream or a file size limit an ordinary write error.
void prepare_process();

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
