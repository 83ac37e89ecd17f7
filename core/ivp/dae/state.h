#pragma once

#include <vector>

namespace vinculum {

/// The solution of a MixedDae at one time.
struct State {
  double t = 0;
  std::vector<double> y;
  std::vector<double> yLow;  // what rounding took from y, for sums with compensation
  std::vector<double> x;     // z, then v unless v is z
  std::vector<double> p;
  double integral = 0;
  double monitor = 0;
  double positionDrift = 0;  // the largest |g|
  double velocityDrift = 0;  // the largest |g'| or |k|

  const double* v() const { return x.data() + (x.size() - y.size()); }
};

}  // namespace vinculum
