#include "ui/session/playback.h"

#include "ui/text.h"

namespace vinculum::ui {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr int beatMilliseconds = 16;
constexpr double handFrequency = 16;  // in radians for each second of watching
constexpr std::size_t historyBytes = std::size_t{256} << 20;

bool sameMethod(const Settings& a, const Settings& b) {
  return describeMethod(a) == describeMethod(b) && a.end == b.end;
}

double lastTime(const History& history) {
  return history.empty() ? -infinity : history.time(history.end() - 1);
}

}  // namespace

Playback::Playback()
    : hand_(
          [this] {
            branchPending_ = branchPending_ || playing_ || pulling_;
            wake();
          },
          [this](const Error& error) {
            branchPending_ = pulling_;
            Q_EMIT message(Severity::Warning, QString("This cannot be moved by hand: ") + error.what());
            wake();
          }) {
  timer_.setTimerType(Qt::PreciseTimer);
  timer_.setInterval(beatMilliseconds);
  // After a stall the motion goes on from where it was, rather than leaping.
  connect(&timer_, &QTimer::timeout, this,
          [this] { advance(std::min(1e-3 * static_cast<double>(clock_.restart()), 0.25)); });
}

void Playback::setScene(std::shared_ptr<const LoadedScene> scene, SceneChange kind) {
  std::vector<Settings> methods;
  if (scene->system) methods = {scene->system->model().settings};
  // The user's choice of methods outlives an edit, unless the edit is about the method.
  if (kind != SceneChange::Fresh && live() && !scene->solution &&
      sameMethod(methods[0], scene_->system->model().settings)) {
    const Settings own = methods[0];
    methods = this->methods();
    for (Settings& method : methods) method.start = own.start, method.sample = own.sample;
  }
  hand_.drop();
  clip_.reset();
  scene_ = std::move(scene);
  std::vector<double> values;
  for (const Slider& slider : scene_->sliders) values.push_back(slider.value);
  parameters_ = std::make_shared<const std::vector<double>>(values);

  if (kind == SceneChange::Fresh || !live()) {
    endless_ = false;
    // A period takes a few seconds, however short it is.
    speed_ = live() ? naturalPace(methods[0]) : roundedDown((endTime() - startTime()) / 2.5);
  }
  makeRuns(methods);
  if (kind != SceneChange::Rebuilt) playing_ = scene_->system || scene_->solution->periodic;
  Q_EMIT sceneChanged(kind);
  Q_EMIT runsReplaced();
  Q_EMIT parametersChanged();
  Q_EMIT stateChanged();
}

void Playback::setParameters(std::vector<double> values, bool setOnlyTheStart) {
  parameters_ = std::make_shared<const std::vector<double>>(std::move(values));
  showClip(nullptr);
  const bool atEnd = time_ >= endTime() && complete();
  if (setOnlyTheStart || atEnd || (time_ == runs_[0]->settings().start && !touched_)) {
    restart();
    if (atEnd) setPlaying(true);
  } else {
    touched_ = branchPending_ = true;
    wake();
  }
  Q_EMIT parametersChanged();
}

