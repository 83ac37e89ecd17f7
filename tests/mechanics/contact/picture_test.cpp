// From frames with contacts to what is drawn.

#include "mechanics/drawing/drawing.h"
#include "mechanics/drawing/survey.h"
#include "mechanics/interaction/history.h"
#include "mechanics/start/start.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;

namespace {

const Parameters none = std::make_shared<const std::vector<double>>();

Drawing drawingAtStart(const System& system) {
  const Frame frame = findStart(system, system.parameters(), 0).frame;
  Placer placer(system);
  const Survey seen = survey(system, placer, {frame});
  Drawing drawing;
  drawing.addShapes(system.model(), placer(frame), seen, std::vector<Colour>(system.model().shapes.size()));
  return drawing;
}

}  // namespace

class PictureTest : public QObject {
  Q_OBJECT

private slots:
  void historyKeepsWhatThePhasesAdd() {
    History history;
    history.add({.position = {1}, .multiplier = {2}, .contact = {3, 4}, .friction = {5}, .dissipated = 6},
                none);
    Frame frame;
    history.read(0, frame);
    QVERIFY(frame.multiplier == std::vector{2.0} && frame.contact == std::vector({3.0, 4.0}));
    QVERIFY(frame.friction == std::vector{5.0} && frame.dissipated == 6);
  }

  void bounceBetweenRowsStaysAboveTheFloor() {
    for (const double impact : {0.001, 0.05, 0.099}) {
      const auto rowAt = [&](double t) {
        const double since = t - impact, speed = since < 0 ? -4 : 4;
        return Frame{.time = t,
                     .position = {speed * since - 5 * since * since},
                     .velocity = {speed - 10 * since},
                     .acceleration = {-10},
                     .contact = {0}};
      };
      History history;
      history.add(rowAt(0), none);
      history.add(rowAt(0.1), none);
      Frame frame;
      for (int i = 0; i <= 100; ++i) {
        history.interpolate(0.001 * i, frame);
        QVERIFY(frame.position[0] >= 0);
      }
    }
  }

  void resetIsNotSweptThrough() {
    History history;
    history.add({.time = 0, .position = {-0.2}, .velocity = {-0.2}}, none);
    history.add({.time = 0.01, .position = {0.2}, .velocity = {-0.2}, .dissipated = 1}, none);
    Frame frame;
    history.interpolate(0.005, frame);
    QCOMPARE(frame.position[0], -0.2);
  }

  void forcesActOnTheBodyThatMoves() {
    for (const std::string pair : {"floor, puck", "puck, floor"}) {
      const SystemPointer system = typed(R"(gravity: [0, 0, -10]
bodies:
  floor: {fixed: true, shape: {plane: z}}
  puck: {mass: 2, position: [0, 0, 0.5], velocity: [30, 40, 0], shape: {sphere: 0.5}}
contacts: {c: {friction: 0.25, between: [)" +
                                         pair + "]}}");
      Placer placer(*system);
      const Placement& placement = placer(lastFrame(system, {.end = 0.1}));
      QCOMPARE(placement.touches.size(), 1);
      CHECK_BELOW(length(placement.touches[0].force - Point{-3, -4, 20}), 1e-8);
      CHECK_NEAR(placement.touches[0].at.z, 0, 1e-9);
    }
  }

  void typedContactPushesItsPoint() {
    const SystemPointer system = typed(R"(coordinates: {x: {velocity: 9}, y: 1}
kinetic: x'^2 + y'^2
potential: 20*y
constraints: {unilateral: {c: {gap: y, slip: x', friction: 0.1}}})");
    Placer placer(*system);
    Simulation simulation(system, {.end = 1, .sample = 0.1});
    Point force, impulse;
    int struck = 0;
    while (const Frame* row = simulation.nextRow()) {
      struck += placer.hasImpact(*row) ? 1 : 0;
      force = placer(*row).vectors[0].force;
      impulse = impulse + placer(*row).vectors[0].impulse;
    }
    QCOMPARE(struck, 1);
    CHECK_BELOW(length(force - Point{-2, 20, 0}), 1e-8);
    CHECK_BELOW(length(impulse - Point{0, 2 * std::sqrt(20), 0}), 1e-8);
  }

  void slackRopeIsDrawnAtItsLength() {
    const Drawing drawing = drawingAtStart(*typed(R"(gravity: [0, -10]
bodies: {bob: {mass: 1, position: [1, 0]}}
joints: {cord: {type: rope, between: [ground, bob], length: 1.5}})"));
    double total = 0;
    for (const Drawing::Solid& solid : drawing.solids) {
      if (solid.form != Drawing::Form::Tube) continue;
      total += solid.size.z - 0.3 * solid.size.x;  // less the overlap
      QVERIFY(solid.at.y < 0);
    }
    CHECK_NEAR(total, 1.5, 1e-3);
  }

  void planeLiesBehindItsSurfaceAndUnderTheBodies() {
    const Drawing drawing = drawingAtStart(*typed(R"(bodies:
  floor: {fixed: true, position: [0, 0, 2], shape: {plane: z}}
  ball: {mass: 1, position: [50, 60, 3], shape: {sphere: 0.5}})"));
    const Drawing::Solid& slab = drawing.solids[0];
    CHECK_BELOW(length(slab.place({0, 0, 0.5}) - Point{50, 60, 2}), 1e-12);
    QVERIFY(slab.size.x > 1 && slab.size.y > 1);
  }
};

QTEST_APPLESS_MAIN(PictureTest)
#include "picture_test.moc"
