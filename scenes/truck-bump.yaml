extends: truck
name: Truck over a hump
topic: Vehicles
description: >
  The truck meets a single hump, first with its front wheels and then with its rear ones. Follow the jolt upwards
  through chassis and cabin to the seat, which gets it last and most gently, and see which part rings the longest.
parameters:
  speed: {value: 5, min: 1, max: 30, unit: m/s}
  height: {value: 0.12, min: 0, max: 0.2, unit: m}
  length: {value: 2, min: 0.5, max: 6, unit: m}
  amplitude: {value: 0, min: 0, max: 0.08, unit: m}
definitions:
  hump_height: height
  hump_length: length
simulation: {end: 8}
