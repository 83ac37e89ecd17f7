#include "core/ivp/control/method_chooser.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "core/ivp/methods/collocation_stepper.h"
#include "core/ivp/methods/explicit_stepper.h"
#include "core/ivp/methods/spark_stepper.h"

namespace vinculum {
namespace {

// A Radau step costs about this many of SPARK's: some, more with each unknown, and at most so many.
constexpr double leastCostRatio = 3;
constexpr double costRatioOfUnknown = 0.5;
constexpr double greatestCostRatio = 30;
// Compiling Radau's equations costs about so many steps, or two a coordinate. It must repay that tenfold over
// the rest of the run, and each time that it has not paid, the wait is longer.
constexpr int leastPatience = 40;
constexpr double repayment = 10;
constexpr double growthOfPatience = 3;
// A step that the iteration does not limit takes back this much of one that it does.
constexpr double creditOfFreeStep = 0.5;
// SPARK's step is averaged over some five.
constexpr double weightOfLatestStep = 0.2;
// A fixed step is usually chosen short, where more stages would gain nothing.
constexpr int stagesAtFixedStep = 4;
// The stages with which collocation is fastest down to each tolerance.
constexpr std::array<std::pair<double, int>, 3> stagesByTolerance{{{1e-4, 4}, {1e-6, 5}, {1e-8, 6}}};
// So many steps are averaged to judge whether Radau pays.
constexpr int windowSteps = 30;

}  // namespace

MethodChooser::MethodChooser(const CompiledDae& dae, const Settings& settings)
    : settings_(settings),
      automatic_(settings.method == Method::Auto),
      method_(automatic_ ? Method::Spark : settings.method),
      costRatio_(std::min(greatestCostRatio,
                          leastCostRatio + costRatioOfUnknown * (dae.size() + dae.constraintCount()))),
      patience_(std::max(leastPatience, 2 * dae.size())) {}

int MethodChooser::stages() const {
  if (method_ == Method::Rk4) return 4;
  if (method_ == Method::Euler) return 1;
  if (settings_.stages) return *settings_.stages;
  if (settings_.step) return stagesAtFixedStep;
  // Up to eight stages cost SPARK little more than one, but a factorisation grows with their cube.
  if (method_ == Method::Spark || method_ == Method::Emprk) return laneCount;
  for (const auto& [tolerance, count] : stagesByTolerance) {
    if (settings_.tolerance.value_or(0) >= tolerance) return count;
  }
  return laneCount;
}

std::unique_ptr<Stepper> MethodChooser::makeStepper(Workspace& workspace) const {
  if (isExplicit(method_)) return std::make_unique<ExplicitStepper>(workspace, method_);
  if (projects(method_)) {
    return std::make_unique<CollocationStepper>(workspace, method_, stages(), settings_.projection,
                                                settings_.reformulation);
  }
  return std::make_unique<SparkStepper>(workspace, method_, stages());
}

std::string MethodChooser::explanation() const {
  if (!automatic_) return {};
  if (method_ == Method::Radau) {
    return fmt::format("radau with {} stages from t = {:.6g}, where stiffness limited the steps of spark",
                       stages(), stiffSince_);
  }
  return fmt::format(
      "spark with {} stages, {}", stages(),
      wasStiff_ ? "and radau for a while, until it no longer paid" : "since the motion is not stiff");
}

void MethodChooser::turnStiff(double t, double h) {
  method_ = Method::Radau;
  wasStiff_ = true;
  stiffSince_ = windowStart_ = t;
  cheapStep_ = h;
  window_ = 0;
  limited_ = 0;
}

bool MethodChooser::escape(double t, double h) {
  if (!automatic_ || method_ == Method::Radau) return false;
  turnStiff(t, h);
  return true;
}

bool MethodChooser::observe(double t, double h, bool limitedByIteration) {
  if (!automatic_) return false;
  if (method_ == Method::Spark) {
    limited_ = limitedByIteration ? limited_ + 1 : std::max(0.0, limited_ - creditOfFreeStep);
    cheapStep_ += weightOfLatestStep * (h - cheapStep_);
    if (limited_ < patience_ || settings_.end - t < repayment * patience_ * cheapStep_) return false;
    turnStiff(t, cheapStep_);
    return true;
  }
  if (++window_ < windowSteps) return false;
  const double meanStep = (t - windowStart_) / window_;
  window_ = 0;
  windowStart_ = t;
  if (meanStep > costRatio_ * cheapStep_) return false;
  method_ = Method::Spark;
  patience_ *= growthOfPatience;
  return true;
}

}  // namespace vinculum
