#include "core/bvp/small_unknowns.h"

#include <algorithm>
#include <limits>
#include <random>

namespace vinculum::bvp {
namespace {

// Each value is shaken by up to so many units of its last place: enough to change every equation that holds
// it.
constexpr double shakenPlaces = 32;
// A component is real if it is this many times its rounding errors, and if Newton's next step does not shrink
// it as many times.
constexpr double realMargin = 1e3;
// The error that is asked of a component is at least this many times its rounding errors.
constexpr double noiseMargin = 100;
// A looser tolerance lowers no floor further, lest the mere discretisation error of a zero be resolved.
constexpr double usualTolerance = 1e-9;
// Of its usual floor. What the linear algebra leaves in a zero is near the square of the precision.
constexpr double faintPart = 1e-22;

// How large the errors are that rounding the grid's values leaves in each component of the solution.
std::optional<Jet> roundingErrors(Scheme& scheme, const Grid& grid, const Vector& rows) {
  std::minstd_rand random;
  const auto irregular = [&] { return static_cast<double>(random() % 2001) / 1000 - 1; };
  Grid shaken = grid;
  for (double& value : shaken.values)
    value *= 1 + shakenPlaces * std::numeric_limits<double>::epsilon() * irregular();
  Vector errors;
  if (!scheme.residual(shaken, errors)) return {};
  // With their own signs, the correction would only undo the shaking.
  for (std::size_t r = 0; r < rows.size(); ++r)
    errors[r] = (irregular() < 0 ? -1 : 1) * (errors[r] - rows[r]) / shakenPlaces;
  return scheme.magnitudes({grid.mesh, scheme.correction(grid, errors)});
}

}  // namespace

double lowerFloors(Scheme& scheme, Grid& grid, double tolerance) {
  grid.floors.reset();
  const Jet own = scheme.magnitudes(grid), floored = scheme.sizes(grid);
  std::vector<Component> small = controlledComponents(scheme.problem());
  std::erase_if(small, [&](Component c) {
    return own(c.unknown, c.derivative) == 0 ||
           own(c.unknown, c.derivative) == floored(c.unknown, c.derivative);
  });
  Vector rows;
  if (small.empty() || !scheme.residual(grid, rows)) return 0;
  const std::optional<Jet> noise = roundingErrors(scheme, grid, rows);
  if (!noise) return 0;
  const Vector correction = scheme.correction(grid, rows);
  Grid corrected = grid;
  for (std::size_t i = 0; i < correction.size(); ++i) corrected.values[i] += correction[i];
  const Jet next = scheme.magnitudes(corrected);

  for (const auto [i, l] : small) {
    const double floor = noiseMargin * (*noise)(i, l) / std::min(tolerance, usualTolerance);
    if (!(next(i, l) > std::max(realMargin * (*noise)(i, l), own(i, l) / realMargin)) ||
        floor >= floored(i, l))
      continue;
    if (!grid.floors) grid.floors = scheme.problem().jet();
    (*grid.floors)(i, l) = std::max(floor, next(i, l) / realMargin);
  }
  return grid.floors ? scheme.norm(grid, correction, scheme.sizes(grid)) : 0;
}

bool uncoverFaint(Scheme& scheme, Grid& grid, double tolerance, Monitor& monitor) {
  const Jet own = scheme.magnitudes(grid);
  Jet usual = own;
  scheme.floors().apply(usual);
  std::vector<Component> faint = controlledComponents(scheme.problem());
  std::erase_if(faint, [&](Component c) {
    const double size = own(c.unknown, c.derivative);
    return size < 1e-100 || size > faintPart * usual(c.unknown, c.derivative);
  });
  if (faint.empty()) return true;

  Grid probe{grid.mesh, grid.values, grid.floors.value_or(scheme.problem().jet()), true};
  for (const auto [i, l] : faint) (*probe.floors)(i, l) = own(i, l);
  if (newton(scheme, probe, {.iterations = 10}, monitor) == Outcome::Converged) {
    lowerFloors(scheme, probe, tolerance);
    const auto isReal = [&](Component c) {
      return probe.floors && (*probe.floors)(c.unknown, c.derivative) > 0;
    };
    if (std::ranges::any_of(faint, isReal)) grid = std::move(probe);
  }
  return scheme.linearise(grid);
}

}  // namespace vinculum::bvp
