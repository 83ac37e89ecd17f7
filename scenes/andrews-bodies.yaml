# G. C. Andrews and M. K. Ormrod's mechanism, with the data of E. Hairer and G. Wanner, "Solving Ordinary
# Differential Equations II", section VII.7.
name: Andrews' squeezer, from bodies
topic: Linkages
description: >
  Seven bodies, ten pins and a spring, in three closed loops. A steady torque spins the small crank up to ten
  thousand turns a minute within 30 ms, so play it slowly. The outputs are the seven angles of the literature.
planar: true
parameters:
  torque: {value: 0.033, min: 0, max: 0.1, unit: N m}
  stiffness: {value: 4530, min: 1000, max: 10000, unit: N/m}
definitions:
  # How each body is turned at the start.
  a1: -0.06171389001427645
  a3: 0.45527981916307038
  a4: 0.22266839016588588 + a5
  a5: 0.48736497954384255
  a6: -0.22266839016588588 + a7
  a7: 1.23054744454982119
  # The pins, and the end D of the spring.
  Ax: -0.06934
  Ay: -0.00227
  Bx: -0.03635
  By: 0.03273
  Dx: Bx + 0.02*cos(a3) + 0.018*sin(a3)
  Dy: By + 0.02*sin(a3) - 0.018*cos(a3)
  Ex: -0.021*cos(a1)
  Ey: -0.021*sin(a1)
  Fx: 0.007*cos(a1)
  Fy: 0.007*sin(a1)
  Gx: Ax + 0.04*cos(a5)
  Gy: Ay + 0.04*sin(a5)
  Hx: Ax + 0.04*sin(a7)
  Hy: Ay - 0.04*cos(a7)
  thin: 0.0009
bodies:
  crank:
    mass: 0.04325
    inertia: 2.194e-6
    position: [0.00092*cos(a1), 0.00092*sin(a1)]
    orientation: a1
    shape: {disc: {radius: 0.009, thickness: 0.002}, at: [0, 0, -0.002]}
  rod:
    mass: 0.00365
    inertia: 4.410e-7
    position: [Fx - 0.0115*cos(a1), Fy - 0.0115*sin(a1)]
    orientation: a1
    shape: {rod: {from: [Fx, Fy], to: [Ex, Ey], radius: thin}}
  lever:
    mass: 0.02373
    inertia: 5.255e-6
    position: [Bx + 0.01043*cos(a3) + 0.01874*sin(a3), By + 0.01043*sin(a3) - 0.01874*cos(a3)]
    orientation: a3
    shape:
      - {rod: {from: [Bx, By], to: [Ex, Ey], radius: thin}}
      - {rod: {from: [Bx, By], to: [Dx, Dy], radius: thin}}
      - {rod: {from: [Dx, Dy], to: [Ex, Ey], radius: thin}}
  upper_link:
    mass: 0.00706
    inertia: 5.667e-7
    position: [Gx + 0.00579*sin(a4), Gy - 0.00579*cos(a4)]
    orientation: a4
    shape: {rod: {from: [Gx, Gy], to: [Ex, Ey], radius: thin}}
  upper_jaw:
    mass: 0.0705
    inertia: 1.169e-5
    position: [Ax + 0.02308*cos(a5) - 0.00916*sin(a5), Ay + 0.02308*sin(a5) + 0.00916*cos(a5)]
    orientation: a5
    shape: {rod: {from: [Ax, Ay], to: [Gx, Gy], radius: 1.5*thin}}
  lower_link:
    mass: 0.00706
    inertia: 5.667e-7
    position: [Hx + 0.00579*cos(a6), Hy + 0.00579*sin(a6)]
    orientation: a6
    shape: {rod: {from: [Hx, Hy], to: [Ex, Ey], radius: thin}}
  lower_jaw:
    mass: 0.05498
    inertia: 1.912e-5
    position: [Ax - 0.00449*cos(a7) + 0.01228*sin(a7), Ay - 0.00449*sin(a7) - 0.01228*cos(a7)]
    orientation: a7
    shape: {rod: {from: [Ax, Ay], to: [Hx, Hy], radius: 1.5*thin}}
joints:
  motor: {type: revolute, between: [ground, crank], at: [0, 0], effort: torque}
  F: {type: revolute, between: [crank, rod], at: [Fx, Fy]}
  B: {type: revolute, between: [ground, lever], at: [Bx, By]}
  A_upper: {type: revolute, between: [ground, upper_jaw], at: [Ax, Ay]}
  A_lower: {type: revolute, between: [ground, lower_jaw], at: [Ax, Ay]}
  G: {type: revolute, between: [upper_jaw, upper_link], at: [Gx, Gy]}
  H: {type: revolute, between: [lower_jaw, lower_link], at: [Hx, Hy]}
  E_lever: {type: revolute, between: [rod, lever], at: [Ex, Ey]}
  E_upper: {type: revolute, between: [rod, upper_link], at: [Ex, Ey]}
  E_lower: {type: revolute, between: [rod, lower_link], at: [Ex, Ey]}
springs:
  spring: {between: [ground, lever], at: [[0.014, 0.072], [Dx, Dy]], stiffness: stiffness, length: 0.07785}
outputs:
  q1: crank.angle
  q2: rod.angle - crank.angle
  q3: lever.angle
  q4: upper_link.angle - upper_jaw.angle
  q5: upper_jaw.angle
  q6: lower_link.angle - lower_jaw.angle
  q7: lower_jaw.angle
simulation: {end: 0.03}
