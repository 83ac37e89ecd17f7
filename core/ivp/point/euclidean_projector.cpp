#include "core/ivp/point/euclidean_projector.h"

#include <algorithm>

namespace vinculum {

EuclideanProjector::EuclideanProjector(PointSolver& point, bool onPositions)
    : point_(point),
      onPositions_(onPositions),
      n_(point.dae().size()),
      m_(onPositions ? point.dae().holonomicCount() : point.dae().constraintCount()),
      gradients_(onPositions ? point.dae().holonomicColumns() : point.dae().constraintRows()),
      pattern_(n_, n_ + m_, saddleEntries()),
      lu_(pattern_),
      values_(gradients_.size() + 1, broadcast(1)) {}

std::vector<SparseEntry> EuclideanProjector::saddleEntries() const {
  std::vector<SparseEntry> entries;
  const int count = static_cast<int>(gradients_.size());
  for (int e = 0; e < count; ++e) {
    entries.push_back({gradients_[e].row, gradients_[e].column, e});
    entries.push_back({gradients_[e].column, gradients_[e].row, e});
  }
  for (int i = 0; i < n_; ++i) entries.push_back({i, i, count});
  return entries;
}

// What two Newton steps leave is of the fourth power, and goes in the projection that follows.
void EuclideanProjector::project() {
  const Kernels& kernels = point_.kernels();
  Lanes* const values = onPositions_ ? point_.y() : point_.z();
  Lanes* const unknowns = point_.unknowns();
  for (int iteration = 0; iteration < 2; ++iteration) {
    point_.evaluate();
    const Lanes* matrix = point_.run(CompiledDae::Matrix);
    for (std::size_t e = 0; e < gradients_.size(); ++e) values_[e] = matrix[gradients_[e].value];
    lu_.factor(kernels, values_.data(), {.mask = point_.mask().data()});
    std::fill_n(unknowns, n_, Lanes{});
    std::copy_n(onPositions_ ? point_.g() : point_.constraints(), m_, unknowns + n_);
    lu_.solve(kernels, unknowns);
    kernels.addScaled(values, values, -1, unknowns, n_);
  }
}

}  // namespace vinculum
