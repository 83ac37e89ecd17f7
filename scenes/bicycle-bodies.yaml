# The benchmark of J. P. Meijaard, J. M. Papadopoulos, A. Ruina and A. L. Schwab, "Linearized dynamics equations
# for the balance and steer of a bicycle", 2007. As there, x is forward, y to the right and z down.
name: Bicycle, from bodies
topic: Vehicles
description: >
  Nobody steers. Pushed sideways, the bicycle turns into its fall and rights itself, at any speed between 4.29
  and 6.02 m/s. Slower, it weaves ever more widely; faster, it very slowly capsizes.
gravity: [0, 0, 9.81]
parameters:
  speed: {value: 4.6, min: 0, max: 10, unit: m/s}
  push: {value: 0.5, min: 0, max: 1, unit: rad/s}
  trail: {value: 0.08, min: -0.05, max: 0.2, unit: m}
  tilt: {value: pi/10, min: 0, max: 0.6, unit: rad}
definitions:
  head_x: 1.02 + trail - 0.85*tan(tilt)   # the steering axis, 0.85 m above the road
  grip_x: 1.02 + trail - 1.05*tan(tilt)
  crown_x: 1.02 + trail - 0.72*tan(tilt)
bodies:
  rear_wheel:
    mass: 2
    inertia: [0.0603, 0.12, 0.0603]
    position: [0, 0, -0.3]
    shape: {disc: {radius: 0.3, thickness: 0.025, axis: y}}
    colour: grey
  frame:   # with the rider
    mass: 85
    inertia: [9.2, 11, 2.8, 0, 2.4, 0]
    position: [0.3, 0, -0.9]
    angular_velocity: [push, 0, 0]
    colour: blue
    shape:
      - {rod: {from: [0, 0.03, -0.3], to: [0.42, 0, -0.28], radius: 0.012}}
      - {rod: {from: [0, -0.03, -0.3], to: [0.42, 0, -0.28], radius: 0.012}}
      - {rod: {from: [0, 0.03, -0.3], to: [0.28, 0, -0.78], radius: 0.012}}
      - {rod: {from: [0, -0.03, -0.3], to: [0.28, 0, -0.78], radius: 0.012}}
      - {rod: {from: [0.42, 0, -0.28], to: [0.245, 0, -0.9], radius: 0.018}}
      - {rod: {from: [0.28, 0, -0.78], to: [head_x, 0, -0.85], radius: 0.018}}
      - {rod: {from: [0.42, 0, -0.28], to: [crown_x, 0, -0.74], radius: 0.02}}
      - {ellipsoid: [0.26, 0.14, 0.05], at: [0.25, 0, -0.92], colour: brown}
  fork:   # with the handlebar
    mass: 4
    inertia: [0.05892, 0.06, 0.00708, 0, -0.00756, 0]
    position: [0.9, 0, -0.7]
    colour: orange
    shape:
      - {rod: {from: [crown_x, 0, -0.72], to: [grip_x, 0, -1.05], radius: 0.018}}
      - {rod: {from: [grip_x, -0.27, -1.05], to: [grip_x, 0.27, -1.05], radius: 0.014}}
      - {rod: {from: [crown_x, 0.02, -0.72], to: [1.02, 0.035, -0.35], radius: 0.012}}
      - {rod: {from: [crown_x, -0.02, -0.72], to: [1.02, -0.035, -0.35], radius: 0.012}}
  front_wheel:
    mass: 3
    inertia: [0.1405, 0.28, 0.1405]
    position: [1.02, 0, -0.35]
    shape: {disc: {radius: 0.35, thickness: 0.025, axis: y}}
    colour: grey
joints:
  rear_hub: {type: revolute, between: [frame, rear_wheel], at: [0, 0, -0.3], axis: y, rate: -speed/0.3}
  steering: {type: revolute, between: [frame, fork], at: [1.02 + trail, 0, 0], axis: [sin(tilt), 0, cos(tilt)], rate: 0}
  front_hub: {type: revolute, between: [fork, front_wheel], at: [1.02, 0, -0.35], axis: y}
  rear_tyre: {type: rolling, between: [ground, rear_wheel]}
  front_tyre: {type: rolling, between: [ground, front_wheel]}
outputs:
  lean: asin(2*(frame.qy*frame.qz + frame.qw*frame.qx))
  yaw: atan2(2*(frame.qw*frame.qz - frame.qx*frame.qy), 1 - 2*(frame.qx^2 + frame.qz^2))
view:
  - camera: {from: [-1.2, 2, -0.8], follow: [frame.x, frame.y, -0.5]}
simulation: {end: 20}
