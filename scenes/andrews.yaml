# Data: G. C. Andrews and M. K. Ormrod, as given by E. Hairer and G. Wanner, Solving Ordinary Differential
# Equations II, section VII.7. q1 to q7 are their β, Θ, γ, Φ, δ, Ω and ε.
name: Andrews' squeezer
topic: Linkages
description: >
  Seven bodies in three closed loops, with one degree of freedom. A steady torque spins the small crank up to over
  1000 rad/s in three hundredths of a second, against a stiff spring. Slow the playback down to follow it.
parameters:
  torque: {value: 0.033, min: 0, max: 0.1, unit: N m}
  k: {value: 4530, min: 0, max: 10000, unit: N/m}
coordinates:
  q1: {position: -0.06171389001427645}
  q2: {position: 0}
  q3: {position: 0.45527981916307038}
  q4: {position: 0.22266839016588588}
  q5: {position: 0.48736497954384255}
  q6: {position: -0.22266839016588588}
  q7: {position: 1.2305474445498212}
definitions:
  # The pins. A, B, C and the origin are on the ground, and three bodies meet the connecting rod at E.
  xA: -0.06934
  yA: -0.00227
  xB: -0.03635
  yB: 0.03273
  xC: 0.014
  yC: 0.072
  xD: xB + 0.02*cos(q3) + 0.018*sin(q3)
  yD: yB + 0.02*sin(q3) - 0.018*cos(q3)
  xF: 0.007*cos(q1)
  yF: 0.007*sin(q1)
  xE: xF - 0.028*cos(q1 + q2)
  yE: yF - 0.028*sin(q1 + q2)
  xG: xA + 0.04*cos(q5)
  yG: yA + 0.04*sin(q5)
  xH: xA + 0.04*sin(q7)
  yH: yA - 0.04*cos(q7)
  # Twice the kinetic energy of each body. The odd ones turn about a ground pin.
  T[1]: (2.194e-6 + 0.04325 * 0.00092^2) * q1'^2
  T[2]: 4.410e-7 * (q1' + q2')^2 + 0.00365 * (der(xF - 0.0115*cos(q1 + q2))^2 + der(yF - 0.0115*sin(q1 + q2))^2)
  T[3]: (5.255e-6 + 0.02373 * (0.01043^2 + 0.01874^2)) * q3'^2
  T[4]: 5.667e-7 * (q4' + q5')^2 + 0.00706 * (der(xG + 0.00579*sin(q4 + q5))^2 + der(yG - 0.00579*cos(q4 + q5))^2)
  T[5]: (1.169e-5 + 0.07050 * (0.02308^2 + 0.00916^2)) * q5'^2
  T[6]: 5.667e-7 * (q6' + q7')^2 + 0.00706 * (der(xH + 0.00579*cos(q6 + q7))^2 + der(yH + 0.00579*sin(q6 + q7))^2)
  T[7]: (1.912e-5 + 0.05498 * (0.00449^2 + 0.01228^2)) * q7'^2
kinetic: sum(i=1..7, T[i])/2
potential: k/2 * (sqrt((xD - xC)^2 + (yD - yC)^2) - 0.07785)^2
forces: {q1: torque}
constraints:
  holonomic:
    rocker_x: xE = xB + 0.035*sin(q3)
    rocker_y: yE = yB - 0.035*cos(q3)
    upper_x: xE = xG + 0.02*sin(q4 + q5)
    upper_y: yE = yG - 0.02*cos(q4 + q5)
    lower_x: xE = xH + 0.02*cos(q6 + q7)
    lower_y: yE = yH + 0.02*sin(q6 + q7)
simulation: {end: 0.03}
view:
  - {disc: [0, 0, -0.003], radius: 0.009, thickness: 0.002, angle: q1, colour: red}
  - {rod: [xF, yF], to: [xE, yE], radius: 0.0012, colour: orange}
  - {rod: [xB, yB], to: [xE, yE], radius: 0.0012, colour: blue}
  - {rod: [xB, yB], to: [xD, yD], radius: 0.0012, colour: blue}
  - {rod: [xD, yD], to: [xE, yE], radius: 0.0012, colour: blue}
  - {rod: [xA, yA], to: [xG, yG], radius: 0.0012, colour: green}
  - {rod: [xG, yG], to: [xE, yE], radius: 0.0012, colour: teal}
  - {rod: [xA, yA], to: [xH, yH], radius: 0.0012, colour: purple}
  - {rod: [xH, yH], to: [xE, yE], radius: 0.0012, colour: pink}
  - {spring: [xC, yC], to: [xD, yD], radius: 0.0025}
  - {box: [xA, yA], size: [0.006, 0.006, 0.004], colour: grey}
  - {box: [xB, yB], size: [0.006, 0.006, 0.004], colour: grey}
  - {box: [xC, yC], size: [0.006, 0.006, 0.004], colour: grey}
  - {sphere: [xD, yD], radius: 0.002, colour: grey}
  - {sphere: [xE, yE], radius: 0.002, colour: grey, trail: true}
  - {sphere: [xF, yF], radius: 0.002, colour: grey}
  - {sphere: [xG, yG], radius: 0.002, colour: grey}
  - {sphere: [xH, yH], radius: 0.002, colour: grey}
