#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "tests/support/boundary_figures.h"
#include "tests/support/checks.h"

using namespace vinculum;
using namespace vinculum::figures;

class BoundaryPapersTest : public QObject {
  Q_OBJECT

  static void checkRows(const std::vector<Row>& rows, std::size_t count) {
    QCOMPARE(rows.size(), count);
    QString misses;
    for (const Row& row : rows) {
      for (const Figure& figure : row.figures) {
        if (figure.holds()) continue;
        misses +=
            QString::asprintf("\n%s: %.5g, published %.5g", row.label.c_str(), figure.ours, figure.published);
      }
    }
    QVERIFY2(misses.isEmpty(), qPrintable(misses));
  }

private slots:
  void noFigureHoldsWithoutANumber() {
    QVERIFY(!toTwoDigits(4.4e-16, NAN, 1e-14).holds());
    QVERIFY(std::isnan(larger(larger(0, NAN), 1)));
  }

  void ascherPetzoldTables() {
    checkRows(ascherPetzold1("4.1"), 46);
    checkRows(ascherPetzold1("4.2"), 20);
    checkRows(ascherPetzold1("4.3"), 31);
  }

  void onlyProjectedInvariantsIIFollowAFastConstraint() { checkRows(ascherPetzold2(), 4); }

  void aBlownUpSolutionComesWithAWarning() {
    QVERIFY(!solved("ascher-petzold-1", {{"projection", "none"}}, {{"nu", "50"}})->summary.warnings.empty());
    QVERIFY(solved("ascher-petzold-1", {{"intervals", "20"}}, {{"nu", "50"}})->summary.warnings.empty());
  }

  void everyReformulationAndProjectionKeepsTheOrder() {
    for (const char* form : {"direct", "baumgarte", "invariants-1", "invariants-2"}) {
      for (const char* projection : {"full", "velocity", "position"}) {
        for (const auto& [method, order] : {std::pair("gauss", 4), {"radau", 3}}) {
          Keys keys{
              {"method", method}, {"reformulation", form}, {"projection", projection}, {"intervals", "20"}};
          const auto coarse = solved("ascher-petzold-1", keys);
          keys.back().value = "40";
          CHECK_NEAR(std::log2(maxError(*coarse) / maxError(*solved("ascher-petzold-1", keys))), order, 0.2);
          if (projection != std::string("velocity")) CHECK_BELOW(*coarse->summary.maxDrift, 1e-14);
        }
      }
    }
  }

  void hankeMaerzTables() {
    checkRows(hankeMaerz2(), 4);
    checkRows(hankeMaerzContinuity(), 7);
    // An independent program's figures: the paper prints none for Example 1.
    const BoundarySummary first = solved("hanke-maerz-1", {{"stages", "3"}, {"intervals", "40"}})->summary;
    CHECK_NEAR(*first.l2Error, 1.842e-5, 1e-8);
    CHECK_NEAR(*first.h1dError, 3.472e-5, 1e-8);
    QCOMPARE(first.differential, 0);
    QCOMPARE(solved("hanke-maerz-3")->summary.index, 4);
  }

  void leastSquaresKeysChangeTheFunctionalButNotTheOrder() {
    const auto error = [](Keys keys, const char* intervals) {
      keys.push_back({"intervals", intervals});
      return *solved("hanke-maerz-2", keys)->summary.h1dError;
    };
    const double usual = error({}, "20");
    CHECK_NEAR(error({{"functional", "I"}}, "20"), usual, 1e-6 * usual);
    for (const Keys& keys : {Keys{{"nodes", "9"}, {"functional", "C"}}, Keys{{"points", "equidistant"}},
                             Keys{{"boundary_weight", "1e-12"}}}) {
      QVERIFY(std::abs(error(keys, "20") - usual) > 1e-3 * usual);
      CHECK_BELOW(error(keys, "40"), error(keys, "20") / 6);
    }
  }

  void singularTables() { checkRows(singularIndex1(), 18); }

  void theMeshFindsTheLayer() {
    const auto layer = solved("ascher-spiteri-layer");
    QCOMPARE(layer->summary.stages, 4);
    CHECK_BELOW(layer->summary.intervals, 40);
    CHECK_BELOW(maxError(*layer), 3e-4);
  }

  void regularizedRadauSuperconverges() {
    for (const int k : {2, 3, 4}) {
      const auto error = [&](const char* intervals) {
        return maxError(*solved("ascher-spiteri-layer",
                                {{"stages", std::to_string(k)}, {"intervals", intervals}},
                                {{"eps", "0.01"}, {"kappa", "2"}}));
      };
      CHECK_NEAR(std::log2(error("20") / error("40")), 2 * k - 1, 0.3);
    }
  }

  void theAmplifierMatchesItsTransferFunction() {
    for (const char* method : {"regularized-radau", "gauss", "least-squares"}) {
      const auto amplifier = solved("op-amp-filter", {{"method", method}, {"stages", "6"}});
      QCOMPARE(amplifier->summary.index, 1);
      QCOMPARE(amplifier->summary.differential, 2);
      CHECK_BELOW(maxError(*amplifier), 2e-9);
    }
  }

  void theLinearTruckHasIndex3() {
    for (const char* method : {"regularized-radau", "gauss"}) {
      const auto linear = solved("truck-linear-periodic", {{"method", method}});
      QCOMPARE(linear->summary.index, 3);
      QCOMPARE(linear->summary.differential, 20);
      QCOMPARE(linear->summary.algebraic, 3);
      CHECK_NEAR(firstHarmonics(*linear)["seat"], 4.2957e-4, 0.5e-8);
      // The engine's mode, with the eigenvalue -0.2515 +- 45.83i, is the slowest to die.
      CHECK_NEAR(*linear->summary.largestFloquetMultiplier, std::exp(-0.02515), 1e-4);
    }
  }

  void truckAmplitudes() { checkRows(truck(), 12); }

  void theTruckSettlesOnItsPeriodicMotion() {
    const auto periodic = solved("truck-periodic");
    const auto system =
        std::make_shared<System>(buildModel(loadDocument(VINCULUM_SOURCE_DIR "/scenes/truck.yaml")));
    Simulation run(system, {.end = 120.03, .tolerance = 1e-9});
    const Frame& settled = run.finish();
    const Frame steady = periodic->frame(0.03);
    for (std::size_t i = 0; i < steady.position.size(); ++i)
      CHECK_NEAR(steady.position[i], settled.position[i], 1e-6);
    CHECK_BELOW(std::abs(steady.energyError), 1e-3);
  }
};

QTEST_APPLESS_MAIN(BoundaryPapersTest)
#include "boundary_papers_test.moc"
