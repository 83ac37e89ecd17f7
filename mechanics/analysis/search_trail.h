#pragma once

#include <optional>

#include "mechanics/analysis/balance.h"

namespace vinculum {

/// A step of this share of the whole way is not the last before a rest, unless the forces are linear.
inline constexpr double longStep = 1e-4;

/// What the steps of a search for a rest say of the place that they lead to. The equations also seem to
/// balance where a force has faded with distance, at a pole, and so far away that rounding hides the force.
class SearchTrail {
public:
  explicit SearchTrail(const Balance& start);

  void add(const Balance& from, const Balance& to, const Matrix& step);

  /// From its start to its end.
  double travel() const { return travel_; }
  /// Given that the equations seem to balance at its end.
  bool leadsToARest() const { return !fadingStep_ && !forceRemains_ && !(isSoftening() && strides_); }
  /// Far beyond the forces, as they do with distance or near a singularity.
  bool termsHaveGrown() const { return termsHaveGrown_; }
  /// Going on is of no use.
  bool isLost() const { return isLost_; }
  /// The stiffness has fallen step after step, as it does towards a multiple root.
  bool isSoftening() const;

private:
  Matrix start_;
  double firstSize_;
  Matrix greatestForces_;
  double travel_ = 0;
  int softenings_ = 0;
  /// Steps towards a rest shrink with the force. This one had not, and none since has gone its way.
  std::optional<Matrix> fadingStep_;
  bool strides_ = false;  // the steps were very long for as long as rounding did not hinder them
  bool forceRemains_ = false, termsHaveGrown_ = false, isLost_ = false;
};

}  // namespace vinculum
