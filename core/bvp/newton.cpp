#include "core/bvp/newton.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/error.h"

namespace vinculum::bvp {
namespace {

// What a residual and its correction cost, beside a linearisation.
constexpr double residualShare = 0.2;

Vector moved(Vector values, const Vector& step, double factor) {
  for (std::size_t i = 0; i < values.size(); ++i) values[i] += factor * step[i];
  return values;
}

class Iteration {
public:
  Iteration(Scheme& scheme, Grid& grid, const Effort& effort, Monitor& monitor)
      : scheme_(scheme), grid_(grid), effort_(effort), monitor_(monitor) {}

  // One step solves it; the second removes rounding errors. A weak grip, and the compromise between surplus
  // conditions, depend on the scales, so for those the second step uses the solution's own.
  Outcome solveLinear() {
    const bool hasSurplus =
        std::ssize(scheme_.problem().conditions.equations) > scheme_.structure().differential;
    for (int pass = 0; pass < 20; ++pass) {
      if (!evaluate(grid_)) return Outcome::NotFinite;
      if ((pass != 1 || scheme_.grip() < 1e-2 || hasSurplus) && !linearise()) return Outcome::Singular;
      const double before = largestMagnitude(grid_.values);
      const Vector correction = scheme_.correction(grid_, rows_);
      grid_.values = moved(std::move(grid_.values), correction, 1);
      // A guess that dwarfs the solution leaves rounding errors that do so too.
      const double after = largestMagnitude(grid_.values);
      if (pass > 0 && !(after > 0 && after < 1e-3 * before)) break;
    }
    return isFinite(grid_.values) ? Outcome::Converged : Outcome::Diverged;
  }

  Outcome solve() {
    if (!evaluate(grid_)) return Outcome::NotFinite;
    for (int iteration = 0; iteration < effort_.iterations; ++iteration) {
      if (!linearise()) return iteration == 0 ? Outcome::Singular : Outcome::Diverged;
      if (const std::optional<Outcome> outcome = dampedStep()) return *outcome;
      if (iteration > 3 && monitor_.isOutOfPatience()) break;
    }
    return Outcome::Diverged;
  }

  double stepToStandstill() {
    double least = HUGE_VAL, sinceLeast = HUGE_VAL;
    for (int iteration = 0, idle = 0; iteration < effort_.iterations && idle < 3; ++iteration) {
      if (!evaluate(grid_) || !linearise()) return HUGE_VAL;
      const Vector step = scheme_.correction(grid_, rows_);
      const double length = scheme_.norm(grid_, step, scheme_.sizes(grid_));
      if (!std::isfinite(length)) return HUGE_VAL;
      grid_.values = moved(std::move(grid_.values), step, 1);
      idle = length < 0.8 * least ? 0 : idle + 1;
      least = std::min(least, length);
      sinceLeast = idle == 0 ? length : std::max(sinceLeast, length);
    }
    return 3 * sinceLeast;  // the norm is a mean, and the error a maximum
  }

private:
  bool evaluate(const Grid& grid) {
    monitor_.poll(grid);
    monitor_.work += residualShare * grid.intervals() * scheme_.bytesPerInterval();
    if (!scheme_.residual(grid, rows_)) return false;
    if (effort_.offset != nullptr) rows_ = moved(std::move(rows_), *effort_.offset, -1);
    return true;
  }

  bool linearise() {
    monitor_.countLinearisation(scheme_, grid_);
    return scheme_.linearise(grid_);
  }

  // Nothing when the iteration goes on.
  std::optional<Outcome> dampedStep() {
    const Vector step = scheme_.correction(grid_, rows_);
    Grid trial{grid_.mesh, moved(grid_.values, step, 1), grid_.floors, grid_.scalesByFloors};
    const Jet sizes = scheme_.sizes(grid_, &trial.values);
    const double length = scheme_.norm(grid_, step, sizes);
    if (!std::isfinite(length)) return Outcome::Diverged;
    if (length <= effort_.tolerance) {
      grid_ = std::move(trial);
      return Outcome::Converged;
    }
    constexpr double noise = 1e-7;
    for (damping_ = length < 1e-3 ? 1 : std::min(1.0, 4 * damping_); damping_ >= effort_.smallestDamping;) {
      trial.values = moved(grid_.values, step, damping_);
      if (!evaluate(trial)) {
        damping_ /= 4;
        continue;
      }
      const Vector next = scheme_.correction(trial, rows_);
      const double nextLength = scheme_.norm(grid_, next, sizes);
      // A tiny correction that no longer shrinks is made of rounding errors.
      if (damping_ == 1 && (nextLength <= effort_.tolerance || (length < noise && nextLength > length / 2))) {
        grid_.values = nextLength < length ? moved(std::move(trial.values), next, 1) : grid_.values;
        return Outcome::Converged;
      }
      if (nextLength <= (1 - damping_ / 4) * length) {
        grid_ = std::move(trial);
        return {};
      }
      const double curvature = 2 * scheme_.norm(grid_, moved(next, step, damping_ - 1), sizes) / length;
      const double predicted = damping_ * damping_ / curvature;
      damping_ = predicted > damping_ / 10 ? std::min(predicted, damping_ / 2) : damping_ / 10;
    }
    return Outcome::Diverged;
  }

  Scheme& scheme_;
  Grid& grid_;
  const Effort& effort_;
  Monitor& monitor_;
  Vector rows_;
  double damping_ = 1;
};

}  // namespace

void Monitor::countLinearisation(const Scheme& scheme, const Grid& grid) {
  ++iterations;
  work += grid.intervals() * scheme.bytesPerInterval();
}

void Monitor::poll(const Grid& grid) const {
  if (keepGoing && !keepGoing(fmt::format("{} on {} intervals", stage, grid.intervals()))) {
    throw Error(Failure::Interrupted, "interrupted");
  }
}

Outcome newton(Scheme& scheme, Grid& grid, const Effort& effort, Monitor& monitor) {
  ++monitor.meshes;
  Iteration iteration(scheme, grid, effort, monitor);
  return scheme.isLinear() ? iteration.solveLinear() : iteration.solve();
}

double stepToStandstill(Scheme& scheme, Grid& grid, Monitor& monitor) {
  const Effort effort;
  return Iteration(scheme, grid, effort, monitor).stepToStandstill();
}

}  // namespace vinculum::bvp
