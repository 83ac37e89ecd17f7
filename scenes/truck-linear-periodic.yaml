# Example 4.3 of R. Stöver, "Collocation methods for solving linear differential-algebraic boundary value problems" (1999).
extends: truck-periodic
name: Truck, linearised steady response
description: >
  The truck's equations linearised about rest: 23 of first order and index 3, with 20 free constants. The seat moves
  by 0.43 mm while the rear wheel moves by 14 cm.
solver: {linearize: true, method: regularized-radau, stages: 4}
