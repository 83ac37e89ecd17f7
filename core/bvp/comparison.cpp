#include "core/bvp/comparison.h"

#include <algorithm>
#include <cmath>

#include "core/bvp/mesh.h"

namespace vinculum::bvp {
namespace {

// A kink, or a pulse's tail, between a mesh point and the nearest node escapes both meshes, but the highest
// derivatives jump there.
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
    const double blind = scheme.nodes().front() * std::max(fine.width(point - 1), fine.width(point));
    const int last = owner + (coarse.mesh[owner + 1] == fine.mesh[point] ? 1 : 0);
    for (int i = owner; i <= last; ++i) comparison.local[i] = std::max(comparison.local[i], jump * blind);
    comparison.largest = std::max(comparison.largest, jump * blind);
  }
}

}  // namespace

Comparison compare(Scheme& scheme, const Grid& coarse, const Grid& fine, const Vector& breaks, Jet& sizes) {
  const Problem& problem = scheme.problem();
  const std::vector<Component> components = controlledComponents(problem);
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
  scheme.floors().apply(scales, fine.floors ? fine.floors : coarse.floors);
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

}  // namespace vinculum::bvp
