#include "core/quadrature/rules.h"

#include <cmath>
#include <limits>
#include <numbers>

namespace vinculum {
namespace {

struct ValueAndSlope {
  Extended value, slope;
};

ValueAndSlope legendreWithSlope(int degree, Extended x) {
  const Extended u = 2 * x - 1;
  ValueAndSlope previous{0, 0};
  ValueAndSlope current{1, 0};
  for (int k = 0; k < degree; ++k) {
    const ValueAndSlope next{((2 * k + 1) * u * current.value - k * previous.value) / (k + 1),
                             previous.slope + 2 * (2 * k + 1) * current.value};
    previous = current;
    current = next;
  }
  return current;
}

/// The root of P_degree - P_lower (of P_degree alone when `lower` is negative) near (1 - cos angle)/2.
Extended legendreRoot(int degree, int lower, Extended angle) {
  Extended x = (1 - std::cos(angle)) / 2;
  for (int iteration = 0; iteration < 50; ++iteration) {
    const ValueAndSlope high = legendreWithSlope(degree, x);
    const ValueAndSlope low = lower < 0 ? ValueAndSlope{0, 0} : legendreWithSlope(lower, x);
    const Extended change = (high.value - low.value) / (high.slope - low.slope);
    x -= change;
    if (std::abs(change) < 100 * std::numeric_limits<Extended>::epsilon()) break;
  }
  return x;
}

constexpr Extended pi = std::numbers::pi_v<Extended>;

}  // namespace

Extended legendre(int degree, Extended x) {
  return legendreWithSlope(degree, x).value;
}

QuadratureRule gaussRule(int points) {
  QuadratureRule rule;
  for (int i = 0; i < points; ++i) {
    const Extended x = legendreRoot(points, -1, pi * (i + 0.75L) / (points + 0.5L));
    const Extended slope = legendreWithSlope(points, x).slope;
    rule.nodes.push_back(x);
    rule.weights.push_back(1 / (x * (1 - x) * slope * slope));
  }
  return rule;
}

QuadratureRule radauRule(int points) {
  QuadratureRule rule;
  for (int i = 0; i < points; ++i) {
    const Extended x = i + 1 == points ? 1 : legendreRoot(points, points - 1, pi * (i + 0.75L) / points);
    const Extended scaled = points * legendre(points - 1, x);
    rule.nodes.push_back(x);
    rule.weights.push_back(x / (scaled * scaled));
  }
  return rule;
}

QuadratureRule lobattoRule(int points) {
  QuadratureRule rule;
  for (int i = 0; i < points; ++i) {
    Extended x = i == 0 ? 0 : 1;
    if (i > 0 && i + 1 < points) x = legendreRoot(points, points - 2, pi * (i + 0.25L) / (points - 0.5L));
    const Extended value = legendre(points - 1, x);
    rule.nodes.push_back(x);
    rule.weights.push_back(1 / (points * (points - 1) * value * value));
  }
  return rule;
}

ExtendedVector lagrangeBasis(const ExtendedVector& nodes, Extended x, int integrals) {
  const int count = static_cast<int>(nodes.size());
  ExtendedVector basis(count, integrals == 0 ? 1 : 0);
  if (integrals == 0) {
    for (int j = 0; j < count; ++j) {
      for (int k = 0; k < count; ++k) {
        if (k != j) basis[j] *= (x - nodes[k]) / (nodes[j] - nodes[k]);
      }
    }
    return basis;
  }
  // Cauchy's formula for repeated integration, by a Gauss rule that is exact for it.
  thread_local std::vector<QuadratureRule> rules;
  const std::size_t points = (count + integrals) / 2;
  while (rules.size() <= points) rules.push_back(gaussRule(static_cast<int>(rules.size())));
  const QuadratureRule& rule = rules[points];
  for (std::size_t i = 0; i < points; ++i) {
    Extended weight = x * rule.weights[i];
    for (int k = 1; k < integrals; ++k) weight *= x * (1 - rule.nodes[i]) / k;
    const ExtendedVector values = lagrangeBasis(nodes, x * rule.nodes[i]);
    for (int j = 0; j < count; ++j) basis[j] += weight * values[j];
  }
  return basis;
}

}  // namespace vinculum
