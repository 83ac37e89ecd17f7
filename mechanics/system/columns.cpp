#include "mechanics/system/columns.h"

#include <unordered_map>
#include <unordered_set>

#include "core/text.h"
#include "mechanics/model/dependence.h"

namespace vinculum {

std::vector<Column> chooseColumns(const System& system, const std::vector<std::string>& wanted) {
  const Model& model = system.model();
  if (wanted.empty()) return model.columns;
  const auto lock = system.lockGraph();
  std::unordered_map<std::string_view, const Column*> byName;
  for (const Column& column : model.columns) byName[column.name] = &column;
  Dependence dependence(model);
  std::unordered_set<std::string_view> seen;
  std::vector<Column> chosen;
  for (const std::string& name : wanted) {
    if (!seen.insert(name).second)
      throw Error(Failure::Input, "the column " + inQuotes(name) + " is asked for twice");
    if (const auto found = byName.find(name); found != byName.end()) {
      chosen.push_back(*found->second);
      continue;
    }
    const Expr value =
        model.scope->expression({.kind = Node::Kind::Scalar, .text = name, .key = "the column"});
    dependence.allow(value, Dependence::inFrame, "the column " + inQuotes(name), {});
    // In parentheses it is still the expression, and no formula to a spreadsheet.
    chosen.push_back({name.starts_with('-') || name.starts_with('+') ? "(" + name + ")" : name, value});
  }
  return chosen;
}

std::vector<std::string> namesOf(const std::vector<Column>& columns) {
  std::vector<std::string> names;
  for (const Column& column : columns) names.push_back(column.name);
  return names;
}

std::vector<Expr> expressionsOf(const std::vector<Column>& columns) {
  std::vector<Expr> expressions;
  for (const Column& column : columns) expressions.push_back(column.expression);
  return expressions;
}

}  // namespace vinculum
