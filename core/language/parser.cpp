#include "core/language/parser.h"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>
#include <optional>
#include <utility>

#include "core/text.h"

namespace vinculum {
namespace {

using Kind = Token::Kind;
using Step = Formula::Step;

const BuiltInFunction* findBuiltIn(std::string_view name) {
  const auto& all = builtInFunctions();
  const auto found = std::find_if(all.begin(), all.end(), [&](const auto& one) { return one.name == name; });
  return found == all.end() ? nullptr : &*found;
}

bool isComparison(Kind kind) {
  return kind >= Kind::Less;
}

bool isWhole(std::string_view number) {
  return number.find_first_not_of("0123456789") == std::string_view::npos;
}

// Recursive descent, to a bounded depth; sums and products of any length are loops.
class Parser {
public:
  explicit Parser(std::string_view text) : text_(text), token_(tokenAt(text, 0)) {}

  Formula wholeText(bool equation) {
    sum();
    if (equation && (accept(Kind::Equals) || accept(Kind::Same))) {
      sum();
      operation(Op::Subtract);
    }
    expect(Kind::End, "an operator");
    return {std::move(steps_)};
  }

  Formula wholeComparison() {
    comparison("x < 1");
    expect(Kind::End, "an operator");
    return {std::move(steps_)};
  }

  Formula wholeInequality() {
    sum();
    const bool reversed = accept(Kind::LessEqual) || accept(Kind::Less);
    if (!reversed && !accept(Kind::GreaterEqual) && !accept(Kind::Greater)) {
      if (token_.kind != Kind::End && token_.kind < Kind::Equals) unexpected("an operator");
      fail("expected '>=' or '<=', as in y >= 0");
    }
    sum();
    if (reversed) emit(Step::Kind::Swap, previous_.offset);
    operation(Op::Subtract);
    if (isComparison(token_.kind)) fail("each bound needs a constraint of its own");
    expect(Kind::End, "an operator");
    return {std::move(steps_)};
  }

  NamePattern pattern() {
    NamePattern read;
    expect(Kind::Name, "a name");
    read.name = indexed(previous_.text, [&] { read.indices.push_back(index()); });
    expect(Kind::End, "the end of the name");
    return read;
  }

  NamePattern ranges() {
    NamePattern read;
    do {
      if (!atRange()) fail("expected a range such as i=1..N");
      read.indices.push_back(index());
    } while (accept(Kind::Comma));
    expect(Kind::End, "the end of the range");
    return read;
  }

private:
  [[noreturn]] void fail(const std::string& message) const { throw ExpressionError(message, token_.offset); }

  void advance() {
    previous_ = token_;
    token_ = tokenAt(text_, token_.end());
  }

  bool accept(Kind kind) {
    if (token_.kind != kind) return false;
    advance();
    return true;
  }

  void expect(Kind kind, std::string_view wanted) {
    if (!accept(kind)) unexpected(wanted);
  }

  [[noreturn]] void unexpected(std::string_view wanted) const {
    const bool afterValue = previous_.kind == Kind::Number || previous_.kind == Kind::Name ||
                            previous_.kind == Kind::Field || previous_.kind == Kind::Close ||
                            previous_.kind == Kind::CloseIndex || previous_.kind == Kind::Primes ||
                            previous_.kind == Kind::Superscript;
    if (token_.kind == Kind::End) {
      fail(text_.empty() ? fmt::format("expected {}, but there is nothing here", wanted)
                         : fmt::format("expected {}, but the text ends", wanted));
    }
    if (afterValue) adviseAfterValue();
    fail(fmt::format("expected {}, not {}", wanted, inQuotes(token_.text)));
  }

  // The 5 of 0,5, when the parser stands at its comma.
  std::optional<std::string_view> fractionAfterComma() const {
    if (token_.kind != Kind::Comma || previous_.kind != Kind::Number) return {};
    const Token after = tokenAt(text_, token_.end());
    if (after.kind != Kind::Number || after.offset != token_.end()) return {};
    return after.text;
  }

