#include "ui/panels/method_panel.h"

#include <QAction>
#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QToolButton>

#include "ui/appearance.h"
#include "ui/icons.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

QComboBox* makeChoice(const char* name, const std::vector<std::string_view>& words) {
  auto* box = new QComboBox;
  box->setObjectName(name);
  box->setFocusPolicy(Qt::StrongFocus);
  for (const std::string_view word : words) box->addItem(toQt(std::string(word)));
  return box;
}

/// Long enough for a method's error to show.
double visibleStep(const Settings& settings) {
  const double duration = settings.end > settings.start ? settings.end - settings.start : 10;
  return roundedDown(std::min(naturalPace(settings) / 20, duration / 200));
}

}  // namespace

class MethodPanel::Card : public QFrame {
public:
  Card(MethodPanel& panel, int index) : form_(new QFormLayout(this)), index_(index) {
    setObjectName(QString("run%1").arg(index + 1));
    setProperty("role", "card");
    value_->setObjectName("value");
    auto* remove = new QAction(iconOf(Symbol::Close), "Remove this run", this);
    remove->setObjectName("remove");
    remove_ = makeToolButton(remove, Qt::ToolButtonIconOnly);
    auto* first = new QHBoxLayout;
    first->addWidget(method_, 1);
    first->addWidget(remove_);
    title_->setWordWrap(false);
    form_->setVerticalSpacing(6);
    form_->addRow(title_, first);
    form_->addRow("Stages", stages_);
    form_->addRow(control_, value_);
    form_->addRow("Projection", projection_);
    form_->addRow("Form", reformulation_);
    form_->addRow(result_);
    form_->addRow(trouble_);
    trouble_->setObjectName("trouble");
    form_->setRowVisible(trouble_, false);

    for (QComboBox* box : {method_, stages_, control_, projection_, reformulation_})
      connect(box, &QComboBox::activated, &panel, &MethodPanel::readCards);
    connect(value_, &QLineEdit::editingFinished, this, [this, &panel] {
      if (value_->isModified()) panel.readCards();
    });
    connect(
        remove, &QAction::triggered, &panel,
        [&panel, index] {
          std::vector<Settings> methods = panel.playback_.methods();
          methods.erase(methods.begin() + index);
          panel.playback_.setMethods(methods);
        },
        Qt::QueuedConnection);
  }

  void showSettings(const Settings& settings, bool alone) {
    title_->setText(alone ? "Method" : QString("● Run %1").arg(index_ + 1));
    title_->setStyleSheet(alone ? QString() : "color: " + theme().series(index_).name());
    remove_->setVisible(!alone);
    method_->setCurrentIndex(static_cast<int>(settings.method));
    stages_->setCurrentIndex(settings.stages.value_or(0));
    control_->setCurrentIndex(settings.step ? 1 : 0);
    control_->setEnabled(!isExplicit(settings.method));
    value_->setText(numberText(settings.step.value_or(settings.tolerance.value_or(1e-9)), 15));
    markWrong(value_, false);
    projection_->setCurrentIndex(static_cast<int>(settings.projection));
    reformulation_->setCurrentIndex(static_cast<int>(settings.reformulation));
    form_->setRowVisible(stages_, !isExplicit(settings.method));
    form_->setRowVisible(projection_, projects(settings.method));
    form_->setRowVisible(reformulation_, projects(settings.method));
  }

  /// Throws Error if a number is not one.
  Settings read(Settings settings) const {
    settings.method = static_cast<Method>(method_->currentIndex());
    settings.projection =
        static_cast<Projection>(projects(settings.method) ? projection_->currentIndex() : 0);
    settings.reformulation =
        static_cast<Reformulation>(projects(settings.method) ? reformulation_->currentIndex() : 0);
    settings.stages.reset();
    if (stages_->currentIndex() > 0 && !isExplicit(settings.method))
      settings.stages = stages_->currentIndex();

    const bool fixed = control_->currentIndex() == 1 || isExplicit(settings.method);
    std::optional<double> value = numberFrom(value_->text());
    if (fixed != settings.step.has_value()) value = fixed ? visibleStep(settings) : 1e-9;
    markWrong(value_, !value || *value <= 0);
    if (!value)
      throw Error(Failure::Input, fixed ? "the step must be a number, such as 0.01"
                                        : "the tolerance must be a number, such as 1e-9");
    settings.step = fixed ? value : std::nullopt;
    settings.tolerance = fixed ? std::nullopt : value;
    return settings;
  }

