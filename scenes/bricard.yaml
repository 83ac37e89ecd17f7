# After R. Bricard (1897), with the data of the IFToMM Library of Computational Benchmark Problems.
name: Bricard linkage
topic: Linkages
description: >
  Five bars and the ground, hinged into a ring along the edges of a cube. Five angles less five constraints should
  leave it rigid, yet it swings: one of the constraints follows from the other four. Watch q1, q3 and q5 stay equal.
parameters:
  m: {value: 1, min: 0.1, max: 5, unit: kg}
  side: {value: 0.1, min: 0, max: 0.3, unit: m}    # of each bar's square section
  g: {value: 9.81, min: 0, max: 20, unit: m/s^2}
coordinates:
  q1: {position: 0}
  q2: {position: 0}
  q3: {position: 0}
  q4: {position: 0}
  q5: {position: 0}
definitions:
  q[1]: q1
  q[2]: q2
  q[3]: q3
  q[4]: q4
  q[5]: q5
  # Bar i points along b[i], from the hinge with axis a[i] to that with axis a[i+1]. Bar 0 is the ground.
  ax[0]: 1
  ay[0]: 0
  az[0]: 0
  ax[1]: 0
  ay[1]: 1
  az[1]: 0
  bx[0]: 0
  by[0]: 0
  bz[0]: -1
  bx[i=1..5]: bx[i-1]*sin(q[i]) - (-1)^i * ax[i-1]*cos(q[i])
  by[i=1..5]: by[i-1]*sin(q[i]) - (-1)^i * ay[i-1]*cos(q[i])
  bz[i=1..5]: bz[i-1]*sin(q[i]) - (-1)^i * az[i-1]*cos(q[i])
  ax[i=2..6]: ax[i-2]*sin(q[i-1]) - (-1)^i * bx[i-2]*cos(q[i-1])
  ay[i=2..6]: ay[i-2]*sin(q[i-1]) - (-1)^i * by[i-2]*cos(q[i-1])
  az[i=2..6]: az[i-2]*sin(q[i-1]) - (-1)^i * bz[i-2]*cos(q[i-1])
  # The far end of each bar.
  x[0]: 0
  y[0]: 0
  z[0]: 0
  x[i=1..5]: x[i-1] + bx[i]
  y[i=1..5]: y[i-1] + by[i]
  z[i=1..5]: z[i-1] + bz[i]
  # The squared rates of each bar's centre, direction and hinge axes.
  centre[i=1..5]: der(x[i] - bx[i]/2)^2 + der(y[i] - by[i]/2)^2 + der(z[i] - bz[i]/2)^2
  swing[i=1..5]: der(bx[i])^2 + der(by[i])^2 + der(bz[i])^2
  hinge[i=1..6]: der(ax[i])^2 + der(ay[i])^2 + der(az[i])^2
kinetic: m/2 * sum(i=1..5, centre[i] + swing[i]/12 + side^2/12 * (hinge[i] + hinge[i+1]))
potential: m*g * sum(i=1..5, y[i] - by[i]/2)
constraints:
  holonomic:                             # the last hinge is the ground's
    close_x: x[5] = 0
    close_y: y[5] = 0
    close_z: z[5] = 1
    align_y: ay[6] = 0
    align_z: az[6] = 0
simulation: {end: 10}
view:
  - camera: {from: [2, 1, 2.6], up: [0, 1, 0]}
  - {box: [0, 0, 0.5], size: [0.12, 0.12, 0.8], colour: grey}
  - {for: i=1..5, rod: ["x[i-1]", "y[i-1]", "z[i-1]"], to: ["x[i]", "y[i]", "z[i]"], radius: 0.015 + side/4, colour: blue}
  - for: i=0..5
    cylinder: ["x[i]", "y[i]", "z[i]"]
    axis: ["ax[i+1]", "ay[i+1]", "az[i+1]"]
    radius: 0.075
    length: 0.26
    colour: orange
  - {trail: ["x[2]", "y[2]", "z[2]"], colour: red}
  - {trail: ["x[3]", "y[3]", "z[3]"], colour: green}
