#pragma once

#include <string>
#include <string_view>

#include "core/error.h"

namespace vinculum {

/// A fault at a byte offset of an expression's text.
class ExpressionError : public Error {
public:
  ExpressionError(const std::string& message, std::size_t offset)
      : Error(Failure::Input, message), offset_(offset) {}

  std::size_t offset() const { return offset_; }

private:
  std::size_t offset_;
};

struct Token {
  // clang-format off
  enum class Kind {
    End, Number, Name,
    Field,        // the `.x` of `link[2].x`
    Superscript,  // ², with its value
    Primes,       // with their count as the value
    Plus, Minus, Times, Divide, Power, Degree, Open, Close, OpenIndex, CloseIndex, Comma, Dots,
    Equals, Less, LessEqual, Greater, GreaterEqual, Same, Different,
  };
  // clang-format on

  Kind kind = Kind::End;
  std::size_t offset = 0;
  std::string_view text;
  double value = 0;

  std::size_t end() const { return offset + text.size(); }
};

/// The first token at or after `offset`. Signs pasted from typeset text count as their plain forms.
Token tokenAt(std::string_view text, std::size_t offset);

}  // namespace vinculum
