#include "core/contact/problem.h"

#include <cmath>

namespace vinculum::contact {

double lengthOf(const double* values, int count) {
  double sum = 0;
  for (int i = 0; i < count; ++i) sum += values[i] * values[i];
  return std::sqrt(sum);
}

Direction directionOf(const double* values, int count, double sign) {
  const double length = lengthOf(values, count);
  Direction direction{};
  for (int i = 0; i < count && length > 0; ++i) direction[i] = sign * values[i] / length;
  return direction;
}

}  // namespace vinculum::contact
