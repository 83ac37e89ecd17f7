#include "ui/window/main_window.h"

#include <QBoxLayout>
#include <QDropEvent>
#include <QFileInfo>
#include <QLabel>
#include <QMenuBar>
#include <QMimeData>
#include <QPainter>
#include <QStackedWidget>
#include <QToolButton>

#include "ui/dialogs.h"
#include "ui/panels/convergence_panel.h"
#include "ui/panels/editor_panel.h"
#include "ui/panels/equations_panel.h"
#include "ui/panels/gallery.h"
#include "ui/panels/method_panel.h"
#include "ui/panels/modes_panel.h"
#include "ui/panels/parameter_panel.h"
#include "ui/panels/solution_panel.h"
#include "ui/plots/plot_strip.h"
#include "ui/text.h"
#include "ui/viewport/viewport.h"
#include "ui/widgets.h"
#include "ui/window/notice.h"
#include "ui/window/transport.h"

namespace vinculum::ui {
namespace {

QVBoxLayout* stack(QWidget* parent, std::initializer_list<QWidget*> widgets) {
  auto* column = new QVBoxLayout(parent);
  column->setContentsMargins({});
  column->setSpacing(0);
  for (QWidget* widget : widgets) column->addWidget(widget);
  return column;
}

QSplitter* split(Qt::Orientation orientation, QWidget* first, QWidget* second) {
  auto* splitter = new QSplitter(orientation);
  splitter->setHandleWidth(1);
  splitter->setChildrenCollapsible(false);
  splitter->addWidget(first);
  splitter->addWidget(second);
  return splitter;
}

/// Shortens its text to fit.
class Title : public QLabel {
protected:
  void paintEvent(QPaintEvent*) override {
    QPainter(this).drawText(rect(), Qt::AlignVCenter,
                            fontMetrics().elidedText(text(), Qt::ElideRight, width() - 8));
  }
};

QString droppedFile(const QMimeData* data) {
  return data->urls().size() == 1 ? data->urls()[0].toLocalFile() : QString();
}

}  // namespace

MainWindow::MainWindow()
    : gallery_(new Gallery),
      notice_(new Notice(playback_)),
      viewport_(new Viewport(playback_)),
      plots_(new PlotStrip(playback_)),
      editor_(new EditorPanel(loader_, playback_)),
      convergence_(new ConvergencePanel(playback_)),
      modes_(new ModesPanel(playback_)),
      equations_(new EquationsPanel(playback_)),
      solution_(new SolutionPanel(playback_)),
      solutionBeside_(new SolutionPanel(playback_)),
      pages_(new QStackedWidget) {
  makeFileMenu(menuBar()->addMenu("&File"));
  runMenu_ = menuBar()->addMenu("&Run");
  makeViewMenu(viewMenu_ = menuBar()->addMenu("&View"));
  makePanelMenu(menuBar()->addMenu("&Panels"));
  addTo(menuBar()->addMenu("&Help"), "help", "&Keys and mouse", "F1", [this] { showKeys(this); });
  pages_->addWidget(gallery_);
  pages_->addWidget(makeWorkspace());
  // Shortcuts must work while the menu bar is hidden, too.
  for (const QMenu* menu : menuBar()->findChildren<QMenu*>()) addActions(menu->actions());
  setCentralWidget(new QWidget);
  stack(centralWidget(), {makeTopBar(), makeRule(), notice_, pages_})->setStretchFactor(pages_, 1);
  setAcceptDrops(true);

  gallery_->onChoose = [this](const std::string& name) {
    if (editor_->mayDiscard()) loader_.open(readBuiltInScene(name));
  };
  plots_->onSave = [this](Chart& chart) { exportChart(chart); };
  editor_->onChange = [this] {
    showTitle();
    if (!editor_->modified()) remember(editor_->path());
  };
  editor_->onAttention = [this] {
    showGallery(false);
    showPanel(Panel::Editor);
  };
  connect(&loader_, &SceneLoader::documentRead, this, [this] { hasText_ = true; });
  connect(&loader_, &SceneLoader::message, notice_, &Notice::tell);
  connect(&playback_, &Playback::sceneChanged, this, &MainWindow::adaptToScene);
  resize(1280, 800);
  showGallery(true);
}

MainWindow::~MainWindow() {
  // The widgets refer to the loader and the playback, so they must go first.
  delete takeCentralWidget();
}

QWidget* MainWindow::makeTopBar() {
  auto* bar = new QWidget;
  auto* row = new QHBoxLayout(bar);
  row->setContentsMargins(8, 4, 8, 6);
  row->setSpacing(2);
  title_ = new Title;
  title_->setTextFormat(Qt::PlainText);
  title_->setProperty("role", "title");
  title_->setObjectName("title");
  title_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  row->addWidget(makeToolButton(galleryAction_, Qt::ToolButtonTextBesideIcon));
  QToolButton* open = makeToolButton(openAction_, Qt::ToolButtonTextOnly);
  connect(presentAction_, &QAction::toggled, open, &QWidget::setHidden);
  row->addWidget(open);
  row->addSpacing(14);
  row->addWidget(title_, 1);
  for (QAction* action : panelActions_) {
    QToolButton* button = makeToolButton(action, Qt::ToolButtonTextOnly);
    row->addWidget(button);
    connect(action, &QAction::enabledChanged, button, &QWidget::setVisible);
  }
  row->addSpacing(14);
  row->addWidget(makeToolButton(presentAction_, Qt::ToolButtonTextOnly));
  return bar;
}

QWidget* MainWindow::makeWorkspace() {
  stage_ = new QStackedWidget;
  stage_->addWidget(viewport_);
  stage_->addWidget(solution_);
  auto* upper = new QWidget;
  stack(upper, {stage_, makeRule(), new Transport(playback_, *runMenu_, addPlotAction_)})
      ->setStretchFactor(stage_, 1);
  runMenu_->addSeparator();
  needShapes_.push_back(addTo(runMenu_, "hold", "&Hold the next body, for the arrow keys", "H",
                              [this] { viewport_->holdNext(); }));
  down_ = split(Qt::Vertical, upper, plots_);
  down_->setSizes({6800, 3200});

  panels_ = new QStackedWidget;
  for (QWidget* panel : std::initializer_list<QWidget*>{scrolling(new ParameterPanel(loader_, playback_)),
                                                        scrolling(new MethodPanel(playback_)), convergence_,
                                                        modes_, solutionBeside_, equations_, editor_})
    panels_->addWidget(panel);
  panels_->setMinimumWidth(260);
  across_ = split(Qt::Horizontal, down_, panels_);
  across_->setStretchFactor(0, 1);
  return across_;
}

void MainWindow::open(const std::string& source, const std::vector<Override>& overrides) {
  if (editor_->mayDiscard()) loader_.open(source, overrides);
}

void MainWindow::showGallery(bool shown) {
  if (shown && playback_.playing()) playback_.setPlaying(false);
  if (shown) playback_.showClip(nullptr);
  const bool changes = pages_->currentIndex() != (shown ? 0 : 1);
  pages_->setCurrentIndex(shown ? 0 : 1);
  galleryAction_->setChecked(shown);
  if (changes || shown) (shown ? static_cast<QWidget*>(gallery_) : viewport_)->setFocus();
  enableActions();
  showTitle();
}

void MainWindow::enableActions() {
  const bool working = pages_->currentIndex() == 1;
  const LoadedScene* scene = working ? playback_.scene().get() : nullptr;
  const bool hasShapes = scene != nullptr && scene->system, runs = hasShapes && !scene->solution;
  for (QAction* action : runMenu_->actions())
    action->setEnabled(scene != nullptr && (runs || action->objectName() != "endless"));
  for (QAction* action : needScene_) action->setEnabled(scene != nullptr);
  for (QAction* action : needShapes_) action->setEnabled(hasShapes);
  for (QAction* action : needText_) action->setEnabled(hasText_);
  const bool offered[] = {scene != nullptr, runs, runs, runs, hasShapes && !runs, scene != nullptr, working};
  for (std::size_t i = 0; i < panelActions_.size(); ++i) panelActions_[i]->setEnabled(offered[i]);
}

void MainWindow::adaptToScene(SceneChange kind) {
  const bool hasShapes = playback_.scene()->system != nullptr;
  stage_->setCurrentIndex(hasShapes ? 0 : 1);
  plots_->setVisible(hasShapes && plotsAction_->isChecked());
  if (kind == SceneChange::Fresh) showGallery(false);
  enableActions();
  showTitle();
  // Someone who has just mended a new file is still in the editor.
  const QAction* current = panelActions_[panels_->currentIndex()];
  const bool staysOpen = kind != SceneChange::Fresh || (editor_->isVisible() && editor_->modified());
  if (panels_->isHidden() && (staysOpen || presentAction_->isChecked())) return;
  if (!staysOpen || !current->isEnabled()) showPanel(Panel::Scene);
}

void MainWindow::showTitle() {
  const bool showsScene = pages_->currentIndex() == 1 && playback_.scene();
  const QString name = playback_.scene() ? oneLine(toQt(playback_.scene()->name)).trimmed() : QString();
  title_->setText(showsScene ? name : "Vinculum");
  QString subject = editor_->path().isEmpty() ? name : oneLine(QFileInfo(editor_->path()).fileName());
  subject.replace("[*]", "[*][*]");  // alone, it is Qt's place for the mark of unsaved work
  setWindowTitle(subject.isEmpty() ? "Vinculum"
                                   : subject + (editor_->modified() ? " *" : "") + " – Vinculum");
}

bool MainWindow::showPanel(Panel panel) {
  const auto index = static_cast<int>(panel);
  if (!panelActions_[index]->isEnabled()) return false;
  const bool changes =
      !panelActions_[index]->isChecked() || panels_->currentIndex() != index || panels_->isHidden();
  for (int i = 0; i < panels_->count(); ++i) {
    panelActions_[i]->setChecked(i == index);
    // A stack is as wide as its widest page, unless told to ignore the others.
    const auto policy = i == index ? QSizePolicy::Preferred : QSizePolicy::Ignored;
    panels_->widget(i)->setSizePolicy(policy, policy);
  }
  panels_->setCurrentIndex(index);
  panels_->show();
  if (changes) sizePanel();
  return true;
}

void MainWindow::sizePanel() {
  const auto panel = static_cast<Panel>(panels_->currentIndex());
  const bool narrow = panel == Panel::Scene || panel == Panel::Method;
  const double usual = narrow ? std::max(310.0, 0.19 * width())
                              : std::max(480.0, (panel == Panel::Editor ? 0.46 : 0.34) * width());
  const int side =
      qRound(std::min(usual * (narrow || width() < 1600 ? appearance().scale() : 1), 0.5 * width()));
  across_->setSizes({width() - side, side});
}

void MainWindow::hidePanel() {
  panels_->hide();
  for (QAction* action : panelActions_) action->setChecked(false);
  viewport_->setFocus();
}

void MainWindow::present(bool on) {
  if (on) panelBeforePresenting_ = !panels_->isHidden();
  menuBar()->setVisible(!on);
  appearance().set(darkAction_->isChecked(), on);
  setWindowState(windowState().setFlag(Qt::WindowFullScreen, on));
  if (on)
    hidePanel();
  else if (panelBeforePresenting_ && !showPanel(static_cast<Panel>(panels_->currentIndex())))
    showPanel(Panel::Scene);
  sizePanel();
}

bool MainWindow::idle() const {
  if (pages_->currentIndex() == 0) return !loader_.loading() && gallery_->complete();
  return loader_.settled() && plots_->upToDate() && !convergence_->busy() && !modes_->busy() &&
         !equations_->busy() && !export_.running();
}

QImage MainWindow::picture(QSize size) {
  return playback_.scene()->system ? viewport_->picture(size) : solution_->chart().picture(size);
}

void MainWindow::closeEvent(QCloseEvent* event) {
  event->setAccepted(editor_->mayDiscard() && mayAbandonExport());
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!droppedFile(event->mimeData()).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  event->acceptProposedAction();
  // Later, so that a question about unsaved work does not hold up the program that the file came from.
  QTimer::singleShot(0, this, [this, path = droppedFile(event->mimeData())] { open(path.toStdString()); });
}

}  // namespace vinculum::ui
