# Example 2 of U. Ascher and L. Petzold, "Projected collocation for higher-order higher-index differential-algebraic
# equations" (1991). The forcing follows from the exact solution.
name: A constraint that turns quickly
topic: Boundary value problems
description: >
  The constraint turns through 10 radians in each interval of the mesh. Only the second method of projected
  invariants, which collocates the constraint itself, keeps x1 and x2 accurate; the multiplier y needs a finer mesh.
  Set the reformulation to direct to see them fail.
parameters:
  nu: {value: 100, min: 1, max: 100}
definitions:
  alpha: -nu^2
  s: sin(nu*t)
  c: cos(nu*t)
unknowns: {x1: {}, x2: {}, y: {}}
equations:
  - x1'' = alpha*x1' + s*y + exp(t)*(1 - alpha - s/(2 - t))
  - x2'' = alpha*x2' + c*y + exp(t)*(1 - alpha - c/(2 - t))
  - s*x1 + c*x2 = (s + c)*exp(t)
interval: [0, 1]
conditions:
  - start(x1) = 1
  - start(x1') = 1
exact: {x1: exp(t), x2: exp(t), y: exp(t)/(2 - t)}
solver: {method: gauss, stages: 2, intervals: 10, projection: velocity, reformulation: invariants-2}
