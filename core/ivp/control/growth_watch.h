#pragma once

#include <cmath>
#include <complex>
#include <memory>
#include <optional>
#include <vector>

#include "core/ivp/point/workspace.h"
#include "core/linear/matrix.h"

namespace vinculum {

/// Collocation can take steps far longer than a mechanism's fastest modes, and then holds those still whether
/// they decay or grow. A disturbance below the tolerance shows in no error estimate, so this finds the
/// growing modes from the eigenvalues of the equations, linearised with their coefficients frozen.
class GrowthWatch {
public:
  /// `span` is the length of the run.
  GrowthWatch(Workspace& workspace, double span, double start);

  /// Looks at the end of a step of h, as often as the cost allows.
  void observe(const State& end, double h);
  /// The longest step that follows the growing modes that were last seen.
  double longestStep(int stages) const;
  /// Whether that look came after steps which had none.
  bool cameLate() const { return cameLate_; }

  /// Takes note of an accepted step. If a velocity was less than the steps resolve of its former size, or of
  /// a livelier one's, and an instability has now raised it with all its error: when it was last that faint.
  std::optional<double> findRegrowth(const State& from, const State& to, Method method,
                                     std::optional<double> tolerance);

private:
  /// Of the modes that grow, leaving out coordinates which are at perfect rest.
  std::vector<std::complex<double>> growingModes(const State& state);
  bool isDue(double t, double h) const;
  /// The rates of the disturbances of y and z, by those disturbances.
  Matrix linearise(const State& state);

  Workspace& work_;
  const double span_;
  std::optional<PointSolver> point_;
  std::shared_ptr<const CompiledDae::Slopes> slopes_;
  std::optional<Evaluator> evaluator_;
  double fastestGrowing_ = 0;  // the modulus of its eigenvalue
  double lookedAt_;
  std::vector<std::optional<double>> faintAt_;  // for each component of x, until it is back in sight
  int skipped_ = 0;
  bool cameLate_ = false;
};

}  // namespace vinculum
