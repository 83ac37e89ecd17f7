#include "mechanics/reading/load.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

#include <fstream>
#include <sstream>

using namespace vinculum;
using namespace vinculum::testing;

namespace {

const std::string dataFolder = VINCULUM_SOURCE_DIR "/tests/data/";

const Node& finalStates() {
  static const Document states = loadDocument(dataFolder + "final-states.yaml");
  return states.root;
}

double numberOf(const Node& scalar) {
  return QString::fromStdString(scalar.text).toDouble();
}

struct Outcome {
  double positionError = 0, velocityError = 0;  // as fractions of max(1, |value|)
  double largestPosition = 1, largestVelocity = 1;
  RunSummary summary;
};

/// Runs a scene to its own end, and compares with its reference state.
Outcome compare(const std::string& name, Settings settings) {
  const std::string file = dataFolder + name + ".yaml";
  const auto system = builtIn(std::ifstream(file) ? file : name);
  settings.end = system->model().settings.end;
  Simulation simulation(system, settings);
  const Frame& last = simulation.finish();
  Outcome outcome{.summary = simulation.summary()};
  for (std::size_t i = 0; i < last.position.size(); ++i) {
    const Node& state = finalStates().at(name).at("state").at(system->model().coordinates[i].name);
    const auto compareOne = [](double value, const Node& reference, double& error, double& largest) {
      const double size = std::max(1.0, std::abs(numberOf(reference)));
      const double miss = std::abs(value - numberOf(reference)) / size;
      if (!(miss <= error)) error = miss;
      largest = std::max(largest, size);
    };
    compareOne(last.position[i], state.children[0], outcome.positionError, outcome.largestPosition);
    compareOne(last.velocity[i], state.children[1], outcome.velocityError, outcome.largestVelocity);
  }
  return outcome;
}

}  // namespace

/// The built-in scenes against states that were computed without Vinculum, from other formulations.
class ReferenceTest : public QObject {
  Q_OBJECT

private slots:
  void toleranceAloneReachesTheReference_data() {
    QTest::addColumn<QString>("scene");
    for (const Node& entry : finalStates().children)
      QTest::newRow(entry.key.c_str()) << QString::fromStdString(entry.key);
  }

  void toleranceAloneReachesTheReference() {
    QFETCH(QString, scene);
    const Outcome outcome = compare(scene.toStdString(), {.tolerance = 1e-12});
    CHECK_BELOW(outcome.positionError, 1e-8);
    CHECK_BELOW(outcome.velocityError, 1e-6);
    CHECK_BELOW(outcome.summary.maxDriftPosition, 1e-14 * outcome.largestPosition);
    CHECK_BELOW(outcome.summary.maxDriftVelocity, 1e-13 * outcome.largestVelocity);
  }

  void fixedStepsReachThePublishedProblems() {
    const Outcome andrews = compare("andrews", {.method = Method::Spark, .stages = 6, .step = 1e-4});
    CHECK_BELOW(andrews.positionError * andrews.largestPosition, 1e-9);
    const Outcome carAxis = compare("car-axis", {.method = Method::Spark, .stages = 6, .step = 0.01});
    CHECK_BELOW(carAxis.positionError * carAxis.largestPosition, 1e-9);
  }

  void fourBarStaysAParallelogram_data() {
    QTest::addColumn<double>("tolerance");
    for (int halfDecades = 10; halfDecades <= 24; ++halfDecades) {
      const double tolerance = std::pow(10, -halfDecades / 2.0);
      QTest::addRow("%.1e", tolerance) << tolerance;
    }
  }

  // Any other branch ends a rod's length away.
  void fourBarStaysAParallelogram() {
    QFETCH(double, tolerance);
    CHECK_BELOW(compare("double-four-bar", {.tolerance = tolerance}).positionError, 1e3 * tolerance + 1e-8);
  }

  void stiffGovernorTakesFewSteps() {
    const Outcome outcome = compare("flyball-governor", {.tolerance = 1e-8});
    CHECK_BELOW(static_cast<double>(outcome.summary.steps), 1999);
    CHECK_BELOW(outcome.positionError, 1e-5);
  }

  void chainsReachTheirReferences() {
    for (const int count : {10, 100}) {
      Simulation simulation(builtIn("chain", {{"N", std::to_string(count)}}), {.end = 1, .tolerance = 1e-11});
      const std::vector<double>& position = simulation.finish().position;
      std::ifstream file(dataFolder + "chain-" + std::to_string(count) + ".txt");
      int i = 0;
      for (std::string line; std::getline(file, line);) {
        double x = 0, y = 0;
        if (!(std::istringstream(line) >> x >> y)) continue;
        CHECK_NEAR(position.at(i), x, 1e-8);
        CHECK_NEAR(position.at(count + i++), y, 1e-8);
      }
      QCOMPARE(i, count);
    }
  }

  // The road puts megajoules through the dampers in this time.
  void truckEnergyErrorFallsWithTheTolerance() {
    const auto truck = builtIn("truck");
    std::vector<double> errors;
    for (const double tolerance : {1e-4, 1e-7, 1e-10}) {
      Simulation simulation(truck, {.end = 2, .tolerance = tolerance});
      simulation.finish();
      errors.push_back(simulation.summary().maxEnergyError);
    }
    CHECK_BELOW(errors[1], errors[0] / 10);
    CHECK_BELOW(errors[2], errors[1] / 10);
    CHECK_BELOW(errors[2], 1e-4);
  }

  // The truck starts at rest on a level road, where nothing would limit the step but the hump ahead.
  void adaptiveStepsDoNotLeapOverTheHump() {
    const auto truck = builtIn("truck-bump");
    Simulation adaptive(truck, {.end = 2.5, .tolerance = 1e-9});
    Simulation fixed(truck, {.end = 2.5, .method = Method::Spark, .stages = 4, .step = 0.002});
    const Frame &found = adaptive.finish(), &expected = fixed.finish();
    QVERIFY(std::abs(expected.position[2]) > 1e-3);
    for (std::size_t i = 0; i < found.position.size(); ++i)
      CHECK_NEAR(found.position[i], expected.position[i], 1e-7);
  }
};

QTEST_APPLESS_MAIN(ReferenceTest)
#include "reference_test.moc"
