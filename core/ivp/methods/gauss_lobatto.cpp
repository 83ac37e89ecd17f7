#include "core/ivp/methods/gauss_lobatto.h"

#include "core/ivp/methods/per_stage_count.h"

namespace vinculum {
namespace {

SmallMatrix withoutLastColumn(SmallMatrix matrix) {
  for (ExtendedVector& row : matrix) row.pop_back();
  return matrix;
}

/// All but the two matrices that say how k is imposed.
GaussLobatto::Nodes nodesAt(const ExtendedVector& at, const QuadratureRule& gauss,
                            const QuadratureRule& lobatto, const SmallMatrix& aInverse,
                            const SmallMatrix& aTilde) {
  const std::size_t s = gauss.nodes.size();
  const SmallMatrix aBar = basisAt(gauss.nodes, at, 1);
  const SmallMatrix aHat = basisAt(lobatto.nodes, at, 1);
  const SmallMatrix interpolate = product(aBar, aInverse);
  SmallMatrix last(at.size(), ExtendedVector(s, 0));
  ExtendedVector shares;
  for (std::size_t i = 0; i < at.size(); ++i) {
    last[i].back() = aHat[i].back();
    shares.push_back(aHat[i].back() / lobatto.weights.back());
  }
  ExtendedVector defect = product(interpolate, aTilde).back();
  for (std::size_t j = 0; j < s; ++j) defect[j] = lobatto.weights[j] - defect[j];
  return {toLanes(at),    toLanes(aBar),        toLanes(withoutLastColumn(aHat)),
          toLanes(last),  toLanes(interpolate), toLanes(product({defect}, inverse(aTilde))),
          toLanes(shares)};
}

}  // namespace

GaussLobatto::GaussLobatto(int stageCount) : stages(stageCount), basis(StageBasis::gauss(stageCount)) {
  const int s = stageCount;
  const QuadratureRule gauss = gaussRule(s);
  const QuadratureRule lobatto = lobattoRule(s + 1);
  const ExtendedVector early(lobatto.nodes.begin(), lobatto.nodes.end() - 1);
  const ExtendedVector late(lobatto.nodes.begin() + 1, lobatto.nodes.end());
  forceBasis = Predictor::Basis(early);
  forceNodes = toLanes(early);
  constraintNodes = toLanes(late);

  const SmallMatrix gaussMatrix = basisAt(gauss.nodes, gauss.nodes, 1);
  const SmallMatrix toEarly = basisAt(gauss.nodes, early, 1);
  const SmallMatrix toLate = basisAt(gauss.nodes, late, 1);
  // The condition for symplecticity: ã_ij = b̃_j (1 - ā_ji / b_i).
  SmallMatrix tilde(s, ExtendedVector(s));
  for (int i = 0; i < s; ++i) {
    for (int j = 0; j < s; ++j) tilde[i][j] = lobatto.weights[j] * (1 - toEarly[j][i] / gauss.weights[i]);
  }
  const SmallMatrix gaussInverse = inverse(gaussMatrix);
  a = toLanes(gaussMatrix);
  aInverse = toLanes(gaussInverse);
  aTilde = toLanes(tilde);
  aTildeInverse = toLanes(inverse(tilde));
  aBar = toLanes(toLate);
  aBarInverse = toLanes(inverse(toLate));
  aBarForce = toLanes(toEarly);
  b = toLanes(SmallMatrix{gauss.weights});
  bTilde = toLanes(withoutLastColumn({lobatto.weights}));
  lastWeight = static_cast<double>(lobatto.weights.back());
  extrapolateForce = toLanes(basisAt(early, {1}, 0));

  const SmallMatrix interpolate = product(toLate, gaussInverse);
  emprk = nodesAt(late, gauss, lobatto, gaussInverse, tilde);
  emprk.fromStages = {};
  emprk.fromNodes = toLanes(inverse(interpolate));

  // SPARK asks that s - 1 Legendre moments of k over the stages vanish, and k at the end.
  SmallMatrix moments = legendreCoefficients(gauss.nodes);
  SmallMatrix conditions = moments;
  conditions.back() = interpolate.back();
  moments.back().assign(s, 0);
  SmallMatrix atEnd(s, ExtendedVector(s, 0));
  atEnd.back().back() = 1;
  const SmallMatrix solution = inverse(conditions);
  spark = nodesAt({1}, gauss, lobatto, gaussInverse, tilde);
  spark.fromStages = toLanes(product(solution, moments));
  spark.fromNodes = toLanes(product(solution, atEnd));
}

const GaussLobatto& GaussLobatto::withStages(int stageCount) {
  static PerStageCount<GaussLobatto> methods;
  return methods.get(stageCount, [&] { return GaussLobatto(stageCount); });
}

}  // namespace vinculum
