// A parameter means the same whether it is set before the model is built, or changed afterwards.

#include <random>

#include "mechanics/analysis/sweep.h"
#include "mechanics/system/probe.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

const char* const armWithPayload = R"(
parameters: {a: 1, b: 0.1, c: 0}
gravity: [0, -9.81, 0]
bodies:
  arm: {mass: 1, shape: {rod: {from: [0, 0, 0], to: [1, 0, 0], radius: 0.02}}}
  tip: {mass: a, position: [1, c, 0], shape: {sphere: b}}
joints:
  hinge: {type: revolute, between: [ground, arm], at: [0, 0, 0], axis: z}
  weld: {type: fixed, between: [arm, tip]}
simulation: {end: 0.3})";

/// What a row is compared by.
struct Outcome {
  int status = 0;
  std::string message;
  std::vector<double> columns;
  std::vector<std::string> warnings;
};

Outcome runAlone(const std::string& text, const ParameterChanges& changes) try {
  const SystemPointer system = typed(text, asOverrides(changes));
  return {.columns = Probe(*system)(lastFrame(system, system->model().settings)),
          .warnings = system->model().warnings};
} catch (const Error& error) {
  return {static_cast<int>(error.failure()), error.what()};
}

struct SweptScene {
  SweptScene(const std::string& text, const std::vector<Override>& own, const std::vector<std::string>& vary)
      : document(documentFromText(text)),
        sweep(
            [=, this](const std::vector<Override>& more) {
              ++builds;
              std::vector<Override> all = own;
              all.insert(all.end(), more.begin(), more.end());
              return buildModel(document, all);
            },
            {.vary = vary}) {
    sweep.run(
        0, sweep.grid().size(), 1, [&](const SweepRow& row) { rows.push_back(row); }, [] { return true; });
  }

  Document document;
  int builds = 0;
  Sweep sweep;
  std::vector<SweepRow> rows;
};

}  // namespace

class ParameterRoutesTest : public QObject {
  Q_OBJECT

private slots:
  void aSweepsRowEqualsTheSingleRun_data() {
    QTest::addColumn<QString>("scene");
    const QString head = "parameters: {a: 1, b: 1, c: 1}\nsimulation: {end: 0.3}\n";
    QTest::newRow("payload") << armWithPayload;
    QTest::newRow("inertia")
        << head + "bodies: {top: {mass: 1, inertia: [a, b, c], angular_velocity: [1, 2, 3]}}";
    QTest::newRow("string and spring") << head + R"(gravity: [0, 0, -1]
bodies: {bob: {mass: 1, position: [a, 0, -1]}, weight: {mass: 1, position: [a, 0, -2]}}
joints: {string: {type: distance, between: [ground, bob], length: b}}
springs: {coil: {between: [bob, weight], stiffness: 5, length: c}})";
    QTest::newRow("load off centre") << head + R"(planar: true
bodies: {puck: {mass: 1, inertia: a, velocity: [0, 1, b - 1]}}
loads: {push: {body: puck, force: [0, 1], at: [c, 0]}})";
    QTest::newRow("wheel above or below") << head + R"(gravity: [1, 0, -1]
bodies: {ball: {mass: 1, inertia: c, position: [0, 0, a]}}
joints: {contact: {type: rolling, between: [ground, ball], at: [0, 0, 0], normal: [0, 0, b]}})";
    QTest::newRow("skew cross") << head + R"(gravity: [0, 0, -1]
bodies: {bar: {mass: 1, shape: {rod: {from: [0, 0, 0], to: [0, c, -c], radius: 0.1}}}}
joints: {cross: {type: universal, between: [ground, bar], at: [0, 0, 0], axes: [x, [a - 1, b, 0]]}})";
    QTest::newRow("massless coordinate") << head + R"(coordinates: {x: 1/c, y: 2/c}
