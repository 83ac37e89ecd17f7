name: Rolling coin
topic: Rolling and sliding
description: >
  A thin disc rolls without slipping. It leans, and so it turns; it turns, and so it does not fall. Below
  the speed sqrt(g r / 3), 1.28 m/s for this one, it cannot run upright, and swoops almost to the floor and back.
gravity: [0, 0, -9.81]
parameters:
  r: {value: 0.5, min: 0.1, max: 1, unit: m}
  speed: {value: 2, min: 0.3, max: 5, unit: m/s}
  lean: {value: 0.1, min: 0, max: 0.8, unit: rad}
  lean_rate: {value: 0.2, min: -1, max: 1, unit: rad/s}
bodies:
  coin:
    mass: 1
    position: [0, -r*sin(lean), r*cos(lean)]
    orientation: {axis: x, angle: lean}
    angular_velocity: [lean_rate, speed/r*cos(lean), speed/r*sin(lean)]
    shape: {disc: {radius: r, axis: y}}
    colour: yellow
joints:
  floor: {type: rolling, between: [ground, coin]}
outputs:
  tilt: asin(2*(coin.qy*coin.qz + coin.qw*coin.qx))
view:
  - camera: {follow: [coin.x, coin.y, r]}
simulation: {end: 20}
