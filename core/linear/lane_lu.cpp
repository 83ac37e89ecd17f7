#include "core/linear/lane_lu.h"

#include <amd.h>

#include <algorithm>
#include <cmath>
#include <new>
#include <numeric>

namespace vinculum {
namespace {

/// The neighbours of each index, off the diagonal of the symmetrised pattern.
struct Adjacency {
  std::vector<int> start, neighbours;

  Adjacency(int size, const std::vector<SparseEntry>& entries) : start(size + 1, 0) {
    std::vector<std::pair<int, int>> pairs;
    for (const SparseEntry& entry : entries) {
      if (entry.row == entry.column) continue;
      pairs.emplace_back(entry.row, entry.column);
      pairs.emplace_back(entry.column, entry.row);
    }
    std::sort(pairs.begin(), pairs.end());
    pairs.erase(std::unique(pairs.begin(), pairs.end()), pairs.end());
    for (const auto& [index, neighbour] : pairs) {
      ++start[index + 1];
      neighbours.push_back(neighbour);
    }
    std::partial_sum(start.begin(), start.end(), start.begin());
  }
};

/// Minimum degree for the primal unknowns, with each constraint straight after the last that it touches.
std::vector<int> eliminationOrder(int primalCount, int size, const Adjacency& graph) {
  std::vector<int> byDegree(size);
  std::iota(byDegree.begin(), byDegree.end(), 0);
  if (!graph.neighbours.empty() && amd_order(size, graph.start.data(), graph.neighbours.data(),
                                             byDegree.data(), nullptr, nullptr) < AMD_OK) {
    throw std::bad_alloc();
  }
  std::vector<int> place(size);
  for (int step = 0; step < size; ++step) place[byDegree[step]] = step;
  for (int index = primalCount; index < size; ++index) {
    for (int at = graph.start[index]; at < graph.start[index + 1]; ++at) {
      place[index] = std::max(place[index], place[graph.neighbours[at]]);
    }
  }
  std::sort(byDegree.begin(), byDegree.end(),
            [&](int a, int b) { return std::pair(place[a], a) < std::pair(place[b], b); });
  return byDegree;
}

}  // namespace

bool LaneLu::pivotsDiffer(int lanes, double part) const {
  const Lanes* inverses = values_.data() + 2 * static_cast<std::size_t>(plan_->linkCount);
  for (int step = 0; step < plan_->size; ++step) {
    if (plan_->pivots[step].index < plan_->primalCount) continue;
    double least = std::abs(inverses[step][0]);
    double most = least;
    for (int lane = 1; lane < lanes; ++lane) {
      least = std::min(least, std::abs(inverses[step][lane]));
      most = std::max(most, std::abs(inverses[step][lane]));
    }
    if (least < part * most) return true;
  }
  return false;
}

SaddlePattern::SaddlePattern(int primalCount, int size, std::vector<SparseEntry> entries)
    : inputs_(std::move(entries)) {
  const Adjacency graph(size, inputs_);
  const std::vector<int> order = eliminationOrder(primalCount, size, graph);
  std::vector<int> stepOf(size);
  for (int step = 0; step < size; ++step) stepOf[order[step]] = step;
  std::stable_sort(inputs_.begin(), inputs_.end(),
                   [&](const SparseEntry& a, const SparseEntry& b) { return stepOf[a.row] < stepOf[b.row]; });

  // Each row of L is a subtree of the elimination tree (Davis, "Direct methods for sparse linear systems").
  std::vector<int> parent(size, -1);
  std::vector<int> seenBy(size, -1);
  std::vector<int> linkStart(size + 1, 0);
  int input = 0;
  for (int step = 0; step < size; ++step) {
    const auto rowBegin = static_cast<std::ptrdiff_t>(lowers_.size());
    seenBy[step] = step;
    for (int at = graph.start[order[step]]; at < graph.start[order[step] + 1]; ++at) {
      for (int other = stepOf[graph.neighbours[at]]; other < step && seenBy[other] != step;
           other = parent[other]) {
        if (parent[other] < 0) parent[other] = step;
        seenBy[other] = step;
        lowers_.push_back({linkStart[other + 1]++, other, 0, 0});
      }
    }
    std::sort(lowers_.begin() + rowBegin, lowers_.end(),
              [](const auto& a, const auto& b) { return a.step < b.step; });
    while (input < static_cast<int>(inputs_.size()) && inputs_[input].row == order[step]) ++input;
    pivots_.push_back({order[step], input, static_cast<int>(lowers_.size()), 0});
  }

  std::partial_sum(linkStart.begin(), linkStart.end(), linkStart.begin());
  links_.resize(lowers_.size());
  for (int step = 0, at = 0; step < size; ++step) {
    pivots_[step].linkEnd = linkStart[step + 1];
    for (; at < pivots_[step].lowerEnd; ++at) {
      LuPlan::Lower& place = lowers_[at];
      place.linkBegin = linkStart[place.step];
      place.linkEnd = linkStart[place.step + 1];
      place.link += place.linkBegin;
      links_[place.link] = {order[place.step], order[step]};
    }
  }
  plan_ = {size,          primalCount,   static_cast<int>(links_.size()), pivots_.data(), inputs_.data(),
           links_.data(), lowers_.data()};
}

}  // namespace vinculum
