#include "ui/dialogs.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QSettings>

namespace vinculum::ui {
namespace {

QString lastFolder() {
  return QSettings().value("folder").toString();
}

QString chosenIn(QFileDialog& dialog) {
  if (dialog.exec() != QDialog::Accepted) return {};
  QString path = dialog.selectedFiles().value(0);
  QSettings().setValue("folder", QFileInfo(path).absolutePath());
  return path;
}

}  // namespace

int ask(QWidget* parent, const QString& question, int buttons) {
  QMessageBox box(QMessageBox::Question, "Vinculum", question, QMessageBox::StandardButtons(buttons), parent);
  box.setTextFormat(Qt::PlainText);
  return box.exec();
}

QString askWhatToOpen(QWidget* parent) {
  QFileDialog dialog(parent, "Open a scene", lastFolder(), "Scenes (*.yaml *.yml *.urdf);;All files (*)");
  dialog.setFileMode(QFileDialog::ExistingFile);
  return chosenIn(dialog);
}

QString askWhereToSave(QWidget* parent, const QString& title, const QString& suggestion,
                       const QStringList& filters) {
  QFileDialog dialog(parent, title, lastFolder());
  dialog.setAcceptMode(QFileDialog::AcceptSave);
  dialog.setNameFilters(filters);
  const auto useEndingOf = [&](const QString& filter) {
    dialog.setDefaultSuffix(filter.section("*.", 1, 1).remove(')').trimmed());
  };
  QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, useEndingOf);
  useEndingOf(filters[0]);
  dialog.selectFile(suggestion);
  return chosenIn(dialog);
}

}  // namespace vinculum::ui
