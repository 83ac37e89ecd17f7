#include "core/contact/forces.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>

#include "core/contact/cones.h"
#include "core/linear/decompositions.h"
#include "core/linear/dense_lu.h"

namespace vinculum::contact {
namespace {

// A pivot over the mobility is the square of the angle between a row and those before it.
constexpr double dependentPivot = 1e-10;
// A normal is taken into the basis before a slip that is this much more independent, since each step is
// projected on the gaps of the basis.
constexpr double worthOfANormal = 1e4;
// Newton's method on the directions of slips, in radians: the step of its differences, the most that it turns
// at once, and the turn at which it has converged.
constexpr double directionDifference = 1e-7;
constexpr double largestTurn = 0.5;
constexpr double settledTurn = 1e-13;
constexpr int mostTurns = 30;
// Where so many turns in a row do not halve the miss, these are the wrong modes.
constexpr int mostSetbacks = 3;
// Directions that the rates hardly depend on are left as they are.
constexpr double tellingTurn = 1e-7;
// A solve leaves this part of its largest force in all the others.
constexpr double roundingOfForces = 3e-14;
// A force within this part of its bound is on it.
constexpr double onTheBound = 1e-6;

Matrix rowsOf(const Matrix& matrix, const std::vector<int>& rows) {
  Matrix part(static_cast<int>(rows.size()), matrix.columns());
  for (int j = 0; j < part.columns(); ++j) {
    for (int i = 0; i < part.rows(); ++i) part(i, j) = matrix(rows[i], j);
  }
  return part;
}

Matrix columnsOf(const Matrix& matrix, const std::vector<int>& columns) {
  Matrix part(matrix.rows(), static_cast<int>(columns.size()));
  for (int j = 0; j < part.columns(); ++j)
    std::ranges::copy(matrix.column(columns[j]), part.column(j).begin());
  return part;
}

/// The unit vectors at right angles to a direction of two or three components.
std::vector<Direction> acrossOf(const Direction& d, int count) {
  if (count < 2) return {};
  if (count == 2) return {{-d[1], d[0], 0}};
  const Direction side =
      std::abs(d[0]) > std::abs(d[2]) ? Direction{-d[1], d[0], 0} : Direction{0, -d[2], d[1]};
  const Direction a = directionOf(side.data(), 3);
  return {a, {d[1] * a[2] - d[2] * a[1], d[2] * a[0] - d[0] * a[2], d[0] * a[1] - d[1] * a[0]}};
}

class ForceFinder {
public:
  ForceFinder(const Problem& problem, std::vector<Mode> modes)
      : problem_(problem),
        blocks_(problem.blocks),
        size_(problem.delassus.rows()),
        coefficients_(coefficientsIn(problem, modes)),
        found_{.modes = std::move(modes)} {}

  Solution find(bool withinCones) {
    chooseBasis();
    found_.margins.assign(blocks_.size(), -HUGE_VAL);
    found_.remedies = found_.modes;
    if (!balance()) {
      found_.forces.assign(size_, 0);
      found_.rates = problem_.free;
      return std::move(found_);
    }
    turnNewSlips();
    found_.rounding = roundingOfForces * largestMagnitude(found_.forces);
    const double shortfall = withinCones ? shareAmongStuck() : 0;
    for (std::size_t b = 0; b < blocks_.size(); ++b) judge(b, shortfall);
    return std::move(found_);
  }

private:
  bool bears(std::size_t b) const {
    return found_.modes[b].regime == Regime::Stuck || found_.modes[b].slips();
  }

