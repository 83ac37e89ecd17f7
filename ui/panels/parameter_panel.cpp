#include "ui/panels/parameter_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QSlider>

#include "mechanics/drawing/geometry.h"
#include "ui/appearance.h"
#include "ui/session/scene_loader.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr int mostRows = 200;

/// The wheel scrolls the panel; passing over a slider on the way must not change the mechanism.
class ParameterSlider : public QSlider {
public:
  ParameterSlider() : QSlider(Qt::Horizontal) {}

protected:
  void wheelEvent(QWheelEvent* event) override { QWidget::wheelEvent(event); }
};

}  // namespace

double ParameterPanel::Row::valueAt(int tick) const {
  if (tick == 0 || tick == ticks || range.minimum == range.maximum)
    return tick == 0 ? range.minimum : range.maximum;
  const double value = std::lerp(range.minimum, range.maximum, static_cast<double>(tick) / ticks);
  const double grain = range.whole ? 1 : roundedDown((range.maximum - range.minimum) / ticks);
  // Through text, so that it is the very number that someone would type.
  return QString::number(grain * std::round(value / grain) + 0.0, 'g', 12).toDouble();
}

ParameterPanel::ParameterPanel(SceneLoader& loader, const Playback& playback)
    : loader_(loader),
      playback_(playback),
      description_(makeLabel({})),
      hint_(makeLabel("Drag a body to move it. Drag the background to turn the view, and scroll to zoom.",
                      "hint")),
      heading_(new QWidget),
      reset_(makeButton("Reset", "resetParameters")),
      list_(new QVBoxLayout) {
  auto* line = new QHBoxLayout(heading_);
  line->setContentsMargins(0, 6, 0, 0);
  line->addWidget(makeLabel("Parameters", "heading"), 1);
  line->addWidget(reset_);
  list_->setSpacing(6);
  QVBoxLayout* column = makeColumn(this);
  column->addWidget(description_);
  column->addWidget(heading_);
  column->addLayout(list_);
  column->addStretch();
  column->addWidget(hint_);

  connect(reset_, &QPushButton::clicked, &loader, &SceneLoader::resetParameters);
  connect(&playback, &Playback::sceneChanged, this, [this](SceneChange kind) {
    if (kind != SceneChange::Rebuilt || rows_.size() != playback_.scene()->sliders.size()) makeRows();
  });
  connect(&playback, &Playback::parametersChanged, this, &ParameterPanel::showValues);
  connect(&loader, &SceneLoader::parametersRefused, this, &ParameterPanel::showValues);
}

void ParameterPanel::makeRows() {
  const LoadedScene& scene = *playback_.scene();
  description_->setText(scene.description.empty()
                            ? "A scene's description is shown here, with a slider for each of its parameters."
                            : toQt(scene.description).trimmed());
  setRole(description_, scene.description.empty() ? "hint" : "");
  heading_->setVisible(!scene.sliders.empty());
  hint_->setVisible(!scene.solution);
  rows_.clear();
  while (const QLayoutItem* item = list_->takeAt(0)) {
    delete item->widget();
    delete item;
  }
  const auto count = static_cast<int>(scene.sliders.size());
  for (int i = 0; i < std::min(count, mostRows); ++i) list_->addWidget(makeRow(i, scene.sliders[i]));
  if (count > mostRows)
    list_->addWidget(makeLabel(QString("Change the other %1 in the editor.").arg(count - mostRows), "hint"));
}

QWidget* ParameterPanel::makeRow(int index, const Slider& range) {
  const QString name = toQt(range.name);
  const int ticks = range.whole ? static_cast<int>(std::clamp(range.maximum - range.minimum, 1.0, 1e4)) : 200;
  const Row& row = rows_.emplace_back(Row{range, ticks, new ParameterSlider, new QLineEdit});
  row.slider->setObjectName(name);
  row.slider->setAccessibleName(name);
  row.slider->setRange(0, ticks);
  row.slider->setPageStep(std::max(1, ticks / 10));
  row.field->setObjectName(name);
  row.field->setAccessibleName(name);
  row.field->setAlignment(Qt::AlignRight);
  row.field->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  connect(row.slider, &QSlider::valueChanged, this,
          [this, index](int tick) { loader_.setParameter(index, rows_[index].valueAt(tick)); });
  connect(row.field, &QLineEdit::editingFinished, this, [this, index, field = row.field] {
    if (!field->isModified()) return;
    const std::optional<double> value = numberFrom(field->text());
    markWrong(field, !value);
    if (!value) return;
    field->setModified(false);
    loader_.setParameter(index, *value);
  });

  QLabel* label = makeLabel(withUnit(name, range.unit));
  label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  auto* widget = new QWidget;
  auto* grid = new QGridLayout(widget);
  grid->setContentsMargins({});
  grid->setVerticalSpacing(0);
  grid->addWidget(label, 0, 0);
  grid->addWidget(row.field, 0, 1);
  grid->addWidget(row.slider, 1, 0, 1, 2);
  grid->setColumnStretch(0, 2);
  grid->setColumnStretch(1, 1);
  return widget;
}

void ParameterPanel::showValues() {
  for (std::size_t i = 0; i < rows_.size(); ++i) {
    const Row& row = rows_[i];
    const double value = playback_.parameters()[i], span = row.range.maximum - row.range.minimum;
    if (!row.field->isModified() || !row.field->hasFocus()) {
      row.field->setText(numberText(value, 6));
      markWrong(row.field, false);
    }
    if (row.slider->isSliderDown() || row.valueAt(row.slider->value()) == value) continue;
    const QSignalBlocker quiet(row.slider);
    row.slider->setValue(
        span > 0 ? qRound(row.ticks * std::clamp((value - row.range.minimum) / span, 0.0, 1.0)) : 0);
  }
  reset_->setEnabled(loader_.hasChangedParameters());
}

}  // namespace vinculum::ui
