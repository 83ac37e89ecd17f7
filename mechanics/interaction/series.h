#pragma once

#include <deque>
#include <string>
#include <vector>

#include "mechanics/interaction/history.h"
#include "mechanics/system/probe.h"

namespace vinculum {

/// One typed expression on every row of a History, kept up to date a little at a time.
class Series {
public:
  using Index = History::Index;

  /// Refuses, with Error(Failure::Input), text that is no expression of the scene.
  Series(const System& system, const std::string& text);

  /// That of the column or parameter that the text names; else empty.
  const std::string& unit() const { return unit_; }

  /// Follows the history, for about that many seconds at most. True if any value came or went.
  bool update(const History& history, double seconds);

  Index first() const { return first_; }
  Index end() const { return first_ + static_cast<Index>(values_.size()); }
  /// It is NaN between steps. So are the energy and the drift, which would there show the interpolation, not
  /// the method.
  bool stepsOnly() const { return stepsOnly_; }
  double operator[](Index row) const { return values_[row - first_]; }
  double valueAt(const Frame& frame, const Parameters& parameters);

  /// The rows from `from` up to `to` that shape the curve when it is drawn in so many columns: the least and
  /// the greatest of each. Costs little more for a million rows than for a thousand.
  std::vector<Index> outline(Index from, Index to, int columns) const;

private:
  struct Extremes {
    Index least = -1, greatest = -1;
    double low = 0, high = 0;

    void add(Index row, double value);
  };
  static constexpr Index blockRows = 64;

  void append(double value);
  void cutAt(Index row);

  std::string unit_;
  bool stepsOnly_ = false;
  Probe probe_;
  Parameters parameters_;
  Frame frame_;
  std::int64_t revision_ = 0;
  Index first_ = 0;
  std::deque<double> values_;
  std::deque<Extremes> blocks_;  // the first is that of row first_
};

}  // namespace vinculum
