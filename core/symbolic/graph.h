#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace vinculum {

// clang-format off
enum class Op : std::uint8_t {
  Constant, Variable,
  Negate, Sqrt, Abs, Sign, Sin, Cos, Tan, Asin, Acos, Atan, Sinh, Cosh, Tanh, Exp, Log, Erf,
  Add, Subtract, Multiply, Divide, Power, Atan2, Min, Max,
  Less, LessEqual,  // 1 when true, else 0
  Select,           // the second operand where the first is not 0, else the third
};
// clang-format on

int operandCount(Op op);

/// The value of one operation; operands that it does not take are ignored.
double applyOp(Op op, double a, double b = 0, double c = 0);

class Graph;

/// A handle to a node of a Graph. Equal expressions have equal handles. A default one is empty.
class Expr {
public:
  Expr() = default;
  Expr(Graph* graph, std::uint32_t id) : graph_(graph), id_(id) {}

  explicit operator bool() const { return graph_ != nullptr; }
  bool operator==(const Expr&) const = default;

  Graph& graph() const { return *graph_; }
  /// Operands always have smaller ids than the node that uses them.
  std::uint32_t id() const { return id_; }
  Op op() const;
  Expr operand(int index) const;
  bool isConstant() const { return op() == Op::Constant; }
  bool isZero() const { return isConstant() && value() == 0; }
  /// Of a constant.
  double value() const;
  /// True when it depends on parameters alone.
  bool isFixed() const;

private:
  Graph* graph_ = nullptr;
  std::uint32_t id_ = 0;
};

struct VariableInfo {
  std::string name;  // of the undifferentiated variable
  bool isParameter = false;
  int order = 0;  // how often it is differentiated in time
  Expr base;      // the undifferentiated variable
  Expr rate;      // empty until Graph::rate asks for it
};

/// A hash-consed, append-only store of expressions. Not thread-safe. No algorithm on it recurses.
class Graph {
public:
  struct Node {
    std::array<std::uint32_t, 3> operands{};  // a constant's bits, or a variable's index
    Op op = Op::Constant;
    bool fixed = true;
  };

  Graph();
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;

  Expr constant(double value);
  Expr time() { return {this, timeId_}; }
  /// A new variable that does not change with time.
  Expr parameter(std::string name);
  /// A new variable that changes with time.
  Expr variable(std::string name);
  /// The time derivative of a variable: 1 for time, 0 for a parameter, else a variable made on first use.
  Expr rate(Expr variable);
  /// Valid until the next variable is made.
  const VariableInfo& info(Expr variable) const;

  /// Builds a node, folding constants and identities. Whole powers become products.
  Expr make(Op op, Expr a, Expr b = {}, Expr c = {});

  std::size_t size() const { return nodes_.size(); }
  const Node& node(std::uint32_t id) const { return nodes_[id]; }

  /// The ids of all nodes that the roots depend on, ascending. Costs no more than what it finds.
  std::vector<std::uint32_t> reachable(std::span<const Expr> roots);

private:
  Expr addVariable(VariableInfo info);
  Expr intern(const Node& node);
  Expr simplified(Op op, Expr a, Expr b, Expr c);
  Expr simplifiedProduct(Expr a, Expr b);
  Expr simplifiedPower(Expr base, double exponent);
  void growTable();

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> table_;  // open addressing, of id + 1
  std::vector<VariableInfo> variables_;
  std::vector<std::uint32_t> visited_;
  std::uint32_t visit_ = 0;
  std::uint32_t timeId_ = 0;
};

inline Op Expr::op() const {
  return graph_->node(id_).op;
}
inline bool Expr::isFixed() const {
  return graph_->node(id_).fixed;
}
inline Expr Expr::operand(int index) const {
  return {graph_, graph_->node(id_).operands[index]};
}

inline Expr operator-(Expr a) {
  return a.graph().make(Op::Negate, a);
}
inline Expr operator+(Expr a, Expr b) {
  return a.graph().make(Op::Add, a, b);
}
inline Expr operator-(Expr a, Expr b) {
  return a.graph().make(Op::Subtract, a, b);
}
inline Expr operator*(Expr a, Expr b) {
  return a.graph().make(Op::Multiply, a, b);
}
inline Expr operator/(Expr a, Expr b) {
  return a.graph().make(Op::Divide, a, b);
}
inline Expr operator+(Expr a, double b) {
  return a + a.graph().constant(b);
}
inline Expr operator-(Expr a, double b) {
  return a - a.graph().constant(b);
}
inline Expr operator*(Expr a, double b) {
  return a * a.graph().constant(b);
}
inline Expr operator/(Expr a, double b) {
  return a / a.graph().constant(b);
}
inline Expr operator+(double a, Expr b) {
  return b.graph().constant(a) + b;
}
inline Expr operator-(double a, Expr b) {
  return b.graph().constant(a) - b;
}
inline Expr operator*(double a, Expr b) {
  return b.graph().constant(a) * b;
}
inline Expr operator/(double a, Expr b) {
  return b.graph().constant(a) / b;
}
inline Expr& operator+=(Expr& a, Expr b) {
  return a = a + b;
}
inline Expr& operator-=(Expr& a, Expr b) {
  return a = a - b;
}

/// The other functions are `apply(Op::Tanh, a)`.
inline Expr apply(Op op, Expr a, Expr b = {}, Expr c = {}) {
  return a.graph().make(op, a, b, c);
}
inline Expr sin(Expr a) {
  return apply(Op::Sin, a);
}
inline Expr cos(Expr a) {
  return apply(Op::Cos, a);
}
inline Expr sqrt(Expr a) {
  return apply(Op::Sqrt, a);
}
inline Expr square(Expr a) {
  return a * a;
}

}  // namespace vinculum
