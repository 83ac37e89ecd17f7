#include "core/bvp/square_scheme.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace vinculum::bvp {
namespace {

constexpr int largestDenseSize = 80;

}  // namespace

SquareScheme::SquareScheme(const Problem& problem, Form form, const ImplicitSystem& collocated,
                           const ExtendedVector& points, std::vector<int> shifted)
    : Scheme(problem, std::move(form), {points.begin(), points.end()},
             static_cast<int>(collocated.unknowns.size() * points.size())),
      workspace_(std::make_shared<Element>(collocated, points), problem.parameters),
      shifted_(std::move(shifted)),
      padded_(element().stateSize()),
      paddedResult_(padded_) {
  setProjectedCount(0);
}

void SquareScheme::setProjectedCount(int count) {
  projectedCount_ = count;
  intervalRows_ = localSize_ + stateSize_ + count;
}

double SquareScheme::bytesPerInterval() const {
  const double n = stateSize_, m = localSize_;
  const bool sparse = localSize_ > largestDenseSize && element().rowCount() > 0;
  return 8 * ((sparse ? 6.0 * static_cast<double>(element().localPattern().rows.size()) : m * m) + m * n +
              9 * n * n) +
         1000;
}

double SquareScheme::startTime(const Grid& grid, int interval) const {
  if (nodes_.back() < 1) return grid.mesh[interval];
  const double size = std::max(std::abs(grid.mesh[interval]), std::abs(grid.mesh[interval + 1]));
  return grid.mesh[interval] - 3 * std::numeric_limits<double>::epsilon() * size;
}

void SquareScheme::increment(double theta, double h, std::span<const double> state,
                             std::span<const double> local, std::span<double> result) const {
  std::ranges::copy(state, padded_.begin());
  element().incrementAt(theta, h, padded_, local, paddedResult_);
  std::copy_n(paddedResult_.begin(), stateSize_, result.begin());
  for (std::size_t i = 0; i < shifted_.size(); ++i) result[shifted_[i]] += paddedResult_[stateSize_ + i];
}

void SquareScheme::evaluate(const Grid& grid, int interval, double theta, std::span<double> inside,
                            std::span<double> highest) const {
  const std::span<const double> start = state(grid, interval);
  increment(theta, grid.width(interval), start, local(grid, interval), inside);
  for (int s = 0; s < stateSize_; ++s) inside[s] += start[s];
  element().highestAt(theta, local(grid, interval), highest);
}

void SquareScheme::load(const Grid& grid, int interval) {
  std::ranges::copy(state(grid, interval), padded_.begin());
  workspace_.load(startTime(grid, interval), grid.width(interval), padded_, local(grid, interval));
}

void SquareScheme::collocate(const Grid& grid, int interval, std::span<double> rows) {
  load(grid, interval);
  workspace_.residual(rows);
}

bool SquareScheme::lineariseCollocation(const Grid& grid, int interval, LocalFactors& factors,
                                        Matrix& byState) {
  const Pattern& localPattern = element().localPattern();
  const Pattern& statePattern = element().statePattern();
  Vector localValues(localPattern.rows.size()), stateValues(statePattern.rows.size());
  load(grid, interval);
  workspace_.jacobian(localValues, stateValues);
  for (std::size_t e = 0; e < stateValues.size(); ++e) {
    if (statePattern.columns[e] < stateSize_)
      byState(statePattern.rows[e], statePattern.columns[e]) = stateValues[e];
  }
  if (localSize_ > largestDenseSize) {
    if (!factors.sparse) factors.sparse.emplace(localSize_, localPattern.rows, localPattern.columns);
    return factors.sparse->factor(localValues);
  }
  Matrix byLocal(localSize_, localSize_);
  for (std::size_t e = 0; e < localValues.size(); ++e) {
    byLocal(localPattern.rows[e], localPattern.columns[e]) = localValues[e];
  }
  return factors.dense.factor(byLocal);
}

void SquareScheme::intervalResidual(const Grid& grid, int interval, std::span<double> rows) {
  collocate(grid, interval, rows.first(localSize_));
  const std::span<const double> start = state(grid, interval), next = state(grid, interval + 1);
  const std::span<double> gap = rows.subspan(localSize_, stateSize_);
  increment(1, grid.width(interval), start, local(grid, interval), gap);
  for (int s = 0; s < stateSize_; ++s) gap[s] += start[s] - next[s];
  if (projectedCount_ > 0) projectedConstraints(grid.mesh[interval + 1], next, rows.last(projectedCount_));
}

std::optional<Matrix> SquareScheme::condense(const Grid& grid, int interval) {
  const int n = stateSize_;
  condensed_.resize(grid.intervals());
  Condensed& own = condensed_[interval];
  own.width = grid.width(interval);
  own.response.reset(localSize_, n);
  if (!lineariseCollocation(grid, interval, own.factors, own.response)) return {};
  if (own.factors.sparse) {
    own.factors.sparse->solve(own.response.values());
  } else {
    own.factors.dense.solve(own.response);
  }
  Matrix change(n, n);
  Vector unit(n);
  for (int s = 0; s < n; ++s) {
    unit[s] = -1;
    increment(1, own.width, unit, own.response.column(s), change.column(s));
    unit[s] = 0;
  }
  Matrix transfer = Matrix::identity(n) - change;
  if (projectedCount_ > 0) {
    std::optional<Projector> found = projector(grid, interval);
    if (!found) return {};
    own.projector = std::move(*found);
    transfer = own.projector.p * transfer;
  }
  Matrix rows(n, 2 * n);
  rows.setBlock(0, 0, transfer);
  for (int s = 0; s < n; ++s) rows(s, n + s) = -1;
  return rows;
}

Vector SquareScheme::condense(int interval, std::span<double> rows) const {
  const Condensed& own = condensed_[interval];
  const std::span<double> collocation = rows.first(localSize_);
  if (own.factors.sparse) {
    own.factors.sparse->solve(collocation);
  } else {
    own.factors.dense.solve(collocation);
  }
  Vector side(stateSize_);
  increment(1, own.width, side, collocation, side);
  for (int s = 0; s < stateSize_; ++s) side[s] = rows[localSize_ + s] - side[s];
  if (projectedCount_ == 0) return side;
  side = own.projector.p * side;
  const Vector push = own.projector.f * rows.last(projectedCount_);
  for (int s = 0; s < stateSize_; ++s) side[s] -= push[s];
  return side;
}

void SquareScheme::expand(int interval, std::span<const double> rows, const Vector& first,
                          const Vector& /*second*/, std::span<double> result) const {
  const Vector response = condensed_[interval].response * first;
  for (int l = 0; l < localSize_; ++l) result[l] = rows[l] - response[l];
}

}  // namespace vinculum::bvp
