#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "core/language/lexer.h"
#include "core/symbolic/graph.h"

namespace vinculum {

/// Parsed text, as steps of a stack machine. Names are not looked up yet, so one serves a whole family.
struct Formula {
  struct Step {
    enum class Kind : std::uint8_t {
      Number,
      Name,        // pops `count` indices, one for each '#' of the name
      Multiplier,  // the same, within lambda()
      Operation,
      Swap,
      Derivative,
      Call,     // of a function that the language leaves to its user, such as mom
      SumFrom,  // pops the bounds and binds the name; an empty range goes to `target`
      SumNext,  // adds a term, and goes back to `target` while there are more
      If,       // a condition that is known to fail goes to `target`
      Else,     // one that is known to hold goes to `target`
      EndIf,
    };

    Kind kind = Kind::Number;
    std::size_t offset = 0;  // in the text
    std::string name;
    int count = 0;
    Op op = Op::Constant;
    double value = 0;
    std::size_t target = 0;
  };

  std::vector<Step> steps;
};

/// `x[i=1..N, 2].y`, or a plain name. A lone index is a range of one, with no variable.
struct NamePattern {
  struct Index {
    std::string variable;
    Formula first, last;
  };

  std::string name;  // with '#' for each index
  std::vector<Index> indices;
};

struct BuiltInFunction {
  std::string_view name;
  Op op;
};
const std::vector<BuiltInFunction>& builtInFunctions();

constexpr int deepestNesting = 200;

// All of these throw ExpressionError.
Formula parseExpression(std::string_view text);
/// `LEFT = RIGHT` as LEFT - RIGHT, or a lone expression.
Formula parseEquation(std::string_view text);
/// `A < B` and the like, as 1 where it holds, else 0.
Formula parseComparison(std::string_view text);
/// `A >= B` or `B <= A`, as A - B.
Formula parseInequality(std::string_view text);
NamePattern parseName(std::string_view text);
/// `i=1..N`, or several with commas between; the name is empty.
NamePattern parseRanges(std::string_view text);

}  // namespace vinculum
