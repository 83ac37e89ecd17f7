#pragma once

#include "core/bvp/continuation.h"
#include "core/bvp/search.h"

// What the user is told when there is no solution to give.
namespace vinculum::bvp {

/// Throws Error(Failure::Input) if they are fewer than the free constants.
void requireEnoughConditions(const Scheme& scheme);

/// What is known after every way to a solution has failed.
struct Failures {
  Setback setback;                   // the most telling
  std::optional<Reached> stoppedAt;  // where marching could not go on
  double deformed = 0;               // how far the guess could be deformed
};

/// Throws the Error that explains them.
[[noreturn]] void failWith(const Failures& failures, const Scheme& scheme, const Options& options,
                           const Search& search);

}  // namespace vinculum::bvp
