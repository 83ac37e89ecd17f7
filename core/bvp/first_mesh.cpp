#include "core/bvp/first_mesh.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/form.h"
#include "core/bvp/mesh.h"
#include "core/bvp/special_times.h"

namespace vinculum::bvp {
namespace {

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
      const Vector values = at(start_ + (i + 0.5) * (length_ / timeSamples));
      for (int e = 0; e < equations_.size(); ++e) samples_(i, e) = values[e];
    }
    for (int e = 0; e < equations_.size(); ++e) {
      const auto [low, high] = std::ranges::minmax(samples_.column(e));
      allowed_.push_back(0.1 * (high - low) + 1e-12 * std::abs(high));
    }
    for (const double time : possiblePeaks(problem)) {
      if (const double width = pulseWidth(time); width > 0) pulses_.push_back({time, width});
    }
  }

  bool needsSplitting(double left, double right) const {
    const auto hides = [&](const Pulse& pulse) {
      return right - left > pulse.width && left < pulse.time + 3 * pulse.width &&
             right > pulse.time - 3 * pulse.width;
    };
    return isRough(left, right) || std::ranges::any_of(pulses_, hides);
  }

private:
  struct Pulse {
    double time, width;
  };

  Vector at(double time) { return equations_(std::clamp(time, start_, start_ + length_), point_); }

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

  // The least distance from which some equation looks like a spike at that time: it bends more within the
  // distance than in as much again. 0 if none does, or if it does from any distance, as at a jump or a pole.
  double pulseWidth(double time) {
    const Vector middle = at(time);
    const auto meanAt = [&](double distance) {
      Vector mean = at(time - distance);
      const Vector after = at(time + distance);
      for (std::size_t e = 0; e < mean.size(); ++e) mean[e] = (mean[e] + after[e]) / 2;
      return mean;
    };
    const double narrowest = 1e-11 * std::max(length_, std::abs(time));
    Vector near = meanAt(narrowest);
    for (double distance = narrowest; distance < length_ / 100; distance *= 2) {
      const Vector far = meanAt(2 * distance);
      for (std::size_t e = 0; e < near.size(); ++e) {
        const double rounding = 1e-9 * std::abs(middle[e]) + 1e-8 * allowed_[e];
        if (std::abs(middle[e] - near[e]) > 2 * std::abs(near[e] - far[e]) + rounding)
          return distance > narrowest ? distance : 0;
      }
      near = far;
    }
    return 0;
  }

  double start_, length_;
  PointFunction equations_;
  Vector point_;
  Matrix samples_;  // by time and equation
  Vector allowed_;
  std::vector<Pulse> pulses_;
};

}  // namespace

Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks) {
  const double length = problem.end - problem.start;
  Vector mesh{problem.start, problem.end};
  mesh.insert(mesh.begin() + 1, breaks.begin(), breaks.end());
  mesh = noWiderThan(mesh, length / intervals);

  const TimeProfile profile(problem, guess);
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    while (profile.needsSplitting(mesh[i - 1], mesh[i])) {
      mesh.insert(mesh.begin() + static_cast<std::ptrdiff_t>(i), (mesh[i - 1] + mesh[i]) / 2);
    }
  }
  return mesh;
}

}  // namespace vinculum::bvp
