#include "mechanics/analysis/sweep.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <set>
#include <thread>

#include "core/text.h"
#include "mechanics/io/csv.h"
#include "mechanics/system/columns.h"
#include "mechanics/system/probe.h"

namespace vinculum {
namespace {

constexpr std::size_t mostVariantsKept = 32;
constexpr std::int64_t mostRowsWaiting = 4096;  // for a slow run before them

int indexOf(const Model& model, const std::string& parameter) {
  const auto found = std::ranges::find(model.parameters, parameter, &Parameter::name);
  if (found == model.parameters.end())
    throw Error(Failure::Input, inQuotes(parameter) + " is not a parameter here");
  return static_cast<int>(found - model.parameters.begin());
}

void requireAllFinite(const std::vector<double>& values, const std::vector<std::string>& names, double time) {
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i])) requireFinite(values[i], names[i], fmt::format("at t = {}", time));
  }
}

}  // namespace

struct Sweep::Variant {
  std::shared_ptr<const System> system;
  Probe columns, extremes;
  std::vector<int> parameters;  // that each axis varies
};

Sweep::Sweep(Builder builder, SweepOptions options)
    : builder_(std::move(builder)), options_(std::move(options)) {
  Model base = builder_({});
  std::vector<SweepAxis> axes;
  for (const std::string& text : options_.vary) {
    axes.push_back(readAxis(text, base));
    shapesModel_.push_back(base.parameters[indexOf(base, axes.back().parameter)].structural);
  }
  grid_ = SweepGrid(std::move(axes));
  std::int64_t sample = 0;
  if (std::ranges::count(shapesModel_, true) > 0) {
    sample = surveyModels();
    base = builder_(overridesAt(sample));
  } else {
    columnNames_ = namesOf(base.columns);
    validate(base.settings);
    if (options_.after && *options_.after > base.settings.end) {
      throw Error(Failure::Input,
                  fmt::format("--after {} is past the end, {}", *options_.after, base.settings.end));
    }
  }
  if (!options_.columns.empty()) columnNames_ = options_.columns;
  for (const SweepAxis& axis : grid_.axes()) std::erase(columnNames_, axis.parameter);
  if (std::ranges::count(columnNames_, "status") > 0) {
    throw Error(Failure::Input,
                "a sweep has a column 'status' of its own; rename the scene's, or ask for it as --columns "
                "'(status)'");
  }
  resultNames_ = columnNames_;
  for (const std::string& text : options_.extremes) {
    for (const char* extreme : {"min", "max"}) resultNames_.push_back(fmt::format("{}({})", extreme, text));
  }
  // One model is compiled now, so that a mistake in the options is refused before any run.
  variants_[shapeAt(sample)] = compile(std::move(base));
}

std::vector<Override> Sweep::overridesAt(std::int64_t index) const {
  const std::vector<double> point = grid_.point(index);
  std::vector<Override> overrides;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (shapesModel_[i]) overrides.push_back({grid_.axes()[i].parameter, fmt::format("{}", point[i])});
  }
  return overrides;
}

/// Finds the columns common to the models of the whole grid, so that all shards agree. Returns the first
/// point whose model can be built.
std::int64_t Sweep::surveyModels() {
  std::optional<std::int64_t> firstBuilt;
  std::optional<Error> firstFailure;
  std::set<std::vector<double>> seen;
  for (std::int64_t index = 0; index < grid_.size(); ++index) {
    if (!seen.insert(shapeAt(index)).second) continue;
    try {
      const Model model = builder_(overridesAt(index));
      const std::vector<std::string> names = namesOf(model.columns);
      if (!firstBuilt) columnNames_ = names;
      firstBuilt = firstBuilt.value_or(index);
      const std::set<std::string> present(names.begin(), names.end());
      std::erase_if(columnNames_, [&](const std::string& name) { return !present.contains(name); });
      for (std::size_t i = 0; i < shapesModel_.size(); ++i) {
        if (shapesModel_[i] || !model.parameters[indexOf(model, grid_.axes()[i].parameter)].structural)
          continue;
        shapesModel_[i] = true;  // in this model only, so start again
        seen.clear();
        index = -1;
      }
    } catch (const Error& error) {  // which its rows will report
      if (!firstFailure) firstFailure = error;
    }
  }
  if (!firstBuilt) throw Error(*firstFailure);
  return *firstBuilt;
}

std::vector<double> Sweep::shapeAt(std::int64_t index) const {
  std::vector<double> shape;
  const std::vector<double> point = grid_.point(index);
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (shapesModel_[i]) shape.push_back(point[i]);
  }
  return shape;
}

