# Example 1 of M. Hanke and R. März, "Towards a reliable implementation of least-squares collocation for higher index
# differential-algebraic equations", part 2 (2021). The paper does not give eta.
name: Index 3 without a free constant
topic: Boundary value problems
description: >
  The equations alone fix the solution, so there are no conditions. This is the classic example on which ordinary
  time-stepping methods fail; least-squares collocation converges.
parameters:
  eta: {value: -2, min: -5, max: 5}
definitions:
  X1: exp(-t)*sin(t)
  X2: exp(-2*t)*sin(t)
  X3: exp(-t)*cos(t)
unknowns: {x1: {}, x2: {}, x3: {}}
equations:
  - x2' + x1 = der(X2) + X1
  - eta*t*x2' + x3' + (eta + 1)*x2 = eta*t*der(X2) + der(X3) + (eta + 1)*X2
  - eta*t*x2 + x3 = eta*t*X2 + X3
interval: [0, 1]
exact: {x1: X1, x2: X2, x3: X3}
solver: {method: least-squares, stages: 5, intervals: 10}
