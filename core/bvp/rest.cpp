#include "core/bvp/rest.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/mesh.h"

namespace vinculum::bvp {
namespace {

// Of an unknown's size: a change that Newton's method may leave in a constant.
constexpr double stillness = 1e-11;

// For each unknown, the farthest that it gets from its first value, at an irregular place in each interval.
Vector reaches(const Problem& problem, const Curve& curve, const Vector& mesh) {
  Jet first = problem.jet(), jet = first;
  curve(mesh.front(), first);
  Vector result(problem.unknownCount());
  for (std::size_t point = 1; point < mesh.size(); ++point) {
    curve(std::lerp(mesh[point - 1], mesh[point], 0.618), jet);
    for (int i = 0; i < jet.unknowns(); ++i)
      result[i] = std::max(result[i], std::abs(jet(i, 0) - first(i, 0)));
  }
  return result;
}

}  // namespace

bool isGivenMotion(const Problem& problem, const Curve& guess) {
  const Vector reach = reaches(problem, guess, uniformMesh(problem.start, problem.end, 32));
  Jet first = problem.jet();
  guess(problem.start, first);
  for (int i = 0; i < problem.unknownCount(); ++i) {
    const bool isGiven =
        problem.hasGuess(i) || (!problem.curves.empty() && problem.system.unknowns[i].order > 0);
    if (isGiven && reach[i] > stillness * std::max(std::abs(first(i, 0)), problem.usualSize)) return true;
  }
  return false;
}

bool isRest(const Scheme& scheme, const Grid& grid) {
  const Problem& problem = scheme.problem();
  const Vector reach = reaches(problem, scheme.curveOf(grid), grid.mesh);
  const Jet sizes = scheme.sizes(grid);
  return std::ranges::all_of(controlledComponents(problem), [&](Component c) {
    return reach[c.unknown] <= stillness * sizes(c.unknown, 0);
  });
}

Curve widened(Curve guess, Curve rest, double factor) {
  return [guess = std::move(guess), rest = std::move(rest), factor](double time, Jet& jet) {
    Jet centre(jet.unknowns(), jet.depth());
    rest(time, centre);
    guess(time, jet);
    for (int i = 0; i < jet.unknowns(); ++i) {
      for (int l = 0; l <= jet.depth(); ++l) jet(i, l) = std::lerp(centre(i, l), jet(i, l), factor);
    }
  };
}

}  // namespace vinculum::bvp
