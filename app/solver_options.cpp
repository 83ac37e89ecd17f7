#include "app/solver_options.h"

#include <algorithm>

#include "app/scene_options.h"
#include "core/bvp/problem.h"
#include "core/text.h"
#include "mechanics/model/setting_names.h"

namespace vinculum::app {

Options solverOptions() {
  return {{"method", "NAME", listed(bvp::methodNames, "or")},
          {"stages", "N", "Points in an interval, 1 to 8; for least-squares the degree, 1 to 20"},
          {"intervals", "N", "Use a uniform mesh of this many intervals"},
          {"tolerance", "TOL", "Adapt the mesh until the estimated relative error is below this"},
          {"max-intervals", "N", "Give up adapting at this many intervals"},
          {"start", "T", "Start of the interval"},
          {"end", "T", "End of the interval"},
          {"sample", "DT", "Time between rows, instead of a row for each mesh point"},
          {"linearize", "", "Solve a mechanism's equations linearised about rest"},
          {"projection", "KIND", "For gauss and radau: " + listed(projectionNames, "or")},
          {"reformulation", "KIND", "For gauss and radau: " + listed(reformulationNames, "or")},
          {"baumgarte", "RATE", "For that reformulation: how fast a broken constraint heals"},
          {"points", "KIND", "For interior and least-squares: gauss or equidistant"},
          {"nodes", "M", "For least-squares: nodes in an interval, more than the stages"},
          {"functional", "NAME", "For least-squares: R, I or C"},
          {"continuity", "KIND", "For least-squares: elimination, weighting or deferred-correction"},
          {"continuity-weight", "OMEGA", "For least-squares: the weight of the continuity conditions"},
          {"boundary-weight", "ALPHA", "For least-squares: the weight of the boundary conditions"}};
}

SolveRequest solveRequestOf(const Invocation& call) {
  SolveRequest request{overridesOf(call)};
  for (const Option& option : solverOptions()) {
    if (!call.has(option.name)) continue;
    std::string key = option.name;
    std::ranges::replace(key, '-', '_');
    request.solverKeys.push_back({key, option.valueName.empty() ? "true" : call.value(option.name)});
  }
  return request;
}

}  // namespace vinculum::app
