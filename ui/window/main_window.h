#pragma once

#include <QMainWindow>

#include <functional>
#include <vector>

#include "ui/session/scene_loader.h"

class QLabel;
class QSplitter;
class QStackedWidget;

namespace vinculum::ui {

class Chart;
class ConvergencePanel;
class EditorPanel;
class EquationsPanel;
class Gallery;
class ModesPanel;
class Notice;
class PlotStrip;
class SolutionPanel;
class Viewport;

class MainWindow : public QMainWindow {
public:
  enum class Panel { Scene, Method, Convergence, Modes, Solution, Equations, Editor };
  /// In the order of Panel.
  static inline const std::vector<std::string_view> panelNames{
      "scene", "method", "convergence", "modes", "solution", "equations", "editor"};

  MainWindow();
  ~MainWindow() override;

  /// Asks first if there is unsaved work.
  void open(const std::string& source, const std::vector<Override>& overrides = {});
  void showGallery(bool shown);
  /// False if the scene has no use for it.
  bool showPanel(Panel panel);
  /// Nothing is under way that would change what the window shows, apart from playing.
  bool idle() const;

  SceneLoader& loader() { return loader_; }
  Playback& playback() { return playback_; }
  Viewport& viewport() { return *viewport_; }
  PlotStrip& plots() { return *plots_; }
  Notice& notice() { return *notice_; }
  /// The view, or for a scene of equations its solution.
  QImage picture(QSize size);

protected:
  void closeEvent(QCloseEvent* event) override;
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

private:
  QAction* addTo(QMenu* menu, const char* name, const QString& text, const char* keys,
                 std::function<void()> act);
  QAction* addSwitchTo(QMenu* menu, const char* name, const QString& text, const char* keys, bool on,
                       std::function<void(bool)> act);
  void makeFileMenu(QMenu* menu);
  void makeViewMenu(QMenu* menu);
  void makePanelMenu(QMenu* menu);
  void fillRecentMenu(QMenu* menu);
  QWidget* makeTopBar();
  QWidget* makeWorkspace();

  void adaptToScene(SceneChange kind);
  void enableActions();
  void showTitle();
  void hidePanel();
  void sizePanel();
  void present(bool on);
  void remember(const QString& path);

  /// Asks for a file, and shows whatever the export throws.
  void exportTo(const QString& title, const QStringList& filters,
                const std::function<void(const QString&)>& write);
  bool mayAbandonExport();
  void exportTable();
  void exportPicture();
  void exportChart(Chart& chart);
  void exportFilm(bool forParaView);

  Playback playback_;
  SceneLoader loader_{playback_};
  Job export_;

  Gallery* gallery_;
  Notice* notice_;
  Viewport* viewport_;
  PlotStrip* plots_;
  EditorPanel* editor_;
  ConvergencePanel* convergence_;
  ModesPanel* modes_;
  EquationsPanel* equations_;
  SolutionPanel *solution_, *solutionBeside_;
  QStackedWidget *pages_, *stage_, *panels_;
  QSplitter *across_, *down_;
  QLabel* title_;

  QMenu *runMenu_, *viewMenu_;
  QAction *galleryAction_, *openAction_, *presentAction_, *darkAction_, *plotsAction_, *addPlotAction_;
  std::vector<QAction*> panelActions_, needScene_, needShapes_, needText_;
  bool hasText_ = false, panelBeforePresenting_ = false;
};

}  // namespace vinculum::ui
