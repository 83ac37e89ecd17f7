#include "core/bvp/first_mesh.h"

#include <algorithm>
#include <cmath>
#include <iterator>

#include "core/bvp/features.h"
#include "core/bvp/form.h"
#include "core/bvp/mesh.h"
#include "core/symbolic/calculus.h"

namespace vinculum::bvp {
namespace {

// How many equal parts of the interval are looked at.
constexpr int timeSamples = 2560;

/// The equations at a generic point, as functions of the time alone.
class TimeProfile {
public:
  TimeProfile(const Problem& problem, const Curve& guess)
      : start_(problem.start),
        length_(problem.end - problem.start),
        equations_(problem, problem.system.residuals, jetVariables(problem.system.unknowns)),
        point_(genericPoint(problem, guess, equations_, typedForm(problem).components()).values),
        samples_(timeSamples, equations_.size()) {
    for (int i = 0; i < timeSamples; ++i) {
      const Vector& values = equations_(start_ + (i + 0.5) * (length_ / timeSamples), point_);
      for (int e = 0; e < equations_.size(); ++e) samples_(i, e) = values[e];
    }
    for (int e = 0; e < equations_.size(); ++e) {
      const auto [low, high] = std::ranges::minmax(samples_.column(e));
      allowed_.push_back(0.1 * (high - low) + 1e-12 * std::abs(high));
    }
  }

  // Whether a line through every eighth of the samples between two times misses much of an equation's range.
  bool isRough(double left, double right) const {
    const double spacing = length_ / timeSamples;
    const int first = static_cast<int>((left - start_) / spacing) + 1;
    const int last = static_cast<int>((right - start_) / spacing) - 1;
    const int stride = (last - first + 7) / 8;
    for (int from = first; stride > 1 && from < last; from += stride) {
      const int to = std::min(from + stride, last);
      for (int e = 0; e < samples_.columns(); ++e) {
        for (int i = from + 1; i < to; ++i) {
          const double line = std::lerp(samples_(from, e), samples_(to, e), 1.0 * (i - from) / (to - from));
          if (std::abs(samples_(i, e) - line) > allowed_[e]) return true;
        }
      }
    }
    return false;
  }

private:
  double start_, length_;
  PointFunction equations_;
  Vector point_;
  Matrix samples_;  // by time and equation
  Vector allowed_;
};

}  // namespace

Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks) {
  const double length = problem.end - problem.start;
  Vector mesh{problem.start, problem.end};
  mesh.insert(mesh.begin() + 1, breaks.begin(), breaks.end());
  mesh = noWiderThan(mesh, length / intervals);

  const TimeProfile profile(problem, guess);
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    while (profile.isRough(mesh[i - 1], mesh[i])) {
      mesh.insert(mesh.begin() + static_cast<std::ptrdiff_t>(i), (mesh[i - 1] + mesh[i]) / 2);
    }
  }
  std::vector<Expr> functions = problem.system.residuals;
  std::ranges::copy_if(problem.guesses, std::back_inserter(functions),
                       [](Expr typed) { return static_cast<bool>(typed); });
  return withPoints(mesh, featuresInTime(problem, functions).points);
}

Vector layerPoints(const Problem& problem) {
  // Gauss's method damps a fast mode only on intervals of about its own length. With so small a ratio there
  // are enough of those to leave nothing of it for the wide ones.
  constexpr double ratio = 1.3;
  constexpr int pointsPerSide = 170, mostTurningPoints = 8;
  std::vector<Expr> signs;
  for (const Expr coefficient :
       jacobian(problem.system.residuals, jetVariables(problem.system.unknowns)).values)
    signs.push_back(apply(Op::Sign, coefficient));
  Vector places = featuresInTime(problem, signs).switches;
  if (places.size() > mostTurningPoints) places.clear();
  places.insert(places.end(), {problem.start, problem.end});

  Vector points;
  for (const double place : places) {
    double distance = (problem.end - problem.start) / 4;
    for (int i = 0; i < pointsPerSide; ++i, distance /= ratio)
      points.insert(points.end(), {place - distance, place + distance});
  }
  std::ranges::sort(points);
  return points;
}

}  // namespace vinculum::bvp
