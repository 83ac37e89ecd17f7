#pragma once

#include <deque>
#include <string>
#include <unordered_map>
#include <utility>
#include <vector>

#include "core/printing/notation.h"
#include "core/symbolic/graph.h"

namespace vinculum {

/// A number times whole powers of atoms, by rising atom.
struct Term {
  using Powers = std::vector<std::pair<int, int>>;

  double coefficient = 1;
  Powers powers;
};
using Terms = std::vector<Term>;

Term product(Term a, const Term& b, int powerOfB = 1);
/// Adds like terms together and drops those that cancel.
Terms collected(Terms terms);

/// Sums of products, as people write them. An atom is whatever is neither: a name, a call, a sum in
/// parentheses. Atoms that print alike are one.
class Algebra {
public:
  /// Factors are written by rising rank: 0 for a constant, 1 + its order for a variable.
  Term symbol(Printed name, int rank);
  /// Any operation but + - * /. A Select takes a comparison's two sides before its branches.
  Term call(Op op, const std::vector<Terms>& arguments, Op comparison = Op::Less);
  /// A sum as one factor.
  Term factor(Terms sum);

  /// A term that is plus or minus one sum in parentheses, without them.
  Terms opened(Term term) const;
  /// Uses sin² + cos² = 1 and the sines and cosines of sums and differences.
  Terms withFewerSines(Terms sum);
  /// Gathers the terms that differ in their constants only.
  Terms gathered(const Terms& sum);

  Printed print(const Terms& sum) const;

private:
  struct Atom {
    Printed printed;
    int rank = 0;
    Op op = Op::Variable;  // Add for a sum
    Terms argument;        // the first, or the sum itself
  };

  Term intern(Atom atom);
  int rankOf(const Terms& sum) const;
  Printed printTerm(const Term& term) const;
  Printed printOperand(const Terms& sum) const;
  Term cofunction(int atom);
  bool mergeOnePair(Terms& sum, bool squares);

  std::deque<Atom> atoms_;
  std::unordered_map<std::string, int> byText_;
};

}  // namespace vinculum
