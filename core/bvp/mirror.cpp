#include "core/bvp/mirror.h"

#include <algorithm>
#include <cmath>

namespace vinculum::bvp {
namespace {

constexpr int bulgeSamples = 61;
// Of two bulges, as the cosine of their angle: below this they have much the same shape, and opposite signs.
constexpr double oppositeCorrelation = -0.7;
// Of a curve's size: a smaller bulge is the rounding of a straight line.
constexpr double leastBulge = 1e-9;

struct Chord {
  Jet first, last;

  Chord(const Problem& problem, const Curve& curve) : first(problem.jet()), last(problem.jet()) {
    curve(problem.start, first);
    curve(problem.end, last);
  }
  double at(int unknown, double part) const { return std::lerp(first(unknown, 0), last(unknown, 0), part); }
};

/// For each unknown, its distances from its chord.
std::vector<Vector> bulgesOf(const Problem& problem, const Curve& curve) {
  const Chord chord(problem, curve);
  std::vector<Vector> bulges(problem.unknownCount());
  Jet jet = problem.jet();
  for (int sample = 0; sample < bulgeSamples; ++sample) {
    const double part = (sample + 0.5) / bulgeSamples;
    curve(std::lerp(problem.start, problem.end, part), jet);
    for (int i = 0; i < problem.unknownCount(); ++i) {
      const double bulge = jet(i, 0) - chord.at(i, part);
      bulges[i].push_back(std::abs(bulge) > leastBulge * std::abs(jet(i, 0)) ? bulge : 0);
    }
  }
  return bulges;
}

bool areOpposite(const Vector& a, const Vector& b) {
  double product = 0, squaresOfA = 0, squaresOfB = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    product += a[i] * b[i];
    squaresOfA += a[i] * a[i];
    squaresOfB += b[i] * b[i];
  }
  return product < oppositeCorrelation * std::sqrt(squaresOfA * squaresOfB);
}

}  // namespace

std::optional<Curve> mirroredTowards(const Problem& problem, Curve solution, const Curve& guess) {
  // A cycle's mirror image is mostly the same cycle, and an initial value problem has one solution.
  if (problem.periodic || problem.isInitialValueProblem()) return std::nullopt;
  const std::vector<Vector> found = bulgesOf(problem, solution), guessed = bulgesOf(problem, guess);
  std::vector<int> opposite;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    if (problem.hasGuess(i) && areOpposite(found[i], guessed[i])) opposite.push_back(i);
  }
  if (opposite.empty()) return std::nullopt;
  const Chord chord(problem, solution);
  return [chord, opposite, solution = std::move(solution), start = problem.start,
          length = problem.end - problem.start](double time, Jet& jet) {
    solution(time, jet);
    for (const int i : opposite) {
      for (int l = 0; l <= jet.depth(); ++l) jet(i, l) = -jet(i, l);
      jet(i, 0) += 2 * chord.at(i, (time - start) / length);
      if (jet.depth() > 0) jet(i, 1) += 2 * (chord.at(i, 1) - chord.at(i, 0)) / length;
    }
  };
}

}  // namespace vinculum::bvp
