# Example 1 of U. Ascher and L. Petzold, "Projected collocation for higher-order higher-index differential-algebraic
# equations" (1991), in the form of its equation (4.2a). The forcing follows from the exact solution.
name: A linear mechanism of index 3
topic: Boundary value problems
description: >
  Second-order equations with one constraint on the positions. With nu = 50, Gauss collocation without projection
  blows up; projected, it keeps its full order. Try each projection and reformulation.
parameters:
  nu: {value: 1, min: 1, max: 50}
  alpha: {value: 1, min: 1, max: 2}
definitions:
  b1: (4 - t^2)*nu                       # the inverse mass matrix times the constraint's gradient
  b2: (nu - 1)*(t + 2)
  a1: alpha*(2*nu - 1)                   # and times the force, over p2'
  a2: alpha*(nu^2 + (nu - 1)^2)/(nu*(2 - t))
unknowns: {p1: {}, p2: {}, lambda: {}}
equations:
  - p1'' = a1*p2' - b1*lambda + exp(t)*(1 - a1 + b1/(2 - t))
  - p2'' = a2*p2' - b2*lambda + exp(t)*(1 - a2 + b2/(2 - t))
  - p1 + (t - 2)*p2 = (t - 1)*exp(t)
interval: [0, 1]
conditions:
  - start(p1) = 1
  - start(p1') = 1
exact: {p1: exp(t), p2: exp(t), lambda: exp(t)/(2 - t)}
solver: {method: gauss, stages: 2, intervals: 10, projection: velocity}
