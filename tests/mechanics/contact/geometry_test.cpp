// The gaps, directions and slips of every pair of solids, at seeded random poses. A solid is known here only
// by how far it reaches in each direction, and the distance between two convex solids, or the depth of their
// overlap, is the widest slab between them over all directions.

#include <fmt/format.h>

#include <random>

#include "core/symbolic/calculus.h"
#include "mechanics/drawing/geometry.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

/// A solid as a scene types it, and its reach along a unit vector in its own axes.
struct Form {
  std::string text;
  double (*reach)(Point);
};

const Form ball{"sphere: 0.3", [](Point) { return 0.3; }};
const Form box{"box: [0.8, 0.5, 0.3]",
               [](Point d) { return 0.4 * std::abs(d.x) + 0.25 * std::abs(d.y) + 0.15 * std::abs(d.z); }};
const Form egg{"ellipsoid: [0.8, 0.5, 0.3]",
               [](Point d) { return std::hypot(0.4 * d.x, 0.25 * d.y, 0.15 * d.z); }};
const Form drum{"cylinder: [0.3, 0.7]",
                [](Point d) { return 0.3 * std::hypot(d.x, d.y) + 0.35 * std::abs(d.z); }};
const Form sideDrum{"cylinder: [0.3, 0.7], axis: x",
                    [](Point d) { return 0.3 * std::hypot(d.z, d.y) + 0.35 * std::abs(d.x); }};
const Form disc{"disc: 0.4", [](Point d) { return 0.4 * std::hypot(d.x, d.y); }};
const Form rod{"rod: [1.6, 0.1]", [](Point d) { return 0.8 * std::abs(d.x) + 0.1; }};
const Form plane{"plane: {normal: x}", nullptr};

std::string listOf(Point p) {
  return fmt::format("[{}, {}, {}]", p.x, p.y, p.z);
}

std::string textOf(const Turn& q) {
  return fmt::format("{{quaternion: [{}, {}, {}, {}]}}", q.w, q.v.x, q.v.y, q.v.z);
}

/// A body that moves and turns steadily, with one solid somewhere in it.
struct Mover {
  std::string name;
  Form form;
  bool fixed = false;
  Point offset, position, velocity, spin;
  Turn ownTurn, turn;

  Turn turnAt(double t) const { return Turn::about(unit(spin), length(spin) * t) * turn; }
  Point velocityAt(Point place) const { return velocity + cross(spin, place - position); }
  /// The greatest of direction · point over the solid. A plane has one only along its normal.
  double reach(Point direction) const {
    const double own = form.reach != nullptr ? form.reach((turn * ownTurn).inverse()(direction)) : 0;
    return dot(direction, position + turn(offset)) + own;
  }
  std::string text() const {
    return fmt::format(
        "  {}: {{{}, position: {}, orientation: {}, shape: {{{}, offset: {}, orientation: {}}}}}\n", name,
        fixed ? "fixed: true" : "mass: 1, inertia: 1", listOf(position), textOf(turn), form.text,
        listOf(offset), textOf(ownTurn));
  }
};

/// Two solids in a scene, whose bodies can then be put in other poses.
class Meeting {
public:
  Meeting(const Form& firstForm, const Form& secondForm, bool planar, bool firstFixed = false,
          bool upright = false)
      : planar_(planar), movers{{"a", firstForm, firstFixed}, {"b", secondForm}} {
    for (Mover& mover : movers) {
      mover.fixed = mover.fixed || mover.form.reach == nullptr;
      mover.offset = upright ? Point{} : 0.1 * vector();
      mover.ownTurn = upright ? Turn{} : turn();
      mover.position = upright ? Point{} : vector();
      mover.turn = upright ? Turn{} : turn();
    }
    model = buildModel(documentFromText(
        fmt::format("planar: {}\nbodies:\n{}{}contacts: {{c: {{between: [a, b], friction: 1}}}}", planar,
                    movers[0].text(), movers[1].text())));
  }

  Point anyVector() { return {normal_(random_), normal_(random_), normal_(random_)}; }

  void shuffle() {
    for (Mover& mover : movers) {
      if (mover.fixed) continue;
      mover.position = movers[0].position + 0.6 * vector();
      mover.turn = turn();
      mover.velocity = vector();
      mover.spin = planar_ ? Point{0, 0, normal_(random_)} : vector();
    }
  }

