# Example 3 of M. Hanke and R. März, "Towards a reliable implementation of least-squares collocation for higher index
# differential-algebraic equations", part 2 (2021). The value of lambda is inferred from the paper's errors.
name: A boundary value problem of index 4
topic: Boundary value problems
description: >
  y4 is the third derivative of x1, so rounding errors grow with the cube of the number of intervals. A few intervals
  of high degree do best.
parameters:
  lambda: {value: 1, min: 0.1, max: 5}
definitions:
  ch: cosh(lambda*(t - 1/2))/cosh(lambda/2)
  sh: sinh(lambda*(t - 1/2))/cosh(lambda/2)
unknowns: {x1: {}, x2: {}, y1: {}, y2: {}, y3: {}, y4: {}}
equations:
  - x1' = lambda*x2
  - x2' = lambda*x1
  - y1 = x1
  - y1' = y2
  - y2' = y3
  - y3' = y4
interval: [0, 1]
conditions:
  - start(x1) = 1
  - end(x1) = 1
exact: {x1: ch, x2: sh, y1: ch, y2: lambda*sh, y3: lambda^2*ch, y4: lambda^3*sh}
solver: {method: least-squares, stages: 5, intervals: 20, functional: C}
