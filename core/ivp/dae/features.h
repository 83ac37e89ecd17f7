#pragma once

#include <span>
#include <vector>

#include "core/symbolic/graph.h"

namespace vinculum {

/// A part of an expression by which it can change in far less time than its variables do. Sums and products
/// cannot, so samples that follow the arguments of all its features follow the expression.
struct Feature {
  enum class Kind {
    Exponent,  // of exp, tanh and their like, which do all that they do within some tens of 0
    Divisor,   // or what stands under a root or a logarithm: it matters by its ratios
    Phase,     // of a sine, which samples may take for a slower one
    Corner,    // abs, min or max has one where this changes sign
    Jump,      // sign or a comparison jumps there
    Cut,       // atan2 may wrap there
  };

  Kind kind;
  Expr argument;
};

/// These build expressions, so hold the graph's lock.
std::vector<Feature> findFeatures(std::span<const Expr> expressions);
/// Without corners, jumps and cuts.
std::vector<Feature> findSmoothFeatures(std::span<const Expr> expressions);
/// Those that the nodes have themselves, without their operands'.
std::vector<Feature> findOwnSmoothFeatures(std::span<const Expr> nodes);

std::vector<Expr> argumentsOf(std::span<const Feature> features);

}  // namespace vinculum
