#pragma once

#include <span>
#include <vector>

#include "core/tape/evaluator.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// Evaluates expressions on frames: columns, shapes, typed plots. Copies share the compiled code; use one
/// copy for each thread.
class Probe {
public:
  /// `extras` are further variables, such as a curve's u. Refuses what a Frame cannot give, such as x'''.
  Probe(const System& system, const std::vector<Expr>& expressions, const std::vector<Expr>& extras = {});
  /// The model's columns.
  explicit Probe(const System& system);

  /// The scene's own values apply until this is called.
  void setParameters(std::span<const double> parameters) { evaluator_.setParameters(parameters); }

  /// Valid until the next call.
  const std::vector<double>& operator()(const Frame& frame, std::span<const double> extras = {});

private:
  Evaluator evaluator_;
  std::vector<double> values_;
  std::size_t contactCount_, frictionCount_;
};

}  // namespace vinculum
