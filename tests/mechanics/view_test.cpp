#include <QtCore/QTemporaryFile>

#include "mechanics/drawing/mesh_file.h"
#include "mechanics/drawing/picking.h"
#include "mechanics/drawing/survey.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/start/start.h"
#include "tests/support/checks.h"

using namespace vinculum;

namespace {

const std::string particle =
    "coordinates: {x: {position: 2}, y: {position: 3}}\nkinetic: x'^2 + y'^2\npotential: 0\n";

std::vector<Pose> posesOf(const std::string& text) {
  const System system(buildModel(documentFromText(text)));
  return Placer(system)(findStart(system, system.parameters(), 0).frame).poses;
}

}  // namespace

class ViewTest : public QObject {
  Q_OBJECT

private slots:
  void everyFormOfATurnAgrees() {
    // A third of a turn about the diagonal takes x to y and y to z.
    for (const std::string turn :
         {"{axis: [1, 1, 1], angle: 120*deg}", "{rpy: [pi/2, 0, pi/2]}", "{quaternion: [3, 3, 3, 3]}",
          "[{z: pi/2}, {x: pi/2}]", "[{x: pi/2}, {y: pi/2}]"}) {
      const Pose pose =
          posesOf(particle + "view: [{box: [x, y], size: [1, 1], orientation: " + turn + "}]")[0];
      CHECK_BELOW(length(pose.turn({1, 2, 3}) - Point{3, 1, 2}), 1e-14);
    }
    const Pose disc = posesOf(particle + "view: [{disc: [x, y], axis: [x - 2, 0, -y]}]")[0];
    CHECK_BELOW(length(disc.turn({0, 0, 1}) - Point{0, 0, -1}), 1e-14);
  }

  void groupsFamiliesAndCurvesArePlaced() {
    const std::vector<Pose> poses = posesOf(particle + R"(view:
  - group: [x, y]
    angle: pi/2
    shapes:
      - {for: i=1..2, rod: [i, 0], along: [0, 1, i]}
      - {curve: [u, 0], u: [0, x]}
)");
    QCOMPARE(poses.size(), 3U);
    CHECK_BELOW(length(poses[1].at - Point{2, 5, 0}) + length(poses[1].to - Point{1, 5, 2}), 1e-14);
    CHECK_BELOW(length(poses[2].points.back() - Point{2, 5, 0}), 1e-14);
  }

  void defaultViewFindsARodToAnyCentre() {
    const std::vector<Pose> poses =
        posesOf(particle + "constraints: {holonomic: {rod: (x - 2)^2 + (y - 5)^2 = 4}}");
    CHECK_BELOW(length(poses[0].at - Point{2, 5}) + length(poses[0].to - Point{2, 3}), 1e-14);
    QCOMPARE(posesOf(particle + "constraints: {holonomic: {wire: y = x^2 - 1}}").size(), 2U);
  }

  void badViewsAreRefusedOnTheirLine() {
    for (const auto& [view, words] : {std::pair{"{spere: [x, y]}", "sphere"},
                                      {"{sphere: [x, y], colour: blu}", "blue"},
                                      {"{rod: [x, y]}", "'to'"},
                                      {"{box: [x, y], size: [1, 1], radius: 1}", "radius"},
                                      {"{sphere: [x''', y]}", "shape"},
                                      {"{sphere: [0, 0], body: wheel}", "wheel"},
                                      {"{camera: {from: [0, 0, 0]}}", "zero"}}) {
      try {
        posesOf(particle + "view:\n  - " + view);
        QFAIL(view);
      } catch (const Error& error) {
        QCOMPARE(error.location().line, 5);
        QVERIFY2(QString(error.what()).contains(words), error.what());
      }
    }
  }

  void meshFilesAreChecked() {
    const auto withMesh = [](const std::string& file) {
      return buildModel(documentFromText(particle + "view: [{mesh: [x, y], file: '" + file + "'}]"));
    };
    QVERIFY(withMesh("lost.stl").warnings.at(0).find("lost.stl") != std::string::npos);
    QTemporaryFile file;
    QVERIFY(file.open());
    QVERIFY(withMesh(file.fileName().toStdString()).warnings.empty());
    QVERIFY(file.resize(200'000'001));
    QVERIFY_THROWS_EXCEPTION(Error, withMesh(file.fileName().toStdString()));
  }

  void meshIsFramedAndPickedWhereItsFacesAre() {
    const System system(buildModel(documentFromText(
        particle + "view: [{mesh: [x, y], file: square.obj, size: [10, -10, 1], angle: pi/2}]")));
    const Mesh square = meshFromBytes("v 1 2 5\nv 3 2 5\nv 3 4 5\nv 1 4 5\nf 1 2 3 4", ".obj");
    Placer placer(system, {{"square.obj", std::make_shared<const Mesh>(square)}});
    const Frame frame = findStart(system, system.parameters(), 0).frame;
    const Survey seen = survey(system, placer, {frame});
    CHECK_BELOW(length(seen.all.low - Point{22, 13, 5}) + length(seen.all.high - Point{42, 33, 5}), 1e-13);
    Drawing drawing;
    drawing.addShapes(system.model(), placer(frame), seen, {Colour{}});
    QVERIFY(firstHit(drawing, {41, 14, 9}, {0, 0, -1}, 0.1, {true}));
    QVERIFY(!firstHit(drawing, {2, 3, 9}, {0, 0, -1}, 0.1, {true}));
  }
};

QTEST_APPLESS_MAIN(ViewTest)
#include "view_test.moc"
