#pragma once

#include "core/tape/singular_outputs.h"
#include "core/tape/tape.h"

namespace vinculum {

/// The registers of one Tape, for one thread. Evaluation takes nothing from the heap, but at a singular
/// point.
class Evaluator {
public:
  explicit Evaluator(std::shared_ptr<const Tape> tape, std::span<const double> parameters = {},
                     const KernelSet& kernels = chosenKernels());

  void setParameters(std::span<const double> parameters);

  Lanes* inputs() { return slots_.data(); }
  /// Outputs that do not depend on the inputs are written only once, so never write to these.
  const Lanes* outputs(int section = 0) const {
    return slots_.data() + tape_->sections_[section].firstOutput;
  }

  /// Evaluates at least the first `lanes` lanes.
  void run(int section = 0, int lanes = laneCount) {
    Route& route = routes_[routeOf(section, lanes)];
    if (route.translated != nullptr)
      route.translated(slots_.data());
    else
      interpret(route, section, lanes);
    if (route.fragileSum < 0) return;
    double zeroIfFinite = 0;
    for (int lane = 0; lane < lanes; ++lane) zeroIfFinite += 0 * slots_[route.fragileSum][lane];
    if (zeroIfFinite != 0) takeLimits(section, lanes);
  }

  /// Whether run() has moved to machine code for this section at this width.
  bool isTranslated(int section, int lanes) const {
    return routes_[routeOf(section, lanes)].translated != nullptr;
  }

  /// Estimates how far rounding, of the inputs too, can move each output of a section at the inputs' first
  /// lane. Slow, and leaves the inputs and that section's outputs undefined.
  void estimateRounding(int section, std::span<double> errors);

  /// Evaluates at one point.
  void operator()(std::span<const double> in, std::span<double> out, int section = 0);

private:
  /// A section at one width is interpreted until it has cost about what its translation to machine code does.
  struct Route {
    void (*translated)(Lanes* slots) = nullptr;
    int runsLeft = 0;
    int fragileSum = -1;  // its slot, if the section has one
  };

  static int routeOf(int section, int lanes) { return 2 * section + (lanes <= laneCount / 2 ? 0 : 1); }
  void interpret(Route& route, int section, int lanes);
  void takeLimits(int section, int lanes);

  std::shared_ptr<const Tape> tape_;
  std::vector<Route> routes_;
  const KernelSet* kernels_;
  std::vector<Lanes> slots_;
  std::vector<SingularOutputs> singular_;  // by section, once one has needed it
};

}  // namespace vinculum
