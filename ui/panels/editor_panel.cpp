#include "ui/panels/editor_panel.h"

#include <QBoxLayout>
#include <QFileInfo>
#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QSaveFile>

#include <filesystem>

#include "ui/dialogs.h"
#include "ui/panels/code_edit.h"
#include "ui/session/scene_loader.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr const char* usualStatus = "Ctrl+Return applies the text.";

}  // namespace

EditorPanel::EditorPanel(SceneLoader& loader, const Playback& playback)
    : loader_(loader),
      playback_(playback),
      edit_(new CodeEdit),
      status_(makeLabel(usualStatus, "hint")),
      reload_(makeButton("Load the file", "reload")) {
  status_->setObjectName("editorStatus");
  status_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  QPushButton *apply = makeButton("Apply", "apply", "primary"), *undo = makeButton("Undo", "undo"),
              *save = makeButton("Save", "save");
  auto* buttons = new QHBoxLayout;
  for (QPushButton* button : {apply, undo, save, reload_}) buttons->addWidget(button);
  buttons->addStretch();
  QVBoxLayout* column = makeColumn(this);
  column->addWidget(edit_, 1);
  column->addWidget(status_);
  column->addLayout(buttons);
  setFocusProxy(edit_);
  undo->setEnabled(false);
  reload_->hide();

  connect(apply, &QPushButton::clicked, this, &EditorPanel::apply);
  connect(save, &QPushButton::clicked, this, &EditorPanel::save);
  connect(undo, &QPushButton::clicked, edit_, &CodeEdit::undo);
  connect(reload_, &QPushButton::clicked, this, &EditorPanel::useTextFromDisk);
  connect(edit_, &CodeEdit::undoAvailable, undo, &QWidget::setEnabled);
  connect(edit_, &CodeEdit::modificationChanged, this, [this] { onChange(); });
  connect(&loader, &SceneLoader::documentRead, this, &EditorPanel::take);
  connect(&playback, &Playback::sceneChanged, this, [this](SceneChange kind) {
    if (kind == SceneChange::Rebuilt) return;
    edit_->markError({});
    if (!conflict_) tell(usualStatus, "hint");
  });
  connect(&loader, &SceneLoader::textRefused, this, [this](const Error& error) {
    edit_->markError(error.location());
    const int line = error.location().line;
    tell((line > 0 ? QString("Line %1: ").arg(line) : QString()) + error.what(), "error");
    onAttention();
  });

  // Editors save in several steps, often by replacing the file, so the folder is watched and given time to
  // settle.
  settle_.setSingleShot(true);
  settle_.setInterval(150);
  connect(&settle_, &QTimer::timeout, this, &EditorPanel::checkDisk);
  for (const auto signal : {&QFileSystemWatcher::fileChanged, &QFileSystemWatcher::directoryChanged})
    connect(&watcher_, signal, this, [this] {
      if (!settle_.isActive()) settle_.start();
    });
}

bool EditorPanel::modified() const {
  return edit_->document()->isModified();
}

void EditorPanel::tell(const QString& text, const char* role) {
  status_->setText(text);
  setRole(status_, role);
}

void EditorPanel::take(const Document& document) {
  // Qt would take a relative path that starts with a colon for one of its own resources.
  std::error_code ignored;
  const QFileInfo file(toQt(std::filesystem::absolute(document.name, ignored)));
  path_ = !document.builtIn && file.isFile() ? file.absoluteFilePath() : QString();
  onDisk_ = toQt(document.text);
  suggestedName_ = document.builtIn ? file.completeBaseName() : "scene";
  suggestedName_ += onDisk_.trimmed().startsWith('<') ? ".urdf" : ".yaml";
  conflict_ = false;
  reload_->hide();
  reader_.cancel();
  edit_->setPlainText(onDisk_);
  edit_->markError({});
  watch();
  onChange();
}

void EditorPanel::apply() {
  loader_.apply(edit_->text().toStdString(), path_.toStdString());
}

bool EditorPanel::save() {
  if (path_.isEmpty()) return saveAs();
  if (conflict_ && ask(this, "The file has been changed by another program. Replace that version with yours?",
                       QMessageBox::Save | QMessageBox::Cancel) != QMessageBox::Save)
    return false;
  return write(path_);
}

bool EditorPanel::saveAs() {
  const QString path = askWhereToSave(this, "Save the scene", path_.isEmpty() ? suggestedName_ : path_,
                                      {"Scenes (*.yaml *.yml *.urdf)"});
  return !path.isEmpty() && write(path);
}

bool EditorPanel::write(const QString& path) {
  const QString text = edit_->text();
  QSaveFile file(path);
  // Without the flush, Qt 6.4 commits whatever part of the text has fitted on the disk.
  if (!file.open(QIODevice::WriteOnly) || file.write(text.toUtf8()) < 0 || !file.flush() || !file.commit()) {
    tell("Not saved to " + path + ": " + file.errorString(), "error");
    onAttention();
    return false;
  }
  reader_.cancel();
  path_ = QFileInfo(path).absoluteFilePath();
  onDisk_ = text;
  conflict_ = false;
  reload_->hide();
  edit_->document()->setModified(false);
  tell("Saved.", "hint");
  watch();
  onChange();
  if (!playback_.scene() || playback_.scene()->document.text != text.toStdString()) apply();
  return true;
}

bool EditorPanel::mayDiscard() {
  if (!modified()) return true;
  const int answer = ask(this, "The scene has changes that are not saved. Save them?",
                         QMessageBox::Save | QMessageBox::Discard | QMessageBox::Cancel);
  return answer == QMessageBox::Save ? save() : answer == QMessageBox::Discard;
}

void EditorPanel::watch() {
  QStringList wanted;
  if (!path_.isEmpty()) wanted << QFileInfo(path_).absolutePath();
  if (QFileInfo::exists(path_)) wanted << path_;
  const QStringList watched = watcher_.directories() + watcher_.files();
  if (watched == wanted) return;
  if (!watched.empty()) watcher_.removePaths(watched);
  if (!wanted.empty()) watcher_.addPaths(wanted);
}

void EditorPanel::checkDisk() {
  watch();
  if (!QFileInfo(path_).isFile()) return;
  reader_.start(
      {},
      [this, path = path_.toStdString()](Progress&) {
        return [this, text = toQt(readDocument(path).text)] {
          if (std::exchange(onDisk_, text) == text) return;
          if (!modified() || text == edit_->text()) return useTextFromDisk();
          conflict_ = true;
          reload_->show();
          tell("Another program has changed the file. Your own changes are still here.", "error");
          onAttention();
        };
      },
      [this](const Error& error) { tell(error.what(), "error"); });
}

void EditorPanel::useTextFromDisk() {
  // As an edit, so that Undo brings back what was here.
  const int position = edit_->textCursor().position();
  QTextCursor cursor(edit_->document());
  cursor.select(QTextCursor::Document);
  cursor.insertText(onDisk_);
  cursor.setPosition(std::min(position, cursor.position()));
  edit_->setTextCursor(cursor);
  edit_->document()->setModified(false);
  conflict_ = false;
  reload_->hide();
  apply();
}

}  // namespace vinculum::ui
