#pragma once

#include <map>
#include <optional>

#include "core/disjoint_sets.h"
#include "core/ivp/phases/phase.h"
#include "core/ivp/phases/site_gauge.h"
#include "core/ivp/point/workspace.h"

namespace vinculum {

/// Sites that act on one another, as a problem of contact.
struct Island {
  std::vector<int> sites;  // one for each block
  contact::Problem problem;
};

/// Linearises a system about one state, in the forces or the impulses of some sites, with its own constraints
/// in force. Islands are solved for side by side, so that separate ones cost in proportion to their number.
class IslandBuilder {
public:
  /// Without a roster, on the ideal system, which has no frictions.
  IslandBuilder(SiteGauge& gauge, std::shared_ptr<const RosterDae> roster,
                std::span<const double> parameters);

  const RosterDae* roster() const { return roster_.get(); }
  /// The point is at the last state, with the multipliers that go with the last forces or impulses.
  PointSolver& point() { return work_.point; }

  /// `isInstant` says that the state is of an instant, and not one of many within a phase.
  void moveTo(const State& state, bool isInstant);
  /// The rates of a site's rows there.
  std::array<double, 3> ratesOf(int site);

  /// The accelerations of the sites, linearised about `forces`, which are by site.
  std::vector<Island> forForces(const std::vector<int>& sites, const std::vector<SiteForce>& forces,
                                const std::vector<SiteMode>& modes);
  /// Gives the point the multipliers that go with these forces.
  void balance(const std::vector<int>& sites, const std::vector<SiteForce>& forces,
               const std::vector<SiteMode>& modes);
  /// A unit of a friction's shares, as a force.
  double boundOf(int site) const { return rows_[site].bound; }

  double mobilityOf(int site) const { return rows_[site].mobility; }

  /// The velocities of the sites, in their impulses.
  std::vector<Island> forImpulses(const std::vector<int>& sites);
  /// Changes z by the impulses of those islands, and adds to the integral what moving constraints do.
  void strike(const std::vector<Island>& islands, const std::vector<contact::Solution>& impulses,
              State& state);
  /// The same for y, by the least move that does to the gaps what the impulses do to their rates.
  void displace(const std::vector<Island>& islands, const std::vector<contact::Solution>& impulses,
                State& state);

private:
  struct Entry {
    int index;
    double value;
  };
  struct Row {
    double rate = 0, bias = 0;
    std::vector<Entry> slopes, forces;
  };
  struct Rows {
    std::array<Row, 3> rows;
    double mobility = 0, bound = 0;
    std::int64_t visit = -1;
  };

  Rows& rowsOf(int site);
  void evaluatePoint(int site, Rows& rows);
  void readFriction(int site, Rows& rows);
  double mobilityOf(const std::vector<Entry>& entries) const;
  void addForce(const Row& row, double force, int lane);
  void clearUnknowns();
  std::vector<Island> partition(const std::vector<int>& sites);
  void fillDelassus(std::vector<Island>& islands);
  /// The impulses of the islands, in the first lane of the unknowns.
  void loadImpulses(const std::vector<Island>& islands, const std::vector<contact::Solution>& impulses);
  const Row& rowAt(const Island& island, std::size_t block, int row) const;

  SiteGauge& gauge_;
  const std::shared_ptr<const RosterDae> roster_;
  const CompiledDae& dae_;
  const int n_, ownConstraints_;
  Workspace work_;
  DisjointSets linked_;  // by the mass matrix and the system's own constraints
  std::vector<std::vector<SparseEntry>> rowEntries_, columnEntries_;  // by constraint
  std::map<int, Evaluator> evaluators_;
  std::optional<Evaluator> restBounds_;
  std::vector<Rows> rows_;  // by site
  std::int64_t visit_ = 0;
  State state_;
};

}  // namespace vinculum
