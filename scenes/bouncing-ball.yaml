name: Bouncing ball
topic: Impacts and friction
description: >
  Each bounce keeps the same share of the speed, so infinitely many are over in a finite time, and the ball rolls on.
  Give it enough backspin and the first bounce sends it back the way it came.
parameters:
  height: {value: 1.2, min: 0.1, max: 3, unit: m}
  speed: {value: 0.9, min: 0, max: 3, unit: m/s}
  backspin: {value: 0, min: -40, max: 40, unit: rad/s}
  restitution: {value: 0.78, min: 0, max: 1}
  friction: {value: 0.4, min: 0, max: 1}
  r: 0.12
planar: true
gravity: [0, -9.81]
bodies:
  floor: {fixed: true, shape: {plane: {normal: y}}}
  ball:
    mass: 0.6
    position: [0, r + height]
    velocity: [speed, 0]
    angular_velocity: backspin
    shape: {sphere: r}
    colour: orange
    trail: true
contacts:
  bounce: {between: [floor, ball], restitution: restitution, friction: friction}
simulation: {end: 5}
