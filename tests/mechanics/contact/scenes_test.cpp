// The built-in scenes with impacts and friction do what their descriptions say.

#include <cmath>
#include <numbers>

#include "mechanics/system/probe.h"
#include "tests/support/checks.h"
#include "tests/support/runs.h"

using namespace vinculum;
using namespace vinculum::testing;
using std::numbers::pi;

namespace {

constexpr double g = 9.81;

/// A built-in scene, run to its own end or another.
class Played {
public:
  explicit Played(const std::string& name, const std::vector<Override>& overrides = {}, double end = 0)
      : system_(builtIn(name, overrides)) {
    Settings settings = system_->model().settings;
    if (end > 0) settings.end = end;
    Simulation simulation(system_, settings);
    first = simulation.start().frame;
    last = simulation.finish();
    events_ = simulation.summary().events;
  }

  double at(const Frame& frame, const std::string& expression) const {
    return Probe(*system_, {system_->model().scope->expression(expression)})(frame)[0];
  }
  double operator[](const std::string& expression) const { return at(last, expression); }
  std::vector<Frame> events(const std::string& name) const {
    std::vector<Frame> frames;
    for (const EventRecord& event : events_)
      if (event.name == name) frames.push_back(event.frame);
    return frames;
  }

  Frame first, last;

private:
  SystemPointer system_;
  std::vector<EventRecord> events_;
};

}  // namespace

class ContactScenesTest : public QObject {
  Q_OBJECT

private slots:
  void ballSettlesByTheGeometricSeriesAndRollsOn() {
    const Played ball("bouncing-ball", {{"backspin", "30"}});
    CHECK_NEAR(ball.events("bounce.settle").at(0).time, std::sqrt(2 * 1.2 / g) * 1.78 / 0.22, 1e-6);
    CHECK_NEAR(ball["ball.vx"], (5 * 0.9 - 2 * 0.12 * 30) / 7, 1e-7);
  }

  void cradleSendsOffAsManyAsStrike() {
    const Played cradle("newtons-cradle", {}, 0.5);
    for (const char* still : {"1", "2", "3"})
      CHECK_NEAR(cradle["ball[" + std::string(still) + "].y"], -0.25, 1e-6);
    CHECK_NEAR(cradle["ball[4].y"], -0.25 * std::cos(35 * pi / 180), 1e-3);
    CHECK_NEAR(cradle["ball[5].y"], cradle["ball[4].y"], 1e-4);
  }

  void slackStringSendsTheBobToTheLowestPoint() {
    const Played swing("slack-string", {{"speed", "sqrt(3.5*9.81*l)"}});
    CHECK_NEAR(swing.at(swing.events("string.open").at(0), "bob.y"), 0.4, 1e-7);
    CHECK_NEAR(swing.at(swing.events("string.impact").at(0), "bob.x"), 0, 1e-6);
  }

  void ladderLeavesTheWallOrIsHeld() {
    const Played smooth("ladder", {{"floor_friction", "0"}});
    CHECK_NEAR(smooth.at(smooth.events("wall.open").at(0), "height"), 2 * std::cos(25 * pi / 180), 1e-7);
    CHECK_NEAR(Played("ladder", {{"floor_friction", "0.234"}})["angle - lean"], 0, 1e-9);
    QVERIFY(Played("ladder", {{"floor_friction", "0.232"}})["angle - lean"] > 0.01);
  }

  void bowlingBallEndsAsItWouldWithAnyFriction() {
    for (const char* friction : {"0.09", "0.25"}) {
      const Played ball("bowling", {{"friction", friction}});
      QCOMPARE(ball.events("pins").size(), 1);
      CHECK_NEAR(ball["7*ball.vx"], ball["5*speed*cos(aim) + 2*r*roll"], 1e-6);
      CHECK_NEAR(ball["7*ball.vy"], ball["5*speed*sin(aim) + 2*r*side_spin"], 1e-6);
    }
  }

  void beltLetsGoAtTheStaticFriction() {
    const Played belt("belt");
    QVERIFY(belt.events("belt.slip").size() > 2);
    for (const Frame& slip : belt.events("belt.slip"))
      CHECK_NEAR(belt.at(slip, "x"), 0.7 * 0.8 * g / 30, 1e-7);
  }

  // Leine, Glocker and van Campen, J. Vibration and Control 9 (2003), give a period of 0.145 s.
  void woodpeckerPecksSevenTimesASecond() {
    const std::vector<Frame> pecks = Played("woodpecker").events("beak.impact");
    QCOMPARE(pecks.size(), 7);
    CHECK_NEAR(pecks[6].time - pecks[5].time, 0.145, 0.002);
  }

  // Garcia and others give a stance angle of 0.2003 for this slope.
  void walkerFindsItsGaitAndLosesWhatItGains() {
    const Played walker("walker", {{"foot_share", "1e-5"}}, 40);
    const std::vector<Frame> strikes = walker.events("strike");
    const Frame &before = strikes.at(strikes.size() - 2), &after = strikes.back();
    CHECK_NEAR(walker.at(after, "stance"), 0.2003, 1e-4);
    CHECK_NEAR(after.dissipated - before.dissipated, 60 * g * 2 * std::sin(0.2003) * std::sin(0.009), 2e-3);
    QCOMPARE(Played("walker", {{"slope", "0.02"}}, 60).events("fall").size(), 1);
  }

  void tippeTopTurnsOverOnlyWithFriction() {
    const Played top("tippe-top");
    QVERIFY(top["tilt"] > 0.9 * pi && top["top.z"] > top["1.35*r"]);
    QVERIFY(Played("tippe-top", {{"friction", "0"}}, 1)["tilt"] < 0.3);
  }

  void skateSkidsBelowTwiceTheTangent() {
    const Played gripping("skidding-skate", {{"grip", "0.211"}});
    QVERIFY(gripping.events("blade.slip").empty());
    CHECK_NEAR(gripping["x"], g * std::sin(6 * pi / 180) / 2 * std::pow(std::sin(10), 2), 1e-7);
    QVERIFY(!Played("skidding-skate", {{"grip", "0.209"}}).events("blade.slip").empty());
  }

  void truckLeavesTheRoadOnlyAtSpeed() {
    const Played slow("truck-jump", {{"speed", "3"}, {"tread_mass", "0.01"}}, 2);
    QVERIFY(slow.events("front_tyre.open").empty());
    CHECK_NEAR(slow["seat"], Played("truck-bump", {{"speed", "3"}}, 2)["seat"], 1e-6);
    const Played fast("truck-jump", {}, 1.5);
    QVERIFY(!fast.events("front_tyre.open").empty() && !fast.events("rear_tyre.open").empty());
  }
};

QTEST_APPLESS_MAIN(ContactScenesTest)
#include "scenes_test.moc"
