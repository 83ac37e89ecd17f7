#pragma once

#include <optional>
#include <vector>

#include "core/ivp/kinks/kink_finder.h"

namespace vinculum {

/// Cuts controlled steps so that they end on kinks.
class KinkLanding {
public:
  KinkLanding(Workspace& workspace, double tolerance, double runEnd);

  /// Begins a step of about h, and returns where it should end in place of `end`. Times that differ by less
  /// than `least` cannot be told apart.
  double aim(double begin, double end, double h, double least);
  /// Judges a converged attempt. If it passes a kink, sets the end of the next.
  bool accepts(const StageBasis& basis, const StepView& attempt, double& end);
  /// The attempt is to be shortened for another reason.
  void abandon() { lands_ = false; }
  /// Whether the attempt, or the step once it is accepted, was cut to end on a kink.
  bool lands() const { return lands_; }

  /// A step across a jump may have no solution at all, so this seeks a kink from the step before it.
  void lookAhead(const StageBasis& basis, const StepView& step);

  /// See KinkFinder::touching.
  std::vector<int> touching(const State& state, const State& ahead) { return finder_.touching(state, ahead); }

private:
  KinkFinder finder_;
  const double tolerance_, runEnd_;
  double slack_ = 0;  // how near in time counts as on a kink
  bool lands_ = false;
  int attempts_ = 0;
  std::optional<double> ahead_;
};

}  // namespace vinculum
