# Data: J. P. Meijaard, J. M. Papadopoulos, A. Ruina and A. L. Schwab, Linearized dynamics equations for the balance
# and steer of a bicycle: a benchmark and review (2007). As there, x is forward, y to the right and z DOWN.
name: Bicycle
topic: Vehicles
description: >
  Whipple's bicycle, with a rigid rider and no hands, gets a push sideways. Between 4.29 and 6.02 m/s it steers into
  the fall and rights itself. Any slower and it weaves ever wider; any faster and it slowly leans into a spiral.
parameters:
  speed: {value: 4.6, min: 0, max: 10, unit: m/s}
  lean_rate: {value: 0.5, min: -1, max: 1, unit: rad/s}
  trail: {value: 0.08, min: -0.05, max: 0.2, unit: m}
  tilt: {value: 18, min: 0, max: 35, unit: deg}    # of the steering axis from the vertical
  g: {value: 9.81, min: 1, max: 20, unit: m/s^2}
coordinates:
  x: {position: 0, velocity: speed}      # where the rear wheel touches the road
  y: {position: 0}
  yaw: {position: 0}
  lean: {position: 0, velocity: lean_rate}
  pitch: {position: 0}
  steer: {position: 0}
  rear: {position: 0, velocity: -speed/rR}         # each wheel's angle in its bearings
  front: {position: 0, velocity: -speed/rF}
