#pragma once

#include "core/simd/lanes.h"

namespace vinculum {

/// Cuts steps into windows that are short enough for eight even samples to follow some functions. The steps
/// themselves follow only the motion: a wheel that spins steadily turns many times in one, and sin(angle)
/// with it.
class Scan {
public:
  /// How badly the samples miss a function; more than 1 is too badly. Changes below `noise` do not count.
  static double roughness(const Lanes& values, double noise = 0);

  /// Starts on the part of a step of h that lies between two fractions of it.
  void begin(double h, double from, double to);
  bool finished() const { return at_ >= to_; }
  /// The fractions to sample next.
  Lanes window() const;
  /// Takes the greatest roughness in the window, and moves past it. False if a shorter one is to be tried.
  bool accept(double roughness);

private:
  double windowEnd() const;

  double h_ = 0, at_ = 0, to_ = 0;
  double width_ = 0, least_ = 0;  // fractions of h
};

}  // namespace vinculum
