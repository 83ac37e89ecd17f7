#include "mechanics/analysis/sweep.h"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <condition_variable>
#include <set>
#include <thread>
#include <tuple>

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
};

Sweep::Sweep(Builder builder, SweepOptions options)
    : builder_(std::move(builder)), options_(std::move(options)) {
  Model base = builder_({});
  knownWarnings_ = base.warnings;
  std::vector<SweepAxis> axes;
  for (const std::string& text : options_.vary) {
    axes.push_back(readAxis(text, base));
    shapesModel_.push_back(base.parameters[indexOf(base, axes.back().parameter)].structural);
  }
  grid_ = SweepGrid(std::move(axes));
  ParameterChanges builtFor;
  if (std::ranges::count(shapesModel_, true) > 0) {
    std::tie(base, builtFor) = modelAt(surveyModels());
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
  variants_[builtFor] = compile(std::move(base));
}

ParameterChanges Sweep::changesAt(std::int64_t index, std::size_t leadingAxes) const {
  const std::vector<double> point = grid_.point(index);
  ParameterChanges changes;
  for (std::size_t i = 0; i < point.size(); ++i) {
    if (i < leadingAxes || shapesModel_[i]) changes[grid_.axes()[i].parameter] = point[i];
  }
  return changes;
}

/// A model of this point's shape, and the changes that it was built for. The scene's own values on the other
/// axes may not go with that shape.
std::pair<Model, ParameterChanges> Sweep::modelAt(std::int64_t index) const {
  const ParameterChanges shape = shapeAt(index), all = changesAt(index, grid_.axes().size());
  try {
    return {builder_(asOverrides(shape)), shape};
  } catch (const Error&) {
    if (shape == all) throw;
    return {builder_(asOverrides(all)), all};
  }
}

/// Finds the columns common to the models of the whole grid, so that all shards agree. Returns the first
/// point whose model can be built.
std::int64_t Sweep::surveyModels() {
  std::optional<std::int64_t> firstBuilt;
  std::optional<Error> firstFailure;
  std::set<ParameterChanges> seen;
  for (std::int64_t index = 0; index < grid_.size(); ++index) {
    if (seen.contains(shapeAt(index))) continue;
    try {
      const Model model = modelAt(index).first;
      seen.insert(shapeAt(index));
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

std::shared_ptr<const Sweep::Variant> Sweep::compile(Model model) const {
  const auto system = std::make_shared<const System>(std::move(model));
  const auto probeOf = [&](const std::vector<std::string>& wanted) {
    return Probe(*system,
                 wanted.empty() ? std::vector<Expr>() : expressionsOf(chooseColumns(*system, wanted)));
  };
  return std::make_shared<Variant>(Variant{system, probeOf(columnNames_), probeOf(options_.extremes)});
}

std::shared_ptr<const Sweep::Variant> Sweep::variantFor(const ParameterChanges& changes) {
  {
    const std::lock_guard lock(variantsMutex_);
    if (const auto found = variants_.find(changes); found != variants_.end()) return found->second;
  }
  auto variant = compile(builder_(asOverrides(changes)));
  const std::lock_guard lock(variantsMutex_);
  // The first is the scene as it stands, which every point tries.
  if (variants_.size() >= mostVariantsKept) variants_.erase(std::next(variants_.begin()));
  return variants_[changes] = variant;
}

/// Tries models that are built for more and more of the axes, and so serve fewer and fewer points. Which one
/// is taken depends on the point alone, and not on what happens to be compiled already.
std::pair<std::shared_ptr<const Sweep::Variant>, std::vector<double>> Sweep::variantAt(std::int64_t index) {
  const ParameterChanges all = changesAt(index, grid_.axes().size());
  for (std::size_t leadingAxes = 0; changesAt(index, leadingAxes) != all; ++leadingAxes) {
    try {
      const std::shared_ptr<const Variant> variant = variantFor(changesAt(index, leadingAxes));
      if (auto values = valuesWithoutRebuild(*variant->system, all)) return {variant, std::move(*values)};
    } catch (const Error&) {
      // The values of the other axes may mend it.
    }
  }
  const std::shared_ptr<const Variant> variant = variantFor(all);
  return {variant, variant->system->parameters()};
}

SweepRow Sweep::runPoint(std::int64_t index, const std::function<bool(double)>& keepGoing) try {
  const auto [variant, parameters] = variantAt(index);
  const Model& model = variant->system->model();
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
  for (const std::string& warning : model.warnings) {
    if (std::ranges::count(knownWarnings_, warning) == 0) row.runWarnings.push_back(warning);
  }
  requireAllFinite(row.results, columnNames_, last.time);
  row.results.insert(row.results.end(), extremes.begin(), extremes.end());
  return row;
} catch (const Error& error) {
  return {.index = index,
          .status = static_cast<int>(error.failure()),
          .message = error.what(),
          .location = error.location()};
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
