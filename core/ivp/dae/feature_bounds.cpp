#include "core/ivp/dae/feature_bounds.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <utility>

#include "core/symbolic/lists.h"
#include "core/symbolic/subgraph.h"

namespace vinculum {
namespace {

using FeatureKey = std::pair<Feature::Kind, std::uint32_t>;

std::set<FeatureKey> keysOf(const std::vector<Feature>& features) {
  std::set<FeatureKey> keys;
  for (const Feature& feature : features) keys.emplace(feature.kind, feature.argument.id());
  return keys;
}

/// A factor of 0 silences even what has no bound.
double swingTimes(double swing, Interval factor) {
  const double size = std::max(std::abs(factor.low), std::abs(factor.high));
  return swing == 0 || size == 0 ? 0 : swing * size;
}

}  // namespace

FeatureBounds::FeatureBounds(const CompiledDae& dae, std::span<const double> parameters) {
  const auto lock = dae.lockGraph();
  const MixedDae& mixed = dae.dae();
  const Subgraph graph(mixed.f);
  std::map<FeatureKey, std::vector<int>> users;
  for (int at = 0; at < graph.size(); ++at) {
    const Expr expression = graph[at];
    Node& node = nodes_.emplace_back(Node{.op = expression.op()});
    if (expression.isConstant()) node.range = {expression.value(), expression.value()};
    for (int i = 0; i < operandCount(node.op); ++i) node.operands[i] = graph.position(expression.operand(i));
    const bool isWave = node.op == Op::Sin || node.op == Op::Cos || node.op == Op::Tan;
    if (!isWave && node.op != Op::Exp && node.op != Op::Sinh && node.op != Op::Cosh && node.op != Op::Tanh &&
        node.op != Op::Erf)
      continue;
    Expr argument = expression.operand(0);
    if (argument.op() == Op::Negate) argument = argument.operand(0);
    users[{isWave ? Feature::Kind::Phase : Feature::Kind::Exponent, argument.id()}].push_back(at);
  }
  for (std::size_t i = 0; i < mixed.parameters.size(); ++i) {
    if (const int at = graph.position(mixed.parameters[i]); at >= 0)
      nodes_[at].range = {parameters[i], parameters[i]};
  }
  for (const Expr variable : joined({{mixed.y.front().graph().time()}, mixed.y, mixed.z}))
    variables_.push_back(graph.position(variable));
  for (const Expr force : mixed.f) forces_.push_back(graph.position(force));
  swings_.resize(forces_.size());

  std::vector<Expr> narrowing = dae.switches();
  for (const Feature& feature : dae.features()) {
    if (feature.kind != Feature::Kind::Phase) narrowing.push_back(feature.argument);
  }
  const auto nested = keysOf(findSmoothFeatures(narrowing));
  const auto elsewhere = keysOf(findSmoothFeatures(joined({mixed.v, mixed.p, mixed.r, mixed.g, mixed.k})));
  std::vector<Expr> inUse;
  for (const int at : nodesInUse()) {
    if (!graph[at].isFixed()) inUse.push_back(graph[at]);
  }
  const auto used = keysOf(findOwnSmoothFeatures(inUse));
  for (const Feature& feature : dae.features()) {
    const FeatureKey key{feature.kind, feature.argument.id()};
    if (!used.contains(key) && !elsewhere.contains(key)) unused_.push_back(static_cast<int>(users_.size()));
    isPlainWave_.push_back(feature.kind == Feature::Kind::Phase && !nested.contains(key) ? 1 : 0);
    users_.push_back(elsewhere.contains(key) ? std::vector<int>() : users[key]);
  }
}

std::vector<int> FeatureBounds::nodesInUse() {
  setRanges(std::vector<Interval>(variables_.size(), {-HUGE_VAL, HUGE_VAL}));
  std::vector<char> isUsed(nodes_.size(), 0);
  for (const int force : forces_) isUsed[force] = 1;
  std::vector<int> used;
  for (int at = static_cast<int>(nodes_.size()) - 1; at >= 0; --at) {
    if (isUsed[at] == 0) continue;
    used.push_back(at);
    const Node& node = nodes_[at];
    const Interval first = nodes_[node.operands[0]].range;
    if (node.op == Op::Select && first.width() == 0) {
      isUsed[node.operands[first.low != 0 ? 1 : 2]] = 1;
    } else {
      for (int i = 0; i < operandCount(node.op); ++i) isUsed[node.operands[i]] = 1;
    }
  }
  return used;
}

void FeatureBounds::setRanges(std::span<const Interval> ranges) {
  for (std::size_t i = 0; i < variables_.size(); ++i) {
    if (variables_[i] >= 0) nodes_[variables_[i]].range = ranges[i];
  }
  for (Node& node : nodes_) {
    if (operandCount(node.op) == 0) continue;
    const auto [a, b, c] = node.operands;
    node.range = node.op == Op::Multiply && a == b
                     ? square(nodes_[a].range)
                     : applyOp(node.op, nodes_[a].range, nodes_[b].range, nodes_[c].range);
  }
}

double FeatureBounds::swingOf(const Node& node) const {
  double sum = 0;
  for (int i = 0; i < operandCount(node.op); ++i) sum += nodes_[node.operands[i]].swing;
  if (sum == 0) return 0;
  const Node &a = nodes_[node.operands[0]], &b = nodes_[node.operands[1]];
  switch (node.op) {
    case Op::Negate:
    case Op::Abs:
    case Op::Add:
    case Op::Subtract:
    case Op::Min:
    case Op::Max: return sum;
    case Op::Multiply: return swingTimes(a.swing, b.range) + swingTimes(b.swing, a.range);
    case Op::Divide:
      return b.swing == 0 ? swingTimes(a.swing, applyOp(Op::Divide, Interval{1, 1}, b.range))
                          : node.range.width();
    default: return node.range.width();
  }
}

std::span<const double> FeatureBounds::swings(int feature) {
  auto user = users_[feature].begin();
  for (int at = 0; std::cmp_less(at, nodes_.size()); ++at) {
    Node& node = nodes_[at];
    const bool isUser = user != users_[feature].end() && *user == at;
    node.swing = isUser ? node.range.width() : swingOf(node);
    if (isUser) ++user;
  }
  for (std::size_t i = 0; i < forces_.size(); ++i) swings_[i] = nodes_[forces_[i]].swing;
  return swings_;
}

}  // namespace vinculum
