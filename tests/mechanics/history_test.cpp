#include <random>

#include "mechanics/interaction/series.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "tests/support/checks.h"

using namespace vinculum;

class HistoryTest : public QObject {
  Q_OBJECT

private slots:
  void seriesFollowsAHistoryThroughCutsAndDrops() {
    const System system(buildModel(documentFromText(
        "coordinates: {x: {position: 2}, y: {position: 3}}\nkinetic: x'^2 + y'^2\npotential: 0\n")));
    const auto parameters = std::make_shared<const std::vector<double>>();
    History history(400'000);
    Series series(system, "2*x");
    std::vector<double> all;
    std::mt19937 random(1);
    for (int round = 0; round < 200; ++round) {
      history.cutAt(history.end() - static_cast<int>(random() % 300));
      all.resize(history.end());
      for (auto count = random() % 500 + 1; count > 0; --count) {
        all.push_back(std::normal_distribution()(random));
        history.add({static_cast<double>(all.size()), {all.back(), 0}}, parameters);
      }
      if (round % 3 != 0) continue;
      series.update(history, 1e3);
      QCOMPARE(series.first(), history.first());
      QCOMPARE(series.end(), history.end());
      std::vector<double> outline;
      for (const auto row : series.outline(0, series.end(), 8)) outline.push_back(series[row]);
      const auto [low, high] = std::minmax_element(all.begin() + history.first(), all.end());
      QCOMPARE(std::ranges::min(outline), 2 * *low);
      QCOMPARE(std::ranges::max(outline), 2 * *high);
      CHECK_BELOW(outline.size(), 18);
    }
    QVERIFY(history.first() > 0);
  }

  void historyInterpolatesCubicsExactly() {
    History history;
    for (const double t : {1.0, 3.0})
      history.add({t, {t * t * t}, {3 * t * t}}, std::make_shared<const std::vector<double>>());
    Frame frame;
    history.interpolate(1.5, frame);
    CHECK_NEAR(frame.position[0], 3.375, 1e-14);
  }
};

QTEST_APPLESS_MAIN(HistoryTest)
#include "history_test.moc"