  /// Gaussian elimination of the held rows, with the largest pivots from the diagonal.
  void chooseBasis() {
    std::vector<double> mobilities(size_), worths(size_, 1);
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const Block& block = blocks_[b];
      std::fill(mobilities.begin() + block.first, mobilities.begin() + block.end(), block.mobility);
      if (block.hasNormal) worths[block.first] = worthOfANormal;
      if (!bears(b) || (!block.hasNormal && coefficients_[b] == 0)) continue;
      const int end = found_.modes[b].slips() ? block.firstTangent() : block.end();
      for (int row = block.first; row < end; ++row) held_.push_back(row);
    }
    Matrix rest = problem_.delassus;
    const auto independence = [&](int row) { return std::abs(rest(row, row)) / mobilities[row]; };
    while (true) {
      int pivot = -1;
      double best = 0;
      for (const int row : held_) {
        if (!(independence(row) > dependentPivot && independence(row) * worths[row] > best)) continue;
        best = independence(row) * worths[row];
        pivot = row;
      }
      if (pivot < 0) break;
      found_.basis.push_back(pivot);
      const std::vector<double> column(rest.column(pivot).begin(), rest.column(pivot).end());
      for (int j = 0; j < size_; ++j)
        addMultiple(rest.column(j).data(), column.data(), -rest(pivot, j) / column[pivot], size_);
    }
    for (int row = 0; row < size_; ++row) isDependent_.push_back(independence(row) <= dependentPivot);
    basisRows_ = rowsOf(problem_.delassus, found_.basis);
    findShares();
  }

  void findShares() {
    const int rank = static_cast<int>(found_.basis.size());
    found_.isRedundant = std::ssize(held_) > rank;
    found_.shares.reset(size_, rank);
    expansions_ = basisRows_;
    if (rank == 0) return;
    DenseLu lu;
    if (lu.factor(columnsOf(basisRows_, found_.basis))) lu.solve(expansions_);
    if (!found_.isRedundant) {
      for (int j = 0; j < rank; ++j) found_.shares(found_.basis[j], j) = 1;
      return;
    }
    Matrix ofHeld = columnsOf(expansions_, held_);
    if (lu.factor(ofHeld * ofHeld.transposed())) lu.solve(ofHeld);
    for (int j = 0; j < rank; ++j) {
      for (int i = 0; i < std::ssize(held_); ++i) found_.shares(held_[i], j) = ofHeld(j, i);
    }
  }

  /// Makes the rates of the basis 0. False if friction leaves no such forces.
  bool balance() {
    Matrix loads = found_.shares;
    std::vector<double> given(size_, 0);
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      const Block& block = blocks_[b];
      for (int i = 0; i < block.tangents && found_.modes[b].slips(); ++i) {
        const double part = -coefficients_[b] * found_.modes[b].direction[i];
        if (!block.hasNormal) given[block.first + i] = part;
        for (int j = 0; j < loads.columns() && block.hasNormal; ++j)
          loads(block.firstTangent() + i, j) = part * loads(block.first, j);
      }
    }
    std::vector<double>& unknowns = found_.basisForces = basisRows_ * given;
    for (std::size_t i = 0; i < unknowns.size(); ++i)
      unknowns[i] = -unknowns[i] - problem_.free[found_.basis[i]];
    if (!unknowns.empty()) {
      DenseLu lu;
      if (!lu.factor(basisRows_ * loads)) return false;
      lu.solve(unknowns);
    }
    found_.forces = loads * unknowns;
    addMultiple(found_.forces.data(), given.data(), 1, size_);
    found_.rates = problem_.delassus * found_.forces;
    addMultiple(found_.rates.data(), problem_.free.data(), 1, size_);
    return true;
  }

  double rateAlong(std::size_t b, const Direction& direction) const {
    return std::inner_product(direction.begin(), direction.begin() + blocks_[b].tangents,
                              found_.rates.begin() + blocks_[b].firstTangent(), 0.0) /
           blocks_[b].mobility;
  }

