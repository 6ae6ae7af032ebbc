// Gives the frames of one segment their lossy channels and stored normals.
#pragma once

#include "attributes/normal_coder.hpp"
#include "attributes/signal_decoder.hpp"
#include "dynmesh/sequence.hpp"

namespace dynmesh {

class AttributeDecoder {
 public:
  /// What `section` and `context` refer to must outlive the decoder.
  AttributeDecoder(AttributeSection section, SignalContext context);

  /// Adds to a frame whose records have been read. Any frame may be asked for, but going back decodes normals
  /// again from their group's start.
  void read(std::uint32_t index, Frame& frame);

 private:
  /// Follows frames for as long as they come in order from the first.
  struct RunningChecksum {
    std::uint32_t frames = 0;
    std::uint32_t value = 0;
  };

  struct OpenSignal {
    Signal signal;
    SignalFrame work = {};
    RunningChecksum checksum = {};
  };

  struct OpenNormals {
    std::uint32_t group;
    RangeDecoder coder;
    NormalCoder model;
    RunningChecksum checksum = {};
  };

  std::vector<double>& own_values(Frame& frame, Domain domain, std::size_t channel) const;
  void read_signal(std::size_t number, std::uint32_t index, Frame& frame);
  void read_normals(std::uint32_t index, Frame& frame);

  AttributeSection section_;
  SignalContext context_;
  std::vector<OpenSignal> signals_;
  std::unique_ptr<OpenNormals> normals_;
};

}  // namespace dynmesh
