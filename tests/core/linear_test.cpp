#include "core/linear/decompositions.h"
#include "core/linear/elimination.h"
#include "core/linear/sparse_lu.h"
#include "tests/support/checks.h"
#include "tests/support/random_matrices.h"

using namespace vinculum;

class LinearTest : public QObject {
  Q_OBJECT

  RandomMatrices randomMatrix_;

  static double size(const Matrix& a) { return largestMagnitude(a.values()); }

private slots:
  void decompositionsRebuildTheirMatrix() {
    const Matrix a = randomMatrix_(7, 3) * randomMatrix_(3, 5);
    const Svd singular = svd(a);
    QCOMPARE(singular.rank(1e-12), 3);
    CHECK_BELOW(size(a * singular.nullSpace(3)) + size(singular.u.block(0, 3, 7, 4).transposed() * a), 1e-14);
    const PivotedQr qr = pivotedQr(a);
    QCOMPARE(qr.rank(1e-12), 3);
    CHECK_BELOW(size((qr.q * qr.r).block(0, 4, 7, 1) - a.block(0, qr.order[4], 7, 1)), 1e-14);

    const Matrix b = randomMatrix_(7, 2), x = leastSquares(a, b);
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
      Matrix a = randomMatrix_(9, rank) * randomMatrix_(rank, 8);
      const Matrix exponents = randomMatrix_(9, 2);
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
};

QTEST_APPLESS_MAIN(LinearTest)
#include "linear_test.moc"
