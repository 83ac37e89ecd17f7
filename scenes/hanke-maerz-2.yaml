# Example 2 of M. Hanke and R. März, "Towards a reliable implementation of least-squares collocation for higher index
# differential-algebraic equations", part 2 (2021): the problem of Campbell and Moore, linearised.
name: A particle on a torus, linearised
topic: Boundary value problems
description: >
  Seven equations of index 3 with four initial conditions, solved as they stand. With 20 stages, five intervals give
  eleven digits.
parameters:
  rho: {value: 5, min: 1, max: 10}
definitions:
  s: sin(t)
  c: cos(t)
unknowns: {x1: {}, x2: {}, x3: {}, x4: {}, x5: {}, x6: {}, x7: {}}
equations:
  - x1' = x4
  - x2' = x5
  - x3' = x6
  - x4' + s*x3 + x5 - c*x6 - 2*rho*c^2*x7 = 2*sin(3*t)
  - x5' - c*x3 - x4 - s*x6 - 2*rho*s*c*x7 = -2*c - 2*cos(3*t)
  - x6' + x3 + 2*rho*s*x7 = -2*cos(2*t)
  - 2*rho*(c^2*x1 + s*c*x2 - s*x3) = 0
interval: [0, 5]
conditions:
  - start(x2) = 1
  - start(x3) = 2
  - start(x5) = 0
  - start(x6) = 0
exact: {x1: s, x2: c, x3: 2*c^2, x4: c, x5: -s, x6: -2*sin(2*t), x7: -s/rho}
solver: {method: least-squares, stages: 5, intervals: 80}