void Playback::makeRuns(const std::vector<Settings>& methods) {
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

std::vector<Settings> Playback::methods() const {
  std::vector<Settings> methods;
  for (std::size_t i = 0; live() && i < runs_.size(); ++i) methods.push_back(runs_[i]->settings());
  return methods;
}

void Playback::setMethods(const std::vector<Settings>& methods) {
  for (const Settings& method : methods) validate(method);
  hand_.drop();
  showClip(nullptr);
  makeRuns(methods);
  Q_EMIT runsReplaced();
  Q_EMIT restarted();
  setPlaying(true);
}

void Playback::wake() {
  stale_ = true;
  idleBeats_ = 0;
  if (timer_.isActive()) return;
  clock_.start();
  timer_.start();
}

double Playback::startTime() const {
  if (!live()) return scene_ ? scene_->solution->mesh.front() : 0;
  const History& history = runs_[0]->history();
  return history.empty() ? runs_[0]->settings().start : history.time(history.first());
}

double Playback::endTime() const {
  if (!live()) return scene_ ? scene_->solution->mesh.back() : 0;
  double last = startTime();
  for (const auto& run : runs_) last = std::max(last, lastTime(run->history()));
  if (complete()) return last;
  return endless_ ? std::max(runs_[0]->settings().end, latest_) : runs_[0]->settings().end;
}

double Playback::computedUntil() const {
  double until = infinity;
  for (const auto& run : runs_)
    if (!run->stopped()) until = std::min(until, run->legRows() > 0 ? lastTime(run->history()) : -infinity);
  return until;
}

bool Playback::complete() const {
  return std::ranges::all_of(runs_, &Run::stopped);
}

bool Playback::settled() const {
  return scene_ && !stale_ && !branchPending_ && !hand_.busy() && !behind();
}

void Playback::setPlaying(bool playing) {
  if (!scene_) return;
  if (playing) clip_.reset();
  if (playing && time_ >= endTime() && complete()) restart();
  playing_ = playing;
  if (hand_.grip() != nullptr || pulling_) branchPending_ = true;
  wake();
  Q_EMIT stateChanged();
}

void Playback::restart() {
  if (!scene_) return;
  hand_.drop();
  showClip(nullptr);
  beginAgain();
  time_ = latest_ = startTime();
  Q_EMIT restarted();
}

void Playback::recompute() {
  const double reached = latest_;
  restart();
  latest_ = reached;
}

void Playback::beginAgain() {
  touched_ = branchPending_ = pulling_ = false;
  troubles_.clear();
  if (live())
    for (const auto& run : runs_) run->begin(legFor(*run, std::nullopt));
  wake();
}

void Playback::step(int count) {
  if (!scene_) return;
  setPlaying(false);
  double size = (endTime() - startTime()) / 100, origin = startTime();
  if (live()) {
    const Settings& settings = runs_[0]->settings();
    size = settings.step.value_or(4 * rowIntervalToWatch(settings));
    origin = settings.start;
  }
  const double steps = (time_ - origin) / size;
  const double target =
      origin + size * (count + (count > 0 ? std::floor(steps + 1e-6) : std::ceil(steps - 1e-6)));
  if (endless_) latest_ = std::max(latest_, target);
  seek(target);
}

void Playback::seek(double time) {
  if (!scene_) return;
  showClip(nullptr);
  time_ = std::clamp(time, startTime(), std::max(startTime(), endTime()));
  wake();
}

void Playback::setSpeed(double speed) {
  speed_ = speed;
  Q_EMIT stateChanged();
}

void Playback::setEndless(bool endless) {
  if (!live() || endless == endless_) return;
  endless_ = endless;
  if (!endless && time_ >= runs_[0]->settings().end)
    restart();
  else if (touched_)
    branchPending_ = true;
  else
    beginAgain();
  wake();
  Q_EMIT stateChanged();
}

void Playback::showClip(std::shared_ptr<const History> clip) {
  if (clip == clip_) return;
  clip_ = std::move(clip);
  clipTime_ = 0;
  if (clip_) playing_ = false;
  wake();
  Q_EMIT stateChanged();
}

void Playback::grab(int shape, Point local, Point target) {
  if (!live() || clip_ || !instants_[0].parameters) return;
  hand_.grab(scene_, shape, local, target, *parameters_, instants_[0].frame);
  wake();
}

Run::Leg Playback::legFor(const Run& run, std::optional<Frame> from) const {
  Settings settings = run.settings();
  double interval = rowIntervalToWatch(settings);
  Run::Leg leg{scene_->system, {}, parameters_, *parameters_};
  if (pulling_) {
    const double frequency = handFrequency / std::min(speed_, naturalPace(settings));
    leg.system = hand_.grip()->system();
    leg.allParameters = hand_.pulling(*parameters_, frequency);
    // Each move of the mouse starts a leg from a row, so each row must be the end of a step.
    interval = std::min(interval, 0.2 / frequency);
    if (settings.step) settings.step = std::min(*settings.step, interval);
  }
  if (endless_) settings.end = infinity;
  if (from) settings.start = from->time;
  leg.sampling = samplingToWatch(settings, interval);
  leg.from = std::move(from);
  return leg;
}

void Playback::branch(const Frame* pose) {
  sinceBranch_.start();
  branchCost_.reset();
  branchPending_ = false;
  pulling_ = playing_ && hand_.grip() != nullptr;
  if (pulling_ || pose != nullptr) {
    touched_ = true;
    // A run that is being played with should not end in the user's hand.
    if (!std::exchange(endless_, true)) Q_EMIT stateChanged();
  }
  for (const auto& run : runs_) {
    const History& history = run->history();
    if (history.empty()) {
      run->begin(legFor(*run, std::nullopt));
      continue;
    }
    // While playing, the next row: the picture is already on its way there.
    Frame from;
    history.read(std::min(history.rowAt(time_) + (playing_ ? 1 : 0), history.end() - 1), from);
    if (pose != nullptr) {
      from.position = pose->position;
      from.velocity = pose->velocity;
      from.momentum = pose->momentum;
    }
    if (run == runs_[0] && !playing_) time_ = from.time;
    if (endless_ || from.time < run->settings().end) run->begin(legFor(*run, from));
  }
  latest_ = time_;
  wake();
}

bool Playback::collect() {
  bool any = false, news = false;
  for (const auto& run : runs_) {
    // A warning's figures grow with every row, so only its arrival is news.
    const auto count = [&] { return std::pair(run->failure().size(), run->summary().warnings.size()); };
    const auto before = count();
    any = run->collect() || any;
    news = news || count() > before;
  }
  if (news || (any && complete() && !troubles_.isEmpty())) tellTroubles();
  return any;
}

void Playback::tellTroubles() {
  QStringList lines;
  Severity severity = Severity::Warning;
  for (const auto& run : runs_) {
    const std::string trouble = run->trouble();
    if (trouble.empty()) continue;
    lines << toQt(runs_.size() > 1 ? describeMethod(run->settings()) + ": " + trouble : trouble);
    if (!run->failure().empty()) severity = Severity::Failure;
  }
  const QString before = std::exchange(troubles_, lines.join('\n'));
  if (troubles_.isEmpty())
    Q_EMIT messageOutdated(before);
  else
    Q_EMIT message(severity, troubles_);
}

void Playback::moveTime(double seconds) {
  if (clip_) clipTime_ = std::fmod(clipTime_ + seconds, lastTime(*clip_));
  if (playing_) time_ = std::max(time_, std::min(time_ + speed_ * seconds, computedUntil()));
  time_ = std::max(time_, startTime());
  latest_ = std::max(latest_, time_);
  if (!complete() || time_ < endTime() || branchPending_) return;
  if (playing_ && scene_->solution && scene_->solution->periodic) {
    time_ = startTime() + std::fmod(time_ - startTime(), endTime() - startTime());
    return;
  }
  time_ = endTime();
  if (std::exchange(playing_, false)) Q_EMIT stateChanged();
}

void Playback::intervene() {
  // A new leg waits until the last has given something, or a slow scene would never get anywhere.
  const bool ready = std::ranges::all_of(runs_, [&](const auto& run) {
    return run->stopped() || (run->legRows() >= 2 && lastTime(run->history()) >= time_);
  });
  if (playing_) hand_.keepUp();
  if (!ready) return;
  // Nor may starting legs take most of the time, or the motion would crawl while the user drags.
  if (!branchCost_) branchCost_ = std::min<qint64>(sinceBranch_.elapsed(), 150);
  if (playing_ && *branchCost_ > 2 * beatMilliseconds && sinceBranch_.elapsed() < 3 * *branchCost_) return;
  if (branchPending_)
    branch();
  else if (!playing_ && hand_.busy())
    hand_.carry(*parameters_, instants_[0].frame, [this](const Frame& pose) { branch(&pose); });
}

void Playback::askForRows() {
  for (const auto& run : runs_) {
    const double interval = rowIntervalToWatch(run->settings());
    // Looking ahead must never push the time on show out of the history.
    const double room = static_cast<double>(run->history().capacity()) / 8 * interval;
    const double needed = time_ + std::min(playing_ ? 0.3 * speed_ : interval, room);
    run->ask(needed, hand_.holding() || endless_ ? needed : time_ + room);
  }
}

void Playback::readInstants() {
  for (std::size_t i = 0; i < runs_.size(); ++i) {
    const History& history = clip_ ? *clip_ : runs_[i]->history();
    // While a run catches up, the last picture stays.
    const bool behind = !clip_ && !runs_[i]->stopped() && lastTime(history) < time_;
    if (history.empty() || (behind && instants_[i].parameters)) continue;
    const double when = clip_ ? clipTime_ : time_;
    history.interpolate(when, instants_[i].frame);
    if (clip_) instants_[i].frame.time = runs_[i]->settings().start;
    instants_[i].parameters = history.parameters(history.rowAt(when));
  }
}

void Playback::advance(double seconds) {
  if (!scene_) return;
  const double before = time_;
  const bool newRows = collect();
  moveTime(seconds);
  readInstants();
  const bool changed = std::exchange(stale_, false) || newRows || time_ != before || clip_;
  if (live()) {
    intervene();
    askForRows();
  }
  if (changed) Q_EMIT advanced();
  idleBeats_ = changed || playing_ || !settled() ? 0 : idleBeats_ + 1;
  if (idleBeats_ > 60) timer_.stop();
}

}  // namespace vinculum::ui
