#include "ui/session/scene_loader.h"

#include <algorithm>
#include <filesystem>

#include "ui/text.h"

namespace vinculum::ui {
namespace {

/// The warnings that are worth showing.
std::vector<std::string> newsOf(const LoadedScene& scene, SceneChange kind, const LoadedScene* before) {
  if (scene.solution || kind == SceneChange::Edited) return scene.warnings;
  // A built-in mechanism's warnings are known, and would only distract a class.
  if (kind == SceneChange::Fresh) return scene.document.builtIn ? std::vector<std::string>() : scene.warnings;
  std::vector<std::string> news = scene.system->model().warnings;
  std::erase_if(
      news, [&](const std::string& warning) { return std::ranges::count(before->warnings, warning) > 0; });
  return news;
}

}  // namespace

void SceneLoader::open(const std::string& source, const std::vector<Override>& overrides) {
  job_.start(
      "Reading " + source,
      [=, this](Progress&) {
        return [=, this, document = readDocument(source)] { open(document, overrides); };
      },
      [this](const Error& error) {
        Q_EMIT message(Severity::Failure, error.what());
        recoverFromLoad();
      });
}

void SceneLoader::open(const Document& document, const std::vector<Override>& overrides) {
  document_ = document;
  documentIsOnShow_ = false;
  Q_EMIT documentRead(document);
  load(document, overrides, SceneChange::Fresh);
}

void SceneLoader::apply(const std::string& text, const std::string& path) {
  if (!document_) return;
  if (!path.empty()) document_ = {path, std::filesystem::path(path).parent_path()};
  document_->text = text;
  load(*document_, {}, documentIsOnShow_ ? SceneChange::Edited : SceneChange::Fresh);
}

void SceneLoader::load(Document document, std::vector<Override> overrides, SceneChange kind) {
  rebuildPending_ = false;
  job_.start(
      "Preparing " + document.name,
      [=, this, changes = kind == SceneChange::Rebuilt ? wanted_ : ParameterChanges()](Progress& progress) {
        auto scene = loadScene(document, overrides, [&] { return !progress.cancelled; });
        return [=, this] {
          changed_ = changes;
          adopt(scene, kind);
        };
      },
      [this, kind](const Error& error) {
        if (kind != SceneChange::Rebuilt)
          Q_EMIT textRefused(error);
        else if (error.failure() != Failure::Interrupted)
          Q_EMIT message(Severity::Failure, error.what());
        recoverFromLoad();
      });
}

void SceneLoader::rebuild() {
  // A slider that is being dragged would never see a result if each move cancelled the last.
  rebuildPending_ = true;
  if (loading()) return;
  std::vector<Override> overrides = openedWith_;
  std::erase_if(overrides, [&](const Override& given) { return wanted_.contains(given.name); });
  for (Override& changed : asOverrides(wanted_)) overrides.push_back(std::move(changed));
  load(playback_.scene()->document, overrides, SceneChange::Rebuilt);
}

void SceneLoader::recoverFromLoad() {
  if (rebuildPending_)
    rebuild();
  else if (std::exchange(wanted_, changed_) != changed_)
    Q_EMIT parametersRefused();
}

void SceneLoader::adopt(const std::shared_ptr<const LoadedScene>& scene, SceneChange kind) {
  if (kind != SceneChange::Rebuilt) {
    documentIsOnShow_ = true;
    wanted_.clear();
    rebuildPending_ = false;
    openedWith_ = scene->overrides;
  }
  const std::vector<std::string> news = newsOf(*scene, kind, playback_.scene().get());
  playback_.setScene(scene, kind);
  if (!news.empty()) {
    QString text;
    for (const std::string& warning : news) text += toQt(warning) + '\n';
    Q_EMIT message(Severity::Warning, text.trimmed());
  }
  if (rebuildPending_) rebuild();
}

void SceneLoader::setParameter(int index, double value) {
  const std::shared_ptr<const LoadedScene> scene = playback_.scene();
  const std::vector<Slider>& sliders = scene->sliders;
  wanted_[sliders[index].name] = value;
  if (sliders[index].rebuilds || loading()) return rebuild();
  std::optional<std::vector<double>> values = valuesWithoutRebuild(*scene->system, wanted_);
  if (!values) return rebuild();
  changed_ = wanted_;
  playback_.setParameters(std::move(*values), sliders[index].setsOnlyTheStart);
}

void SceneLoader::resetParameters() {
  wanted_.clear();
  rebuild();
}

}  // namespace vinculum::ui
