extends: rolling-disc
name: Disc rolling in a circle
topic: Rolling and sliding
description: >
  The rolling disc, at just the speed at which the gyroscopic and centrifugal moments balance its weight. It keeps
  its lean and draws one circle for ever. This is a steady motion, so it has modes: one of them is the wobble.
parameters:
  tilt: {value: 0.3, min: 0.05, max: 1.2, unit: rad}
  turning: {value: 1, min: 0.3, max: 4, unit: rad/s}
  speed: 5/6 * r*turning*sin(tilt) + 2/3 * g*tan(tilt)/turning
  lean_rate: {value: 0, min: -1, max: 1, unit: rad/s}
coordinates:
  yaw: {position: 0, velocity: -turning}
