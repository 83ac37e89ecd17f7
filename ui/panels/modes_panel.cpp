#include "ui/panels/modes_panel.h"

#include <QHeaderView>
#include <QLabel>
#include <QTreeWidget>
#include <QVBoxLayout>

#include "mechanics/interaction/mode_motion.h"
#include "ui/appearance.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr double secondsPerCycle = 1.5;
constexpr int mostListed = 500;

}  // namespace

ModesPanel::ModesPanel(Playback& playback)
    : playback_(playback), note_(makeLabel({}, "hint")), table_(new QTreeWidget) {
  table_->setObjectName("modes");
  table_->setHeaderLabels({"", "Frequency (Hz)", "Damping ratio", "Eigenvalue (1/s)"});
  table_->setRootIsDecorated(false);
  table_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  QVBoxLayout* column = makeColumn(this);
  column->addWidget(note_);
  column->addWidget(table_, 1);
  soon_.setSingleShot(true);
  connect(&soon_, &QTimer::timeout, this, &ModesPanel::find);
  connect(table_, &QTreeWidget::itemSelectionChanged, this, &ModesPanel::animate);
  connect(&playback, &Playback::parametersChanged, this, &ModesPanel::outdate);
  connect(&playback, &Playback::stateChanged, this, [this] {
    if (!playback_.showsClip() && !animator_.running()) table_->clearSelection();
  });
}

void ModesPanel::outdate() {
  finder_.cancel();
  table_->clear();
  modes_.reset();
  if (isVisible()) soon_.start();
}

void ModesPanel::showEvent(QShowEvent*) {
  if (!modes_) soon_.start();
}

void ModesPanel::hideEvent(QHideEvent*) {
  table_->clearSelection();
}

void ModesPanel::find() {
  if (playback_.methods().empty()) return;
  note_->setText("Finding the modes…");
  finder_.start(
      "Finding the modes",
      [this, system = playback_.scene()->system, parameters = playback_.parameters(),
       settings = playback_.methods()[0]](Progress&) {
        ModeOptions options{.time = settings.start, .end = settings.end};
        std::shared_ptr<const Modes> modes;
        try {
          modes = std::make_shared<const Modes>(findModes(*system, parameters, options));
        } catch (const Error& error) {
          if (error.failure() != Failure::Input) throw;
          options.equilibrium = true;
          modes = std::make_shared<const Modes>(findModes(*system, parameters, options));
        }
        return [this, modes, options] {
          modes_ = modes;
          list(!options.equilibrium);
        };
      },
      [this](const Error& error) { note_->setText(QString("No modes: ") + error.what()); });
}

void ModesPanel::list(bool aboutStart) {
  int neutral = 0;
  bool unstable = false;
  for (int i = 0; i < std::ssize(modes_->modes) && table_->topLevelItemCount() < mostListed; ++i) {
    const Mode& mode = modes_->modes[i];
    neutral += mode.eigenvalue == 0.0 ? 1 : 0;
    if (mode.eigenvalue.imag() < 0 || mode.eigenvalue == 0.0) continue;
    const double damping = std::abs(mode.dampingRatio()) < 1e-9 ? 0 : mode.dampingRatio();
    unstable = unstable || damping < 0;
    QString eigenvalue = numberText(damping == 0 ? 0 : mode.eigenvalue.real());
    if (mode.eigenvalue.imag() > 0) eigenvalue += " ± " + numberText(mode.eigenvalue.imag()) + "i";
    auto* item = new QTreeWidgetItem(
        table_, {QString::number(table_->topLevelItemCount() + 1), numberText(mode.frequency(), 5),
                 numberText(damping, 3) + (damping < 0 ? "  unstable" : ""), eigenvalue});
    item->setData(0, Qt::UserRole, i);
    item->setSizeHint(0, QSize(34, 26) * appearance().scale());
  }
  QString text = aboutStart ? "Small motions about the start." : "Small motions about the nearest rest.";
  if (!aboutStart && unstable)
    text =
        "Small motions about the rest nearest to the start, which is unstable. For another rest, move the "
        "start with the sliders.";
  if (table_->topLevelItemCount() > 0)
    text += " Choose a mode to see its shape, enlarged and at an easy pace.";
  if (neutral > 0)
    text += neutral == 1 ? " One zero eigenvalue is left out."
                         : QString(" %1 zero eigenvalues are left out.").arg(neutral);
  for (const std::string& warning : modes_->warnings) text += "\n\n" + toQt(warning);
  note_->setText(text);
}

void ModesPanel::animate() {
  animator_.cancel();
  if (table_->selectedItems().empty()) return playback_.showClip(nullptr);
  animator_.start(
      "Preparing the mode",
      [this, scene = playback_.scene(), modes = modes_,
       index = table_->selectedItems()[0]->data(0, Qt::UserRole).toInt(),
       parameters = std::make_shared<const std::vector<double>>(playback_.parameters())](Progress&) {
        const double size = std::max(scene->survey.aboutFocus.longest(), 20 * scene->survey.ballRadius);
        const auto clip = std::make_shared<const History>(
            modeMotion(*scene->system, *scene->placer, parameters, modes->base, modes->modes[index],
                       0.07 * size, secondsPerCycle));
        return [this, clip] { playback_.showClip(clip); };
      },
      [this](const Error& error) { note_->setText(error.what()); });
}

}  // namespace vinculum::ui
