# The body is that of T. R. Kane and D. A. Levinson, Int. J. Non-Linear Mechanics 17 (1982).
name: Rattleback
topic: Rolling and sliding
description: >
  An ellipsoid whose axes of inertia are slightly askew. Spun the wrong way it starts to rattle, stops, and turns
  back, after 2.8 s here, with no friction loss at all. Reverse the spin or the skew and it keeps going much longer.
parameters:
  spin: {value: -5, min: -8, max: 8, unit: rad/s}
  skew: {value: -2.0e-5, min: -5.0e-5, max: 5.0e-5, unit: kg m^2}    # the xy entry of the inertia tensor
  tilt: {value: 0.5, min: 0, max: 3, unit: deg}
  g: {value: 9.81, min: 1, max: 20, unit: m/s^2}
coordinates:
  x: {position: 0}                       # the centre of mass; its velocity follows from rolling
  y: {position: 0}
  z: {position: sqrt((a*sin(2*tilt*deg)/2)^2 + (b*sin(tilt*deg))^2 + (c*cos(tilt*deg)^2)^2) - h*cos(tilt*deg)^2}
  yaw: {position: 0, velocity: spin, hold: true}
  roll: {position: tilt*deg, velocity: 0, hold: true}
  pitch: {position: tilt*deg, velocity: 0, hold: true}
definitions:
  m: 1
  a: 0.2                                 # the semi-axes
  b: 0.03
  c: 0.02
  h: 0.01                                # of the ellipsoid's centre above the centre of mass
  # The upward direction, the angular velocity and the point of contact, in the body's axes.
  n1: -cos(roll)*sin(pitch)
  n2: sin(roll)
  n3: cos(roll)*cos(pitch)
  w1: yaw'*n1 + roll'*cos(pitch)
  w2: yaw'*n2 + pitch'
  w3: yaw'*n3 + roll'*sin(pitch)
  height: sqrt((a*n1)^2 + (b*n2)^2 + (c*n3)^2)     # of the ellipsoid's centre
  p1: -a^2*n1/height
  p2: -b^2*n2/height
  p3: h - c^2*n3/height
  # The same point in level axes that turn with the yaw.
  ahead: p1*cos(pitch) + p3*sin(pitch)
  above: p3*cos(pitch) - p1*sin(pitch)
  left: p2*cos(roll) - above*sin(roll)
kinetic: m/2 * (x'^2 + y'^2 + z'^2) + (2.0e-4*w1^2 + 16.0e-4*w2^2 + 17.0e-4*w3^2)/2 + skew*w1*w2
potential: m*g*z
constraints:
  holonomic:
    contact: z + h*n3 = height
  nonholonomic:
    roll_ahead: x'*cos(yaw) + y'*sin(yaw) = yaw'*left - pitch'*above
    roll_left: y'*cos(yaw) - x'*sin(yaw) = -yaw'*ahead - roll'*z - pitch'*ahead*sin(roll)
simulation: {end: 5}
view:
  - {cylinder: [0, 0, -0.004], radius: 0.26, length: 0.008, colour: grey, opacity: 0.4}
  - group: [x, y, z]
    orientation: [{z: yaw}, {x: roll}, {y: pitch}]
    shapes:
      - {ellipsoid: [0, 0, h], size: [2*a, 2*b, 2*c], colour: teal}
      - {sphere: [0.11, -600*skew, h + 0.016], radius: 0.011, colour: orange}
      - {sphere: [-0.11, 600*skew, h + 0.016], radius: 0.011, colour: red}
