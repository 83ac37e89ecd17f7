# The nonlinear example of Dick, Koch, März and Weinmüller, "Convergence of collocation schemes for boundary value
# problems in nonlinear index 1 DAEs with a singular point".
# Its tables are reproduced when the nonlinear term carries the factor t.
name: Index 1 with a singular end
topic: Boundary value problems
description: >
  The derivatives are multiplied by t, so the equations degenerate at t = 0. Collocation at interior points never
  evaluates them there.
definitions:
  X1: t^2*sin(t)
  X2: t*exp(t)
  X3: t*cos(t)
  X4: sin(t)
  beta1: -(t*der(X1) - 11*X1 - 18*X2 + 3*X3 - X4 + t*(X1*sin(X2) + X3*exp(-X1)))
  beta2: -(t*der(X2) + 12*X1 + 19*X2 - 2*X3 + X4 + t*(X2*cos(X4) + X4*sin(X1 + X3)))
  beta3: -(X1 + X2 + X3 + t*(X1*X2^3 + X1*X3))
  beta4: -(2*X1 + 3*X2 + X4/5 + t*(X1*X2^2 + X2^2*X4))
unknowns:
  x1: {guess: 0.8*t^3}
  x2: {guess: t + 1.7*t^2}
  x3: {guess: t - t^3/2}
  x4: {guess: 0.9*t}
equations:
  - t*x1' - 11*x1 - 18*x2 + 3*x3 - x4 + t*(x1*sin(x2) + x3*exp(-x1)) + beta1 = 0
  - t*x2' + 12*x1 + 19*x2 - 2*x3 + x4 + t*(x2*cos(x4) + x4*sin(x1 + x3)) + beta2 = 0
  - x1 + x2 + x3 + t*(x1*x2^3 + x1*x3) + beta3 = 0
  - 2*x1 + 3*x2 + x4/5 + t*(x1*x2^2 + x2^2*x4) + beta4 = 0
interval: [0, 1]
conditions:
  - start(2*x1 + 3*x2) = 0
  - end(x1 + x2) = sin(1) + exp(1)
exact: {x1: X1, x2: X2, x3: X3, x4: X4}
solver: {method: interior, stages: 2, intervals: 10}