definitions:
  wheelbase: 1.02
  rR: 0.3
  rF: 0.35
  # The bodies are 1 rear wheel, 2 frame and rider, 3 fork, 4 front wheel. (X, Z) is the centre of mass from the
  # rear hub, with the bicycle upright.
  m[1]: 2
  m[2]: 85
  m[3]: 4
  m[4]: 3
  X[2]: 0.3
  Z[2]: rR - 0.9
  X[3]: 0.9
  Z[3]: rR - 0.7
  X[4]: wheelbase
  Z[4]: rR - rF

  # The fork's two centres, measured along the steering axis and out from it.
  λ: tilt*deg
  μ: λ + pitch
  reach: (wheelbase + trail)*cos(λ) - rR*sin(λ)    # from the rear hub to that axis
  along[i=3..4]: X[i]*sin(λ) + Z[i]*cos(λ)
  out[i=3..4]: X[i]*cos(λ) - Z[i]*sin(λ) - reach

  # Each centre, from the rear contact, in axes that yaw and lean with the rear wheel.
  px[1]: 0
  py[1]: 0
  pz[1]: -rR
  px[2]: X[2]*cos(pitch) + Z[2]*sin(pitch)
  py[2]: 0
  pz[2]: Z[2]*cos(pitch) - X[2]*sin(pitch) - rR
  px[i=3..4]: along[i]*sin(μ) + (reach + out[i]*cos(steer))*cos(μ)
  py[i=3..4]: out[i]*sin(steer)
  pz[i=3..4]: along[i]*cos(μ) - (reach + out[i]*cos(steer))*sin(μ) - rR
  height[i=1..4]: -py[i]*sin(lean) - pz[i]*cos(lean)

  # Those axes turn at Ω, so the centres move at v = (the contact's velocity) + p' + Ω × p.
  Ωx: lean'
  Ωy: yaw'*sin(lean)
  Ωz: yaw'*cos(lean)
  forwards: x'*cos(yaw) + y'*sin(yaw)
  sideways: y'*cos(yaw) - x'*sin(yaw)
  vx[i=1..4]: forwards + der(px[i]) + Ωy*pz[i] - Ωz*py[i]
  vy[i=1..4]: sideways*cos(lean) + der(py[i]) + Ωz*px[i] - Ωx*pz[i]
  vz[i=1..4]: -sideways*sin(lean) + der(pz[i]) + Ωx*py[i] - Ωy*px[i]

  # The angular velocity of the frame in its own axes (b). That of the fork (f) is taken 1 out from the steering
  # axis, 2 along the axle and 3 down the steering axis, and then in the axes of its inertia (h).
  bx: Ωx*cos(pitch) - Ωz*sin(pitch)
  by: Ωy + pitch'
  bz: Ωx*sin(pitch) + Ωz*cos(pitch)
  f1: by*sin(steer) + (Ωx*cos(μ) - Ωz*sin(μ))*cos(steer)
  f2: by*cos(steer) - (Ωx*cos(μ) - Ωz*sin(μ))*sin(steer)
  f3: Ωx*sin(μ) + Ωz*cos(μ) + steer'
  hx: f3*sin(λ) + f1*cos(λ)
  hz: f3*cos(λ) - f1*sin(λ)
  rotation[1]: 0.0603*(Ωx^2 + Ωz^2) + 0.12*(by + rear')^2
  rotation[2]: 9.2*bx^2 + 11*by^2 + 2.8*bz^2 + 2*2.4*bx*bz
  rotation[3]: 0.05892*hx^2 + 0.06*f2^2 + 0.00708*hz^2 - 2*0.00756*hx*hz
  rotation[4]: 0.1405*(f1^2 + f3^2) + 0.28*(f2 + front')^2

  # In the fork's axes again: the downward direction (d), and the velocity of the front hub (u).
  d1: sin(steer)*sin(lean) - cos(steer)*cos(lean)*sin(μ)
  d3: cos(lean)*cos(μ)
  upright: sqrt(d1^2 + d3^2)             # the cosine of the front wheel's lean
  u1: vy[4]*sin(steer) + (vx[4]*cos(μ) - vz[4]*sin(μ))*cos(steer)
  u2: vy[4]*cos(steer) - (vx[4]*cos(μ) - vz[4]*sin(μ))*sin(steer)
  u3: vx[4]*sin(μ) + vz[4]*cos(μ)

  # For the view: the ends of the head tube, from the rear hub.
  head_x[i=1..2]: wheelbase + trail - (0.62 + 0.16*i)*tan(λ)
  head_z[i=1..2]: rR - 0.62 - 0.16*i
kinetic: sum(i=1..4, m[i]*(vx[i]^2 + vy[i]^2 + vz[i]^2) + rotation[i])/2
potential: g * sum(i=1..4, m[i]*height[i])
constraints:
  holonomic:
    front_contact: height[4] = rF*upright
  nonholonomic:
    rear_roll: forwards = -rR*(pitch' + rear')
    rear_side: sideways = 0
    front_roll: u1*d3 - u3*d1 = -rF*upright*(f2 + front')
    front_side: u2*upright = rF*(f1*d3 - f3*d1)
events:
  fallen: {when: cos(lean) - 0.4, direction: falling, action: stop}
simulation: {end: 20}
view:
  - camera: {from: [1.3, 2, -0.8], up: [0, 0, -1], follow: [x + 0.5*cos(yaw), y + 0.5*sin(yaw), -0.7]}
  - {trail: [x, y, -0.005], colour: orange}
  - group: [x, y, 0]
    orientation: [{z: yaw}, {x: lean}]
    shapes:
      - group: [0, 0, -rR]
        orientation: [{y: pitch + rear}]
        shapes:
          - {curve: [(rR - 0.02)*cos(u), 0, (rR - 0.02)*sin(u)], u: [0, 2*pi], radius: 0.02, colour: "#33363b"}
          - {for: i=1..10, rod: [0, 0, 0], to: [0.95*rR*cos(i*pi/5), 0, 0.95*rR*sin(i*pi/5)], radius: 0.004, colour: grey}
      - group: [0, 0, -rR]
        orientation: [{y: pitch}]
        colour: red
        shapes:
          - {rod: [0, 0, 0], to: [0.38, 0, 0.03], radius: 0.014}
          - {rod: [0, 0, 0], to: [0.24, 0, -0.5], radius: 0.012}
          - {rod: [0.38, 0, 0.03], to: [0.21, 0, -0.61], radius: 0.017}
          - {rod: [0.38, 0, 0.03], to: ["head_x[1]", 0, "head_z[1]"], radius: 0.019}
          - {rod: [0.24, 0, -0.5], to: ["head_x[2]", 0, "head_z[2]"], radius: 0.017}
          - {rod: ["head_x[1]", 0, "head_z[1]"], to: ["head_x[2]", 0, "head_z[2]"], radius: 0.024}
          - {cylinder: [0.38, 0.03, 0.03], radius: 0.08, length: 0.01, axis: [0, 1, 0], colour: grey}
          - {ellipsoid: [0.21, 0, -0.63], size: [0.27, 0.15, 0.05], colour: brown}
          - group: [0, 0, 0]             # the rider
            colour: blue
            shapes:
              - {ellipsoid: [0.25, 0, -0.94], size: [0.2, 0.32, 0.6], orientation: [{y: -0.15}]}
              - {sphere: [0.32, 0, -1.34], radius: 0.1}
              - {for: i=0..1, rod: [0.22, 0.16*i - 0.08, -0.7], to: [0.52, 0.24*i - 0.12, -0.42], radius: 0.05}
              - {for: i=0..1, sphere: [0.52, 0.24*i - 0.12, -0.42], radius: 0.05}
              - {for: i=0..1, rod: [0.52, 0.24*i - 0.12, -0.42], to: [0.38, 0.2*i - 0.1, 0.01], radius: 0.038}
              - {for: i=0..1, rod: [0.28, 0.3*i - 0.15, -1.12], to: [0.4, 0.36*i - 0.18, -0.8], radius: 0.032}
      - group: ["px[4]", "py[4]", "pz[4]"]
        orientation: [{y: μ}, {z: steer}]
        colour: teal
        shapes:
          - {for: i=0..1, rod: [0, 0.08*i - 0.04, 0], to: ["-out[4]", 0.06*i - 0.03, -0.4], radius: 0.012}
          - {rod: ["-out[4]", 0, -0.39], to: ["-out[4]", 0, -0.74], radius: 0.016}
          - {rod: ["-out[4]", -0.27, -0.74], to: ["-out[4]", 0.27, -0.74], radius: 0.014}
          - group: [0, 0, 0]
            orientation: [{y: front}]
            shapes:
              - {curve: [(rF - 0.02)*cos(u), 0, (rF - 0.02)*sin(u)], u: [0, 2*pi], radius: 0.02, colour: "#33363b"}
              - {for: i=1..10, rod: [0, 0, 0], to: [0.95*rF*cos(i*pi/5), 0, 0.95*rF*sin(i*pi/5)], radius: 0.004, colour: grey}
