// The half of Session that deals with the scene, its parameters and its methods.

#include <fmt/format.h>

#include <filesystem>

#include "ui/session/session.h"
#include "ui/text.h"

namespace vinculum::ui {
namespace {

constexpr std::size_t historyBytes = std::size_t{256} << 20;

bool sameMethod(const Settings& a, const Settings& b) {
  return describeMethod(a) == describeMethod(b) && a.end == b.end;
}

}  // namespace

void Session::open(const std::string& source, const std::vector<Override>& overrides) {
  loader_.start(
      "Reading " + source,
      [=, this](Progress&) {
        return [=, this, document = readDocument(source)] { open(document, overrides); };
      },
      [this](const Error& error) {
        Q_EMIT message(Severity::Failure, error.what());
        recoverFromLoad();
      });
}

void Session::open(const Document& document, const std::vector<Override>& overrides) {
  document_ = document;
  documentIsOnShow_ = false;
  Q_EMIT documentRead(document);
  load(document, overrides, Load::Fresh);
}

void Session::apply(const std::string& text, const std::string& path) {
  if (!document_) return;
  if (!path.empty()) document_ = {path, std::filesystem::path(path).parent_path()};
  document_->text = text;
  load(*document_, {}, documentIsOnShow_ ? Load::Edited : Load::Fresh);
}

void Session::load(Document document, std::vector<Override> overrides, Load kind) {
  rebuildPending_ = false;
  loader_.start(
      "Preparing " + document.name,
      [=, this, changes = kind == Load::Rebuilt ? wanted_ : Changes()](Progress& progress) {
        auto scene = loadScene(document, overrides, [&] { return !progress.cancelled; });
        return [=, this] {
          changed_ = changes;
          adopt(scene, kind);
        };
      },
      [this, kind](const Error& error) {
        if (kind != Load::Rebuilt)
          Q_EMIT textRefused(error);
        else if (error.failure() != Failure::Interrupted)
          Q_EMIT message(Severity::Failure, error.what());
        recoverFromLoad();
      });
}

void Session::rebuild() {
  // A slider that is being dragged would never see a result if each move cancelled the last.
  rebuildPending_ = true;
  if (loading()) return;
  std::vector<Override> overrides = openedWith_;
  std::erase_if(overrides, [&](const Override& given) { return wanted_.contains(given.name); });
  for (const auto& [name, value] : wanted_) overrides.push_back({name, fmt::format("{}", value)});
  load(scene_->document, overrides, Load::Rebuilt);
}

void Session::recoverFromLoad() {
  if (rebuildPending_)
    rebuild();
  else if (std::exchange(wanted_, changed_) != changed_)
    Q_EMIT parametersChanged();
}

void Session::adopt(std::shared_ptr<const Scene> scene, Load kind) {
  std::vector<Settings> methods;
  if (scene->system) methods = {scene->system->model().settings};
  // The user's choice of methods outlives an edit, unless the edit is about the method.
  if (kind != Load::Fresh && live() && !scene->solution &&
      sameMethod(methods[0], scene_->system->model().settings)) {
    const Settings own = methods[0];
    methods = this->methods();
    for (Settings& method : methods) method.start = own.start, method.sample = own.sample;
  }
  hand_.drop();
  clip_.reset();
  scene_ = std::move(scene);
  if (kind != Load::Rebuilt) {
    documentIsOnShow_ = true;
    wanted_.clear();
    rebuildPending_ = false;
    openedWith_ = scene_->overrides;
  }
  std::vector<double> values;
  for (const Slider& slider : scene_->sliders) values.push_back(slider.value);
  parameters_ = std::make_shared<const std::vector<double>>(values);

  if (kind == Load::Fresh || !live()) {
    endless_ = false;
    // A period takes a few seconds, however short it is.
    speed_ = live() ? naturalPace(methods[0]) : roundedDown((endTime() - startTime()) / 2.5);
  }
  makeRuns(methods);
  if (kind != Load::Rebuilt) playing_ = scene_->system || scene_->solution->periodic;
  Q_EMIT sceneChanged(kind);
  Q_EMIT runsReplaced();
  Q_EMIT parametersChanged();
  Q_EMIT stateChanged();
  // A built-in mechanism's warnings are known, and would only distract a class.
  const bool isNews = !live() || kind == Load::Edited || (kind == Load::Fresh && !scene_->document.builtIn);
  if (!scene_->warnings.empty() && isNews) {
    QString text;
    for (const std::string& warning : scene_->warnings) text += toQt(warning) + '\n';
    Q_EMIT message(Severity::Warning, text.trimmed());
  }
  if (rebuildPending_) rebuild();
}

void Session::makeRuns(const std::vector<Settings>& methods) {
  runs_.clear();
  if (live())
    for (const Settings& method : methods)
      runs_.push_back(std::make_unique<Run>(method, historyBytes / methods.size()));
  else if (scene_->system)
    runs_.push_back(std::make_unique<Run>(scene_->solution->rows));
  instants_.assign(runs_.size(), {});
  beginAgain();
  time_ = latest_ = startTime();
}

std::vector<Settings> Session::methods() const {
  std::vector<Settings> methods;
  for (std::size_t i = 0; live() && i < runs_.size(); ++i) methods.push_back(runs_[i]->settings());
  return methods;
}

void Session::setMethods(const std::vector<Settings>& methods) {
  for (const Settings& method : methods) validate(method);
  hand_.drop();
  showClip(nullptr);
  makeRuns(methods);
  Q_EMIT runsReplaced();
  Q_EMIT restarted();
  setPlaying(true);
}

void Session::setParameter(int index, double value) {
  const std::vector<Slider>& sliders = scene_->sliders;
  wanted_[sliders[index].name] = value;
  if (sliders[index].rebuilds || loading()) return rebuild();

  std::vector<std::pair<int, double>> byIndex;
  for (int i = 0; i < std::ssize(sliders); ++i)
    if (const auto found = wanted_.find(sliders[i].name); found != wanted_.end())
      byIndex.emplace_back(i, found->second);
  try {
    const auto lock = scene_->system->lockGraph();
    parameters_ = std::make_shared<const std::vector<double>>(
        parameterValues(scene_->system->model().parameters, byIndex));
  } catch (const Error& error) {
    wanted_ = changed_;
    Q_EMIT message(Severity::Failure, error.what());
    Q_EMIT parametersChanged();
    return;
  }
  changed_ = wanted_;
  showClip(nullptr);
  const bool atEnd = time_ >= endTime() && complete();
  if (sliders[index].setsOnlyTheStart || atEnd || (time_ == runs_[0]->settings().start && !touched_)) {
    restart();
    if (atEnd) setPlaying(true);
  } else {
    touched_ = branchPending_ = true;
    wake();
  }
  Q_EMIT parametersChanged();
}

void Session::resetParameters() {
  wanted_.clear();
  rebuild();
}

}  // namespace vinculum::ui