std::shared_ptr<const Sweep::Variant> Sweep::compile(Model model) const {
  std::vector<int> parameters;
  for (const SweepAxis& axis : grid_.axes()) parameters.push_back(indexOf(model, axis.parameter));
  const auto system = std::make_shared<const System>(std::move(model));
  const auto probeOf = [&](const std::vector<std::string>& wanted) {
    return Probe(*system,
                 wanted.empty() ? std::vector<Expr>() : expressionsOf(chooseColumns(*system, wanted)));
  };
  return std::make_shared<Variant>(
      Variant{system, probeOf(columnNames_), probeOf(options_.extremes), parameters});
}

std::shared_ptr<const Sweep::Variant> Sweep::variantAt(std::int64_t index) {
  const std::vector<double> shape = shapeAt(index);
  {
    const std::lock_guard lock(variantsMutex_);
    if (const auto found = variants_.find(shape); found != variants_.end()) return found->second;
  }
  auto variant = compile(builder_(overridesAt(index)));
  const std::lock_guard lock(variantsMutex_);
  if (variants_.size() >= mostVariantsKept) variants_.erase(variants_.begin());
  return variants_[shape] = variant;
}

SweepRow Sweep::runPoint(std::int64_t index, const std::function<bool(double)>& keepGoing) try {
  const std::shared_ptr<const Variant> variant = variantAt(index);
  const Model& model = variant->system->model();
  const std::vector<double> point = grid_.point(index);
  std::vector<std::pair<int, double>> changed;
  for (std::size_t i = 0; i < point.size(); ++i) changed.emplace_back(variant->parameters[i], point[i]);
  std::vector<double> parameters;
  {
    const auto lock = variant->system->lockGraph();
    parameters = parameterValues(model.parameters, changed);
  }
  Simulation simulation(variant->system, model.settings, parameters);
  simulation.onProgress(keepGoing);

  std::vector<double> extremes;
  if (!options_.extremes.empty()) {
    Probe probe = variant->extremes;
    probe.setParameters(parameters);
    while (const Frame* row = simulation.nextRow()) {
      if (options_.after && row->time < *options_.after) continue;
      const std::vector<double>& values = probe(*row);
      requireAllFinite(values, options_.extremes, row->time);
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (extremes.size() == 2 * i) extremes.insert(extremes.end(), 2, values[i]);
        extremes[2 * i] = std::min(extremes[2 * i], values[i]);
        extremes[2 * i + 1] = std::max(extremes[2 * i + 1], values[i]);
      }
    }
    if (extremes.empty()) throw Error(Failure::Input, "the run ended before the time of --after");
  }

  const Frame& last = simulation.finish();
  Probe columns = variant->columns;
  columns.setParameters(parameters);
  SweepRow row{.index = index,
               .results = columns(last),
               .startWarnings = simulation.start().warnings,
               .runWarnings = simulation.summary().warnings};
  requireAllFinite(row.results, columnNames_, last.time);
  row.results.insert(row.results.end(), extremes.begin(), extremes.end());
  return row;
} catch (const Error& error) {
  return {.index = index, .status = static_cast<int>(error.failure()), .message = error.what()};
}

void Sweep::run(std::int64_t first, std::int64_t last, int jobs,
                const std::function<void(const SweepRow&)>& onRow, const std::function<bool()>& keepGoing) {
  std::mutex mutex;
  std::condition_variable_any changed;
  std::map<std::int64_t, SweepRow> finished;
  std::exception_ptr crash;
  std::int64_t nextToRun = first, nextToReport = first;

  const auto work = [&](const std::stop_token& stop) {
    std::unique_lock lock(mutex);
    while (changed.wait(lock, stop, [&] { return nextToRun < nextToReport + mostRowsWaiting; }) &&
           !stop.stop_requested() && nextToRun < last) {
      const std::int64_t index = nextToRun++;
      lock.unlock();
      try {
        SweepRow row = runPoint(index, [&](double) { return !stop.stop_requested(); });
        lock.lock();
        finished.emplace(index, std::move(row));
      } catch (...) {
        if (!lock) lock.lock();
        crash = std::current_exception();
      }
      changed.notify_all();
    }
  };
  std::vector<std::jthread> workers;  // declared last, so stopped and joined first
  for (std::int64_t i = 0; i < std::min<std::int64_t>(jobs, last - first); ++i) workers.emplace_back(work);

  while (nextToReport < last) {
    std::unique_lock lock(mutex);
    changed.wait_for(lock, std::chrono::milliseconds(100),
                     [&] { return crash || finished.contains(nextToReport); });
    if (crash) std::rethrow_exception(crash);
    const auto ready = finished.extract(nextToReport);
    if (ready) ++nextToReport;
    lock.unlock();
    changed.notify_all();
    if (ready) onRow(ready.mapped());
    if (!keepGoing()) throw Error(Failure::Interrupted, "interrupted");
  }
}

}  // namespace vinculum
