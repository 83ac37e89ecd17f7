# The planar truck of B. Simeon, F. Grupp, C. Führer and P. Rentrop, J. Comput. Appl. Math. 50 (1994). The data are
# those of a public implementation and were not compared with the article.
name: Truck on a wavy road
topic: Vehicles
description: >
  Wheels, chassis, engine, cabin, seat and load, on ten springs and dampers. At 30 m/s the road shakes the wheels at
  10 Hz, close to their resonance, yet the seat hardly stirs. Slow down to 3.5 m/s and the whole truck
  heaves. The tyres never leave the road in this model.
parameters:
  speed: {value: 30, min: 0, max: 40, unit: m/s}
  amplitude: {value: 0.05, min: 0, max: 0.08, unit: m}
  wavelength: {value: 3, min: 1, max: 20, unit: m}
  load_mass: {value: 11515, min: 2000, max: 20000, unit: kg}
  seat_stiffness: {value: 1000, min: 200, max: 20000, unit: N/m}
  seat_damping: {value: 447, min: 0, max: 2000, unit: N s/m}
  damping: {value: 1, min: 0, max: 3}    # scales every damper
coordinates:                             # heights and nose-down pitches, from rest on a level road
  rear_wheel: {position: 0}
  front_wheel: {position: 0}
  chassis: {position: 0}
  chassis_pitch: {position: 0}
  engine: {position: 0}
  engine_pitch: {position: 0}
  cabin: {position: 0}
  cabin_pitch: {position: 0}
  seat: {position: 0}
  load: {position: 0}
  load_pitch: {position: 0}
definitions:
  g: 9.81
  travelled: speed*t                     # by the front wheel
  hump_height: 0                         # truck-bump has one, with its crest at 4 m
  hump_length: 1
  tread_energy: 0                        # truck-jump gives the tyres treads, which can leave the road
  s[1]: travelled - 4.5
  s[2]: travelled
  ground[i=1..2]: >
    amplitude*sin(2*pi*s[i]/wavelength)
    + hump_height*if(abs(s[i] - 4) < hump_length/2, cos(pi*(s[i] - 4)/hump_length)^2, 0)
  rear_road: ground[1]
  front_road: ground[2]

  # The extension of each spring and damper.
  e[1]: rear_wheel - rear_road                                                     # tyres
  e[2]: front_wheel - front_road
  e[3]: chassis + 2.0625*sin(chassis_pitch) - rear_wheel                           # air springs
  e[4]: chassis - 2.4375*sin(chassis_pitch) - front_wheel
  e[5]: engine + 0.279*sin(engine_pitch) - (chassis - 1.8125*sin(chassis_pitch))   # engine mounts
  e[6]: engine - 0.946*sin(engine_pitch) - (chassis - 3.0375*sin(chassis_pitch))
  e[7]: cabin + 0.8*sin(cabin_pitch) - (chassis - 1.9375*sin(chassis_pitch))       # cabin mounts
  e[8]: cabin - 0.9*sin(cabin_pitch) - (chassis - 3.6375*sin(chassis_pitch))
  e[9]: seat - (cabin - 0.2*sin(cabin_pitch))
  e[10]: load - 2.435*sin(load_pitch) + 0.75*(1 - cos(load_pitch)) - (chassis - 0.9825*sin(chassis_pitch))

  # The weight that each carries at rest, by the lever rule.
  W[10]: load_mass*g * 1.61/4.045
  W[9]: 100*g
  W[8]: (0.8 * 1000*g + W[9])/1.7
  W[7]: 1000*g + W[9] - W[8]
  W[6]: 1355*g * 0.279/1.225
  W[5]: 1355*g - W[6]
  W[4]: (2.0625 * 1980*g + 3.875*W[5] + 5.1*W[6] + 4*W[7] + 5.7*W[8] + 3.045*W[10] - (load_mass*g - W[10]))/4.5
  W[3]: (1980 + 1355 + 1000 + 100 + load_mass)*g - W[4]
  W[2]: 600*g + W[4]
  W[1]: 1450*g + W[3]

  # The air springs are adiabatic. The atmosphere presses on their pistons with 5620 N.
  air_column: 0.16 + 1/39.1328
  air[i=3..4]: (W[i] - 5620) * (air_column/0.4 * ((1 + e[i]/air_column)^(-0.4) - 1) + e[i])
  springs: >
    4400000*e[1]^2 + 2200000*e[2]^2 + 2643833*e[5]^2 + 779735*e[6]^2 + 135707*(e[7]^2 + e[8]^2)
    + seat_stiffness*e[9]^2 + 900000*e[10]^2
  weights: g * (1450*rear_wheel + 600*front_wheel + 1980*chassis + 1355*engine + 1000*cabin + 100*seat + load_mass*load)

  # For the view: the road's dashes, which are laid again ahead once they fall behind.
  middle: travelled - 2.4375
  dash[i=1..4]: 10.8/pi * atan(tan(pi*(2.7*i - travelled)/10.8 + 0.1))
