#include "core/ivp/dae/features.h"

#include <cmath>
#include <set>
#include <utility>

#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

// A power of a sine up to this one is still a good part of a period wide.
constexpr double highestBroadPower = 16;

class FeatureList {
public:
  using Kind = Feature::Kind;

  FeatureList(std::span<const Expr> expressions, bool withSwitches) {
    const Subgraph nodes(expressions);
    for (int at = 0; at < nodes.size(); ++at) {
      if (nodes[at].isFixed()) continue;
      addSmooth(nodes[at]);
      if (withSwitches) addSwitch(nodes[at]);
    }
  }

  explicit FeatureList(std::span<const Expr> nodes) {
    for (const Expr node : nodes) addSmooth(node);
  }

  std::vector<Feature> features;

private:
  void add(Kind kind, Expr argument) {
    if (argument.op() == Op::Negate) argument = argument.operand(0);
    if (!argument.isFixed() && known_.emplace(kind, argument.id()).second)
      features.push_back({kind, argument});
  }

  void addFactorsOf(Expr divisor) {
    for (std::vector<Expr> left{divisor}; !left.empty();) {
      const Expr factor = left.back();
      left.pop_back();
      if (factor.op() != Op::Multiply) {
        // A root is a feature already.
        if (factor.op() != Op::Sqrt) add(Kind::Divisor, factor);
      } else if (factored_.insert(factor.id()).second) {
        left.insert(left.end(), {factor.operand(0), factor.operand(1)});
      }
    }
  }

  void addPower(Expr base, Expr exponent) {
    const bool isBroad = exponent.isConstant() && std::abs(exponent.value()) <= highestBroadPower;
    if (!isBroad || exponent.value() < 1) add(Kind::Divisor, base);
    if (!isBroad) add(Kind::Exponent, exponent * apply(Op::Log, apply(Op::Abs, base)));
  }

  /// Whole powers are squares of squares, and one of another may be as high as any.
  void addSquare(Expr node) {
    double exponent = 1;
    for (; node.op() == Op::Multiply && node.operand(0) == node.operand(1); node = node.operand(0))
      exponent *= 2;
    if (exponent > highestBroadPower && (node.op() == Op::Sin || node.op() == Op::Cos))
      addPower(node, node.graph().constant(exponent));
  }

  void addSmooth(Expr node) {
    switch (node.op()) {
      case Op::Exp:
      case Op::Sinh:
      case Op::Cosh:
      case Op::Tanh:
      case Op::Erf: return add(Kind::Exponent, node.operand(0));
      case Op::Sin:
      case Op::Cos: return add(Kind::Phase, node.operand(0));
      case Op::Sqrt:
      case Op::Log: return add(Kind::Divisor, node.operand(0));
      case Op::Divide: return addFactorsOf(node.operand(1));
      case Op::Tan: add(Kind::Phase, node.operand(0)); return add(Kind::Divisor, cos(node.operand(0)));
      case Op::Atan: return add(Kind::Divisor, 1 + square(node.operand(0)));
      case Op::Atan2: return add(Kind::Divisor, square(node.operand(0)) + square(node.operand(1)));
      case Op::Multiply: return addSquare(node);
      case Op::Power: return addPower(node.operand(0), node.operand(1));
      default: return;
    }
  }

  void addSwitch(Expr node) {
    switch (node.op()) {
      case Op::Abs: return add(Kind::Corner, node.operand(0));
      case Op::Min:
      case Op::Max: return add(Kind::Corner, node.operand(0) - node.operand(1));
      case Op::Sign: return add(Kind::Jump, node.operand(0));
      case Op::Less:
      case Op::LessEqual: return add(Kind::Jump, node.operand(0) - node.operand(1));
      case Op::Atan2: return add(Kind::Cut, node.operand(0));
      default: return;
    }
  }

  std::set<std::pair<Kind, std::uint32_t>> known_;
  std::set<std::uint32_t> factored_;
};

}  // namespace

std::vector<Feature> findFeatures(std::span<const Expr> expressions) {
  return FeatureList(expressions, true).features;
}

std::vector<Feature> findSmoothFeatures(std::span<const Expr> expressions) {
  return FeatureList(expressions, false).features;
}

std::vector<Feature> findOwnSmoothFeatures(std::span<const Expr> nodes) {
  return FeatureList(nodes).features;
}

std::vector<Expr> argumentsOf(std::span<const Feature> features) {
  std::vector<Expr> arguments;
  arguments.reserve(features.size());
  for (const Feature& feature : features) arguments.push_back(feature.argument);
  return arguments;
}

}  // namespace vinculum
