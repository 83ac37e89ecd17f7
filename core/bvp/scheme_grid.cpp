// What a Scheme knows of grids: fitting, evaluating and measuring them.
#include <algorithm>
#include <cmath>

#include "core/bvp/scheme.h"

namespace vinculum::bvp {

Grid Scheme::fit(const Vector& mesh, const Curve& curve) const {
  Grid grid{mesh, {}};
  grid.values.reserve(mesh.size() * (stateSize_ + localSize_));
  Jet jet = problem_.jet();
  for (int i = 0;; ++i) {
    curve(mesh[i], jet);
    for (const auto [unknown, derivative] : stateComponents_) grid.values.push_back(jet(unknown, derivative));
    if (i == grid.intervals()) return grid;
    grid.values.resize(grid.values.size() + localSize_);
    const std::span<double> values = std::span(grid.values).last(localSize_);
    for (int j = 0; j < stages(); ++j) {
      curve(mesh[i] + nodes_[j] * grid.width(i), jet);
      for (std::size_t u = 0; u < form_.sources.size(); ++u) {
        const auto [unknown, derivative] = form_.sources[u];
        values[u * stages() + j] = jet(unknown, derivative + form_.system.unknowns[u].order);
      }
    }
    toLocal(values);
  }
}

void Scheme::scatter(std::span<const double> state, std::span<const double> highest, Jet& jet) const {
  for (std::size_t u = 0; u < form_.sources.size(); ++u) {
    jet(form_.sources[u].unknown, form_.sources[u].derivative + form_.system.unknowns[u].order) = highest[u];
  }
  for (int s = 0; s < stateSize_; ++s)
    jet(stateComponents_[s].unknown, stateComponents_[s].derivative) = state[s];
}

void Scheme::polynomialsAt(const Grid& grid, int interval, double theta, Jet& jet) const {
  Vector work(stateSize_ + localSize_ / stages());
  const std::span<double> inside = std::span(work).first(stateSize_);
  const std::span<double> highest = std::span(work).subspan(stateSize_);
  evaluate(grid, interval, theta, inside, highest);
  scatter(theta == 1 ? state(grid, interval + 1) : inside, highest, jet);
}

void Scheme::polynomialsAt(const Grid& grid, double time, Jet& jet) const {
  const auto after = std::upper_bound(grid.mesh.begin() + 1, grid.mesh.end() - 1, time);
  const int interval = static_cast<int>(after - grid.mesh.begin()) - 1;
  polynomialsAt(grid, interval, std::clamp((time - grid.mesh[interval]) / grid.width(interval), 0.0, 1.0),
                jet);
}

Curve Scheme::curveOf(Grid grid) const {
  return [this, held = std::make_shared<Grid>(std::move(grid))](double time, Jet& jet) {
    polynomialsAt(*held, time, jet);
  };
}

Vector Scheme::stateOf(const Jet& jet) const {
  Vector result;
  for (const auto [unknown, derivative] : stateComponents_) result.push_back(jet(unknown, derivative));
  return result;
}

Features Scheme::featuresAlong(const Grid& grid) {
  return features_.along(grid.mesh, [&](int interval, double time, Jet& jet) {
    polynomialsAt(grid, interval, (time - grid.mesh[interval]) / grid.width(interval), jet);
  });
}

void Scheme::extend(Grid& grid, const Grid& next) const {
  const bool first = grid.mesh.empty();
  grid.mesh.insert(grid.mesh.end(), next.mesh.begin() + (first ? 0 : 1), next.mesh.end());
  grid.values.insert(grid.values.end(), next.values.begin() + (first ? 0 : stateSize_), next.values.end());
}

Jet Scheme::magnitudes(const Grid& grid, const Vector* other) const {
  Jet result = problem_.jet();
  const auto note = [&](Component component, double value) {
    double& size = result(component.unknown, component.derivative);
    size = std::max(size, std::abs(value));
  };
  for (const Vector* values : {&grid.values, other}) {
    if (values == nullptr) continue;
    const double* next = values->data();
    for (int i = 0; i <= grid.intervals(); ++i) {
      for (const Component component : stateComponents_) note(component, *next++);
      if (i == grid.intervals()) break;
      // On a coarse mesh, an unknown may be far larger inside an interval than at its ends.
      for (std::size_t u = 0; u < form_.sources.size(); ++u) {
        double inside = largestMagnitude({next + u * stages(), static_cast<std::size_t>(stages())});
        const auto [unknown, derivative] = form_.sources[u];
        const int order = form_.system.unknowns[u].order;
        if (order == 0) note({unknown, derivative}, inside);
        for (int l = order - 1; l >= 0; --l) note({unknown, derivative + l}, inside *= 0.1 * grid.width(i));
      }
      next += localSize_;
    }
  }
  return result;
}

Jet Scheme::sizes(const Grid& grid, const Vector* other) const {
  Jet result = magnitudes(grid, other);
  floors_.apply(result, grid.floors);
  return result;
}

double Scheme::norm(const Grid& grid, const Vector& correction, const Jet& sizes) const {
  double squares = 0;
  const auto add = [&](double value) { squares += value * value; };
  const double* next = correction.data();
  for (int i = 0; i <= grid.intervals(); ++i) {
    for (const auto [unknown, derivative] : stateComponents_) add(*next++ / sizes(unknown, derivative));
    if (i == grid.intervals()) break;
    // Local unknowns count by their effect over the interval: rounding errors in them grow as it shrinks.
    for (std::size_t u = 0; u < form_.sources.size(); ++u) {
      const auto [unknown, derivative] = form_.sources[u];
      const int order = form_.system.unknowns[u].order;
      if (order == 0 && problem_.toleranceOnStateOnly) continue;
      const double size = order > 0 ? sizes(unknown, derivative + order - 1)
                                    : sizes(unknown, 0) * (problem_.end - problem_.start);
      for (int j = 0; j < stages(); ++j) add(next[u * stages() + j] * grid.width(i) / size);
    }
    next += localSize_;
  }
  return std::sqrt(squares / static_cast<double>(grid.mesh.size()));
}

}  // namespace vinculum::bvp
