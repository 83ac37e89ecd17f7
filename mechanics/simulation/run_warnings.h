#pragma once

#include <string>
#include <vector>

#include "core/ivp/control/integrator.h"
#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// Says why a run that has not failed may still be wrong.
class RunWarnings {
public:
  /// As whole sentences. The integrator is the run's latest.
  std::vector<std::string> of(const System& system, const Settings& settings, const Frame& start,
                              Integrator& integrator, double maxEnergyError);

private:
  std::string energyAdvice_;  // kept, since the warnings may be asked for with every row
};

}  // namespace vinculum