  /// After the bodies have moved on for a time.
  std::vector<double> values(const std::vector<Expr>& expressions, double t = 0) const {
    std::vector<double> state;  // each coordinate with its first two rates
    for (const Mover& mover : movers) {
      if (mover.fixed) continue;
      const Point p = mover.position + t * mover.velocity, v = mover.velocity;
      const Turn q = mover.turnAt(t), half{0, 0.5 * mover.spin}, r = half * q, a = half * r;
      state.insert(state.end(), {p.x, v.x, 0, p.y, v.y, 0});
      if (planar_) {
        state.insert(state.end(), {2 * std::atan2(q.v.z, q.w), mover.spin.z, 0});
      } else {
        state.insert(state.end(), {p.z, v.z, 0, q.w, r.w, a.w, q.v.x, r.v.x, a.v.x, q.v.y, r.v.y, a.v.y,
                                   q.v.z, r.v.z, a.v.z});
      }
    }
    std::vector<Expr> variables;
    for (const Coordinate& one : model.coordinates)
      variables.insert(variables.end(), {one.position, one.velocity, model.graph->rate(one.velocity)});
    return evaluate(expressions, variables, state);
  }
  double value(Expr expression, double t = 0) const { return values({expression}, t)[0]; }
  Point value(const Vector3& vector) const {
    const std::vector<double> all = values({vector.begin(), vector.end()});
    return {all[0], all[1], all[2]};
  }
  const std::vector<ContactPoint>& points() const { return model.contacts[0].points; }
  double slab(Point direction) const { return -movers[1].reach(-1 * direction) - movers[0].reach(direction); }

private:
  Point vector() { return scaled(anyVector(), {1, 1, planar_ ? 0.0 : 1.0}); }
  Turn turn() {
    return planar_ ? Turn::about({0, 0, 1}, 3 * normal_(random_))
                   : Turn{normal_(random_), anyVector()}.normalised();
  }

  bool planar_;
  std::mt19937 random_{13};
  std::normal_distribution<double> normal_;

public:
  Mover movers[2];
  Model model;
};

void checkRates(const Meeting& meeting, const ContactPoint& point) {
  constexpr double h = 1e-6;
  const Expr rate = timeDerivative(point.gap);
  for (const Expr measure : {point.gap, rate}) {
    const double exact = meeting.value(timeDerivative(measure));
    CHECK_NEAR((meeting.value(measure, h) - meeting.value(measure, -h)) / (2 * h), exact,
               1e-6 * (1 + std::abs(exact)));
  }
  // With the gap closed, the place is on both solids. Until then, the first's point lies back along the
  // normal.
  const Point place = meeting.value(point.place), direction = meeting.value(point.direction);
  const Point velocity = meeting.movers[1].velocityAt(place) - meeting.movers[0].velocityAt(place);
  CHECK_NEAR(length(direction), 1, 1e-12);
  CHECK_NEAR(meeting.value(rate), dot(direction, velocity), 1e-10);
  Point rebuilt = dot(direction, velocity) * direction;
  for (std::size_t k = 0; k < point.slip.size(); ++k) {
    const Point tangent = meeting.value(point.tangents[k]);
    CHECK_NEAR(length(tangent), 1, 1e-12);
    rebuilt = rebuilt + meeting.value(point.slip[k]) * tangent;
  }
  CHECK_BELOW(length(rebuilt - velocity), 1e-10);
}

void checkPose(Meeting& meeting) {
  const ContactPoint* nearest = nullptr;
  for (const ContactPoint& point : meeting.points()) {
    if (point.presence && meeting.value(point.presence) <= 0) continue;
    if (nearest == nullptr || meeting.value(point.gap) < meeting.value(nearest->gap)) nearest = &point;
  }
  const double gap = meeting.value(nearest->gap);
  CHECK_NEAR(meeting.value(meeting.model.scope->find("c.gap")), gap, 1e-12);
  if (meeting.movers[0].form.text == rod.text && gap < -0.199) return;  // axes that cross give no direction
  const Point direction = meeting.value(nearest->direction), place = meeting.value(nearest->place);
  CHECK_NEAR(meeting.slab(direction), gap, 1e-9);
  const double beyond[] = {dot(direction, place) - meeting.movers[0].reach(direction),
                           -dot(direction, place) - meeting.movers[1].reach(-1 * direction)};
  CHECK_BELOW(std::min(std::abs(beyond[0]), std::abs(beyond[1])), 1e-9);
  const bool hasPlane = meeting.movers[0].form.reach == nullptr || meeting.movers[1].form.reach == nullptr;
  for (int i = 0; i < 600 && !hasPlane; ++i)
    CHECK_BELOW(meeting.slab(unit(direction + std::pow(10.0, 1 - i % 5) * meeting.anyVector())), gap + 1e-12);
  checkRates(meeting, *nearest);
}

