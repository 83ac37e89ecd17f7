#include "core/linear/lane_lu.h"
#include "core/simd/lane_algebra.h"
#include "tests/support/checks.h"

#include <random>

using namespace vinculum;

namespace {

constexpr int rows = 7;  // 4 + 2 + 1, for each width of the unrolled loops

/// AVX-512's arrangement, which the compiler spells out in whatever instructions this test is built for.
constexpr Kernels oneWideVector{nullptr,
                                combine<Pack<8, 1>>,
                                addScaled<Pack<8, 1>>,
                                shiftIn<Pack<8, 1>>,
                                addAndMeasure<Pack<8, 1>>,
                                largest<Pack<8, 1>>,
                                subtractProduct<Pack<8, 1>>,
                                factor<Pack<8, 1>>,
                                solve<Pack<8, 1>>};

std::vector<std::pair<const Kernels*, int>> everySetAndWidth() {
  std::vector<std::pair<const Kernels*, int>> all{{&oneWideVector, laneCount}};
  for (int set = 0; supportedKernels(set) != nullptr; ++set) {
    for (const int lanes : {laneCount / 2, laneCount})
      all.emplace_back(&supportedKernels(set)->forLanes(lanes), lanes);
  }
  return all;
}

}  // namespace

class KernelsTest : public QObject {
  Q_OBJECT

  std::mt19937 random_{3};

  std::vector<Lanes> randomLanes(std::size_t count) {
    std::vector<Lanes> values(count);
    for (Lanes& row : values) {
      for (double& value : row.lane) value = std::uniform_real_distribution<double>(-1, 1)(random_);
    }
    return values;
  }

private slots:
  void sumsMatchScalarArithmetic() {
    for (const auto& [kernels, lanes] : everySetAndWidth()) {
      const auto x = randomLanes(rows), y = randomLanes(rows), addend = randomLanes(rows);
      const Lanes base = randomLanes(1)[0];
      LaneMatrix first, second;
      std::ranges::copy(randomLanes(laneCount), first.column);
      std::ranges::copy(randomLanes(laneCount), second.column);
      std::vector<Lanes> combined = x, scaled(rows), shifted(rows);
      kernels->combine({&first, combined.data(), &second, y.data(), 0.3, base.lane, addend.data(), -2},
                       combined.data(), rows);
      kernels->addScaled(scaled.data(), x.data(), 0.7, y.data(), rows);
      kernels->shiftIn(shifted.data(), base.lane, x.data(), rows);
      for (int i = 0; i < rows; ++i) {
        for (int lane = 0; lane < lanes; ++lane) {
          double sum = 0;
          for (int j = 0; j < lanes; ++j)
            sum += first.column[j][lane] * x[i][j] + second.column[j][lane] * y[i][j];
          CHECK_NEAR(combined[i][lane], base[i] - 2 * addend[i][lane] + 0.3 * sum, 1e-14);
          CHECK_NEAR(scaled[i][lane], x[i][lane] + 0.7 * y[i][lane], 1e-15);
          CHECK_NEAR(shifted[i][lane], lane == 0 ? base[i] : x[i][lane - 1], 0);
        }
      }
    }
  }

  void theLargestChangeIsFoundAndNanIsKept() {
    const std::vector<double> weights(rows, 2);
    for (const auto& [kernels, lanes] : everySetAndWidth()) {
      for (int lane = 0; lane < lanes; ++lane) {
        std::vector<Lanes> values(rows, broadcast(1)), changes = randomLanes(rows);
        changes[3][lane] = -5;
        QCOMPARE(kernels->largest(changes.data(), weights.data(), rows)[lane], 10.0);
        QCOMPARE(kernels->addAndMeasure(values.data(), changes.data(), weights.data(), rows), 10.0);
        QCOMPARE(values[3][lane], -4.0);
        changes[2][lane] = std::nan("");
        QVERIFY(std::isnan(kernels->largest(changes.data(), weights.data(), rows)[lane]));
        QVERIFY(std::isnan(kernels->addAndMeasure(values.data(), changes.data(), weights.data(), rows)));
      }
    }
  }

  // A ring of masses with three constraints, which fills in; in one lane the last constraint is masked.
  void saddleSystemsAreSolvedInEachLane() {
    constexpr int size = rows + 3, maskedLane = 2;
    std::vector<SparseEntry> entries;
    for (int i = 0; i < rows; ++i) entries.push_back({i, i, i});
    const auto couple = [&](int i, int j) {
      const int value = static_cast<int>(entries.size());
      entries.insert(entries.end(), {{i, j, value}, {j, i, value}});
    };
    for (int i = 0; i < rows; ++i) couple(i, (i + 1) % rows);
    for (int c = 0; c < 3; ++c) {
      for (const int i : {c, c + 3}) couple(rows + c, i);
    }
    const SaddlePattern pattern(rows, size, entries);
    for (const auto& [kernels, lanes] : everySetAndWidth()) {
      std::vector<Lanes> values = randomLanes(entries.size()), mask(3, broadcast(1));
      std::fill_n(values.begin(), rows, broadcast(3));
      mask.back()[maskedLane] = 0;
      const std::vector<Lanes> right = randomLanes(size);
      std::vector<Lanes> x = right, residual = right;
      LaneLu lu(pattern);
      lu.factor(*kernels, values.data(), {.mask = mask.data()});
      lu.solve(*kernels, x.data());
      kernels->subtractProduct(entries.data(), static_cast<int>(entries.size()), values.data(), x.data(),
                               residual.data());
      QCOMPARE(x.back()[maskedLane], 0.0);
      for (int lane = 0; lane < lanes; ++lane) {
        std::vector<double> product(size);
        for (const auto& [row, column, value] : entries)
          product[row] += values[value][lane] * x[column][lane];
        for (int row = 0; row < (lane == maskedLane ? size - 1 : size); ++row) {
          CHECK_NEAR(product[row], right[row][lane], 1e-12);
          CHECK_NEAR(residual[row][lane], 0, 1e-12);
        }
      }
    }
  }
};

QTEST_APPLESS_MAIN(KernelsTest)
#include "kernels_test.moc"
