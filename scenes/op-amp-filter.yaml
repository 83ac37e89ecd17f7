# A circuit of this project's own. It stands in for the amplifier of Stöver's Example 4.1, whose data are not given
# in his paper.
name: An op-amp band-pass filter
topic: Boundary value problems
description: >
  The steady response of an inverting amplifier of finite gain, with R1 and C1 in series at its input and R2 and C2 in
  parallel as feedback. Both capacitors float, so the nodal equations are fully implicit, of index 1.
parameters:
  R1: {value: 1000, min: 100, max: 10000, unit: ohm}
  R2: {value: 4700, min: 100, max: 20000, unit: ohm}
  C1: {value: 1.0e-6, min: 1.0e-7, max: 1.0e-5, unit: F}
  C2: {value: 2.2e-7, min: 1.0e-8, max: 1.0e-6, unit: F}
  gain: {value: 10000, min: 1, max: 100000}
  frequency: {value: 100, min: 10, max: 2000, unit: Hz}
definitions:
  w: 2*pi*frequency
  input: cos(w*t)
  # The closed form: the output is the input times -gain/(re + i*im).
  re: 1 + (gain + 1)*(R1/R2 + C2/C1)
  im: (gain + 1)*(w*R1*C2 - 1/(w*R2*C1))
unknowns:
  middle: {}                             # the voltage between R1 and C1
  minus: {}                              # at the inverting input
  output: {}
  current: {}                            # that the amplifier supplies
equations:
  - (input - middle)/R1 = C1*der(middle - minus)
  - C1*der(middle - minus) = C2*der(minus - output) + (minus - output)/R2
  - C2*der(minus - output) + (minus - output)/R2 + current = 0
  - output = -gain*minus
interval: [0, 1/frequency]
conditions: periodic
exact:
  output: -gain*(re*cos(w*t) + im*sin(w*t))/(re^2 + im^2)
  minus: (re*cos(w*t) + im*sin(w*t))/(re^2 + im^2)
solver: {method: regularized-radau, stages: 4}
