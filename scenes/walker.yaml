# M. Garcia, A. Chatterjee, A. Ruina and M. Coleman, "The simplest walking model: stability, complexity, and scaling",
# J. Biomech. Eng. 120 (1998). The start is their estimate of the steady gait, for feet of no mass.
name: Passive walker
topic: Impacts and friction
description: >
  Two stiff legs walk down a gentle slope with no motor and no control, as Garcia, Chatterjee, Ruina and Coleman showed.
  Each heel strike loses what the step has gained. Past a slope of 0.015 the walker limps, and past 0.019 it falls.
parameters:
  slope: {value: 0.009, min: 0.001, max: 0.022, unit: rad}
  foot_share: {value: 0.001, min: 0.0001, max: 0.01}    # a foot's mass beside the hip's
  m: 60
  l: 1
  g: 9.81
  stride: 0.970956*slope^(1/3) - 0.270837*slope
  pace: (1.062895*slope - 1.045203*stride) * sqrt(g/l)
coordinates:
  stance: {position: stride, velocity: pace, unit: rad}                           # from the slope's normal
  spread: {position: 2*stride, velocity: pace*(1 - cos(2*stride)), unit: rad}     # between the legs
  foothold: {position: 0, unit: m}                                                # only a strike moves it
definitions:                             # along the slope, and above it
  hip_x: foothold - l*sin(stance)
  hip_y: l*cos(stance)
  foot_x: hip_x + l*sin(stance - spread)
  foot_y: hip_y - l*cos(stance - spread)
  # The angular momenta of the whole about the new foothold, and of the rear leg about the hip, survive a strike.
  kept: cos(2*stance) / (1 + foot_share*sin(2*stance)^2)
kinetic: m/2 * (l^2*stance'^2 + foot_share*(der(foot_x - foothold)^2 + foot_y'^2) + foothold'^2)
potential: m*g * (cos(slope)*(hip_y + foot_share*foot_y) - sin(slope)*(hip_x + foot_share*(foot_x + foothold)))
constraints:
  nonholonomic: {planted: foothold' = 0}
events:
  strike:
    when: spread = 2*stance
    if: stance < -stride/2               # with no knee, the foot also scuffs the ground in mid-stride
    set:
      stance: -stance
      spread: -spread
      foothold: foot_x
      der(stance): kept*stance'
      der(spread): kept*(1 - cos(2*stance))*stance'
  fall: {when: hip_y = l/4, action: stop}
simulation: {end: 12}
view:
  - camera: {from: [0.3, 0.2, 1], up: y, follow: [hip_x, 0.5 - slope*hip_x]}
  - group: [0, 0]
    angle: -slope
    shapes:
      - {for: i=-4..40, box: [i/2, -0.06], size: [0.49, 0.05, 0.8], colour: grey}
      - {sphere: [hip_x, hip_y], radius: 0.1, colour: orange, trail: true}
      - {rod: [hip_x, hip_y], to: [foothold, 0], radius: 0.016, colour: blue}
      - {rod: [hip_x, hip_y], to: [foot_x, foot_y], radius: 0.016, colour: blue}
      - {sphere: [foothold, 0], radius: 0.035, colour: blue}
      - {sphere: [foot_x, foot_y], radius: 0.035, colour: blue}
