#include "ui/panels/convergence_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QPushButton>

#include "ui/appearance.h"
#include "ui/plots/chart.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

/// The runs' own methods; for a scene that leaves the choice open, a few that show the orders.
std::vector<Settings> methodsToStudy(std::vector<Settings> methods) {
  if (methods.size() > 1 || methods[0].method != Method::Auto) return methods;
  methods.resize(4, methods[0]);
  for (int i = 0; i < 3; ++i) {
    methods[i].method = Method::Spark;
    methods[i].stages = i + 1;
  }
  methods[3].method = Method::Rk4;
  methods[3].stages.reset();
  return methods;
}

/// The last that could be measured.
std::optional<double> slopeOf(const std::vector<ConvergenceRow>& rows) {
  std::optional<double> slope;
  for (const ConvergenceRow& row : rows)
    if (row.failure.empty() && row.state.size > 0 && row.state.order) slope = row.state.order;
  return slope;
}

}  // namespace

ConvergencePanel::ConvergencePanel(Playback& playback)
    : playback_(playback), note_(makeLabel({}, "hint")), byStep_(new Chart), byCost_(new Chart) {
  byStep_->setObjectName("byStep");
  byCost_->setObjectName("byCost");
  QPushButton* again = makeButton("Measure", "measure");
  auto* top = new QHBoxLayout;
  top->addWidget(note_, 1);
  top->addWidget(again, 0, Qt::AlignTop);
  QVBoxLayout* column = makeColumn(this);
  column->addLayout(top);
  column->addWidget(byStep_, 8);
  column->addWidget(byCost_, 7);
  connect(again, &QPushButton::clicked, this, &ConvergencePanel::measure);
  connect(&playback, &Playback::runsReplaced, this, &ConvergencePanel::outdate);
  connect(&playback, &Playback::parametersChanged, this, &ConvergencePanel::outdate);
  connect(&appearance(), &Appearance::changed, this, &ConvergencePanel::draw);
}

void ConvergencePanel::outdate() {
  job_.cancel();
  current_ = false;
  note_->setText("Press Measure to halve the step again and again, and see how fast the error falls.");
  if (studies_.empty()) return;
  studies_.clear();
  draw();
}

void ConvergencePanel::showEvent(QShowEvent*) {
  if (!current_) measure();
}

void ConvergencePanel::measure() {
  if (playback_.methods().empty()) return;
  current_ = true;
  note_->setText("Measuring…");
  job_.start(
      "Measuring convergence",
      [this, system = playback_.scene()->system, parameters = playback_.parameters(),
       methods = methodsToStudy(playback_.methods())](Progress& progress) {
        std::vector<Study> studies;
        for (const Settings& settings : methods) {
          Convergence result = studyConvergence(system, settings, parameters, {}, [&](double share) {
            progress.share =
                (static_cast<double>(studies.size()) + share) / static_cast<double>(methods.size());
            return !progress.cancelled;
          });
          if (result.rows.empty()) continue;
          const std::string name = describeMethod({.method = result.rows[0].method,
                                                   .stages = result.rows[0].stages,
                                                   .projection = settings.projection,
                                                   .reformulation = settings.reformulation});
          studies.push_back({toQt(name), std::move(result.rows)});
        }
        return [this, studies, end = methods[0].end] {
          studies_ = studies;
          // No method has an order below 1.
          const bool unsettled = std::ranges::any_of(
              studies, [](const Study& study) { return slopeOf(study.rows).value_or(1) < 0.8; });
          note_->setText("The error of the state at t = " + numberText(end) + " as the step halves. " +
                         (unsettled ? "A slope below 1 is not the method's order: the motion may be chaotic. "
                                      "Set an earlier end under Method."
                                    : "Its slope is the method's order. Choose the methods under Method."));
          draw();
        };
      },
      [this](const Error& error) { note_->setText(QString("Not measured: ") + error.what()); });
}

void ConvergencePanel::draw() {
  std::vector<Chart::Curve> bySteps, byCosts;
  for (const Study& study : studies_) {
    Chart::Curve step{.colour = theme().series(static_cast<int>(bySteps.size())),
                      .style = Chart::Curve::Style::LineAndDots};
    Chart::Curve cost = step;
    const std::optional<double> slope = slopeOf(study.rows);
    for (const ConvergenceRow& row : study.rows) {
      if (!row.failure.empty() || !(row.state.size > 0)) continue;
      step.x << row.step;
      cost.x << row.summary.seconds;
      step.y << row.state.size;
    }
    cost.y = step.y;
    step.name = study.name + (slope            ? ", slope " + QString::number(*slope, 'f', 2)
                              : step.x.empty() ? ", failed"
                                               : ", no slope");
    bySteps.push_back(step);
    byCosts.push_back(cost);
  }
  byStep_->setCurves({"step", true}, {"error", true}, bySteps);
  byCost_->setCurves({"cost (seconds)", true}, {"error", true}, byCosts);
}

}  // namespace vinculum::ui
