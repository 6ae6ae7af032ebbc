// FROZEN: format 1 names an element by its slot in this list.
#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

namespace dynmesh {

/// The numbers below a count that have not been removed. The last entry fills the slot of one that is.
class RemainingList {
 public:
  explicit RemainingList(std::size_t count) : entries_(count) {
    std::iota(entries_.begin(), entries_.end(), 0);
    slots_ = entries_;
  }

  std::size_t size() const { return entries_.size(); }
  std::uint32_t operator[](std::uint32_t slot) const { return entries_[slot]; }
  std::uint32_t slot_of(std::uint32_t entry) const { return slots_[entry]; }

  void remove(std::uint32_t entry) {
    slots_[entries_.back()] = slots_[entry];
    entries_[slots_[entry]] = entries_.back();
    entries_.pop_back();
  }

 private:
  std::vector<std::uint32_t> entries_, slots_;
};

}  // namespace dynmesh