kinetic: >
  (1450*rear_wheel'^2 + 600*front_wheel'^2 + 1980*chassis'^2 + 10367*chassis_pitch'^2
  + 1355*engine'^2 + 432*engine_pitch'^2 + 1000*cabin'^2 + 948*cabin_pitch'^2 + 100*seat'^2
  + load_mass*(load'^2 + 33000/11515 * load_pitch'^2))/2 + tread_energy
potential: weights - sum(i=1..10, W[i]*e[i]) + springs/2 + air[3] + air[4]
dissipation: >
  damping/2 * (600*der(e[1])^2 + 300*der(e[2])^2 + 21593*der(e[3])^2 + 38537*der(e[4])^2
  + 618*der(e[5])^2 + 182*der(e[6])^2 + 12218*(der(e[7])^2 + der(e[8])^2)
  + seat_damping*der(e[9])^2 + 38500*der(e[10])^2)
constraints:
  holonomic:
    hinge: >
      load + 1.61*sin(load_pitch) + 0.75*(1 - cos(load_pitch))
      = chassis + 3.0625*sin(chassis_pitch) - 0.15*(1 - cos(chassis_pitch))
outputs:
  road: front_road
  seat_acceleration: seat''
simulation: {end: 10}
view:
  - camera: {from: [0.55, -2, 0.4]}
  - surface:
      - u
      - v
      - amplitude*sin(2*pi*(middle + u)/wavelength)
        + hump_height*if(abs(middle + u - 4) < hump_length/2, cos(pi*(middle + u - 4)/hump_length)^2, 0)
    u: [-6, 6]
    v: [-2.4, 1.8]
    colour: "#70747c"
  - for: i=1..4
    curve:
      - dash[i] + u
      - -1.9
      - 0.01 + amplitude*sin(2*pi*(middle + dash[i] + u)/wavelength)
        + hump_height*if(abs(middle + dash[i] + u - 4) < hump_length/2, cos(pi*(middle + dash[i] + u - 4)/hump_length)^2, 0)
    u: [-0.6, 0.6]
    radius: 0.04
    colour: white
  - for: i=0..1                          # the right and left sides
    group: [0, 0, 0]
    shapes:
      - {cylinder: [-2.0625, 1.9*i - 0.95, 0.5 + rear_wheel], radius: 0.5, length: 0.5, axis: [0, 1, 0], colour: "#26282c"}
      - {cylinder: [2.4375, 2*i - 1, 0.5 + front_wheel], radius: 0.5, length: 0.34, axis: [0, 1, 0], colour: "#26282c"}
      - disc: [-2.0625, 1.9*i - 0.95, 0.5 + rear_wheel]
        radius: 0.28
        thickness: 0.53
        orientation: [{y: travelled/0.5}, {x: pi/2}]
        colour: grey
      - disc: [2.4375, 2*i - 1, 0.5 + front_wheel]
        radius: 0.28
        thickness: 0.37
        orientation: [{y: travelled/0.5}, {x: pi/2}]
        colour: grey
      - {spring: [-2.0625, 1.1*i - 0.55, 0.5 + rear_wheel], along: [0, 0, "0.7 + e[3]"], radius: 0.12, colour: yellow}
      - {spring: [2.4375, 1.1*i - 0.55, 0.5 + front_wheel], along: [0, 0, "0.7 + e[4]"], radius: 0.12, colour: yellow}
  - {rod: [-2.0625, -1, 0.5 + rear_wheel], along: [0, 2, 0], radius: 0.08}
  - {rod: [2.4375, -1, 0.5 + front_wheel], along: [0, 2, 0], radius: 0.08}
  - group: [0, 0, 1.25 + chassis]
    orientation: [{y: chassis_pitch}]
    colour: "#4a4e57"
    shapes:
      - {for: i=0..1, box: [0, 1.2*i - 0.6, 0], size: [7.5, 0.14, 0.2]}
      - {box: [3.8, 0, -0.1], size: [0.16, 2.3, 0.3]}
      - {cylinder: [0.3, -0.85, -0.25], radius: 0.26, length: 1.3, axis: [1, 0, 0], colour: grey}
      - {cylinder: [-3.0625, 0, 0.18], radius: 0.11, length: 2.1, axis: [0, 1, 0], colour: yellow}
      - {for: i=0..1, spring: [0.9825, 1.2*i - 0.6, 0.1], along: [0, 0, "0.25 + e[10]"], radius: 0.1, colour: yellow}
      - {for: i=0..1, spring: [1.9375, 1.2*i - 0.6, 0.1], along: [0, 0, "0.25 + e[7]"], radius: 0.08, colour: yellow}
      - {for: i=0..1, spring: [3.6375, 1.2*i - 0.6, 0.1], along: [0, 0, "0.25 + e[8]"], radius: 0.08, colour: yellow}
  - {box: [2.3, 0, 1.15 + engine], size: [1.4, 0.8, 0.7], orientation: [{y: engine_pitch}], colour: teal}
  - group: [-1.4525, 0, 2.15 + load]
    orientation: [{y: load_pitch}]
    shapes:
      - {box: [0.3, 0, 0.45], size: [5.3, 2.4, 2], colour: blue}
      - {for: i=0..5, box: [1.04*i - 2.3, 0, 0.45], size: [0.1, 2.46, 2.06], colour: steelblue}
  - group: [2.7375, 0, 2.15 + cabin]
    orientation: [{y: cabin_pitch}]
    colour: red
    shapes:
      - {box: [0.05, 0, -0.47], size: [1.95, 2.2, 0.16]}
      - {box: [-0.67, 0, 0.33], size: [0.5, 2.2, 1.5]}
      - {box: [0.87, 0, -0.1], size: [0.3, 2.2, 0.6]}
      - {box: [0, 0, 1.12], size: [1.85, 2.2, 0.12]}
      - {for: i=0..1, rod: [0.98, 2.1*i - 1.05, 0.2], to: [0.87, 2.1*i - 1.05, 1.1], radius: 0.05}
      - {box: [0.92, 0, 0.63], size: [0.02, 2.1, 0.9], orientation: [{y: -0.12}], colour: lightblue, opacity: 0.4}
      - {for: i=0..1, sphere: [1, 1.6*i - 0.8, -0.2], radius: 0.11, colour: yellow}
      - {spring: [0.1, -0.55, -0.4], along: [0, 0, "0.4 + e[9]"], radius: 0.11, colour: yellow}
  - group: [2.84, -0.55, 2.15 + seat]
    shapes:
      - {box: [0, 0, 0.04], size: [0.5, 0.5, 0.08], colour: brown}
      - {box: [-0.25, 0, 0.35], size: [0.08, 0.5, 0.66], colour: brown}
      - {ellipsoid: [-0.08, 0, 0.36], size: [0.26, 0.4, 0.6], colour: green}
      - {rod: [-0.05, 0, 0.15], to: [0.38, 0, 0.15], radius: 0.08, colour: green}
      - {rod: [0.36, 0, 0.17], to: [0.52, 0, -0.25], radius: 0.06, colour: green}
      - {sphere: [-0.05, 0, 0.76], radius: 0.12, colour: orange}
