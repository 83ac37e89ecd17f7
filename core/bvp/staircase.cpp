#include "core/bvp/staircase.h"

#include <algorithm>

namespace vinculum::bvp {

bool Staircase::append(Matrix rows) {
  if (!started_) {
    started_ = true;
    carried_ = std::move(rows);
    return true;
  }
  const int n = rows.columns() / 2;
  const int above = carried_.rows();
  Matrix stacked(above + rows.rows(), 3 * n);  // this state, the first, the next
  stacked.setBlock(0, 0, carried_.block(0, n, above, n));
  stacked.setBlock(0, n, carried_.block(0, 0, above, n));
  stacked.setBlock(above, 0, rows.block(0, 0, rows.rows(), n));
  stacked.setBlock(above, 2 * n, rows.block(0, n, rows.rows(), n));
  const int columns = stacked.rows() > 3 * n ? 3 * n : n;
  const Householder& step = steps_.emplace_back(std::move(stacked), columns);
  carried_ = step.remainder(n);
  return step.isRegular(n);
}

Vector Staircase::reduce(std::vector<Vector>& sides) const {
  const int n = carried_.columns() / 2;
  Vector carried = sides.front();
  for (std::size_t i = 1; i < sides.size(); ++i) {
    carried.resize(steps_[i - 1].rows() - sides[i].size());
    sides[i].insert(sides[i].begin(), carried.begin(), carried.end());
    steps_[i - 1].reflect(sides[i]);
    carried.assign(sides[i].begin() + n, sides[i].end());
  }
  carried.resize(carried_.rows());
  return carried;
}

std::vector<Vector> Staircase::expand(const std::vector<Vector>& sides, const Vector& ends) const {
  const int n = carried_.columns() / 2;
  std::vector<Vector> states(sides.size() + 1);
  states.front().assign(ends.begin(), ends.begin() + n);
  states.back().assign(ends.begin() + n, ends.end());
  Vector joined(n);
  joined.insert(joined.end(), ends.begin(), ends.end());
  for (std::size_t i = sides.size() - 1; i > 0; --i) {
    std::ranges::copy(states[i + 1], joined.end() - n);
    steps_[i - 1].backSubstitute(n, sides[i], joined);
    states[i].assign(joined.begin(), joined.begin() + n);
  }
  return states;
}

}  // namespace vinculum::bvp
