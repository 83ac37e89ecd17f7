#pragma once

#include <memory>
#include <string>

#include "core/ivp/methods/stepper.h"

namespace vinculum {

/// Decides between SPARK, whose steps are cheap, and Radau, whose steps stiffness does not limit. It counts
/// steps and never reads a clock, so the same run always makes the same choices.
class MethodChooser {
public:
  MethodChooser(const CompiledDae& dae, const Settings& settings);

  Method method() const { return method_; }
  int stages() const;
  std::unique_ptr<Stepper> makeStepper(Workspace& workspace) const;
  /// For `auto`, what was chosen and why; else empty.
  std::string explanation() const;

  /// Takes an accepted step, with whether the iteration and not the error limited it. True if the method
  /// changes.
  bool observe(double t, double h, bool limitedByIteration);
  /// When no step of the present method converges. True if there is another to try.
  bool escape(double t, double h);
  /// The step that SPARK could take when it was left.
  double cheapStep() const { return cheapStep_; }

private:
  void turnStiff(double t, double h);

  const Settings settings_;
  const bool automatic_;
  Method method_;
  double costRatio_;  // of a Radau step to a SPARK step
  double patience_;   // how many limited steps make it worth trying Radau
  double limited_ = 0;
  int window_ = 0;
  double windowStart_ = 0;
  double cheapStep_ = 0;
  double stiffSince_ = 0;
  bool wasStiff_ = false;
};

}  // namespace vinculum
