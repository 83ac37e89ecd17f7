#include "core/symbolic/graph.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace vinculum {
namespace {

std::size_t hashOf(const Graph::Node& node) {
  std::uint64_t hash = static_cast<std::uint64_t>(node.op);
  for (const std::uint32_t word : node.operands) hash = (std::rotl(hash, 29) ^ word) * 0x9E3779B97F4A7C15ULL;
  return hash >> 32U;
}

bool is(Expr expression, double value) {
  return expression.isConstant() && expression.value() == value;
}

bool isPowerOfTwo(double value) {
  int exponent = 0;
  return std::abs(std::frexp(value, &exponent)) == 0.5 && std::abs(exponent) < 500;
}

bool hasConstantFactor(Expr a) {
  return a.op() == Op::Multiply && a.operand(0).isConstant();
}

/// Of up to three terms, as a speed or a distance has.
bool isSumOfSquares(Expr a) {
  const auto isSquare = [](Expr term) {
    return term.op() == Op::Multiply && term.operand(0) == term.operand(1);
  };
  const auto isPair = [&](Expr sum) {
    return sum.op() == Op::Add && isSquare(sum.operand(0)) && isSquare(sum.operand(1));
  };
  if (a.op() != Op::Add) return isSquare(a);
  const Expr left = a.operand(0), right = a.operand(1);
  return isPair(a) || (isPair(left) && isSquare(right)) || (isSquare(left) && isPair(right));
}

}  // namespace

int operandCount(Op op) {
  if (op <= Op::Variable) return 0;
  if (op <= Op::Erf) return 1;
  return op == Op::Select ? 3 : 2;
}

double applyOp(Op op, double a, double b, double c) {
  switch (op) {
    case Op::Constant:
    case Op::Variable: return a;
    case Op::Negate: return -a;
    case Op::Sqrt: return std::sqrt(a);
    case Op::Abs: return std::abs(a);
    case Op::Sign: return a > 0 ? 1 : a < 0 ? -1 : a;
    case Op::Sin: return std::sin(a);
    case Op::Cos: return std::cos(a);
    case Op::Tan: return std::tan(a);
    case Op::Asin: return std::asin(a);
    case Op::Acos: return std::acos(a);
    case Op::Atan: return std::atan(a);
    case Op::Sinh: return std::sinh(a);
    case Op::Cosh: return std::cosh(a);
    case Op::Tanh: return std::tanh(a);
    case Op::Exp: return std::exp(a);
    case Op::Log: return std::log(a);
    case Op::Erf: return std::erf(a);
    case Op::Add: return a + b;
    case Op::Subtract: return a - b;
    case Op::Multiply: return a * b;
    case Op::Divide: return a / b;
    case Op::Power: return std::pow(a, b);
    case Op::Atan2: return std::atan2(a, b);
    // Unlike fmin and fmax, these pass on a NaN from either side.
    case Op::Min: return a < b ? a : a >= b ? b : a + b;
    case Op::Max: return a > b ? a : a <= b ? b : a + b;
    case Op::Less: return a < b ? 1 : 0;
    case Op::LessEqual: return a <= b ? 1 : 0;
    case Op::Select: return a != 0 ? b : c;
  }
  return a;
}

double Expr::value() const {
  const auto& words = graph_->node(id_).operands;
  return std::bit_cast<double>(static_cast<std::uint64_t>(words[1]) << 32U | words[0]);
}

Graph::Graph() : table_(256, 0) {
  timeId_ = variable("t").id();
}

Expr Graph::constant(double value) {
  const auto bits = std::bit_cast<std::uint64_t>(value == 0 ? 0.0 : value);
  return intern(
      {{static_cast<std::uint32_t>(bits), static_cast<std::uint32_t>(bits >> 32U), 0}, Op::Constant, true});
}

Expr Graph::parameter(std::string name) {
  return addVariable({std::move(name), true});
}

Expr Graph::variable(std::string name) {
  return addVariable({std::move(name), false});
}

Expr Graph::addVariable(VariableInfo info) {
  const Expr variable =
      intern({{static_cast<std::uint32_t>(variables_.size()), 0, 0}, Op::Variable, info.isParameter});
  if (!info.base) info.base = variable;
  variables_.push_back(std::move(info));
  return variable;
}

const VariableInfo& Graph::info(Expr variable) const {
  return variables_[nodes_[variable.id()].operands[0]];
}

Expr Graph::rate(Expr variable) {
  if (variable.id() == timeId_) return constant(1);
  const VariableInfo& known = info(variable);
  if (known.isParameter) return constant(0);
  if (known.rate) return known.rate;
  const Expr made = addVariable({known.name, false, known.order + 1, known.base});
  variables_[nodes_[variable.id()].operands[0]].rate = made;
  return made;
}

Expr Graph::intern(const Node& node) {
  if (2 * nodes_.size() >= table_.size()) growTable();
  const std::size_t mask = table_.size() - 1;
  std::size_t at = hashOf(node) & mask;
  for (; table_[at] != 0; at = (at + 1) & mask) {
    const Node& other = nodes_[table_[at] - 1];
    if (other.op == node.op && other.operands == node.operands) return {this, table_[at] - 1};
  }
  nodes_.push_back(node);
  table_[at] = static_cast<std::uint32_t>(nodes_.size());
  return {this, table_[at] - 1};
}

