#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "mechanics/analysis/sweep_grid.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/parameter_changes.h"

namespace vinculum {

struct SweepOptions {
  std::vector<std::string> vary;     // as readAxis takes them
  std::vector<std::string> columns;  // names or expressions; when empty, those that all runs have
  /// Expressions whose least and greatest values over the rows are reported too, as min(X) and max(X).
  std::vector<std::string> extremes;
  std::optional<double> after;  // the extremes leave out earlier rows
};

struct SweepRow {
  std::int64_t index = 0;
  int status = 0;               // 0, or the Failure that a lone run would have exited with
  std::string message;          // of the failure
  Location location;            // of its cause in the scene
  std::vector<double> results;  // following Sweep::resultNames; empty after a failure
  std::vector<std::string> startWarnings, runWarnings;
};

/// Runs a scene at each point of a grid. The model is compiled once, and again for values that it does not
/// serve. A row depends on its point alone.
class Sweep {
public:
  /// Builds the model, with the settings wanted, and with these further overrides.
  using Builder = std::function<Model(const std::vector<Override>&)>;

  Sweep(Builder builder, SweepOptions options);

  const SweepGrid& grid() const { return grid_; }
  /// The columns, then the extremes.
  const std::vector<std::string>& resultNames() const { return resultNames_; }

  /// Runs the points from `first` up to `last` on several threads. The callbacks run on this one: `onRow` in
  /// the grid's order, and `keepGoing` several times a second; false from it throws
  /// Error(Failure::Interrupted).
  void run(std::int64_t first, std::int64_t last, int jobs, const std::function<void(const SweepRow&)>& onRow,
           const std::function<bool()>& keepGoing);

private:
  struct Variant;

  /// The values of the first few axes, and of those that shape the model.
  ParameterChanges changesAt(std::int64_t index, std::size_t leadingAxes) const;
  ParameterChanges shapeAt(std::int64_t index) const { return changesAt(index, 0); }
  std::pair<Model, ParameterChanges> modelAt(std::int64_t index) const;
  std::int64_t surveyModels();
  std::shared_ptr<const Variant> compile(Model model) const;
  std::shared_ptr<const Variant> variantFor(const ParameterChanges& changes);
  /// With the values of all its parameters.
  std::pair<std::shared_ptr<const Variant>, std::vector<double>> variantAt(std::int64_t index);
  SweepRow runPoint(std::int64_t index, const std::function<bool(double)>& keepGoing);

  Builder builder_;
  SweepOptions options_;
  SweepGrid grid_;
  std::vector<bool> shapesModel_;  // for each axis
  std::vector<std::string> columnNames_, resultNames_;
  std::vector<std::string> knownWarnings_;  // of the scene as it stands, which no row repeats
  std::mutex variantsMutex_;
  std::map<ParameterChanges, std::shared_ptr<const Variant>> variants_;  // by what they were built for
};

}  // namespace vinculum
