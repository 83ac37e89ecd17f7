// Every unknown of `solve` has error control, whatever its size beside the others.
#include <fmt/format.h>

#include <random>

#include "tests/support/boundary_texts.h"

using namespace vinculum;
using namespace vinculum::figures;

class BoundarySizesTest : public QObject {
  Q_OBJECT

private slots:
  void anUnrelatedProblemOfAnySizeChangesNothing() {
    struct Known {
      const char *equation, *conditions;
      double slope;
    };
    std::mt19937 random(2);
    const auto anySize = [&] { return std::pow(10, static_cast<double>(random() % 8001) / 100 - 40); };
    // Of u = size * v, where v is a wave, Troesch's problem (Roberts and Shipman), a forced wave, or a
    // hyperbola.
    for (const auto& [equation, conditions, slope] :
         {Known{"v'' = -40000*v", "start(v) = 0, end(v) = 1", 200 / std::sin(200)},
          {"v'' = 10*sinh(10*v)", "start(v) = 0, end(v) = 1", 3.583377846e-4},
          {"v'' = 1 - 2500*v", "start(v) = 0, end(v) = 0", -std::tan(25) / 50},
          {"v'' = 3/2*v^2", "start(v) = 4, end(v) = 1", -8}}) {
      for (int trial = 0; trial < 6; ++trial) {
        const std::string text =
            equations("p: {}, u: {}", fmt::format("p'' = -p, {}", equation), "0, 1",
                      fmt::format("start(p) = 0, end(p) = {}, {}", anySize(), conditions)) +
            fmt::format("definitions: {{v: u/{}}}", anySize());
        const double found = atStart(text, "v'");
        QVERIFY2(std::abs(found / slope - 1) < 1e-7, fmt::format("{}\ngives {}", text, found).c_str());
      }
    }
  }

  void aSmallUnknownIsResolvedThoughALargeOneDrivesIt() {
    for (const double size : {1e-6, 1e-15, 1e-40}) {
      const auto slope = [&](const std::string& equation, double end) {
        return atStart(equations("p: {}, c: {}", "p'' = 0, " + equation, "0, 1",
                                 fmt::format("start(p) = 1, end(p) = 2, start(c) = 0, end(c) = {}", end)),
                       "c'") /
               size;
      };
      CHECK_NEAR(slope("c'' = -40000*c*p'", size), 200 / std::sin(200), 1e-6);
      CHECK_NEAR(slope(fmt::format("c'' = -40000*c + {}*p'", size), 0), -std::tan(100) / 200, 1e-11);
    }
  }

  void aSmallUnknownIsResolvedThoughItActsOnALargeOne() {
    for (const double size : {1e-18, 1e-30, 1e-45}) {
      const std::string text =
          equations("p: {}, c: {}", "p'' = c, c'' = -40000*c*p'", "0, 1",
                    fmt::format("start(p) = 1, end(p) = 2, start(c) = 0, end(c) = {}", size));
      CHECK_NEAR(atStart(text, "c'") / size, 200 / std::sin(200), 1e-6);
    }
  }

  void aUniformMeshDoubtsASmallUnknownToo() {
    QVERIFY(warns(*solvedText(equations("p: {}, c: {}", "p'' = 0, c'' = -40000*c*p'", "0, 1",
                                        "start(p) = 1, end(p) = 2, start(c) = 0, end(c) = 1e-15"),
                              {{"intervals", "10"}}),
                  "do not trust c"));
  }

  void aZeroIsNotResolved() {
    const auto scene = solvedText(equations(
        "a: {}, b: {}, z: {}, n: {}", "a'' = -100*a + n, b' = 10*cos(10*t), z' = a - b, n'' = n", "0, 1",
        "start(a) = 0, end(a) = sin(10), start(b) = 0, end(z) = 0, start(n) = 0, end(n) = 0", "z: 0, n: 0"));
    QVERIFY(scene->summary.warnings.empty());
    CHECK_BELOW(maxError(*scene), 1e-12);
    CHECK_BELOW(scene->summary.intervals, 100);
  }
};

QTEST_APPLESS_MAIN(BoundarySizesTest)
#include "boundary_sizes_test.moc"
