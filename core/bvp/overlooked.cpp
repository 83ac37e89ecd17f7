#include "core/bvp/overlooked.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/mesh.h"
#include "core/bvp/small_unknowns.h"

namespace vinculum::bvp {

Overlooked overlookedBy(Scheme& scheme, const Grid& grid, Jet sizes, std::optional<double> tolerance,
                        Monitor& monitor) {
  Overlooked result{scheme.featuresAlong(grid)};
  result.mesh = withPoints(grid.mesh, result.features.points);
  if (result.mesh.size() == grid.mesh.size()) return result;

  Grid before = scheme.fit(result.mesh, scheme.curveOf(grid));
  before.floors = grid.floors;
  before.scalesByFloors = grid.scalesByFloors;
  monitor.poll(before);
  monitor.countLinearisation(scheme, before);
  Vector rows;
  if (!scheme.residual(before, rows) || !scheme.linearise(before)) {
    result.error = HUGE_VAL;
    result.time = scheme.troubleTime();
    return result;
  }
  Grid after{before.mesh, scheme.correction(before, rows)};
  for (std::size_t i = 0; i < after.values.size(); ++i) after.values[i] += before.values[i];
  if (tolerance) lowerFloors(scheme, after, *tolerance);
  // Every point counts as a break, since what jumps there has been located.
  const Comparison change = compare(scheme, before, after, before.mesh, sizes);
  result.error = isFinite(after.values) ? change.largest : HUGE_VAL;

  // The rows of the intervals come first, and are largest where the equations were missed most.
  double worst = -1;
  for (int i = 0; i < before.intervals(); ++i) {
    const double missed = before.width(i) * largestMagnitude(scheme.rowsOf(rows, i));
    if (missed > worst) result.time = before.mesh[i];
    worst = std::max(worst, missed);
  }
  return result;
}

}  // namespace vinculum::bvp
