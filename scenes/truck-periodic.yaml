extends: truck
name: Truck, steady response
topic: Boundary value problems
description: >
  The motion that the truck settles into on its wavy road, found at once: a run would need half a minute, some 300
  waves, for the engine's vibration to die away. The air springs stiffen as they close, so the chassis rides 3 cm high.
interval: [0, wavelength/speed]
conditions: periodic
