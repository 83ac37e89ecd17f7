name: Robot arm, from URDF
topic: Robots
description: >
  The waist, the wrist and the gripper follow their drives exactly. The shoulder and the elbow only chase theirs,
  with torques in proportion to the error, so they sag and overshoot. Lower the gain to 0 and the arm goes limp.
urdf: arm.urdf
gravity: [0, 0, -9.81]
parameters:
  gain: {value: 40, min: 0, max: 200, unit: N m/rad}
  brake: {value: 1, min: 0, max: 5, unit: N m s/rad}
definitions:
  shoulder_goal: -0.9 + 0.4*sin(1.6*t)
  elbow_goal: 1.2 - 0.5*sin(1.6*t)
joints:
  waist: {drive: 1.2*(1 - cos(0.8*t))}
  shoulder: {angle: -0.9, rate: 0, effort: gain*(shoulder_goal - shoulder.angle) - brake*shoulder.rate}
  elbow: {angle: 1.2, rate: 0, effort: (gain*(elbow_goal - elbow.angle) - brake*elbow.rate)/4}
  wrist: {drive: 1.5*(1 - cos(1.6*t))}
  grip: {drive: 0.02*(1 + cos(1.6*t))}
bodies:
  hand: {trail: true}
simulation: {end: 16}
