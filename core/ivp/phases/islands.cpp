#include "core/ivp/phases/islands.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace vinculum {
namespace {

// Newton's method, where forces are not linear in the multipliers or momenta not in the velocities.
constexpr int mostBalancingSteps = 30;
constexpr double balancedChange = 1e-13;
// A row that nothing moves still needs a mobility to divide by.
constexpr double leastMobility = 1e-150;
// A bound that is this part of the forces about it is rounding.
constexpr double negligibleBound = 1e-14;

std::vector<double> parametersFor(const CompiledDae& dae, std::span<const double> own) {
  std::vector<double> parameters(own.begin(), own.end());
  parameters.resize(dae.dae().parameters.size(), 0);
  return parameters;
}

ActiveSet firstOf(const CompiledDae& dae, int count) {
  ActiveSet active{std::vector(dae.constraintCount(), false)};
  std::fill_n(active.acts.begin(), count, true);
  return active;
}

}  // namespace

IslandBuilder::IslandBuilder(SiteGauge& gauge, std::shared_ptr<const RosterDae> roster,
                             std::span<const double> parameters)
    : gauge_(gauge),
      roster_(std::move(roster)),
      dae_(roster_ ? *roster_->dae : gauge.system().ideal()),
      n_(dae_.size()),
      ownConstraints_(gauge.system().ideal().constraintCount()),
      work_(dae_, parametersFor(dae_, parameters), firstOf(dae_, ownConstraints_)),
      linked_(n_ + ownConstraints_),
      rowEntries_(dae_.constraintCount()),
      columnEntries_(rowEntries_),
      rows_(gauge.siteCount()) {
  const LuPlan& plan = dae_.pattern().plan();
  for (const SparseEntry& entry : std::span(plan.inputs, plan.pivots[plan.size - 1].inputEnd)) {
    if (std::max(entry.row, entry.column) < n_ + ownConstraints_) linked_.join(entry.row, entry.column);
  }
  for (const SparseEntry& entry : dae_.constraintRows()) rowEntries_[entry.row - n_].push_back(entry);
  for (const SparseEntry& entry : dae_.constraintColumns())
    columnEntries_[entry.column - n_].push_back(entry);
  if (roster_ && roster_->restBounds) restBounds_.emplace(roster_->restBounds, work_.parameters);
}

void IslandBuilder::moveTo(const State& state, bool isInstant) {
  ++visit_;
  state_ = state;
  PointSolver& point = work_.point;
  point.load(state);
  if (ownConstraints_ > 0 && (isInstant || work_.redundancy.droppedCount() > 0)) {
    work_.scales.measureWeights(point);
    work_.redundancy.select();
  }
  point.spread();
  point.evaluate();
  point.factor();
}

double IslandBuilder::mobilityOf(const std::vector<Entry>& entries) const {
  double sum = 0;
  for (const auto [index, value] : entries) sum += value * value / work_.point.pivotSize(index);
  return sum;
}

IslandBuilder::Rows& IslandBuilder::rowsOf(int site) {
  Rows& rows = rows_[site];
  if (std::exchange(rows.visit, visit_) == visit_) return rows;
  const bool isPoint = gauge_.site(site).kind == Site::Kind::Point;
  isPoint ? evaluatePoint(site, rows) : readFriction(site, rows);
  rows.mobility = leastMobility;
  for (int r = 0; r < (isPoint ? 1 : 0) + gauge_.tangents(site); ++r) {
    const Row& row = rows.rows[r];
    const double ofSlopes = mobilityOf(row.slopes);
    rows.mobility =
        std::max(rows.mobility, isPoint ? std::sqrt(ofSlopes * mobilityOf(row.forces)) : ofSlopes);
    double terms = 0, ofSurface = row.rate;
    for (const auto [index, value] : row.slopes) {
      terms += std::abs(value) * std::max(gauge_.peak(index), std::abs(state_.x[index]));
      ofSurface -= value * state_.x[index];
    }
    gauge_.includeSpeed(site, terms + std::abs(ofSurface));
  }
  return rows;
}

