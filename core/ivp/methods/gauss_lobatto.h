#pragma once

#include "core/ivp/methods/stage_basis.h"

namespace vinculum {

/// The coefficients of the (s, s) Gauss-Lobatto SPARK and EMPRK methods, as matrices across lanes.
/// There are three sets of s lanes: the stages (Gauss nodes c), the force nodes (Lobatto nodes 0 to s-1) and
/// the constraint nodes (Lobatto nodes 1 to s).
struct GaussLobatto {
  explicit GaussLobatto(int stageCount);

  /// Computed on first use.
  static const GaussLobatto& withStages(int stageCount);

  int stages;
  const StageBasis& basis;
  Predictor::Basis forceBasis;
  Lanes forceNodes, constraintNodes;
  LaneMatrix a, aInverse;            // stages from stages
  LaneMatrix aTilde, aTildeInverse;  // ã: stages from force nodes
  LaneMatrix aBar, aBarInverse;      // ā: constraint nodes from stages
  LaneMatrix aBarForce;              // ā: force nodes from stages
  LaneMatrix b, bTilde;              // the step's end, in every lane, from stages and from force nodes
  double lastWeight;                 // b̃_s
  LaneMatrix extrapolateForce;       // a polynomial at the force nodes, at the step's end

  /// Where nonholonomic constraints are imposed besides the stages: each constraint node for EMPRK, the
  /// last in every lane for SPARK.
  struct Nodes {
    Lanes at;
    LaneMatrix aBar;
    LaneMatrix aHat, aHatLast;  // â from the force nodes, and from the last lane for Λ_s
    LaneMatrix interpolate;     // ā a⁻¹: a change at the stages, as it shows here
    LaneMatrix defect;          // the last row of â ã⁻¹ - ā a⁻¹, in every lane
    Lanes lastShare;            // â_is / b̃_s
    /// The change of k wanted at the stages, from k there and from k here.
    LaneMatrix fromStages, fromNodes;
  };
  Nodes spark, emprk;
};

}  // namespace vinculum