  void adviseAfterValue() const {
    const std::string before(previous_.text), here(token_.text);
    if (token_.kind == Kind::Name || token_.kind == Kind::Number || token_.kind == Kind::Open) {
      if (previous_.kind == Kind::Name && (findBuiltIn(before) != nullptr || before == "der")) {
        fail("a function needs parentheses; write " + inQuotes(before + "(" + here + ")"));
      }
      if (previous_.kind == Kind::Number && token_.kind == Kind::Number) {
        fail("two numbers in a row; write a number without spaces, with one decimal point");
      }
      fail("an operator is missing; for a product write " + inQuotes(before + "*" + here));
    }
    if (const auto fraction = fractionAfterComma()) {
      const bool goesOn = text_.substr(token_.end() + fraction->size()).starts_with(',');
      fail(goesOn ? std::string(notAListAdvice) : decimalCommaAdvice(before, *fraction));
    }
    if (token_.kind == Kind::OpenIndex) fail("an index follows its name directly, as in x[i]'");
    if (isComparison(token_.kind))
      fail(
          "a comparison belongs in if(a < b, x, y), one at a time; a constraint or an event is LEFT = RIGHT, "
          "and A >= B goes under 'unilateral'");
    if (token_.kind == Kind::Equals) fail("unexpected '='; only a constraint or an equation has one");
  }

  Step& emit(Step::Kind kind, std::size_t offset) { return steps_.emplace_back(Step{kind, offset}); }
  void operation(Op op) { emit(Step::Kind::Operation, previous_.offset).op = op; }
  void number(double value) { emit(Step::Kind::Number, previous_.offset).value = value; }

  void sum() {
    product();
    while (accept(Kind::Plus) || accept(Kind::Minus)) {
      const Op op = previous_.kind == Kind::Plus ? Op::Add : Op::Subtract;
      product();
      operation(op);
    }
  }

  void product() {
    signedPower();
    while (accept(Kind::Times) || accept(Kind::Divide)) {
      const Op op = previous_.kind == Kind::Times ? Op::Multiply : Op::Divide;
      signedPower();
      operation(op);
    }
  }

  void signedPower() {
    if (++depth_ > deepestNesting) {
      fail(fmt::format(
          "the expression is nested deeper than the limit of {}; name parts of it in 'definitions'",
          deepestNesting));
    }
    if (accept(Kind::Minus)) {
      signedPower();
      operation(Op::Negate);
    } else if (accept(Kind::Plus)) {
      signedPower();
    } else {
      primary();
      suffixes();
      if (accept(Kind::Power)) {
        signedPower();
        operation(Op::Power);
      }
    }
    --depth_;
  }

  void suffixes() {
    for (;;) {
      if (token_.kind == Kind::Primes && previous_.kind == Kind::Number) {
        fail(
            "a prime on a number would make it 0; write x'^2 for the square of a rate, or (x^2)' for the "
            "rate of a square");
      }
      if (accept(Kind::Primes)) {
        for (int i = 0; i < previous_.value; ++i) emit(Step::Kind::Derivative, previous_.offset);
      } else if (accept(Kind::Superscript)) {
        number(previous_.value);
        operation(Op::Power);
      } else if (accept(Kind::Degree)) {
        number(std::numbers::pi / 180);
        operation(Op::Multiply);
      } else {
        return;
      }
    }
  }

  void primary() {
    if (accept(Kind::Number)) return number(previous_.value);
    if (accept(Kind::Open)) {
      sum();
      return expect(Kind::Close, "')'");
    }
    if (const std::string word = lowerCase(token_.text); word == ".nan" || word == ".inf") {
      fail(inQuotes(token_.text) + " is not a finite number");
    }
    expect(Kind::Name, "a number, a name or '('");
    const Token name = previous_;
    if (accept(Kind::Open)) {
      call(name);
    } else {
      // A function's name is free for users, so `min^2` alone is no fault.
      if (findBuiltIn(name.text) != nullptr && powerPrecedesArgument()) {
        fail("the power of a function follows its argument, as in " + std::string(name.text) + "(x)^2");
      }
      reference(name, Step::Kind::Name);
    }
  }