void IslandBuilder::evaluatePoint(int site, Rows& rows) {
  const PointRows& form = gauge_.system().rowsOf(site);
  Evaluator& evaluator = evaluators_.try_emplace(site, form.tape, work_.parameters).first->second;
  Lanes* input = evaluator.inputs();
  for (const int i : form.inputs)
    *input++ = broadcast(i < n_ ? state_.y[i] : i < 2 * n_ ? state_.x[i - n_] : state_.t);
  evaluator.run(0, 1);
  const Lanes* values = evaluator.outputs();
  const int count = gauge_.site(site).rowCount();
  for (int r = 0; r < count; ++r) {
    rows.rows[r].rate = values[r][0];
    rows.rows[r].bias = values[count + r][0];
    rows.rows[r].slopes.clear();
    rows.rows[r].forces.clear();
  }
  for (const auto& [row, column, value] : form.slopes)
    rows.rows[row].slopes.push_back({column, values[value][0]});
  for (const auto& [row, column, value] : form.forces)
    rows.rows[row].forces.push_back({column, values[value][0]});
}

// The unknown is minus the share times the bound, so that it is a force like a point's.
void IslandBuilder::readFriction(int site, Rows& rows) {
  const PointSolver& point = work_.point;
  const int first = roster_->places[site].constraint;
  const int count = gauge_.site(site).rowCount();
  double ofSlopes = 0, ofForces = 0;
  for (int r = 0; r < count; ++r) {
    Row& row = rows.rows[r];
    row.rate = point.constraints()[first + r][0];
    row.slopes.clear();
    row.forces.clear();
    for (const SparseEntry& entry : rowEntries_[first + r])
      row.slopes.push_back({entry.column, point.matrix()[entry.value][0]});
    for (const SparseEntry& entry : columnEntries_[first + r])
      row.forces.push_back({entry.row, point.matrix()[entry.value][0]});
    ofSlopes += mobilityOf(row.slopes);
    ofForces += mobilityOf(row.forces);
  }
  rows.bound = std::sqrt(ofForces / ofSlopes);
  if (!std::isfinite(rows.bound) || rows.bound <= negligibleBound * gauge_.forceSize(site)) rows.bound = 0;
  for (int r = 0; r < count; ++r) {
    for (Entry& entry : rows.rows[r].forces) entry.value = rows.bound > 0 ? entry.value / rows.bound : 0;
  }
}

std::array<double, 3> IslandBuilder::ratesOf(int site) {
  const auto& rows = rowsOf(site).rows;
  return {rows[0].rate, rows[1].rate, rows[2].rate};
}

void IslandBuilder::clearUnknowns() {
  std::fill_n(work_.point.unknowns(), n_ + dae_.constraintCount(), Lanes{});
}

void IslandBuilder::addForce(const Row& row, double force, int lane) {
  for (const auto [index, value] : row.forces) work_.point.unknowns()[index][lane] += force * value;
}

const IslandBuilder::Row& IslandBuilder::rowAt(const Island& island, std::size_t block, int row) const {
  return rows_[island.sites[block]].rows[row - island.problem.blocks[block].first];
}

std::vector<Island> IslandBuilder::partition(const std::vector<int>& sites) {
  DisjointSets sets = linked_;
  std::vector<int> anchors;
  for (const int site : sites) {
    int anchor = -1;
    for (const Row& row : rowsOf(site).rows) {
      for (const auto* entries : {&row.slopes, &row.forces}) {
        for (const Entry& entry : *entries)
          sets.join(entry.index, anchor = anchor < 0 ? entry.index : anchor);
      }
    }
    anchors.push_back(std::max(anchor, 0));
  }
  std::vector<int> numbers(n_, -1);
  std::vector<Island> islands;
  for (std::size_t i = 0; i < sites.size(); ++i) {
    int& number = numbers[sets.find(anchors[i])];
    if (number < 0) {
      number = static_cast<int>(islands.size());
      islands.emplace_back();
    }
    const int site = sites[i];
    std::vector<contact::Block>& blocks = islands[number].problem.blocks;
    contact::Block block{.first = blocks.empty() ? 0 : blocks.back().end(),
                         .hasNormal = gauge_.site(site).kind == Site::Kind::Point,
                         .tangents = gauge_.tangents(site),
                         .group = gauge_.site(site).contact,
                         .mobility = rows_[site].mobility};
    block.staticFriction = block.hasNormal ? gauge_.law(site).staticFriction : rows_[site].bound;
    block.kineticFriction = block.hasNormal ? gauge_.law(site).kineticFriction : rows_[site].bound;
    blocks.push_back(block);
    islands[number].sites.push_back(site);
  }
  return islands;
}

