#include "core/bvp/mesh.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "core/symbolic/calculus.h"
#include "core/symbolic/subgraph.h"

namespace vinculum::bvp {
namespace {

constexpr int timeSamples = 2560;

bool isBreak(const Vector& breaks, double time) {
  return std::ranges::binary_search(breaks, time);
}

// An interval any narrower could not be halved and collocated in double precision.
bool isWideEnough(double left, double right) {
  return right - left > std::max(1e-13 * std::max(std::abs(left), std::abs(right)), 1e-100);
}

std::vector<Expr> switchesOfTime(const Problem& problem) {
  std::vector<Expr> switches;
  const Subgraph nodes(problem.system.residuals);
  for (int at = 0; at < nodes.size(); ++at) {
    const Expr node = nodes[at];
    const Op op = node.op();
    const bool unary = op == Op::Abs || op == Op::Sign;
    if (!unary && op != Op::Min && op != Op::Max && op != Op::Less && op != Op::LessEqual) continue;
    const auto isOfTime = [&](Expr v) { return v.isFixed() || v == problem.graph().time(); };
    if (node.isFixed() || !std::ranges::all_of(variablesOf(node), isOfTime)) continue;
    switches.push_back(unary ? node.operand(0) : node.operand(0) - node.operand(1));
  }
  return switches;
}

// The components that the tolerance applies to.
std::vector<Component> controlled(const Problem& problem) {
  std::vector<Component> components;
  for (int i = 0; i < problem.unknownCount(); ++i) {
    const int count = std::max(problem.system.unknowns[i].order, problem.toleranceOnStateOnly ? 0 : 1);
    for (int l = 0; l < count; ++l) components.push_back({i, l});
  }
  return components;
}

// A kink between a mesh point and the nearest node escapes both meshes, but the highest derivatives jump
// there.
void addJumps(const Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks,
              const Jet& sizes, Comparison& comparison) {
  const Problem& problem = scheme.problem();
  Jet left = problem.jet(), right = left;
  for (int point = 1, owner = 0; point < fine.intervals(); ++point) {
    while (coarse.mesh[owner + 1] < fine.mesh[point]) ++owner;
    if (isBreak(breaks, fine.mesh[point])) continue;
    scheme.polynomialsAt(fine, point - 1, 1, left);
    scheme.polynomialsAt(fine, point, 0, right);
    double jump = 0;
    for (int i = 0; i < problem.unknownCount(); ++i) {
      const int order = problem.system.unknowns[i].order;
      if (order > 0) jump = std::max(jump, std::abs(left(i, order) - right(i, order)) / sizes(i, order - 1));
    }
    const double blind = scheme.nodes().front() * std::min(fine.width(point - 1), fine.width(point));
    const int last = owner + (coarse.mesh[owner + 1] == fine.mesh[point] ? 1 : 0);
    for (int i = owner; i <= last; ++i) comparison.local[i] = std::max(comparison.local[i], jump * blind);
    comparison.largest = std::max(comparison.largest, jump * blind);
  }
}

}  // namespace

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

Vector breakpoints(const Problem& problem) {
  const std::vector<Expr> switches = switchesOfTime(problem);
  if (switches.empty()) return {};
  PointFunction values(problem, switches, {}, false);
  const Vector times = uniformMesh(problem.start, problem.end, timeSamples);
  Vector breaks, before = values(times.front());
  for (std::size_t i = 1; i < times.size(); ++i) {
    const Vector after = values(times[i]);
    for (std::size_t s = 0; s < switches.size(); ++s) {
      if (!(before[s] > 0 && after[s] <= 0) && !(before[s] < 0 && after[s] >= 0)) continue;
      double left = times[i - 1], right = times[i];
      for (int step = 0; step < 80; ++step) {
        const double middle = (left + right) / 2;
        (values(middle)[s] * std::copysign(1.0, before[s]) > 0 ? left : right) = middle;
      }
      breaks.push_back(right);
    }
    before = after;
  }
  std::ranges::sort(breaks);
  const auto apart = [&](double a, double b) {
    return isWideEnough(a, b) && b - a > 1e-13 * (problem.end - problem.start);
  };
  Vector distinct;
  for (const double time : breaks) {
    if (apart(distinct.empty() ? problem.start : distinct.back(), time) && apart(time, problem.end)) {
      distinct.push_back(time);
    }
  }
  return distinct;
}

Vector firstMesh(const Problem& problem, const Curve& guess, int intervals, const Vector& breaks) {
  const double length = problem.end - problem.start;
  Vector mesh{problem.start, problem.end};
  mesh.insert(mesh.begin() + 1, breaks.begin(), breaks.end());
  mesh = noWiderThan(mesh, length / intervals);

  const Form form = typedForm(problem);
  PointFunction equations(problem, form.system.residuals, jetVariables(form.system.unknowns));
  const Vector point = genericPoint(problem, guess, equations, form.components()).values;
  const double spacing = length / timeSamples;
  Matrix samples(timeSamples, equations.size());
  for (int i = 0; i < timeSamples; ++i) {
    const Vector& values = equations(problem.start + (i + 0.5) * spacing, point);
    for (int e = 0; e < equations.size(); ++e) samples(i, e) = values[e];
  }
  // Whether a line through every eighth of the samples between two times misses much of an equation's range.
  Vector allowed;
  for (int e = 0; e < equations.size(); ++e) {
    const auto [low, high] = std::ranges::minmax(samples.column(e));
    allowed.push_back(0.1 * (high - low) + 1e-12 * std::abs(high));
  }
  const auto isRough = [&](double left, double right) {
    const int first = static_cast<int>((left - problem.start) / spacing) + 1;
    const int last = static_cast<int>((right - problem.start) / spacing) - 1;
    const int stride = (last - first + 7) / 8;
    for (int from = first; stride > 1 && from < last; from += stride) {
      const int to = std::min(from + stride, last);
      for (int e = 0; e < samples.columns(); ++e) {
        for (int i = from + 1; i < to; ++i) {
          const double line = std::lerp(samples(from, e), samples(to, e), 1.0 * (i - from) / (to - from));
          if (std::abs(samples(i, e) - line) > allowed[e]) return true;
        }
      }
    }
    return false;
  };
  for (std::size_t i = 1; i < mesh.size(); ++i) {
    while (isRough(mesh[i - 1], mesh[i])) {
      mesh.insert(mesh.begin() + static_cast<std::ptrdiff_t>(i), (mesh[i - 1] + mesh[i]) / 2);
    }
  }
  return mesh;
}

Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks, Jet& sizes) {
  const Problem& problem = scheme.problem();
  const std::vector<Component> components = controlled(problem);
  const bool completes = std::ranges::any_of(
      components, [&](Component component) { return problem.system.unknowns[component.unknown].order == 0; });
  Vector thetas{0};
  for (const double node : scheme.nodes()) thetas.push_back(node < 1 ? node : 0.9);
  thetas.push_back(1);

  const int count = static_cast<int>(components.size());
  Matrix bubbles(count, coarse.intervals()), differences(count, static_cast<int>(thetas.size()));
  Vector largest(count);
  Jet rough = problem.jet(), better = rough;
  for (int i = 0, inFine = 0; i < coarse.intervals(); ++i) {
    for (int j = 0; j < differences.columns(); ++j) {
      const double time = std::lerp(coarse.mesh[i], coarse.mesh[i + 1], thetas[j]);
      while (inFine + 1 < fine.intervals() &&
             (fine.mesh[inFine + 1] < time || (j == 0 && fine.mesh[inFine + 1] == time))) {
        ++inFine;
      }
      scheme.polynomialsAt(coarse, i, thetas[j], rough);
      scheme.polynomialsAt(fine, inFine, (time - fine.mesh[inFine]) / fine.width(inFine), better);
      if (completes) {
        scheme.complete(time, rough);
        scheme.complete(time, better);
      }
      for (int c = 0; c < count; ++c) {
        const auto [unknown, derivative] = components[c];
        differences(c, j) = rough(unknown, derivative) - better(unknown, derivative);
        largest[c] = std::max(largest[c], std::abs(differences(c, j)));
        sizes(unknown, derivative) =
            std::max(sizes(unknown, derivative), std::abs(better(unknown, derivative)));
      }
    }
    // What a line through the two ends explains was made elsewhere and carried here.
    for (int c = 0; c < count; ++c) {
      for (int j = 1; j + 1 < differences.columns(); ++j) {
        const double carried =
            std::lerp(differences(c, 0), differences(c, differences.columns() - 1), thetas[j]);
        bubbles(c, i) = std::max(bubbles(c, i), std::abs(differences(c, j) - carried));
      }
    }
  }

  Jet scales = sizes;
  applyFloors(problem, scales);
  Comparison result{0, Vector(coarse.intervals())};
  for (int c = 0; c < count; ++c) {
    const double scale = scales(components[c].unknown, components[c].derivative);
    if (largest[c] / scale > result.largest) result.worst = components[c];
    result.largest = std::max(result.largest, largest[c] / scale);
    for (int i = 0; i < coarse.intervals(); ++i)
      result.local[i] = std::max(result.local[i], bubbles(c, i) / scale);
  }
  addJumps(scheme, coarse, fine, breaks, scales, result);
  return result;
}

Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks) {
  Jet sizes = scheme.problem().jet();
  return compare(scheme, coarse, fine, breaks, sizes);
}

