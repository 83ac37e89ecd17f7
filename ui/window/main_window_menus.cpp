// The part of MainWindow that makes its menus.

#include <QFileInfo>
#include <QMenuBar>
#include <QSettings>
#include <QSlider>
#include <QStackedWidget>

#include "ui/dialogs.h"
#include "ui/icons.h"
#include "ui/panels/convergence_panel.h"
#include "ui/panels/editor_panel.h"
#include "ui/panels/solution_panel.h"
#include "ui/plots/plot_strip.h"
#include "ui/viewport/viewport.h"
#include "ui/widgets.h"
#include "ui/window/main_window.h"

namespace vinculum::ui {
namespace {

constexpr int mostRecent = 8;

}  // namespace

QAction* MainWindow::addTo(QMenu* menu, const char* name, const QString& text, const char* keys,
                           std::function<void()> act) {
  QAction* action = menu->addAction(text, QKeySequence(keys), this, std::move(act));
  action->setObjectName(name);
  action->setIconVisibleInMenu(false);
  return action;
}

QAction* MainWindow::addSwitchTo(QMenu* menu, const char* name, const QString& text, const char* keys,
                                 bool on, std::function<void(bool)> act) {
  QAction* action = addTo(menu, name, text, keys, [] {});
  action->setCheckable(true);
  action->setChecked(on);
  connect(action, &QAction::triggered, this, std::move(act));
  return action;
}

void MainWindow::makeFileMenu(QMenu* menu) {
  galleryAction_ = addSwitchTo(menu, "gallery", "&Gallery", "Ctrl+G", true,
                               [this](bool on) { showGallery(on || !hasText_); });
  galleryAction_->setIcon(iconOf(Symbol::Gallery));
  openAction_ = addTo(menu, "open", "&Open…", "Ctrl+O", [this] {
    if (const QString path = askWhatToOpen(this); !path.isEmpty()) open(path.toStdString());
  });
  QMenu* recent = menu->addMenu("Open &recent");
  recent->setObjectName("recent");
  connect(recent, &QMenu::aboutToShow, this, [this, recent] { fillRecentMenu(recent); });
  menu->addSeparator();
  needText_ = {addTo(menu, "applyText", "Apply the &text", "Ctrl+Return", [this] { editor_->apply(); }),
               addTo(menu, "saveScene", "&Save", "Ctrl+S", [this] { editor_->save(); }),
               addTo(menu, "saveSceneAs", "Save &as…", "Ctrl+Shift+S", [this] { editor_->saveAs(); })};
  menu->addSeparator();
  needScene_ = {addTo(menu, "exportTable", "Export &CSV…", "Ctrl+Shift+E", [this] { exportTable(); }),
                addTo(menu, "exportPicture", "Export a p&icture…", "Ctrl+I", [this] { exportPicture(); }),
                addTo(menu, "exportPlot", "Export a &plot…", "Ctrl+P", [this] {
                  if (convergence_->isVisible()) return exportChart(convergence_->chart());
                  const bool hasPlot =
                      plots_->isVisible() && !plots_->cards().empty() && !solutionBeside_->isVisible();
                  if (hasPlot || playback_.scene()->solution)
                    exportChart(hasPlot ? plots_->cards().back()->chart() : solution_->chart());
                })};
  needShapes_ = {
      addTo(menu, "exportVideo", "Export a &video…", "Ctrl+M", [this] { exportFilm(false); }),
      addTo(menu, "exportParaView", "Export for ParaVie&w…", "Ctrl+Shift+M", [this] { exportFilm(true); })};
  menu->addSeparator();
  addTo(menu, "quit", "&Quit", "Ctrl+Q", [this] { close(); });
}

void MainWindow::remember(const QString& path) {
  if (path.isEmpty() || testAttribute(Qt::WA_DontShowOnScreen)) return;
  QStringList paths = QSettings().value("recent").toStringList();
  paths.removeAll(path);
  paths.prepend(path);
  QSettings().setValue("recent", paths.mid(0, mostRecent));
}

void MainWindow::fillRecentMenu(QMenu* menu) {
  menu->clear();
  for (const QString& path : QSettings().value("recent").toStringList())
    if (QFileInfo::exists(path))
      menu->addAction(plainItem(path), this, [this, path] { open(path.toStdString()); });
  if (menu->isEmpty()) menu->addAction("No files yet")->setEnabled(false);
}

void MainWindow::makeViewMenu(QMenu* menu) {
  const auto addExtra = [&](const char* name, const QString& text, const char* keys, bool Extras::*member) {
    needShapes_.push_back(
        addSwitchTo(menu, name, text, keys, viewport_->extras().*member, [this, member](bool on) {
          Extras extras = viewport_->extras();
          extras.*member = on;
          viewport_->setExtras(extras);
        }));
  };
  addExtra("trails", "&Trails", "T", &Extras::trails);
  addExtra("velocities", "&Velocities", "V", &Extras::velocities);
  addExtra("forces", "&Constraint forces", "C", &Extras::forces);
  addExtra("grid", "&Grid and axes", "G", &Extras::grid);
  menu->addSeparator();
  const auto addSide = [&](const char* name, const QString& text, const char* keys, Viewport::Side side) {
    needShapes_.push_back(addTo(menu, name, text, keys, [this, side] { viewport_->lookFrom(side); }));
  };
  addSide("ownView", "The scene's &own view", "0", Viewport::Side::Own);
  addSide("front", "From the &front", "1", Viewport::Side::Front);
  addSide("right", "From the &right", "2", Viewport::Side::Right);
  addSide("top", "From a&bove", "3", Viewport::Side::Top);
  needShapes_.push_back(
      addTo(menu, "frame", "Fra&me the motion", "F", [this] { viewport_->frameAutomatically(); }));
  needShapes_.push_back(
      addTo(menu, "follow", "Follo&w the mechanism, or stay", "W", [this] { viewport_->toggleFollowing(); }));
  menu->addSeparator();
  darkAction_ = addSwitchTo(menu, "dark", "&Dark theme", "D", theme().dark, [this](bool on) {
    appearance().set(on, presentAction_->isChecked());
    QSettings().setValue("dark", on);
  });
  presentAction_ = addSwitchTo(menu, "present", "&Present", "F5", false, [this](bool on) { present(on); });
  auto* leave = new QAction(this);
  leave->setShortcut(Qt::Key_Escape);
  connect(leave, &QAction::triggered, this, [this] {
    if (presentAction_->isChecked() && viewport_->hasFocus()) presentAction_->trigger();
    viewport_->setFocus();
  });
  addAction(leave);
}

void MainWindow::makePanelMenu(QMenu* menu) {
  constexpr const char* texts[] = {"&Scene",    "&Method",    "&Convergence", "M&odes",
                                   "Sol&ution", "E&quations", "&Editor"};
  for (int i = 0; i < std::ssize(panelNames); ++i) {
    const QByteArray keys = "Ctrl+" + QByteArray::number(i + 1);
    panelActions_.push_back(
        addSwitchTo(menu, panelNames[i].data(), texts[i], keys, false, [this, i](bool on) {
          if (!on) return hidePanel();
          panelActions_[i]->setChecked(false);
          showPanel(static_cast<Panel>(i));
          if (static_cast<Panel>(i) == Panel::Editor) editor_->setFocus();
        }));
  }
  menu->addSeparator();
  needScene_.push_back(addTo(menu, "firstSlider", "Go to the s&liders", "S", [this] {
    showPanel(Panel::Scene);
    if (auto* slider = panels_->currentWidget()->findChild<QSlider*>()) slider->setFocus();
  }));
  plotsAction_ = addSwitchTo(menu, "plots", "&Plots", "P", true, [this](bool on) { plots_->setVisible(on); });
  addPlotAction_ = addTo(menu, "addPlot", "&Add a plot", "A", [this] {
    if (!plotsAction_->isChecked()) plotsAction_->trigger();
    plots_->addPlot();
  });
  addPlotAction_->setIcon(iconOf(Symbol::Plus));
  addPlotAction_->setIconText("Plot");
  needShapes_.insert(needShapes_.end(), {plotsAction_, addPlotAction_});
}

}  // namespace vinculum::ui