  /// Turns each slip that begins until it is along its own rate.
  void turnNewSlips() {
    double leastMiss = HUGE_VAL;
    int setbacks = 0;
    for (int iteration = 0; iteration < mostTurns; ++iteration) {
      std::vector<std::pair<std::size_t, Direction>> ways;
      for (std::size_t b = 0; b < blocks_.size(); ++b) {
        if (!found_.modes[b].slips() || blocks_[b].slides) continue;
        for (const Direction& across : acrossOf(found_.modes[b].direction, blocks_[b].tangents))
          ways.emplace_back(b, across);
      }
      if (ways.empty()) return;
      const std::vector<Mode> before = found_.modes;
      const auto missesAfter = [&](const std::vector<double>& turns) {
        found_.modes = before;
        for (std::size_t w = 0; w < ways.size(); ++w)
          addMultiple(found_.modes[ways[w].first].direction.data(), ways[w].second.data(), turns[w], 3);
        for (Mode& mode : found_.modes) mode.direction = directionOf(mode.direction.data(), 3);
        balance();
        std::vector<double> misses;
        for (const auto& [b, across] : ways) {
          const Direction& d = found_.modes[b].direction;
          const double slant = std::inner_product(d.begin(), d.end(), across.begin(), 0.0);
          misses.push_back(rateAlong(b, across) - slant * rateAlong(b, d));
        }
        return misses;
      };
      std::vector<double> turns(ways.size(), 0);
      const std::vector<double> misses = missesAfter(turns);
      const double miss = largestMagnitude(misses);
      setbacks = miss < leastMiss / 2 ? 0 : setbacks + 1;
      leastMiss = std::min(leastMiss, miss);
      if (miss <= roundingOfForces * largestMagnitude(found_.forces) || setbacks > mostSetbacks) return;
      Matrix slopes(static_cast<int>(ways.size()), static_cast<int>(ways.size()));
      for (int w = 0; w < slopes.columns(); ++w) {
        turns[w] = directionDifference;
        const std::vector<double> turned = missesAfter(turns);
        turns[w] = 0;
        for (int i = 0; i < slopes.rows(); ++i) slopes(i, w) = (misses[i] - turned[i]) / directionDifference;
      }
      turns = leastSquares(slopes, misses, tellingTurn);
      const double largest = largestMagnitude(turns);
      for (double& turn : turns) turn = largest > 0 ? turn * std::min(1.0, largestTurn / largest) : 0;
      missesAfter(turns);
      if (!(largest > settledTurn)) return;
    }
  }

  Cone coneOf(std::size_t b, int first) const {
    return {first, blocks_[b].hasNormal, blocks_[b].tangents, coefficients_[b]};
  }

  /// Redundant stuck points hold while any forces within their cones do. Returns by how much none do.
  double shareAmongStuck() {
    if (!found_.isRedundant) return 0;
    std::vector<Cone> cones;
    std::vector<int> rows;
    std::vector<double> forces;
    for (std::size_t b = 0; b < blocks_.size(); ++b) {
      if (found_.modes[b].regime != Regime::Stuck || (!blocks_[b].hasNormal && coefficients_[b] == 0))
        continue;
      cones.push_back(coneOf(b, static_cast<int>(rows.size())));
      for (int row = blocks_[b].first; row < blocks_[b].end(); ++row) {
        rows.push_back(row);
        forces.push_back(found_.forces[row]);
      }
    }
    if (std::ranges::all_of(cones, [&](const Cone& cone) { return cone.margin(forces) >= 0; })) return 0;
    found_.rounding = roundingOfForces * largestMagnitude(found_.forces);
    const double shortfall = leastForcesInCones(cones, columnsOf(expansions_, rows), forces);
    for (std::size_t i = 0; i < rows.size(); ++i) found_.forces[rows[i]] = forces[i];
    return shortfall;
  }

  /// The share of the load that a point would get, whose gap the held rows keep at 0.
  double shareOnOffer(int row) const {
    const std::vector<double> weights = found_.shares * expansions_.column(row);
    double share = 0;
    for (const int held : held_) share += weights[held] * found_.forces[held];
    return share;
  }

