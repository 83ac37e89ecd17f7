#include "ui/panels/solution_panel.h"

#include <QLabel>
#include <QVBoxLayout>

#include "ui/appearance.h"
#include "ui/plots/chart.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr std::size_t mostDots = 300;

QList<double> toList(const std::vector<double>& values) {
  return {values.begin(), values.end()};
}

}  // namespace

SolutionPanel::SolutionPanel(Playback& playback)
    : playback_(playback), summary_(makeLabel({}, "hint")), curves_(new Chart), mesh_(new Chart) {
  setProperty("role", "canvas");
  curves_->setObjectName("solution");
  mesh_->setObjectName("mesh");
  QVBoxLayout* column = makeColumn(this);
  column->addWidget(summary_);
  column->addWidget(curves_, 5);
  column->addWidget(mesh_, 2);
  connect(&playback, &Playback::sceneChanged, this, &SolutionPanel::draw);
  connect(&appearance(), &Appearance::changed, this, &SolutionPanel::draw);
  connect(&playback, &Playback::advanced, this, [this] {
    if (!playback_.scene()->solution) return;
    for (Chart* chart : {curves_, mesh_}) chart->setCursorAt(playback_.time(), {}, false);
  });
  curves_->onClick = mesh_->onClick = [this](double time) { playback_.seek(time); };
}

void SolutionPanel::draw() {
  if (!playback_.scene() || !playback_.scene()->solution) return;
  const Solution& solution = *playback_.scene()->solution;
  const std::vector<double>& mesh = solution.mesh;
  const bool dots = mesh.size() <= mostDots;
  summary_->setText(toQt(solution.summary) + (dots ? " Dots mark the mesh." : ""));

  std::vector<Chart::Curve> curves;
  for (std::size_t i = 0; i < solution.names.size(); ++i) {
    const QColor colour = mixed(theme().series(static_cast<int>(i)), theme().text, i < 9 ? 0 : 0.55);
    curves.push_back({toQt(solution.names[i]), colour, toList(solution.times), toList(solution.curves[i])});
    if (dots)
      curves.push_back({{}, colour, toList(mesh), toList(solution.atMesh[i]), Chart::Curve::Style::Dots});
  }
  const Chart::Axis time{.label = "t", .range = {{mesh.front(), mesh.back()}}};
  curves_->setCurves(time, {}, curves);

  Chart::Curve widths{.colour = theme().faint};
  for (std::size_t i = 1; i < mesh.size(); i += mesh.size() / 2000 + 1) {
    widths.x << mesh[i - 1] << mesh[i];
    widths.y << mesh[i] - mesh[i - 1] << mesh[i] - mesh[i - 1];
  }
  const auto [least, most] = std::ranges::minmax(widths.y);
  Chart::Axis width{.label = "mesh width", .logarithmic = most > 20 * least};
  if (!width.logarithmic) width.range = {0, 1.2 * most};
  mesh_->setCurves(time, width, {widths});
  for (Chart* chart : {curves_, mesh_}) chart->resetZoom();
}

}  // namespace vinculum::ui
