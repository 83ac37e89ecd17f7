#pragma once

#include <cstdint>
#include <deque>
#include <memory>
#include <vector>

#include "mechanics/system/frame.h"

namespace vinculum {

using Parameters = std::shared_ptr<const std::vector<double>>;

/// The latest rows of a run, in a bounded amount of memory. A row keeps its index when older ones are
/// dropped. A copy is cheap, and may be read by another thread while the original changes.
class History {
public:
  using Index = std::int64_t;

  explicit History(std::size_t bytes = std::size_t{256} << 20) : bytes_(bytes) {}

  Index first() const { return first_; }
  Index end() const { return end_; }
  bool empty() const { return first_ == end_; }
  /// The most rows that it keeps; known after the first is added.
  Index capacity() const { return capacity_; }

  /// A row between steps has the error of the method's polynomial, not that of the method.
  void add(const Frame& frame, const Parameters& parameters, bool betweenSteps = false);
  /// Forgets this row and all later ones.
  void cutAt(Index row);
  /// Counts the cuts.
  std::int64_t revision() const { return revision_; }
  /// The rows before this one are as they were at that revision.
  Index unchangedSince(std::int64_t revision) const;

  double time(Index row) const { return *values(row); }
  bool betweenSteps(Index row) const { return values(row)[1] != 0; }
  const Parameters& parameters(Index row) const;
  void read(Index row, Frame& frame) const;
  /// The last row that is not later, or else the first.
  Index rowAt(double time) const;
  /// For smooth animation: positions by Hermite's cubic, the rest by straight lines. Stays within the rows.
  /// An impact between two rows is crossed in a straight line, and a reset of positions not at all.
  void interpolate(double time, Frame& frame) const;

private:
  struct Epoch {
    Index first;
    Parameters parameters;
  };

  const double* values(Index row) const {
    return blocks_[(row - first_) / blockRows_]->data() + row % blockRows_ * width_;
  }

  std::size_t bytes_;
  Index first_ = 0, end_ = 0, capacity_ = 0;
  Index blockRows_ = 1, width_ = 0, coordinates_ = 0, multipliers_ = 0, contacts_ = 0, frictions_ = 0;
  std::deque<std::shared_ptr<std::vector<double>>> blocks_;
  std::deque<Epoch> epochs_;
  std::deque<Index> cuts_;  // the latest ones
  std::int64_t revision_ = 0;
};

}  // namespace vinculum
