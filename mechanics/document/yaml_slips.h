#pragma once

#include <string>
#include <string_view>

#include "mechanics/document/node.h"

// What people type that YAML rejects, or reads otherwise than they meant.

namespace vinculum {

struct Indentation {
  std::size_t firstTab = std::string::npos;  // in any line's indentation
  bool mixed = false;                        // some lines start with a space
};
Indentation indentationOf(std::string_view text);
/// With the tabs in each line's indentation as spaces.
std::string withoutTabs(std::string_view text, int width);

/// The ``` lines round a scene that was copied from Markdown.
void commentOutFence(std::string& text);

/// “…” and ‘…’ as "...".
std::string withPlainQuotes(std::string_view text);
/// Takes them off a scalar that they enclose.
void removeTypographicQuotes(Node& scalar);

// These give the offset of an opening quote, or npos.

/// If the scalar at `start` is quoted, and runs to the end of the text, or on over a line that reads as a key
/// and is indented no further than its own key. yaml-cpp takes both without a word.
std::size_t unclosedQuote(std::string_view text, std::size_t start, int keyColumn);
/// A quote that starts a value, is not closed on its line, and runs on to the line of a fault.
std::size_t quoteLeftOpenBefore(std::string_view text, std::size_t fault);
std::string unclosedQuoteAdvice(char quote);

/// Inside {} and [], YAML ends a value at any comma, even that of atan2(y, x) or of 0,5.
void refuseSplitValues(const Node& flow);
/// The value around a '[' that follows a name: as far as the commas and brackets that enclose it.
std::string_view valueAround(std::string_view text, std::size_t bracket);

}  // namespace vinculum