bool allFinite(const Meeting& meeting) {
  std::vector<Expr> all;
  for (const ContactPoint& point : meeting.points()) {
    const Expr rate = timeDerivative(point.gap);
    all.insert(all.end(), {point.gap, rate, timeDerivative(rate)});
    for (const Expr slip : point.slip) all.insert(all.end(), {slip, timeDerivative(slip)});
    for (const Coordinate& one : meeting.model.coordinates)
      all.push_back(gradient(rate, {&one.position, 1})[0]);
    if (point.presence) all.push_back(point.presence);
  }
  return std::ranges::all_of(meeting.values(all), [](double value) { return std::isfinite(value); });
}

const std::vector<std::pair<Form, Form>> everyPair{
    {plane, ball},    {plane, egg}, {plane, box}, {plane, drum}, {plane, sideDrum}, {plane, disc},
    {plane, rod},     {box, plane}, {ball, ball}, {box, ball},   {ball, box},       {drum, ball},
    {ball, sideDrum}, {disc, ball}, {rod, ball},  {ball, rod},   {rod, rod}};

}  // namespace

class GeometryTest : public QObject {
  Q_OBJECT

private slots:
  void everyPairAgreesWithItsWidestSlab() {
    for (const auto& [first, second] : everyPair) {
      for (const bool planar : {false, true}) {
        for (const bool fixed : {false, true}) {
          if (fixed && second.reach == nullptr) continue;
          Meeting meeting(first, second, planar, fixed);
          for (int pose = 0; pose < 25; ++pose) {
            meeting.shuffle();
            // In a plane, a ball whose centre is within a solid has no way out that the scene allows.
            if (planar && first.reach != nullptr && second.reach != nullptr &&
                meeting.value(meeting.model.scope->find("c.gap")) < -0.199)
              continue;
            checkPose(meeting);
            QVERIFY2(!QTest::currentTestFailed(),
                     (meeting.movers[0].text() + meeting.movers[1].text()).c_str());
          }
        }
      }
    }
  }

  void allIsFiniteWhereCentresAndAxesCoincide() {
    for (const auto& [first, second] : everyPair) {
      for (const bool planar : {false, true}) {
        Meeting meeting(first, second, planar, false, true);
        meeting.movers[1].velocity = {1, 2, 0};
        meeting.movers[1].spin = {0, 0, 3};
        QVERIFY2(allFinite(meeting), (first.text + " with " + second.text).c_str());
      }
    }
  }

  void rimThatLiesFlatStandsOnPointsAllRound() {
    Meeting meeting(plane, sideDrum, false, false, true);
    meeting.movers[1].position = {0.35, 0, 0};
    Point sum;
    int touching = 0;
    for (const ContactPoint& point : meeting.points()) {
      CHECK_NEAR(meeting.value(point.presence), 0, 1e-15);
      if (!point.existsAtZero || meeting.value(point.gap) > 1e-15) continue;
      ++touching;
      CHECK_NEAR(length(meeting.value(point.place)), 0.3, 1e-15);
      sum = sum + meeting.value(point.place);
    }
    QCOMPARE(touching, 24);
    CHECK_BELOW(length(sum), 1e-14);
    meeting.movers[1].turn = Turn::about({0, 0.6, 0.8}, 0.2);
    for (const ContactPoint& point : meeting.points())
      CHECK_NEAR(meeting.value(point.presence), (point.existsAtZero ? -0.3 : 0.3) * std::sin(0.2), 1e-15);
  }

  void parallelRodsMeetAtTheirEnds() {
    Meeting meeting(rod, rod, false, false, true);
    meeting.movers[1].position = {0.5, 0.2, 0};
    int touching = 0;
    for (const ContactPoint& point : meeting.points()) {
      if (point.presence && meeting.value(point.presence) <= 0) continue;
      touching += std::abs(meeting.value(point.gap)) < 1e-15 ? 1 : 0;
    }
    QCOMPARE(touching, 2);
  }

  void pointsThatCoincideInAPlaneAreOne() {
    for (const auto& [form, count] : {std::pair{box, 4}, {drum, 1}, {sideDrum, 4}, {disc, 1}, {rod, 2}}) {
      const Meeting meeting(plane, form, true);
      QCOMPARE(std::ssize(meeting.points()), count);
      for (const ContactPoint& point : meeting.points()) QVERIFY(point.slip.size() == 1 && !point.presence);
    }
  }
};

QTEST_APPLESS_MAIN(GeometryTest)
#include "geometry_test.moc"
