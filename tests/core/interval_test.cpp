#include "core/symbolic/interval.h"
#include "tests/support/checks.h"

#include <algorithm>
#include <random>

using namespace vinculum;

class IntervalTest : public QObject {
  Q_OBJECT

private slots:
  void everySampleLiesWithinTheBounds() {
    std::mt19937 random(5);
    const auto uniform = [&](double low, double high) {
      return low + (high - low) * std::generate_canonical<double, 53>(random);
    };
    // Whole numbers and single values are where the special cases lie.
    const auto draw = [&] {
      const double low = random() % 3 == 0 ? std::round(uniform(-4, 4)) : uniform(-4, 4);
      return Interval{low, random() % 4 == 0 ? low : low + uniform(0, 4)};
    };
    for (int code = static_cast<int>(Op::Negate); code <= static_cast<int>(Op::Select); ++code) {
      const auto op = static_cast<Op>(code);
      for (int trial = 0; trial < 300; ++trial) {
        const Interval a = draw(), b = draw(), c = draw();
        const Interval bounds = applyOp(op, a, b, c);
        for (int sample = 0; sample < 20; ++sample) {
          const double value =
              applyOp(op, uniform(a.low, a.high), uniform(b.low, b.high), uniform(c.low, c.high));
          if (!std::isfinite(value)) continue;
          QVERIFY2(std::max(bounds.low - value, value - bounds.high) <= 1e-14 * std::abs(value),
                   qPrintable(QString("operation %1 on [%2, %3]").arg(code).arg(a.low).arg(a.high)));
        }
      }
    }
  }

  void boundsAreTight() {
    const Interval sine = applyOp(Op::Sin, Interval{1, 3});
    QCOMPARE(sine.low, std::sin(3.0));
    QCOMPARE(sine.high, 1.0);
    QCOMPARE(square(Interval{-1, 2}).low, 0.0);
    QCOMPARE(applyOp(Op::Divide, Interval{1, 2}, {0, 4}).low, 0.25);
    QCOMPARE(applyOp(Op::Power, Interval{-1, 4}, {1.5, 1.5}).high, 8.0);
  }
};

QTEST_APPLESS_MAIN(IntervalTest)
#include "interval_test.moc"