  bool powerPrecedesArgument() const {
    if (token_.kind != Kind::Power && token_.kind != Kind::Superscript) return false;
    const Token power = token_.kind == Kind::Power ? tokenAt(text_, token_.end()) : token_;
    if (power.kind != Kind::Number && power.kind != Kind::Superscript) return false;
    const Kind after = tokenAt(text_, power.end()).kind;
    return after == Kind::Open || after == Kind::Name;
  }

  template <class ReadIndex>
  std::string indexed(std::string_view stem, const ReadIndex& readIndex) {
    std::string name(stem);
    while (accept(Kind::OpenIndex)) {
      name += '[';
      do {
        readIndex();
        name += "#,";
      } while (accept(Kind::Comma));
      expect(Kind::CloseIndex, "']'");
      name.back() = ']';
      if (accept(Kind::Field)) name += previous_.text;
    }
    return name;
  }

  void reference(const Token& stem, Step::Kind kind) {
    int count = 0;
    std::string name = indexed(stem.text, [&] {
      sum();
      ++count;
    });
    steps_.push_back({kind, stem.offset, std::move(name), count});
  }

  void call(const Token& name) {
    const BuiltInFunction* function = findBuiltIn(name.text);
    if (function != nullptr) {
      arguments(*function);
    } else if (name.text == "sum") {
      series();
    } else if (name.text == "if") {
      choice();
    } else if (name.text == "lambda") {
      multiplier();
    } else {
      sum();
      if (token_.kind == Kind::Comma && name.text != "der") {
        // Whoever knows the functions reports this one, by its name.
        while (accept(Kind::Comma)) sum();
        steps_.push_back({Step::Kind::Call, name.offset, std::string(name.text), 2});
      } else {
        const auto kind = name.text == "der" ? Step::Kind::Derivative : Step::Kind::Call;
        steps_.push_back({kind, name.offset, std::string(name.text), 1});
      }
    }
    expect(Kind::Close, "')'");
  }

  void arguments(const BuiltInFunction& function) {
    sum();
    if (operandCount(function.op) == 1) return operation(function.op);
    // max(x, 0,5) is a good call with three arguments. Only its spacing shows that two were meant.
    std::optional<ExpressionError> decimalComma;
    bool spaced = false;
    do {
      const auto fraction = fractionAfterComma();
      if (fraction && isWhole(previous_.text) && isWhole(*fraction)) {
        decimalComma.emplace(decimalCommaAdvice(previous_.text, *fraction), token_.offset);
      }
      expect(Kind::Comma, fmt::format("',' and the second argument of {}", function.name));
      spaced = spaced || token_.offset > previous_.end();
      sum();
      operation(function.op);
    } while (function.op != Op::Atan2 && token_.kind == Kind::Comma);
    if (decimalComma && spaced) throw ExpressionError(*decimalComma);
  }

  // A constraint's name is free text unless it has an index.
  void multiplier() {
    const std::size_t end = text_.find_first_of("[)", token_.offset);
    if (end != std::string_view::npos && text_[end] == ')') {
      emit(Step::Kind::Multiplier, token_.offset).name =
          trimmed(text_.substr(token_.offset, end - token_.offset));
      token_ = tokenAt(text_, end);
      return;
    }
    expect(Kind::Name, "the name of a constraint");
    reference(Token(previous_), Step::Kind::Multiplier);
  }

  bool atRange() const {
    return token_.kind == Kind::Name && tokenAt(text_, token_.end()).kind == Kind::Equals;
  }