lagrangian: a*x'^2/2 + b*y'^2/2 - x^2/2
constraints: {holonomic: {lever: y = 2*x}})";
  }
  void aSweepsRowEqualsTheSingleRun() {
    QFETCH(QString, scene);
    const std::string text = scene.toStdString();
    std::mt19937 random(7);
    const auto ordinary = [&] {
      return QString::number(0.5 + static_cast<double>(random() % 1000) / 1000).toStdString();
    };
    int succeeded = 0, refused = 0, sweeps = 0;
    for (int trial = 0; trial < 30 && sweeps < 3; ++trial) {
      // The sweep starts from a model that may itself be a special case.
      std::vector<Override> own;
      std::vector<std::string> vary;
      for (const std::string name : {"a", "b", "c"}) {
        if (trial > 0) own.push_back({name, std::array<std::string, 3>{"0", "1", ordinary()}[random() % 3]});
        vary.push_back(name + "=1," + ordinary() + "," +
                       (trial == 0 ? "0" : std::array{"0", "-1"}[random() % 2]));
      }
      try {
        buildModel(documentFromText(text), own);
      } catch (const Error&) {
        continue;
      }
      ++sweeps;
      const SweptScene swept(text, own, vary);
      for (const SweepRow& row : swept.rows) {
        const std::vector<double> point = swept.sweep.grid().point(row.index);
        const Outcome alone = runAlone(text, {{"a", point[0]}, {"b", point[1]}, {"c", point[2]}});
        QCOMPARE(QString::fromStdString(row.message), QString::fromStdString(alone.message));
        QCOMPARE(row.status, alone.status);
        ++(row.status == 0 ? succeeded : refused);
        QCOMPARE(row.results.size(), alone.columns.size());
        for (std::size_t i = 0; i < row.results.size(); ++i)
          CHECK_NEAR(row.results[i], alone.columns[i], 1e-7 * (1 + std::abs(alone.columns[i])));
        const std::vector<std::string> told = buildModel(swept.document, own).warnings;
        for (const std::string& warning : alone.warnings)
          QCOMPARE(std::ranges::count(told, warning) + std::ranges::count(row.runWarnings, warning), 1);
      }
    }
    QVERIFY(succeeded > 0 && refused > 0);
  }

  // From the level, a rod's energy gives its rate: I w^2/2 = -m g l/2 sin(angle).
  void aPayloadOfNoMassLeavesTheBareRod() {
    const SweptScene swept(armWithPayload, {}, {"a=0"});
    const auto column = [&](const char* name) {
      return swept.rows[0].results.at(std::ranges::find(swept.sweep.resultNames(), name) -
                                      swept.sweep.resultNames().begin());
    };
    const double inertia = 1.0 / 3 + 0.02 * 0.02 / 4;
    QVERIFY(column("hinge.angle") < -0.5);
    CHECK_NEAR(inertia * std::pow(column("hinge.rate"), 2), -9.81 * std::sin(column("hinge.angle")), 1e-7);
  }

  void ordinaryValuesNeedNoRebuild() {
    QCOMPARE(SweptScene(armWithPayload, {}, {"a=0.5:2:4", "b=0.05,0.2"}).builds, 1);
    // One more serves all the points without a payload.
    QCOMPARE(SweptScene(armWithPayload, {}, {"a=0,1", "b=0.05:0.2:4"}).builds, 2);
  }

  void aMassFarFromTheScenesOwnGetsItsOwnWeights() {
    const SystemPointer system = typed(R"(parameters: {m: 1}
coordinates: {x: 1, y: 1}
lagrangian: m*(x'^2 - x^2)
constraints: {holonomic: [y = x]})");
    QVERIFY(valuesWithoutRebuild(*system, {{"m", 3}}));
    QVERIFY(!valuesWithoutRebuild(*system, {{"m", 1e-14}}));
  }

  // The outer bar keeps its angle to the driven one, wherever that starts.
  void aStartThatIsGivenAsAnOptionPlacesTheDrivenBodies() {
    const Document document = documentFromText(R"(planar: true
bodies: {inner: {mass: 1, inertia: 1, position: [1, 0]}, outer: {mass: 1, inertia: 1, position: [3, 0]}}
joints:
  motor: {type: revolute, between: [ground, inner], at: [0, 0], drive: t}
  elbow: {type: revolute, between: [inner, outer], at: [2, 0]})");
    const Node options{.kind = Node::Kind::Map,
                       .children = {{.kind = Node::Kind::Scalar, .text = "2", .key = "start"}}};
    const System system(buildModel(document, {}, options));
    const Start start = findStart(system, {}, system.model().settings.start);
    QVERIFY(start.warnings.empty());
    CHECK_NEAR(Probe(system, {system.model().scope->expression("outer.x")})(start.frame)[0], 3 * std::cos(2),
               1e-12);
  }

  void aShapeThatNeedsAnotherAxisIsBuilt() {
    const SweptScene swept("parameters: {T: 1, L: 2}\nbodies: {b: {mass: L - T}}\nsimulation: {end: T}", {},
                           {"T=3", "L=1,4"});
    QCOMPARE(swept.rows[0].status, 2);
    QCOMPARE(swept.rows[1].status, 0);
  }
};

QTEST_APPLESS_MAIN(ParameterRoutesTest)
#include "parameter_routes_test.moc"