void Graph::growTable() {
  table_.assign(2 * table_.size(), 0);
  const std::size_t mask = table_.size() - 1;
  for (std::uint32_t id = 0; id < nodes_.size(); ++id) {
    std::size_t at = hashOf(nodes_[id]) & mask;
    while (table_[at] != 0) at = (at + 1) & mask;
    table_[at] = id + 1;
  }
}

Expr Graph::make(Op op, Expr a, Expr b, Expr c) {
  const int count = operandCount(op);
  if (a.isConstant() && (count < 2 || b.isConstant()) && count < 3) {
    return constant(applyOp(op, a.value(), count > 1 ? b.value() : 0));
  }
  if (op == Op::Add || op == Op::Multiply) {
    // One order for commuting operands: a constant first, then by age.
    if (b.isConstant() || (!a.isConstant() && b.id() < a.id())) std::swap(a, b);
  }
  if (const Expr simpler = simplified(op, a, b, c)) return simpler;
  Node node{{a.id(), count > 1 ? b.id() : 0, count > 2 ? c.id() : 0}, op, true};
  for (int i = 0; i < count; ++i) node.fixed = node.fixed && nodes_[node.operands[i]].fixed;
  return intern(node);
}

// Only rewrites that leave finite results unchanged to the last bit, whole powers aside.
Expr Graph::simplified(Op op, Expr a, Expr b, Expr c) {
  switch (op) {
    case Op::Negate:
      if (a.op() == Op::Negate) return a.operand(0);
      if (hasConstantFactor(a)) return -a.operand(0).value() * a.operand(1);
      break;
    case Op::Add:
      if (a.isZero()) return b;
      if (a == b) return 2 * a;
      if (b.op() == Op::Negate) return a - b.operand(0);
      if (a.op() == Op::Negate) return b - a.operand(0);
      break;
    case Op::Subtract:
      if (b.isZero()) return a;
      if (a.isZero()) return -b;
      if (a == b) return constant(0);
      if (b.op() == Op::Negate) return a + b.operand(0);
      if (a.op() == Op::Negate) return -(a.operand(0) + b);
      break;
    case Op::Multiply: return simplifiedProduct(a, b);
    case Op::Divide:
      if (a.isZero()) return a;
      if (b.isConstant() && isPowerOfTwo(b.value())) return (1 / b.value()) * a;
      if (a.op() == Op::Negate) return -(a.operand(0) / b);
      break;
    case Op::Power:
      if (b.isConstant()) return simplifiedPower(a, b.value());
      break;
    case Op::Select:
      if (a.isConstant()) return a.isZero() ? c : b;
      if (b == c) return b;
      break;
    default: break;
  }
  return {};
}

Expr Graph::simplifiedProduct(Expr a, Expr b) {
  if (a.isZero()) return a;
  if (is(a, 1)) return b;
  if (is(a, -1)) return -b;
  if (a.op() == Op::Negate) return -(a.operand(0) * b);
  if (b.op() == Op::Negate) return -(a * b.operand(0));
  if (a == b && a.op() == Op::Abs) return square(a.operand(0));  // which has no kink
  if (a == b && a.op() == Op::Sqrt && isSumOfSquares(a.operand(0))) return a.operand(0);
  if (a.isConstant() && hasConstantFactor(b) &&
      (isPowerOfTwo(a.value()) || isPowerOfTwo(b.operand(0).value()))) {
    return (a.value() * b.operand(0).value()) * b.operand(1);
  }
  return {};
}

Expr Graph::simplifiedPower(Expr base, double exponent) {
  if (exponent == 0.5) return sqrt(base);
  if (exponent != std::round(exponent) || std::abs(exponent) > 16) return {};
  Expr product = constant(1);
  for (auto bits = static_cast<unsigned>(std::abs(exponent)); bits != 0; bits >>= 1U) {
    if ((bits & 1U) != 0) product = product * base;
    if (bits > 1) base = base * base;
  }
  return exponent < 0 ? 1 / product : product;
}

std::vector<std::uint32_t> Graph::reachable(std::span<const Expr> roots) {
  visited_.resize(nodes_.size(), 0);
  ++visit_;
  std::vector<std::uint32_t> found;
  const auto reach = [&](std::uint32_t id) {
    if (visited_[id] == visit_) return;
    visited_[id] = visit_;
    found.push_back(id);
  };
  for (const Expr root : roots) reach(root.id());
  for (std::size_t next = 0; next < found.size(); ++next) {
    const Node& node = nodes_[found[next]];
    for (int i = 0; i < operandCount(node.op); ++i) reach(node.operands[i]);
  }
  if (found.size() * 16 < nodes_.size()) {
    std::sort(found.begin(), found.end());
    return found;
  }
  found.clear();
  for (std::uint32_t id = 0; id < nodes_.size(); ++id) {
    if (visited_[id] == visit_) found.push_back(id);
  }
  return found;
}

}  // namespace vinculum
