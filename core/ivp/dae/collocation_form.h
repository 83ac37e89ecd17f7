#pragma once

#include <memory>
#include <vector>

#include "core/collocation/element.h"
#include "core/ivp/dae/mixed_dae.h"
#include "core/ivp/dae/settings.h"

namespace vinculum {

/// A MixedDae as a collocation Element: of second order in y, which needs v to be z, or of first order in z
/// and y. Its last parameter is Baumgarte's damping.
struct CollocationForm {
  CollocationForm(const MixedDae& dae, Method points, int stages, Reformulation form, bool secondOrder);

  std::shared_ptr<const Element> element;
  /// The first n unknowns have z' as their highest derivative. Each constraint's unknown and residual have
  /// this index plus its own, and in the forms with invariants also that in `stabiliser`.
  int firstMultiplier = 0;
  std::vector<int> stabiliser;
  /// The unknown that y is, and the derivative of unknown i that z is.
  int firstY = 0;
  int zDerivative = 0;
  /// For each shift φ at the state's end, the y that it adds to.
  std::vector<int> shifted;
};

}  // namespace vinculum
