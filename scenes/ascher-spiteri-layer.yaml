# The problem of Ascher and Spiteri, as Example 4.2 of R. Stöver, "Collocation methods for solving linear
# differential-algebraic boundary value problems" (1999).
name: An inner layer of index 2
topic: Boundary value problems
description: >
  x2 jumps within 0.003 of t = 1/3. The mesh finds the layer by itself, and crowds its points there.
parameters:
  kappa: {value: 20, min: 0, max: 50}
  eps: {value: 1.0e-5, min: 1.0e-7, max: 1.0e-3}
definitions:
  p: -(1 + erf((t - 1/3)/sqrt(2*eps)))
unknowns: {x1: {}, x2: {}, x3: {}}
equations:
  - x1' = (kappa - 1/(2 - t))*x1 + (2 - t)*kappa*x3 + (3 - t)/(2 - t)*exp(t)
  - >
    x2' = (kappa - 1)/(2 - t)*x1 - x2 + (kappa - 1 - kappa*p/(2 + t))*x3
    + (2 + ((kappa + 2)*p + der(p))/(t^2 - 4) - 2*t*p/(t^2 - 4)^2)*exp(t)
  - (t + 2 - p)*x1 + (t^2 - 4)*x2 = (t^2 + t - 2)*exp(t)
interval: [0, 1]
conditions:
  - start(x1) = 1
exact: {x1: exp(t), x2: (1 + p/(t^2 - 4))*exp(t), x3: -exp(t)/(2 - t)}
solver: {method: regularized-radau, stages: 4, tolerance: 1.0e-4}
