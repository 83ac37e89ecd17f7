#include <random>

#include "core/bvp/staircase.h"
#include "core/collocation/reformulation.h"
#include "core/linear/elimination.h"
#include "core/linear/sparse_lu.h"
#include "tests/support/checks.h"

using namespace vinculum;

class CollocationTest : public QObject {
  Q_OBJECT

  std::mt19937 random_{7};

  Matrix randomMatrix(int rows, int columns) {
    Matrix a(rows, columns);
    for (double& value : a.values()) value = std::uniform_real_distribution(-1.0, 1.0)(random_);
    return a;
  }

  static double size(const Matrix& a) { return largestMagnitude(a.values()); }

private slots:
  void decompositionsRebuildTheirMatrix() {
    const Matrix a = randomMatrix(7, 3) * randomMatrix(3, 5);
    const Svd singular = svd(a);
    QCOMPARE(singular.rank(1e-12), 3);
    CHECK_BELOW(size(a * singular.nullSpace(3)) + size(singular.leftNullSpace(3).transposed() * a), 1e-14);
    const PivotedQr qr = pivotedQr(a);
    QCOMPARE(qr.rank(1e-12), 3);
    CHECK_BELOW(size((qr.q * qr.r).block(0, 4, 7, 1) - a.block(0, qr.order[4], 7, 1)), 1e-14);

    const Matrix b = randomMatrix(7, 2), x = leastSquares(a, b);
    CHECK_BELOW(size(a.transposed() * (a * x - b)) + size(singular.nullSpace(3).transposed() * x), 1e-13);

    const Matrix symmetric = a.transposed() * a;
    CHECK_NEAR(symmetricEigensystem(symmetric).values.back(), singular.values[0] * singular.values[0], 1e-13);
  }

  void eigenvaluesSurviveBadUnits() {
    Matrix a(2, 2);  // x'' + 2x' + 5x = 0, with the velocity in another unit
    a(0, 1) = 1e-12;
    a(1, 0) = -5e12;
    a(1, 1) = -2;
    const Eigensystem modes = eigensystem(a);
    CHECK_NEAR(modes.values[0].real(), -1, 1e-14);
    CHECK_NEAR(std::abs(modes.values[0].imag()), 2, 1e-14);
    CHECK_NEAR(std::abs(1e-12 * modes.vectors[0][1] / modes.vectors[0][0] - modes.values[0]), 0, 1e-13);
  }

  void eliminationFindsRanksInAnyUnits() {
    for (int trial = 0; trial < 200; ++trial) {
      const int rank = 1 + trial % 8;
      Matrix a = randomMatrix(9, rank) * randomMatrix(rank, 8);
      const Matrix exponents = randomMatrix(9, 2);
      for (int i = 0; i < 9; ++i) {
        for (int j = 0; j < 8; ++j) a(i, j) *= std::pow(1e10, exponents(i, 0) + exponents(j, 1));
      }
      QCOMPARE(rankByElimination(a), rank);
    }
  }

  void sparseLuPivotsAfreshAndReportsSingularity() {
    const std::vector<int> rows{0, 0, 1, 1, 1}, columns{0, 1, 0, 1, 1};
    SparseLu lu(2, rows, columns);
    for (const double corner : {1.0, 0.9, 1e-18, 0.0}) {
      QVERIFY(lu.factor(std::vector{corner, 1.0, 1.0, 1.5, 0.5}));
      std::vector<double> x{corner * 3 + 4, 3 + 2 * 4};
      lu.solve(x);
      CHECK_BELOW(std::abs(x[0] - 3) + std::abs(x[1] - 4), 1e-14);
    }
    QVERIFY(!lu.factor(std::vector{1.0, 2.0, 1.0, 1.0, 1.0}));
    QVERIFY(!lu.factor(std::vector<double>{1, NAN, 1, 1, 1}));
    QVERIFY(lu.factor(std::vector{1.0, 0.0, 1.0, 1.0, 1.0}));
  }

  void theSweepIsLeastSquaresOfTheWhole() {
    constexpr int n = 2, blocks = 6, height = 5;
    bvp::Staircase staircase;
    Matrix whole(blocks * height, (blocks + 1) * n);
    const Matrix side = randomMatrix(blocks * height, 1);
    std::vector<bvp::Vector> sides;
    for (int i = 0; i < blocks; ++i) {
      const Matrix block = randomMatrix(height, 2 * n);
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
      std::vector<double> local, state(3);
      for (int j = 0; j < k; ++j)
        local.push_back(p * (p - 1) * k * std::pow(1 + h * element.point(j), k - 1));
      for (const double theta : {0.3, 1.0, 1.5}) {
        element.stateAt(theta, h, std::vector{1.0, p, p * (p - 1)}, local, state);
        CHECK_NEAR(state[0] / std::pow(1 + theta * h, p), 1, 1e-12);
        CHECK_NEAR(state[2] / std::pow(1 + theta * h, k) / p / (p - 1), 1, 1e-11);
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
      const Matrix at = randomMatrix(m + n, 1), step = 1e-6 * randomMatrix(m + n, 1);
      Matrix change = 0.5 * (residual(at + step) - residual(at - step));
      residual(at);
      const Pattern &local = element->localPattern(), &state = element->statePattern();
      std::vector<double> byLocal(local.rows.size()), byState(state.rows.size());
      work.jacobian(byLocal, byState);
      for (std::size_t e = 0; e < byLocal.size(); ++e)
        change(local.rows[e], 0) -= byLocal[e] * step(local.columns[e], 0);
      for (std::size_t e = 0; e < byState.size(); ++e)
        change(state.rows[e], 0) -= byState[e] * step(m + state.columns[e], 0);
      CHECK_BELOW(size(change), 1e-13);
    }
  }
};

QTEST_APPLESS_MAIN(CollocationTest)
#include "collocation_test.moc"
