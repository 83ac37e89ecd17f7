#include "mechanics/interaction/series.h"

#include <algorithm>
#include <chrono>
#include <cmath>

#include "core/symbolic/calculus.h"

namespace vinculum {
namespace {

Probe compile(const System& system, const std::string& text, std::string& unit, bool& stepsOnly) {
  const auto lock = system.lockGraph();
  const Model& model = system.model();
  const auto column = std::ranges::find(model.columns, text, &Column::name);
  const auto parameter = std::ranges::find(model.parameters, text, &Parameter::name);
  if (column != model.columns.end()) unit = column->unit;
  if (parameter != model.parameters.end()) unit = parameter->unit;
  const std::vector expression{column != model.columns.end() ? column->expression
                                                             : model.scope->expression(text)};
  stepsOnly = dependsOn(
      expression, std::vector{model.energy, model.energyError, model.driftPosition, model.driftVelocity});
  return {system, expression};
}

}  // namespace

Series::Series(const System& system, const std::string& text)
    : probe_(compile(system, text, unit_, stepsOnly_)) {}

void Series::Extremes::add(Index row, double value) {
  if (row < 0 || !std::isfinite(value)) return;
  if (least < 0 || value < low) least = row, low = value;
  if (greatest < 0 || value > high) greatest = row, high = value;
}

double Series::valueAt(const Frame& frame, const Parameters& parameters) {
  if (parameters != parameters_) {
    parameters_ = parameters;
    probe_.setParameters(*parameters);
  }
  return probe_(frame)[0];
}

void Series::append(double value) {
  const Index row = end();
  if (blocks_.empty() || row % blockRows == 0) blocks_.emplace_back();
  blocks_.back().add(row, value);
  values_.push_back(value);
}

void Series::cutAt(Index row) {
  // A block's extremes cannot be undone, so the whole of the last one goes.
  const Index kept = std::max(first_, row / blockRows * blockRows);
  values_.resize(kept - first_);
  blocks_.resize(values_.empty() ? 0 : kept / blockRows - first_ / blockRows);
}

bool Series::update(const History& history, double seconds) {
  using Clock = std::chrono::steady_clock;
  const Index unchanged = history.unchangedSince(revision_);
  revision_ = history.revision();
  const bool changed = unchanged < end() || first_ < history.first() || end() < history.end();
  if (unchanged < end()) cutAt(unchanged);
  if (history.first() >= end() || history.first() < first_) {
    cutAt(first_);
    first_ = history.first();
  } else if (history.first() > first_) {
    values_.erase(values_.begin(), values_.begin() + (history.first() - first_));
    blocks_.erase(blocks_.begin(), blocks_.begin() + (history.first() / blockRows - first_ / blockRows));
    first_ = history.first();
  }

  const auto deadline = Clock::now() + std::chrono::duration<double>(seconds);
  for (Index row = end(), done = 1; row < history.end(); ++row, ++done) {
    if (stepsOnly_ && history.betweenSteps(row)) {
      append(std::nan(""));
    } else {
      history.read(row, frame_);
      append(valueAt(frame_, history.parameters(row)));
    }
    if (done % (2 * blockRows) == 0 && Clock::now() > deadline) break;
  }
  return changed;
}

std::vector<Series::Index> Series::outline(Index from, Index to, int columns) const {
  from = std::max(from, first_);
  to = std::min(to, end());
  // Columns that start at multiples of their width do not shimmer as rows come and go.
  Index width = 1;
  while (width * columns < to - from) width *= 2;
  std::vector<Index> rows;
  for (Index row = from; row < to;) {
    const Index stop = std::min(to, (row / width + 1) * width);
    Extremes extremes;
    while (row < stop) {
      if (row % blockRows == 0 && row + blockRows <= stop) {
        const Extremes& block = blocks_[row / blockRows - first_ / blockRows];
        extremes.add(block.least, block.low);
        extremes.add(block.greatest, block.high);
        row += blockRows;
      } else {
        extremes.add(row, (*this)[row]);
        ++row;
      }
    }
    if (extremes.least < 0) continue;
    rows.push_back(std::min(extremes.least, extremes.greatest));
    if (extremes.least != extremes.greatest) rows.push_back(std::max(extremes.least, extremes.greatest));
  }
  return rows;
}

}  // namespace vinculum
