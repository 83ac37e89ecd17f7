#pragma once

#include <array>
#include <complex>
#include <string>
#include <vector>

namespace vinculum::bench {

/// A point or vector in the plane.
using Planar = std::complex<double>;

inline double dot(Planar a, Planar b) {
  return a.real() * b.real() + a.imag() * b.imag();
}

struct Point {
  Planar position, velocity;
  double mass = 0;
};

/// A uniform rod between two points, or from a fixed anchor to a point.
struct Link {
  static constexpr int anchored = -1;

  int from = anchored, to = 0;
  double mass = 0;
  Planar anchor;
};

/// The final position errors that the contenders race to.
inline constexpr std::array targets{1e-4, 1e-8, 1e-11};

/// Vinculum reads the scene; the peers build the same mechanism from the points and links.
struct Problem {
  std::string name;
  std::string scene;
  int chainLength = 0;  // the scene's N, if it has one
  double end = 0;
  std::vector<Planar> reference;  // each point at the end
  double budget = 4;              // CPU seconds for the search of one variant

  std::vector<Point> points;
  std::vector<Link> links;  // those that close a loop come last
  Planar gravity;
  bool hasBlade = false;  // the middle of the one link cannot slip sideways

  bool hasLoops() const { return links.size() > points.size(); }
  Planar tail(const Link& link) const {
    return link.from == Link::anchored ? link.anchor : points[link.from].position;
  }
  Planar span(const Link& link) const { return points[link.to].position - tail(link); }
  double turningRate(const Link& link) const;
};

std::vector<Problem> allProblems();

}  // namespace vinculum::bench
