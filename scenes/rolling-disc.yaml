name: Rolling disc
topic: Rolling and sliding
description: >
  A thin disc rolls without slipping. It steers into its lean and so stays up, wobbling as it goes round. Upright
  rolling is stable only above the speed sqrt(g r/3), which is 1.28 m/s here: try 1 m/s.
parameters:
  speed: {value: 2, min: 0.5, max: 5, unit: m/s}
  tilt: {value: 0.1, min: -0.6, max: 0.6, unit: rad}
  lean_rate: {value: 0.2, min: -1, max: 1, unit: rad/s}
  r: {value: 0.5, min: 0.1, max: 1, unit: m}
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  g: {value: 9.81, min: 1, max: 20, unit: m/s^2}
coordinates:
  x: {position: 0, velocity: speed}      # (x, y) is the point of contact
  y: {position: 0}
  yaw: {position: 0}
  lean: {position: tilt, velocity: lean_rate}
  spin: {position: 0, velocity: speed/r}
definitions:
  xc: x + r*sin(lean)*sin(yaw)           # the centre
  yc: y - r*sin(lean)*cos(yaw)
  zc: r*cos(lean)
  axial_rate: spin' + yaw'*sin(lean)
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
  - {disc: [xc, yc, zc], radius: r, thickness: r/12, orientation: [{z: yaw}, {x: lean}, {y: spin}, {x: pi/2}], colour: orange}
  - {trail: [x, y, 0.005], colour: blue}