  void showResult(const Run& run) {
    const RunSummary& summary = run.summary();
    QString text = QString("%1 steps in %2 ms").arg(summary.steps).arg(numberText(1e3 * summary.seconds, 3));
    if (run.settings().method == Method::Auto && summary.stages > 0)
      text = toQt(describeMethod({.method = summary.method, .stages = summary.stages})) + ": " + text;
    result_->setText(run.failure().empty() ? text : "Failed after " + text);
    result_->setToolTip(summary.choice.empty() ? QString() : plainTip(toQt(summary.choice)));
    const QString trouble = sentence(toQt(run.trouble()));
    if (trouble == trouble_->text()) return;
    trouble_->setText(trouble);
    form_->setRowVisible(trouble_, !trouble.isEmpty());
  }

private:
  QFormLayout* form_;
  int index_;
  QLabel *title_ = makeLabel({}, "heading"), *result_ = makeLabel({}, "hint"),
         *trouble_ = makeLabel({}, "error");
  QComboBox* method_ = makeChoice("method", methodNames);
  QComboBox* stages_ = makeChoice("stages", {"automatic", "1", "2", "3", "4", "5", "6", "7", "8"});
  QComboBox* control_ = makeChoice("control", {"Tolerance", "Step"});
  QLineEdit* value_ = new QLineEdit;
  QComboBox* projection_ = makeChoice("projection", projectionNames);
  QComboBox* reformulation_ = makeChoice("reformulation", reformulationNames);
  QToolButton* remove_;
};

MethodPanel::MethodPanel(Playback& playback)
    : playback_(playback),
      list_(new QVBoxLayout),
      end_(new QLineEdit),
      error_(makeLabel({}, "error")),
      compare_(makeButton("Compare with another method", "compare")) {
  end_->setObjectName("end");
  error_->hide();
  auto* form = new QFormLayout;
  form->addRow("End at t =", end_);
  QVBoxLayout* column = makeColumn(this);
  column->addLayout(form);
  column->addLayout(list_);
  column->addWidget(error_);
  column->addWidget(compare_);
  column->addStretch();
  column->addWidget(makeLabel(
      "Further runs show as ghosts in the view, and as curves of their own colour in the plots.", "hint"));

  connect(compare_, &QPushButton::clicked, this, &MethodPanel::compare);
  connect(end_, &QLineEdit::editingFinished, this, [this] {
    if (end_->isModified()) readCards();
  });
  // A new scene may bring this panel into sight, or take its focus, before runsReplaced comes.
  connect(&playback, &Playback::sceneChanged, this, &MethodPanel::showRuns);
  connect(&playback, &Playback::runsReplaced, this, &MethodPanel::showRuns);
  connect(&appearance(), &Appearance::changed, this, &MethodPanel::showRuns);
  connect(&playback, &Playback::advanced, this, [this] {
    if (isVisible()) showResults();
  });
}

void MethodPanel::showRuns() {
  const std::vector<Settings> methods = playback_.methods();
  for (; cards_.size() > methods.size(); cards_.pop_back()) delete cards_.back();
  while (cards_.size() < methods.size())
    list_->addWidget(cards_.emplace_back(new Card(*this, static_cast<int>(cards_.size()))));
  for (std::size_t i = 0; i < cards_.size(); ++i) cards_[i]->showSettings(methods[i], cards_.size() == 1);
  if (!methods.empty()) end_->setText(numberText(methods[0].end, 15));
  markWrong(end_, false);
  error_->hide();
  compare_->setEnabled(methods.size() < Playback::mostRuns);
}

void MethodPanel::showResults() {
  for (std::size_t i = 0; i < cards_.size(); ++i) cards_[i]->showResult(*playback_.runs()[i]);
}

void MethodPanel::showEvent(QShowEvent*) {
  showResults();
}

void MethodPanel::readCards() {
  std::vector<Settings> methods = playback_.methods();
  try {
    const std::optional<double> end = numberFrom(end_->text());
    markWrong(end_, !end);
    if (!end) throw Error(Failure::Input, "the end must be a number");
    for (std::size_t i = 0; i < methods.size(); ++i) {
      methods[i] = cards_[i]->read(methods[i]);
      if (end_->isModified()) methods[i].end = *end;
    }
    playback_.setMethods(methods);
  } catch (const Error& error) {
    refuse(error);
  }
}

void MethodPanel::refuse(const Error& error) {
  error_->setText(error.what());
  error_->show();
}

void MethodPanel::compare() {
  std::vector<Settings> methods = playback_.methods();
  Settings next{.start = methods[0].start, .end = methods[0].end, .sample = methods[0].sample};
  next.step = methods.back().step.value_or(visibleStep(next));
  for (const Method method : {Method::Spark, Method::Radau, Method::Gauss, Method::Rk4})
    if (std::ranges::count(methods, method, &Settings::method) == 0) next.method = method;
  if (!isExplicit(next.method)) next.stages = 2;
  methods.push_back(next);
  try {
    playback_.setMethods(methods);
  } catch (const Error& error) {
    refuse(error);
  }
}

}  // namespace vinculum::ui