void IslandBuilder::fillDelassus(std::vector<Island>& islands) {
  int widest = 0;
  for (Island& island : islands) {
    const int size = island.problem.blocks.back().end();
    island.problem.delassus.reset(size, size);
    widest = std::max(widest, size);
  }
  for (int first = 0; first < widest; first += laneCount) {
    const auto forEachRow = [&](const auto& visit) {
      for (Island& island : islands) {
        if (island.problem.delassus.rows() <= first) continue;
        for (std::size_t b = 0; b < island.sites.size(); ++b) {
          const contact::Block& block = island.problem.blocks[b];
          for (int r = block.first; r < block.end(); ++r)
            visit(island.problem.delassus, r, rowAt(island, b, r));
        }
      }
    };
    clearUnknowns();
    forEachRow([&](Matrix& /*delassus*/, int r, const Row& row) {
      if (r >= first && r < first + laneCount) addForce(row, 1, r - first);
    });
    work_.point.solve();
    forEachRow([&](Matrix& delassus, int r, const Row& row) {
      for (int lane = 0; lane < laneCount && first + lane < delassus.columns(); ++lane) {
        for (const auto [index, value] : row.slopes)
          delassus(r, first + lane) += value * work_.point.unknowns()[index][lane];
      }
    });
  }
}

void IslandBuilder::balance(const std::vector<int>& sites, const std::vector<SiteForce>& forces,
                            const std::vector<SiteMode>& modes) {
  PointSolver& point = work_.point;
  bool holdsChanged = false;
  for (int site = 0; roster_ && site < gauge_.system().firstPoint(); ++site) {
    const RosterDae::Place place = roster_->places[site];
    if (place.constraint < 0) continue;
    for (int r = 0; r < gauge_.site(site).rowCount(); ++r)
      point.multipliers()[place.constraint + r] = broadcast(forces[site].tangential[r]);
    if (gauge_.site(site).kind != Site::Kind::Kink) continue;
    const double isHeld = modes[site].isClosed() ? 1 : 0;
    holdsChanged = std::exchange(work_.parameters[place.parameter + RosterDae::IsHeld], isHeld) != isHeld ||
                   holdsChanged;
  }
  if (holdsChanged) point.evaluator().setParameters(work_.parameters);

  for (int iteration = 0; iteration < mostBalancingSteps; ++iteration) {
    if (holdsChanged || !dae_.isLinearInMultipliers()) point.factor();
    std::copy_n(point.run(CompiledDae::Acceleration), n_ + dae_.constraintCount(), point.unknowns());
    for (const int site : sites) {
      if (gauge_.site(site).kind != Site::Kind::Point) continue;
      const auto& rows = rowsOf(site).rows;
      addForce(rows[0], forces[site].normal, 0);
      for (int r = 0; r < gauge_.tangents(site); ++r) addForce(rows[1 + r], forces[site].tangential[r], 0);
    }
    point.solve();
    double change = 0, size = 0;
    for (int c = 0; c < ownConstraints_; ++c) {
      point.multipliers()[c] = broadcast(point.multipliers()[c][0] + point.unknowns()[n_ + c][0]);
      change = std::max(change, std::abs(point.unknowns()[n_ + c][0]));
      size = std::max(size, std::abs(point.multipliers()[c][0]));
    }
    if (dae_.isLinearInMultipliers() || change <= balancedChange * size) break;
  }
}

