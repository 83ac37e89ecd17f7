extends: truck-bump
name: Truck that leaves the road
topic: Vehicles
description: >
  Here the road can push the tyres but not pull them. Taken at speed, the hump throws each axle into the air, and it
  lands with several times its load. Find the speed below which the wheels stay down.
parameters:
  speed: {value: 18, min: 1, max: 30, unit: m/s}
  tread_mass: 30                         # of the rubber between an axle's tyre springs and the road
coordinates:
  rear_tread: {position: amplitude*sin(-2*pi*4.5/wavelength)}
  front_tread: {position: 0}
definitions:
  e[1]: rear_wheel - rear_tread
  e[2]: front_wheel - front_tread
  tread_energy: tread_mass/2 * (rear_tread'^2 + front_tread'^2)
constraints:
  unilateral:
    rear_tyre: rear_tread >= rear_road
    front_tyre: front_tread >= front_road
simulation: {end: 4}
