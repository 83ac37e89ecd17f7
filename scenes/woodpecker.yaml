# The model for small angles, and its data: Ch. Glocker, "Dynamik von Starrkörpersystemen mit Reibung und Stößen"
# (thesis, TU München, 1995), and F. Pfeiffer and Ch. Glocker, "Multibody Dynamics with Unilateral Contacts" (1996).
name: Woodpecker toy
topic: Impacts and friction
description: >
  A bird hangs by a spring from a loose sleeve. Each swing tilts the sleeve until it jams on the pole, and in between it
  drops, so the fall feeds the pecking, seven times a second. This is Glocker's model; slow it down to follow a cycle.
parameters:
  friction: {value: 0.3, min: 0.1, max: 0.6}
  stiffness: {value: 0.0056, min: 0.003, max: 0.012, unit: N m/rad}
  restitution: {value: 0.5, min: 0, max: 1}    # of the beak
  g: 9.81
  sleeve_mass: 0.0003
  sleeve_inertia: 5e-9
  bird_mass: 0.0045
  bird_inertia: 7e-7
  pole_radius: 0.0025
  bore_radius: 0.0031
  sleeve_height: 0.0116
  to_spring: 0.01                        # from the sleeve's centre
  to_bird: 0.015                         # from the spring to the bird's centre
  beak_length: 0.0201                    # from the bird's centre, towards the pole
  beak_height: 0.02
coordinates:
  y: {position: 0, velocity: -0.3411, unit: m}
  tilt: {position: -2*(bore_radius - pole_radius)/sleeve_height, unit: rad}    # of the sleeve
  nod: {position: -0.2788, velocity: -7.4583, unit: rad}                       # of the bird
definitions:
  play: bore_radius - pole_radius
  bird_y: y + to_spring*tilt + to_bird*nod
  rim_y: y + bore_radius*tilt

  # For the view: the bird's tail, belly, chest, head and the tip of its beak, as they are typed and as they now lie.
  out[1]: to_bird + 0.009
  out[i=2..4]: to_bird + 0.005 - 0.002*i
  out[5]: to_bird - beak_length
  up[1]: -0.026
  up[2]: -0.007
  up[3]: 0.007
  up[i=4..5]: beak_height
  px[i=1..5]: to_spring + out[i]*cos(nod) - up[i]*sin(nod)
  py[i=1..5]: y + to_spring*tilt + out[i]*sin(nod) + up[i]*cos(nod)
kinetic: (sleeve_mass*y'^2 + sleeve_inertia*tilt'^2 + bird_mass*bird_y'^2 + bird_inertia*nod'^2)/2
potential: g*(sleeve_mass*y + bird_mass*bird_y) + stiffness/2 * (nod - tilt)^2
constraints:
  unilateral:
    beak:
      gap: to_spring + to_bird - beak_length - pole_radius - beak_height*nod
      slip: bird_y' - beak_length*nod'
      friction: friction
      restitution: restitution
    lower_rim: {gap: play + sleeve_height/2*tilt, slip: rim_y', friction: friction}
    upper_rim: {gap: play - sleeve_height/2*tilt, slip: rim_y', friction: friction}
simulation: {end: 1}
view:
  - camera: {from: [0.15, 0.15, 1], up: y, follow: [0.012, y]}
  - {rod: [0, 0.035], to: [0, -0.17], radius: pole_radius, colour: tan}
  - {for: i=-1..8, cylinder: [0, -0.02*i], radius: 1.02*pole_radius, length: 0.001, axis: y, colour: brown}
  - {cylinder: [0, -0.173], radius: 0.03, length: 0.006, axis: y, colour: brown}
  - group: [0, y]
    angle: tilt
    shapes:
      - {cylinder: [0, 0], radius: 0.0048, length: sleeve_height, axis: y, colour: green}
      - {rod: [0.004, 0], to: [0.007, 0], radius: 0.0008}
  - {spring: [0.006, y + 0.006*tilt], to: [to_spring + 0.008*cos(nod), y + to_spring*tilt + 0.008*sin(nod)], radius: 0.0018}
  - {rod: ["px[1]", "py[1]"], to: ["px[2]", "py[2]"], radius: 0.0025, colour: blue}
  - {rod: ["px[2]", "py[2]"], to: ["px[3]", "py[3]"], radius: 0.0075, colour: blue}
  - {for: i=2..3, sphere: ["px[i]", "py[i]"], radius: 0.0075, colour: blue}
  - {sphere: ["px[4]", "py[4]"], radius: 0.0065, colour: red}
  - {rod: ["px[4]", "py[4]"], to: ["px[5]", "py[5]"], radius: 0.0012, colour: yellow}
  - {for: i=0..1, sphere: ["px[4] - 0.0025", "py[4] + 0.002", 0.011*i - 0.0055], radius: 0.001, colour: black}
  - {trail: ["px[1]", "py[1]"], colour: blue}
