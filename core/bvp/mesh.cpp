#include "core/bvp/mesh.h"

#include <algorithm>
#include <cmath>

namespace vinculum::bvp {

bool isBreak(const Vector& breaks, double time) {
  return std::ranges::binary_search(breaks, time);
}

bool isWideEnough(double left, double right) {
  return right - left > std::max(1e-13 * std::max(std::abs(left), std::abs(right)), 1e-100);
}

Vector uniformMesh(double start, double end, int intervals) {
  Vector mesh;
  for (int i = 0; i < intervals; ++i) mesh.push_back(start + (end - start) * i / intervals);
  mesh.push_back(end);
  return mesh;
}

Vector halved(const Vector& mesh) {
  Vector result{mesh.front()};
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    result.push_back((mesh[i - 1] + mesh[i]) / 2);
    result.push_back(mesh[i]);
  }
  return result;
}

Vector withPoints(const Vector& mesh, const Vector& times) {
  // Beside t = 0 any width could be told from none, but one below this would ruin Newton's matrices.
  const double narrowest = 1e-20 * (mesh.back() - mesh.front());
  const auto apart = [&](double left, double right) {
    return isWideEnough(left, right) && right - left > narrowest;
  };
  Vector result{mesh.front()};
  auto time = times.begin();
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    for (; time != times.end() && *time < mesh[i]; ++time) {
      if (apart(result.back(), *time) && apart(*time, mesh[i])) result.push_back(*time);
    }
    result.push_back(mesh[i]);
  }
  return result;
}

Vector noWiderThan(const Vector& mesh, double widest) {
  Vector result{mesh.front()};
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    const int count = static_cast<int>(std::ceil((mesh[i] - mesh[i - 1]) / widest - 1e-9));
    const Vector part = uniformMesh(mesh[i - 1], mesh[i], std::max(count, 1));
    result.insert(result.end(), part.begin() + 1, part.end());
  }
  return result;
}

Vector gradedTowards(Vector mesh, bool atEnd, int points) {
  const double end = atEnd ? mesh.back() : mesh.front();
  double step = (atEnd ? mesh[mesh.size() - 2] : mesh[1]) - end;
  for (int i = 0; i < points && isWideEnough(end, end + std::abs(step /= 4)); ++i) mesh.push_back(end + step);
  std::ranges::sort(mesh);
  return mesh;
}

}  // namespace vinculum::bvp