Vector nextMesh(const Vector& mesh, const Comparison& comparison, double tolerance, int order,
                const Vector& breaks, bool keepPoints) {
  const double worst = std::ranges::max(comparison.local);
  if (!(worst > 0)) return halved(mesh);
  // Local errors add up to the global one, so they must fall in the same proportion.
  const double target = 0.3 * tolerance * std::min(1.0, worst / comparison.largest);
  const double mostNeeded = std::pow(worst / target, 1.0 / order);
  // Estimates from a mesh that is far too coarse say where to refine, but not by how much.
  const bool unresolved = comparison.largest > 1e-2;
  const double trust = std::min(1.0, (unresolved ? 3 : 8) / mostNeeded);
  Vector pieces;
  for (const double error : comparison.local) {
    const double needed = std::pow(error / target, 1.0 / order);
    const double taken = std::max({needed * trust, std::min(needed, 1.0), unresolved ? 0.8 : 0.4});
    pieces.push_back(keepPoints ? std::ceil(taken) : taken);
  }

  Vector result{mesh.front()};
  for (std::size_t first = 0, end = 1; end < mesh.size(); ++end) {
    if (end + 1 < mesh.size() && !keepPoints && !isBreak(breaks, mesh[end])) continue;
    const double total = std::accumulate(&pieces[first], &pieces[end - 1] + 1, 0.0);
    const int count = static_cast<int>(std::ceil(total));
    double passed = 0;
    for (int point = 1; point < count; ++point) {
      const double wanted = total * point / count;
      while (passed + pieces[first] < wanted) passed += pieces[first++];
      const double time = std::lerp(mesh[first], mesh[first + 1], (wanted - passed) / pieces[first]);
      if (isWideEnough(result.back(), time) && isWideEnough(time, mesh[end])) result.push_back(time);
    }
    result.push_back(mesh[end]);
    first = end;
  }
  return result;
}

}  // namespace vinculum::bvp
