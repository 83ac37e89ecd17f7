#include "mechanics/start/start_faults.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "mechanics/system/body_faults.h"
#include "mechanics/system/messages.h"

namespace vinculum {
namespace {

/// A pivot below this part of the terms that made it is rounding.
constexpr double vanishingPivot = 1e-12;

/// Of the mass matrix alone.
void factorMasses(PointSolver& point) {
  const std::vector<Lanes> mask = point.mask();
  std::fill(point.mask().begin(), point.mask().end(), broadcast(0));
  point.factor();
  point.mask() = mask;
}

/// The first coordinate whose value, when changed a little, gives this one its inertia; -1 if there is none.
int findPole(PointSolver& point, int massless) {
  // A search costs a factorisation for each coordinate, and those in one term are mostly typed together.
  constexpr int farthest = 100;
  constexpr double nudge = 0.01;
  for (int i = std::max(0, massless - farthest); i < std::min(point.dae().size(), massless + farthest); ++i) {
    const Lanes typed = point.y()[i];
    point.y()[i] = broadcast(typed[0] + nudge);
    factorMasses(point);
    point.y()[i] = typed;
    if (point.pivot(massless) > vanishingPivot * point.pivotSize(massless)) return i;
  }
  return -1;
}

}  // namespace

void refuseUndefinedState(const Model& model, PointSolver& point) {
  const CompiledDae& dae = point.dae();
  for (int i = 0; i < dae.size(); ++i) {
    if (std::isfinite(point.y()[i][0] + point.z()[i][0])) continue;
    throw Error(Failure::Input,
                fmt::format("the initial state of '{}' is not a finite number with these parameters",
                            model.coordinates[i].name),
                model.coordinates[i].location);
  }
  point.evaluate();
  for (int c = 0; c < dae.constraintCount(); ++c) {
    if (std::isfinite(c < dae.holonomicCount() ? point.g()[c][0] : point.constraints()[c][0])) continue;
    const Constraint& constraint = constraintAt(model, c);
    throw Error(
        Failure::Input,
        fmt::format("the constraint '{}' has no value at the start; {}", constraint.name, undefinedAdvice),
        constraint.location);
  }
}

void refuseUndefinedForces(const Model& model, PointSolver& point, const Frame& frame) {
  const int n = point.dae().size();
  const Lanes* forces = point.run(CompiledDae::Acceleration);
  int culprit = 0;
  while (culprit < n && std::isfinite(forces[culprit][0])) ++culprit;
  double sum = frame.energy;
  for (const double acceleration : frame.acceleration) sum += acceleration;
  if (culprit == n && std::isfinite(sum)) return;
  const Coordinate& coordinate = model.coordinates[culprit % n];
  const std::string what =
      culprit < n ? fmt::format("the force on '{}'", coordinate.name) : "the energy or a constraint's slope";
  throw Error(Failure::Input, fmt::format("{} has no value at the start; {}", what, undefinedAdvice),
              coordinate.location);
}

void refuseMotionWithoutInertia(const Model& model, PointSolver& point) {
  if (!point.dae().velocityIsZ()) return;
  factorMasses(point);
  for (int i = 0; i < point.dae().size(); ++i) {
    if (!(point.pivot(i) <= vanishingPivot * point.pivotSize(i))) continue;
    const Coordinate& coordinate = model.coordinates[i];
    if (point.pivot(i) < -vanishingPivot * point.pivotSize(i)) {
      throw Error(
          Failure::Input,
          fmt::format("a motion of '{0}' has negative kinetic energy at the start; check the signs of the "
                      "masses and of the terms in {0}'",
                      coordinate.name),
          coordinate.location);
    }
    if (model.linkage) bodies::refuseBodyWithoutInertia(model, i);
    if (const int pole = findPole(point, i); pole >= 0) {
      throw Error(
          Failure::Input,
          fmt::format(
              "the coordinates are singular at the start: at {0} = {1:.6g} a motion of '{2}' has no inertia, "
              "though it has some nearby, as at the pole of Euler or spherical angles, or the centre of "
              "polar ones. "
              "Start '{0}' a little away from there, or describe the motion by 'bodies' or by Cartesian "
              "coordinates, which have no pole",
              model.coordinates[pole].name, point.y()[pole][0], coordinate.name),
          model.coordinates[pole].location);
    }
    throw Error(
        Failure::Input,
        fmt::format("the constraints allow a motion of '{0}' that has no inertia at the start; give it a "
                    "mass (a term in {0}'^2), or a constraint that ties it to something with one",
                    coordinate.name),
        coordinate.location);
  }
}

void refuseUnmetConstraints(const Model& model, const std::vector<int>& unmet, bool onPositions, bool holds) {
  if (model.linkage) bodies::refuseUnmetJoints(model, unmet, onPositions);
  std::vector<std::string> held;
  for (const Coordinate& coordinate : model.coordinates) {
    if (holds && (onPositions ? coordinate.holdPosition : coordinate.holdVelocity))
      held.push_back(coordinate.name);
  }
  std::string advice = onPositions ? "check the lengths in them, or start nearer to a pose that fits"
                                   : "check that they agree with one another";
  if (!held.empty()) advice += fmt::format(", or free one of the held values ({})", firstFew(held));
  throw Error(
      Failure::Input,
      fmt::format("no initial {} {} near the typed ones; {}", onPositions ? "positions" : "velocities",
                  unmet.empty() ? "meet the constraints" : "meet " + constraintNames(model, unmet), advice),
      unmet.empty() ? Location() : constraintAt(model, unmet.front()).location);
}

}  // namespace vinculum
