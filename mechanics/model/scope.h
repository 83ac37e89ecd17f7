#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/language/formula_builder.h"
#include "mechanics/document/document.h"
#include "mechanics/model/condition.h"
#include "mechanics/model/parameter.h"

namespace vinculum {

using Vector3 = std::array<Expr, 3>;

/// One entry that a key declares: `x[i=1..3]` has the members `x[1]`, `x[2]` and `x[3]`.
struct Member {
  std::string name;
  const Node* node = nullptr;
  Bindings bindings;
};

/// `--set NAME=VALUE`: a parameter, or the initial `x` or `der(x)`.
struct Override {
  std::string name;
  std::string value;
};

/// The names of one scene, and the reader of its expressions. Refuses bad input with Error(Failure::Input).
class Scope {
public:
  /// Declares the scene's `parameters`, with the overrides that name one, and its `definitions`. The scope
  /// keeps what it needs of the root, so the document need not outlive it.
  Scope(Graph& graph, const Node& root, const std::vector<Override>& overrides);
  ~Scope();

  Graph& graph() const;

  /// Declares a name such as `x[2]` or `crank.vx`, refusing a repeated or reserved one. Definitions are read
  /// on first use, so they may use any name that is declared by then.
  void declare(const std::string& name, Expr value, Location where);
  /// The same, with a value that is built on first use.
  void declareLazily(const std::string& name, std::function<Expr()> build, Location where);
  /// Declares a member of a map as the expression of a scalar, which is read on first use.
  void define(const Member& member, const Node& scalar);
  /// Gives a reserved name, such as `energy`, its meaning.
  void provide(const std::string& name, Expr value);
  /// Gives a meaning to a call such as `mom(x)` or `start(EXPR)`.
  void declareFunction(const std::string& name, std::function<Expr(Expr argument, Location where)> build);
  /// Gives a meaning to `lambda(name)`.
  void declareMultiplier(const std::string& name, Expr value, Location where);

  /// The entries of a map, with its families expanded.
  std::vector<Member> members(const Node& map);
  /// The bindings of a range such as `i=1..N`, one for each index.
  std::vector<Bindings> range(const Node& scalar, const Bindings& bindings = {});
  /// The name that a scalar such as `link[i-1]` refers to, with its index worked out.
  std::string name(const Node& scalar, const Bindings& bindings = {});

  Expr expression(const Node& scalar, const Bindings& bindings = {});
  /// `LEFT = RIGHT` as LEFT - RIGHT, or a lone expression.
  Expr equation(const Node& scalar, const Bindings& bindings = {});
  /// `A >= B` or `B <= A`, as A - B.
  Expr inequality(const Node& scalar, const Bindings& bindings = {});
  /// `A < B` and the like, as 1 where it holds, else 0.
  Expr comparison(const Node& scalar, const Bindings& bindings = {});
  /// An expression of parameters alone.
  Expr fixed(const Node& scalar, const Bindings& bindings = {});
  /// A list of two (z is then 0) or three expressions.
  Vector3 vector(const Node& list, const Bindings& bindings = {});
  /// An expression that was typed elsewhere than in the scene: a plot's axis, `--columns`.
  Expr expression(const std::string& text);

  /// All that der() has been taken of so far, lone variables aside.
  const std::vector<Expr>& differentiated() const;

  bool isDeclared(const std::string& name) const;
  /// What a declared name stands for; empty for any other.
  Expr find(const std::string& name);

  /// The value of an expression of parameters, at the scene's own values. A sweep or a slider changes those
  /// without reading the scene again, so no check or choice may rest on this: use one of the next.
  double valueOf(Expr fixed);
  /// For a value that shapes the model; the parameters in it become structural.
  double structuralValueOf(Expr fixed);

  // Each of these records a Condition: that its answer stays the same.
  bool decide(std::vector<Expr> fixed, std::function<bool(std::span<const double>)> rule);
  bool isZero(Expr fixed);
  bool isBelow(Expr fixed, double bound);
  bool isAbove(Expr fixed, double bound);
  /// For a value that is copied into the model, or into a warning.
  double pinnedValueOf(Expr fixed);
  /// Hands over those that were recorded.
  std::vector<Condition> takeConditions();

  /// Each after those that its definition uses.
  const std::vector<Parameter>& parameters() const;
  /// Those that name no parameter, with their names in the usual spelling.
  const std::vector<Override>& unusedOverrides() const;
  /// The value given for a name, as a scalar; it is then no longer unused.
  std::optional<Node> takeOverride(const std::string& name);
  /// Reads all definitions, so that an error in an unused one is found, and returns them with their names.
  std::vector<std::pair<std::string, Expr>> definitions();

private:
  struct Implementation;

  void completeParameter(const Member& member);

  std::unique_ptr<Implementation> implementation_;
};

/// Refuses a member whose name could not be typed in an expression.
void requireName(const Member& member);

}  // namespace vinculum
