#pragma once

#include <complex>
#include <span>
#include <string>
#include <vector>

#include "mechanics/system/frame.h"
#include "mechanics/system/system.h"

namespace vinculum {

/// A small motion about the base: the real part of shape * exp(eigenvalue * t).
struct Mode {
  std::complex<double> eigenvalue;
  /// Follow Model::coordinates. The position that carries most inertia is real, and the largest has size 1.
  std::vector<std::complex<double>> position, velocity;

  /// Of the oscillation, in Hz: |imag| / 2π.
  double frequency() const;
  /// -real / |eigenvalue|, and 0 for a zero eigenvalue. Negative means unstable.
  double dampingRatio() const;
};

struct Modes {
  Frame base;  // the rest or steady motion
  /// One for each freedom in position and in velocity, by rising |eigenvalue|. A conjugate pair gives two,
  /// the positive one first. Neutral directions have an eigenvalue of exactly 0.
  std::vector<Mode> modes;
  std::vector<std::string> warnings;  // whole sentences
};

struct ModeOptions {
  /// Linearise about the rest nearest to the start, and not about the start itself. If the scene depends on
  /// time, that is a rest in the axes that make it steady, or else one with time held.
  bool equilibrium = false;
  double time = 0;
  /// The rest or steady motion must last until then.
  double end = 10;
};

/// Linearises the motion on the constraints, with exact derivatives. Refuses, with Error(Failure::Input), a
/// start that is neither at rest nor in steady motion; throws Error(Failure::Numerics) if no rest is found.
Modes findModes(const System& system, std::span<const double> parameters, const ModeOptions& options);

}  // namespace vinculum
