#include "core/bvp/staircase.h"
#include "core/collocation/reformulation.h"
#include "core/linear/decompositions.h"
#include "tests/support/checks.h"
#include "tests/support/random_matrices.h"

using namespace vinculum;

class CollocationTest : public QObject {
  Q_OBJECT

  RandomMatrices randomMatrix_;

private slots:
  void theSweepIsLeastSquaresOfTheWhole() {
    constexpr int n = 2, blocks = 6, height = 5;
    bvp::Staircase staircase;
    Matrix whole(blocks * height, (blocks + 1) * n);
    const Matrix side = randomMatrix_(blocks * height, 1);
    std::vector<bvp::Vector> sides;
    for (int i = 0; i < blocks; ++i) {
      const Matrix block = randomMatrix_(height, 2 * n);
      whole.setBlock(i * height, i * n, block);
      QVERIFY(staircase.append(block));
      sides.emplace_back(side.values().begin() + i * height, side.values().begin() + (i + 1) * height);
    }
    const bvp::Vector ends = leastSquares(staircase.endRows(), staircase.reduce(sides));
    const std::vector<bvp::Vector> states = staircase.expand(sides, ends);
    const Matrix expected = leastSquares(whole, side);
    for (int i = 0; i < expected.rows(); ++i) CHECK_NEAR(states[i / n][i % n], expected(i, 0), 1e-13);
  }

  void theElementHoldsPolynomialsOfItsDegree() {
    Graph graph;
    for (int k = 1; k <= 8; ++k) {
      // x = (1 + t)^(k + 2), from t = 0.
      const Element element({{}, {{graph.variable("x"), 3}}, {}}, radauRule(k).nodes);
      const double p = k + 2, h = 0.5;
      std::vector<double> local, change(3);
      for (int j = 0; j < k; ++j)
        local.push_back(p * (p - 1) * k * std::pow(1 + h * element.point(j), k - 1));
      for (const double theta : {0.3, 1.0, 1.5}) {
        element.incrementAt(theta, h, std::vector{1.0, p, p * (p - 1)}, local, change);
        CHECK_NEAR((1 + change[0]) / std::pow(1 + theta * h, p), 1, 1e-12);
        CHECK_NEAR((p * (p - 1) + change[2]) / std::pow(1 + theta * h, k) / p / (p - 1), 1, 1e-11);
      }
    }
  }

  void elementJacobiansMatchDifferences() {
    Graph graph;
    const Expr x = graph.variable("x"), y = graph.variable("y"), lambda = graph.variable("lambda");
    const Expr u = graph.rate(x), v = graph.rate(y);
    const ConstrainedSystem pendulum{
        {{},
         {{x, 2}, {y, 2}, {lambda, 0}},
         {(2 + cos(y)) * graph.rate(u) + lambda * x + v * u, graph.rate(v) + lambda * y + 1}},
        {x * x + y * y - 1 - graph.time()}};
    QCOMPARE(constraintLevels(pendulum).front().size(), 3U);
    for (const auto form : {Reformulation::Direct, Reformulation::Baumgarte, Reformulation::Invariants1,
                            Reformulation::Invariants2}) {
      const auto element = std::make_shared<Element>(reformulate(pendulum, form).system, gaussRule(3).nodes);
      const int m = element->localSize(), n = element->stateSize();
      QCOMPARE(element->rowCount(), m);
      ElementWorkspace work(element, {});
      const auto residual = [&](const Matrix& at) {
        Matrix rows(m, 1);
        work.load(0.2, 0.7, at.values().subspan(m), at.values().first(m));
        work.residual(rows.values());
        return rows;
      };
      const Matrix at = randomMatrix_(m + n, 1), step = 1e-6 * randomMatrix_(m + n, 1);
      Matrix change = 0.5 * (residual(at + step) - residual(at - step));
      residual(at);
      const Pattern &local = element->localPattern(), &state = element->statePattern();
      std::vector<double> byLocal(local.rows.size()), byState(state.rows.size());
      work.jacobian(byLocal, byState);
      for (std::size_t e = 0; e < byLocal.size(); ++e)
        change(local.rows[e], 0) -= byLocal[e] * step(local.columns[e], 0);
      for (std::size_t e = 0; e < byState.size(); ++e)
        change(state.rows[e], 0) -= byState[e] * step(m + state.columns[e], 0);
      CHECK_BELOW(largestMagnitude(change.values()), 1e-13);
    }
  }
};

QTEST_APPLESS_MAIN(CollocationTest)
#include "collocation_test.moc"
