// Any text is either refused at a place inside it, or gives an expression whose print can be read back.

#include <cstdlib>
#include <map>

#include "core/language/formula_builder.h"
#include "core/printing/printer.h"

namespace vinculum {
namespace {

class AnyName : public Vocabulary {
public:
  // Long sums are within the rules, but would take all of the fuzzer's time.
  AnyName() { spend(mostBuildingSteps - 20'000, 0); }

  Expr find(const std::string& name, std::size_t /*offset*/) override {
    Expr& known = names_[name];
    if (!known) known = name.starts_with('N') ? graph.parameter(name) : graph.variable(name);
    return known;
  }
  Expr multiplier(const std::string& /*name*/, std::size_t offset) override {
    return find("multiplier", offset);
  }
  Expr call(const std::string& /*name*/, Expr /*argument*/, std::size_t offset) override {
    throw ExpressionError("unknown function", offset);
  }
  double indexValue(Expr /*fixed*/) override { return 3; }
  std::optional<bool> settled(Expr /*fixed*/) override { return {}; }

  Graph graph;

private:
  std::map<std::string, Expr> names_;
};

template <class Read>
void attempt(std::string_view text, const Read& read) {
  try {
    read();
  } catch (const ExpressionError& fault) {
    if (fault.offset() > text.size()) std::abort();
  }
}

void readAndPrint(std::string_view text) {
  attempt(text, [&] { parseName(text); });
  attempt(text, [&] { parseRanges(text); });
  AnyName names;
  Expr value;
  attempt(text, [&] { value = FormulaBuilder(names.graph, parseEquation(text)).resume(names); });
  if (!value || names.graph.size() > 1000) return;
  const Listing listing = printExpressions(std::vector{value, value}, {}, 1);
  for (const Printed& printed : listing.expressions) parseExpression(printed.text);
  for (const Listing::Definition& part : listing.shared) parseExpression(part.value.text);
}

}  // namespace
}  // namespace vinculum

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  vinculum::readAndPrint({data, size});
  return 0;
}
