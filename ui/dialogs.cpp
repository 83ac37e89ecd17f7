#include "ui/dialogs.h"

#include <QAction>
#include <QFileDialog>
#include <QGridLayout>
#include <QLabel>
#include <QMessageBox>
#include <QSettings>

#include "ui/widgets.h"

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
  box.setDefaultButton(QMessageBox::No);  // where there is one, Yes loses something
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
  // Qt's own question takes a file's name for markup, and a desktop's comes before the ending is added.
  dialog.setOption(QFileDialog::DontConfirmOverwrite);
  const auto useEndingOf = [&](const QString& filter) { dialog.setDefaultSuffix(firstEndingOf(filter)); };
  QObject::connect(&dialog, &QFileDialog::filterSelected, &dialog, useEndingOf);
  useEndingOf(filters[0]);
  dialog.selectFile(suggestion);
  for (;;) {
    QString path = chosenIn(dialog);
    if (!QFileInfo::exists(path) || ask(parent, QFileInfo(path).fileName() + " is there already. Replace it?",
                                        QMessageBox::Yes | QMessageBox::No) == QMessageBox::Yes)
      return path;
  }
}

QString firstEndingOf(const QString& filter) {
  return filter.section("*.", 1, 1).remove(')').trimmed();
}

void showKeys(QWidget* window) {
  QDialog dialog(window);
  dialog.setWindowTitle("Keys and mouse");
  auto* grid = new QGridLayout(&dialog);
  grid->setContentsMargins(20, 16, 20, 16);
  grid->setHorizontalSpacing(14);
  grid->setVerticalSpacing(4);
  std::vector<std::pair<QString, QString>> lines{
      {"Drag a body", "Move it"},         {"Drag, or arrows", "Turn the view"}, {"With Shift", "Pan"},
      {"Wheel, or + and −", "Zoom"},      {"Click a plot", "Go to that time"},  {"Double click", "Show all"},
      {"Esc", "Let go, or leave a field"}};
  for (const QAction* action : window->actions())
    if (!action->shortcut().isEmpty() && !action->text().isEmpty())
      lines.emplace_back(action->shortcut().toString(QKeySequence::NativeText),
                         action->text().remove('&').remove("…"));
  const int rows = static_cast<int>(lines.size() + 2) / 3;
  for (int i = 0; i < std::ssize(lines); ++i) {
    QLabel *keys = makeLabel(lines[i].first, "hint"), *meaning = makeLabel(lines[i].second);
    for (QLabel* label : {keys, meaning}) label->setWordWrap(false);
    grid->addWidget(keys, i % rows, 2 * (i / rows), Qt::AlignRight);
    grid->addWidget(meaning, i % rows, 2 * (i / rows) + 1);
  }
  dialog.exec();
}

}  // namespace vinculum::ui
