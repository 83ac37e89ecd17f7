# Data: M. González, D. Dopico, U. Lugrís and J. Cuadrado, Multibody System Dynamics 16 (2006).
name: Flyball governor
topic: Linkages
description: >
  Two spinning arms lift a slider through very stiff, damped links. As the balls fly out the shaft slows, since its
  angular momentum is conserved. The links respond a thousand times faster than the arms swing: the problem is stiff.
parameters:
  rate: {value: 2*pi, min: 0, max: 15, unit: rad/s}
  ball: {value: 5, min: 0.5, max: 10, unit: kg}
  k: {value: 8.0e5, min: 1.0e3, max: 2.0e6, unit: N/m}
  c: {value: 4.0e4, min: 0, max: 1.0e5, unit: N s/m}
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
coordinates:
  spin: {position: 0, velocity: rate}
  s: {position: 0.5}                     # the height of the slider
  a1: {position: 30*deg}                 # each arm's angle below the horizontal
  a2: {position: 30*deg}
definitions:
  slider: 3                              # a cube of side 0.1
  rod: 0.3                               # the shaft and each arm: 1 long, of side 0.01
  J_along: rod * 0.01^2/6
  J_across: rod * (1 + 0.01^2)/12
  hub: 0.05                              # from the shaft's axis to the hinges
  a[1]: a1
  a[2]: a2
  r_ball[i=1..2]: hub + cos(a[i])
  z_ball[i=1..2]: 1 - sin(a[i])
  r_arm[i=1..2]: hub + cos(a[i])/2
  z_arm[i=1..2]: 1 - sin(a[i])/2
  link[i=1..2]: sqrt((r_arm[i] - hub)^2 + (z_arm[i] - s)^2)
  J_arm[i=1..2]: ball*r_ball[i]^2 + rod*r_arm[i]^2 + J_along*sin(a[i])^2 + J_across*cos(a[i])^2
  J_spin: J_along + slider * 0.1^2/6 + J_arm[1] + J_arm[2]
kinetic: J_spin/2 * spin'^2 + slider/2 * s'^2 + (ball + rod/4 + J_across)/2 * (a1'^2 + a2'^2)
potential: g*(slider*s + rod/2) + sum(i=1..2, g*(ball*z_ball[i] + rod*z_arm[i]) + k/2 * (link[i] - 0.5)^2)
dissipation: sum(i=1..2, c/2 * der(link[i])^2)
outputs:
  angular_momentum: J_spin*spin'
simulation: {end: 10}
view:
  - camera: {from: [1, -2, 0.7]}
  - {cylinder: [0, 0, -0.03], radius: 0.25, length: 0.06, colour: grey}
  - {rod: [0, 0, 0], to: [0, 0, 1.04], radius: 0.014}
  - {box: [0, 0, s], size: [0.1, 0.1, 0.1], angle: spin, colour: blue}
  - {box: [0, 0, 1], size: [0.14, 0.05, 0.05], angle: spin, colour: grey}
  - for: i=1..2
    group: [0, 0, 0]
    angle: spin + pi*(i - 1)
    shapes:
      - {rod: [hub, 0, 1], to: ["r_ball[i]", 0, "z_ball[i]"], radius: 0.012}
      - {spring: [hub, 0, s], to: ["r_arm[i]", 0, "z_arm[i]"], radius: 0.022, colour: teal}
      - {sphere: ["r_ball[i]", 0, "z_ball[i]"], radius: 0.05*ball^(1/3), colour: orange}
  - {trail: ["r_ball[1]*cos(spin)", "r_ball[1]*sin(spin)", "z_ball[1]"], colour: orange}