  void judge(std::size_t b, double shortfall) {
    const Block& block = blocks_[b];
    Mode& mode = found_.modes[b];
    double& margin = found_.margins[b] = HUGE_VAL;
    const auto require = [&](double value, const Mode& remedy) {
      if (value >= margin) return;
      margin = std::isnan(value) ? -HUGE_VAL : value;
      found_.remedies[b] = remedy;
    };
    if (block.flies) return;
    const double tolerance = block.tolerance + found_.rounding;
    const Mode open{Regime::Open, mode.direction};
    const Mode closed{block.slides ? Regime::Slipping : Regime::Stuck, mode.direction};
    const double normalRate = block.hasNormal ? found_.rates[block.first] / block.mobility : 0;
    if (!bears(b)) {
      const bool idle = isDependent_[block.first] && std::abs(normalRate) <= tolerance;
      mode.regime = idle ? Regime::Idle : Regime::Open;
      found_.isRedundant = found_.isRedundant || idle;
      return require(idle ? -shareOnOffer(block.first) : normalRate, closed);
    }

    // A held row outside the basis has no rate unless its redundancy has ended.
    const double* slipRates = found_.rates.data() + block.firstTangent();
    const double* tangential = found_.forces.data() + block.firstTangent();
    const double normal = block.hasNormal ? found_.forces[block.first] : HUGE_VAL;
    const auto unless = [&](double rate) { return std::abs(rate) > tolerance ? -std::abs(rate) : HUGE_VAL; };
    require(unless(normalRate), open);
    if (mode.slips()) {
      require(normal, open);
      if (block.slides) return;
      require(rateAlong(b, mode.direction), closed);
      for (const Direction& across : acrossOf(mode.direction, block.tangents))
        require(unless(rateAlong(b, across)), {Regime::Slipping, directionOf(slipRates, block.tangents)});
      return;
    }
    require(unless(lengthOf(slipRates, block.tangents) / block.mobility),
            {Regime::Slipping, directionOf(slipRates, block.tangents)});
    const double force = lengthOf(tangential, block.tangents);
    const double inside = coneOf(b, block.first).margin(found_.forces);
    const Mode broken =
        normal <= 0 ? open : Mode{Regime::Slipping, directionOf(tangential, block.tangents, -1)};
    if (block.hasNormal || coefficients_[b] > 0) require(inside, broken);
    // A jump that pushes away from its zero holds nothing against a load.
    if (!block.hasNormal && problem_.delassus(block.first, block.first) < -dependentPivot * block.mobility)
      require(unless(force), {Regime::Slipping, directionOf(tangential, block.tangents)});
    if (shortfall > 0 && inside <= onTheBound * force) require(std::min(inside, 0.0) - shortfall, broken);
  }

  const Problem& problem_;
  const std::vector<Block>& blocks_;
  const int size_;
  const std::vector<double> coefficients_;
  Solution found_;
  std::vector<int> held_;
  std::vector<bool> isDependent_;  // on the basis
  Matrix basisRows_;
  Matrix expansions_;  // each row's force as forces of the basis
};

}  // namespace

std::vector<double> coefficientsIn(const Problem& problem, const std::vector<Mode>& modes) {
  std::set<int> slipping;
  for (std::size_t b = 0; b < modes.size(); ++b) {
    if (modes[b].slips() && problem.blocks[b].group >= 0) slipping.insert(problem.blocks[b].group);
  }
  std::vector<double> coefficients;
  for (std::size_t b = 0; b < modes.size(); ++b) {
    const Block& block = problem.blocks[b];
    const bool kinetic = modes[b].slips() || slipping.contains(block.group);
    coefficients.push_back(kinetic ? block.kineticFriction : block.staticFriction);
  }
  return coefficients;
}

Solution forcesIn(const Problem& problem, std::vector<Mode> modes) {
  return ForceFinder(problem, std::move(modes)).find(true);
}

Solution anyForcesIn(const Problem& problem, std::vector<Mode> modes) {
  return ForceFinder(problem, std::move(modes)).find(false);
}

double slidingMobility(const Problem& problem, const Block& block, const Direction& direction) {
  const double own = problem.delassus(block.first, block.first);
  if (!(own > dependentPivot * block.mobility)) return 1;
  double rate = own;
  for (int i = 0; i < block.tangents; ++i)
    rate -= block.kineticFriction * direction[i] * problem.delassus(block.first, block.firstTangent() + i);
  return rate / own;
}

}  // namespace vinculum::contact
