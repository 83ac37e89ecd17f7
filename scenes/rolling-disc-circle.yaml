name: Disc rolling in a circle
topic: Rolling and sliding
description: >
  The rolling disc, at just the speed at which the gyroscopic and centrifugal moments balance its weight. It keeps
  its lean and draws one circle for ever. This is a steady motion, so it has modes: one of them is the wobble.
parameters:
  tilt: {value: 0.3, min: 0.05, max: 1.2, unit: rad}
  turning: {value: 1, min: 0.3, max: 4, unit: rad/s}
  r: {value: 0.5, min: 0.1, max: 1, unit: m}
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  g: {value: 9.81, min: 1, max: 20, unit: m/s^2}
coordinates:
  x: {position: 0, velocity: speed}      # (x, y) is the point of contact
  y: {position: 0}
  yaw: {position: 0, velocity: -turning}
  lean: {position: tilt}
  spin: {position: 0, velocity: speed/r}
definitions:
  xc: x + r*sin(lean)*sin(yaw)           # the centre
  yc: y - r*sin(lean)*cos(yaw)
  zc: r*cos(lean)
  axial_rate: spin' + yaw'*sin(lean)
  speed: 5/6 * r*turning*sin(tilt) + 2/3 * g*tan(tilt)/turning
  Ja: m*r^2/2                            # about the axle
  Jd: m*r^2/4                            # about a diameter
kinetic: m/2 * (der(xc)^2 + der(yc)^2 + der(zc)^2) + Ja/2 * axial_rate^2 + Jd/2 * (lean'^2 + (yaw'*cos(lean))^2)
potential: m*g*zc
constraints:
  nonholonomic:
    roll_x: x' = r*spin'*cos(yaw)
    roll_y: y' = r*spin'*sin(yaw)
simulation: {end: 10}
view:
  - {box: [0, -speed/turning, -0.03], size: [2*speed/turning + 2, 2*speed/turning + 2, 0.05], colour: grey, opacity: 0.35}
  - {disc: [xc, yc, zc], radius: r, thickness: r/12, orientation: [{z: yaw}, {x: lean}, {y: spin}, {x: pi/2}], colour: orange}
  - {trail: [x, y, 0.005], colour: blue}
