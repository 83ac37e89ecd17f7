// The part of MainWindow that exports.

#include <QFileInfo>
#include <QMessageBox>
#include <QPointer>
#include <QProgressDialog>
#include <QStackedWidget>

#include "ui/dialogs.h"
#include "ui/export/export_file.h"
#include "ui/export/film.h"
#include "ui/export/table_export.h"
#include "ui/panels/editor_panel.h"
#include "ui/plots/chart.h"
#include "ui/text.h"
#include "ui/viewport/viewport.h"
#include "ui/window/main_window.h"
#include "ui/window/notice.h"

namespace vinculum::ui {
namespace {

void report(Notice& notice, const Error& error) {
  if (error.failure() == Failure::Interrupted)
    notice.tell(Severity::Info, "The export was cancelled, and no file was changed.");
  else
    notice.tell(Severity::Failure, QString("Not exported: ") + error.what());
}

}  // namespace

void MainWindow::exportTo(const QString& title, const QStringList& filters,
                          const std::function<void(const QString&)>& write) {
  QString name = QFileInfo(toQt(playback_.scene()->document.name)).completeBaseName();
  if (name.contains('.')) name += '.' + firstEndingOf(filters[0]);  // or the dialog takes "v1.2" to have one
  const QString path = askWhereToSave(this, title, name, filters);
  if (path.isEmpty()) return;
  try {
    if (!editor_->path().isEmpty() && isSameFile(path.toStdString(), editor_->path().toStdString()))
      throw Error(Failure::Input, "that file is the scene");
    write(path);
  } catch (const std::exception&) {
    report(*notice_, currentError());
  }
}

bool MainWindow::mayAbandonExport() {
  return !export_.running() || ask(this, "A CSV file is still being written. Give it up?",
                                   QMessageBox::Yes | QMessageBox::No) == QMessageBox::Yes;
}

void MainWindow::exportTable() {
  if (!mayAbandonExport()) return;
  exportTo("Export CSV", {"CSV (*.csv)"}, [this](const QString& path) {
    export_.start(
        "Writing " + path.toStdString(),
        [this, write = tableExport(playback_, path.toStdString())](Progress& progress) {
          return [this, result = write(progress)] { notice_->tell(result.severity, toQt(result.text)); };
        },
        [this](const Error& error) { report(*notice_, error); });
  });
}

void MainWindow::exportPicture() {
  exportTo("Export a picture", {"PNG (*.png)", "JPEG (*.jpg)"}, [this](const QString& path) {
    savePicture(picture(stage_->size().scaled(2048, 2048, Qt::KeepAspectRatio)), path.toStdString());
    notice_->tell(Severity::Info, "Wrote " + path + ".");
  });
}

void MainWindow::exportChart(Chart& chart) {
  exportTo("Export a plot", {"PNG (*.png)", "SVG (*.svg)", "PDF (*.pdf)"},
           [this, alive = QPointer(&chart)](const QString& path) {
             if (alive.isNull()) throw Error(Failure::Input, "the scene changed meanwhile");
             alive->save(path);
             notice_->tell(Severity::Info, "Wrote " + path + ".");
           });
}

void MainWindow::exportFilm(bool forParaView) {
  QStringList filters{forParaView ? "ParaView time series (*.pvd)" : "Ogg Theora (*.ogv)"};
  if (!forParaView && hasFfmpeg()) filters = QStringList{"MP4 (*.mp4)", "GIF (*.gif)"} + filters;
  exportTo(forParaView ? "Export for ParaView" : "Export a video", filters, [this](const QString& path) {
    QProgressDialog progress("Writing the frames…", "Cancel", 0, 1000, this);
    progress.setWindowModality(Qt::WindowModal);
    progress.setAutoClose(false);
    connect(&progress, &QDialog::rejected, &progress, &QProgressDialog::cancel);
    progress.show();
    const bool lacksStart = playback_.touched() && playback_.runs()[0]->history().first() > 0;
    const FilmReport film = record(playback_, *viewport_, {path.toStdString()}, [&](double share) {
      progress.setValue(static_cast<int>(999 * share));
      return !progress.wasCanceled();
    });
    QString text = QString("Wrote %1 frames to %2.").arg(QString::number(film.frames), toQt(film.path));
    if (lacksStart)
      text += " They start at t = " + numberText(playback_.startTime()) +
              ": earlier rows no longer fit in memory.";
    const std::string trouble = playback_.runs()[0]->trouble();
    if (!trouble.empty()) text += '\n' + sentence(toQt(trouble));
    const Severity usual = trouble.empty() ? Severity::Info : Severity::Warning;
    notice_->tell(lacksStart || playback_.failed() ? Severity::Failure : usual, text);
  });
}

}  // namespace vinculum::ui
