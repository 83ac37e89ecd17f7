name: Wheeled robot with a trailer
topic: Vehicles
description: >
  Two motors turn the robot's wheels, and the difference of their rates steers it round a figure of eight. The
  trailer cuts every corner. Make the speed negative to reverse, and watch it jackknife.
gravity: [0, 0, -9.81]
parameters:
  speed: {value: 0.8, min: -1, max: 2, unit: m/s}
  period: {value: 16, min: 8, max: 30, unit: s}
  drawbar: {value: 0.6, min: 0.4, max: 1.2, unit: m}
  r: 0.1        # of a wheel
  track: 0.4
definitions:
  # A heading that swings by the first zero of the Bessel function J0 closes the path.
  course: 2.404825557695773 * sin(2*pi*t/period)
  hitch_x: -0.25
  axle_x: hitch_x - drawbar
bodies:
  robot:
    position: [0.04, 0, 0.13]
    shape:
      - {box: [0.4, 0.32, 0.1], mass: 8}
      - {cylinder: {radius: 0.05, length: 0.06}, offset: [0.08, 0, 0.08], mass: 0, colour: yellow}
      - {rod: {from: [-0.15, 0, 0.1], to: [hitch_x, 0, 0.1], radius: 0.012}, mass: 0}
      - {sphere: 0.04, at: [0.19, 0, 0.04], mass: 0, colour: grey}
      - {sphere: 0.04, at: [-0.11, 0, 0.04], mass: 0, colour: grey}
  trailer:
    position: [axle_x + 0.03, 0, 0.15]
    shape:
      - {box: [0.4, 0.32, 0.12], mass: 5}
      - {rod: {from: [axle_x, 0, 0.1], to: [hitch_x, 0, 0.1], radius: 0.012}, mass: 0}
  # Odd wheels are on the left.
  wheel[i=1..4]:
    mass: 0.5
    position: ["if(i < 3, 0, axle_x)", -(-1)^i * track/2, r]
    shape: {disc: {radius: r, thickness: 0.04, axis: y}}
    colour: grey
joints:
  motor[i=1..2]:
    type: revolute
    between: [robot, "wheel[i]"]
    at: [0, -(-1)^i * track/2, r]
    axis: y
    drive: (speed*t + (-1)^i * track/2 * course) / r
  hub[i=3..4]: {type: revolute, between: [trailer, "wheel[i]"], at: [axle_x, -(-1)^i * track/2, r], axis: y}
  tyre[i=1..4]: {type: rolling, between: [ground, "wheel[i]"]}
  castors: {type: planar, between: [ground, robot], axis: z}
  hitch: {type: revolute, between: [robot, trailer], at: [hitch_x, 0, 0.1], axis: z}
view:
  - camera: {follow: [robot.x, robot.y, 0]}
simulation: {end: 32}