  void series() {
    if (!atRange()) fail("a sum starts with a range, as in sum(i=1..N, x[i])");
    std::vector<std::size_t> loops;
    while (atRange()) {
      const Token variable = token_;
      advance();
      advance();
      sum();
      expect(Kind::Dots, "'..'");
      sum();
      expect(Kind::Comma, "',' and the term of the sum");
      loops.push_back(steps_.size());
      emit(Step::Kind::SumFrom, variable.offset).name = variable.text;
      if (loops.size() > deepestNesting) fail("a sum has too many ranges");
    }
    sum();
    for (; !loops.empty(); loops.pop_back()) {
      emit(Step::Kind::SumNext, steps_[loops.back()].offset).target = loops.back() + 1;
      steps_[loops.back()].target = steps_.size();
    }
  }

  void choice() {
    comparison("if(a < b, x, y)");
    expect(Kind::Comma, "',' as in if(a < b, x, y)");
    const std::size_t test = steps_.size();
    emit(Step::Kind::If, previous_.offset);
    sum();
    expect(Kind::Comma, "',' as in if(a < b, x, y)");
    const std::size_t otherwise = steps_.size();
    emit(Step::Kind::Else, previous_.offset);
    sum();
    steps_[test].target = otherwise + 1;
    steps_[otherwise].target = steps_.size();
    emit(Step::Kind::EndIf, previous_.offset);
  }

  void comparison(std::string_view example) {
    sum();
    const Kind kind = token_.kind;
    if (!isComparison(kind))
      fail(fmt::format("expected a comparison (<, <=, >, >=, == or !=), as in {}", example));
    advance();
    sum();
    if (kind == Kind::Same || kind == Kind::Different) {
      operation(Op::Subtract);
      operation(Op::Abs);
      number(0);
    }
    if (kind == Kind::Greater || kind == Kind::GreaterEqual || kind == Kind::Different) {
      emit(Step::Kind::Swap, previous_.offset);
    }
    operation(kind == Kind::Less || kind == Kind::Greater || kind == Kind::Different ? Op::Less
                                                                                     : Op::LessEqual);
  }

  NamePattern::Index index() {
    NamePattern::Index read;
    if (atRange()) {
      read.variable = token_.text;
      advance();
      advance();
    }
    sum();
    read.first.steps = std::exchange(steps_, {});
    if (read.variable.empty()) {
      if (token_.kind == Kind::Dots) fail("a range needs a variable, as in x[i=1..N]");
      read.last = read.first;
      return read;
    }
    expect(Kind::Dots, "'..'");
    sum();
    read.last.steps = std::exchange(steps_, {});
    return read;
  }

  std::string_view text_;
  Token token_, previous_;
  std::vector<Step> steps_;
  int depth_ = 0;
};

}  // namespace

const std::vector<BuiltInFunction>& builtInFunctions() {
  static const std::vector<BuiltInFunction> functions{
      {"sin", Op::Sin},   {"cos", Op::Cos},     {"tan", Op::Tan},   {"asin", Op::Asin}, {"acos", Op::Acos},
      {"atan", Op::Atan}, {"atan2", Op::Atan2}, {"sinh", Op::Sinh}, {"cosh", Op::Cosh}, {"tanh", Op::Tanh},
      {"exp", Op::Exp},   {"log", Op::Log},     {"sqrt", Op::Sqrt}, {"erf", Op::Erf},   {"abs", Op::Abs},
      {"sign", Op::Sign}, {"min", Op::Min},     {"max", Op::Max}};
  return functions;
}

Formula parseExpression(std::string_view text) {
  return Parser(text).wholeText(false);
}

Formula parseEquation(std::string_view text) {
  return Parser(text).wholeText(true);
}

Formula parseComparison(std::string_view text) {
  return Parser(text).wholeComparison();
}

Formula parseInequality(std::string_view text) {
  return Parser(text).wholeInequality();
}

NamePattern parseName(std::string_view text) {
  return Parser(text).pattern();
}

NamePattern parseRanges(std::string_view text) {
  return Parser(text).ranges();
}

}  // namespace vinculum