std::vector<Island> IslandBuilder::forForces(const std::vector<int>& sites,
                                             const std::vector<SiteForce>& forces,
                                             const std::vector<SiteMode>& modes) {
  PointSolver& point = work_.point;
  // What acts before the constraints take their part tells how large the forces' rounding is.
  point.guessMultipliers();
  std::vector<double> loads(n_);
  for (int i = 0; const Lanes& load : std::span(point.run(CompiledDae::Acceleration), n_))
    loads[i++] = load[0];
  balance(sites, forces, modes);
  const Lanes* biases = point.evaluator().outputs(CompiledDae::Acceleration) + n_;
  for (const int site : sites) {
    if (gauge_.site(site).kind == Site::Kind::Point) continue;
    rows_[site].visit = -1;  // its force may depend on the multipliers
    for (int r = 0; r < gauge_.site(site).rowCount(); ++r)
      rowsOf(site).rows[r].bias = -biases[roster_->places[site].constraint + r][0];
  }
  if (restBounds_) {
    restBounds_->setParameters(work_.parameters);
    std::copy_n(point.evaluator().inputs(), dae_.inputs().t + 1, restBounds_->inputs());
    restBounds_->run(0, 1);
  }

  std::vector<Island> islands = partition(sites);
  std::vector<std::vector<double>> present;
  for (Island& island : islands) {
    std::vector<double>& own = present.emplace_back();
    for (std::size_t b = 0; b < island.sites.size(); ++b) {
      const int site = island.sites[b];
      contact::Block& block = island.problem.blocks[b];
      if (block.hasNormal) own.push_back(forces[site].normal);
      for (int r = 0; r < block.tangents; ++r)
        own.push_back(forces[site].tangential[r] * (block.hasNormal ? 1 : -rows_[site].bound));
      const double gain = restBounds_ && !block.hasNormal ? restBounds_->outputs()[site][0] : 1;
      if (gain > 1 && std::isfinite(gain)) block.staticFriction *= gain;
      gauge_.includeForce(site, rows_[site].bound);
      for (int r = block.first; r < block.end(); ++r) {
        const Row& row = rowAt(island, b, r);
        double rate = row.bias, terms = std::abs(row.bias);
        for (const auto [index, value] : row.slopes) {
          rate += value * point.unknowns()[index][0];
          terms += std::abs(value * point.unknowns()[index][0]) +
                   std::abs(value * loads[index]) / point.pivotSize(index);
        }
        island.problem.free.push_back(rate);
        if (block.mobility > leastMobility) gauge_.includeForce(site, terms / block.mobility);
      }
    }
  }
  fillDelassus(islands);
  for (std::size_t i = 0; i < islands.size(); ++i) {
    contact::Problem& problem = islands[i].problem;
    addMultiple(problem.free.data(), (problem.delassus * present[i]).data(), -1, problem.delassus.rows());
  }
  return islands;
}

std::vector<Island> IslandBuilder::forImpulses(const std::vector<int>& sites) {
  std::vector<Island> islands = partition(sites);
  for (Island& island : islands) {
    for (std::size_t b = 0; b < island.sites.size(); ++b) {
      contact::Block& block = island.problem.blocks[b];
      block.staticFriction = block.kineticFriction;
      block.tolerance = gauge_.speedTolerance(island.sites[b]) / block.mobility;
      for (int r = block.first; r < block.end(); ++r) island.problem.free.push_back(rowAt(island, b, r).rate);
    }
  }
  fillDelassus(islands);
  return islands;
}

void IslandBuilder::loadImpulses(const std::vector<Island>& islands,
                                 const std::vector<contact::Solution>& impulses) {
  clearUnknowns();
  for (std::size_t i = 0; i < islands.size(); ++i) {
    for (std::size_t b = 0; b < islands[i].sites.size(); ++b) {
      const contact::Block& block = islands[i].problem.blocks[b];
      for (int r = block.first; r < block.end(); ++r)
        addForce(rowAt(islands[i], b, r), impulses[i].forces[r], 0);
    }
  }
}

void IslandBuilder::strike(const std::vector<Island>& islands, const std::vector<contact::Solution>& impulses,
                           State& state) {
  PointSolver& point = work_.point;
  loadImpulses(islands, impulses);
  point.solve();
  for (int i = 0; i < n_; ++i) state.x[i] += point.unknowns()[i][0];
  for (std::size_t i = 0; i < islands.size(); ++i) {
    for (std::size_t b = 0; b < islands[i].sites.size(); ++b) {
      const contact::Block& block = islands[i].problem.blocks[b];
      for (int r = block.first; r < block.end(); ++r) {
        const Row& row = rowAt(islands[i], b, r);
        double ofSurface = row.rate;
        for (const auto [index, value] : row.forces) ofSurface -= value * point.v()[index][0];
        state.integral -= impulses[i].forces[r] * ofSurface;
      }
    }
  }
  if (ownConstraints_ == 0 || !dae_.hasIntegrand()) return;
  std::fill_n(point.multipliers(), ownConstraints_, Lanes{});
  const double without = point.integrand()[0];
  std::copy_n(point.unknowns() + n_, ownConstraints_, point.multipliers());
  state.integral += point.integrand()[0] - without;
}

void IslandBuilder::displace(const std::vector<Island>& islands,
                             const std::vector<contact::Solution>& impulses, State& state) {
  PointSolver& point = work_.point;
  loadImpulses(islands, impulses);
  for (int c = 0; c < dae_.holonomicCount(); ++c) point.unknowns()[n_ + c][0] = -point.g()[c][0];
  point.solve();
  const Lanes* moves = point.displacement();
  for (int i = 0; i < n_; ++i) state.y[i] += moves[i][0];
}

}  // namespace vinculum
