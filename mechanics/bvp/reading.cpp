#include "mechanics/bvp/reading.h"

#include <fmt/format.h>

#include <algorithm>

#include "core/symbolic/calculus.h"
#include "core/text.h"

namespace vinculum {

std::vector<Member> itemsOf(const Node& listOrMap, Scope& scope) {
  if (listOrMap.isScalar()) return {{"", &listOrMap}};
  if (!listOrMap.isList()) return scope.members(listOrMap);
  std::vector<Member> items;
  for (const Node& item : listOrMap.children) {
    if (item.isMap()) {
      const std::vector<Member> members = scope.members(item);
      items.insert(items.end(), members.begin(), members.end());
    } else {
      items.push_back({"", &item});
    }
  }
  return items;
}

std::string nameOf(Expr variable) {
  const VariableInfo& info = variable.graph().info(variable);
  return info.name + std::string(info.order, '\'');
}

ComponentIndex::ComponentIndex(const std::vector<Unknown>& unknowns) {
  for (const Unknown& unknown : unknowns) unknowns_.emplace(unknown.variable.id(), unknowns_.size());
}

std::optional<bvp::Component> ComponentIndex::operator()(Expr variable) const {
  const VariableInfo& info = variable.graph().info(variable);
  const auto found = unknowns_.find(info.base.id());
  if (found == unknowns_.end()) return {};
  return bvp::Component{found->second, info.order};
}

Expr functionOfTime(const Node& node, Scope& scope, const Bindings& bindings, const char* subject) {
  const Expr value = scope.expression(node, bindings);
  for (const Expr variable : variablesOf(value)) {
    if (bvp::isTimeOrParameter(variable)) continue;
    node.refuse(fmt::format("{} may use t and parameters only, not {}", subject, inQuotes(nameOf(variable))));
  }
  return value;
}

std::vector<Expr> readExact(const Node& root, Scope& scope, const std::vector<Unknown>& unknowns) {
  std::vector<Expr> exact(unknowns.size());
  const Node* map = root.find("exact");
  if (map == nullptr) return exact;
  std::vector<std::string> names;
  for (const Unknown& unknown : unknowns) names.push_back(nameOf(unknown.variable));
  for (const Member& member : scope.members(*map)) {
    const auto found = std::ranges::find(names, member.name);
    if (found == names.end()) {
      throw Error(
          Failure::Input,
          inQuotes(member.name) + " is no unknown" + suggestion(member.name, {names.begin(), names.end()}),
          member.node->keyLocation);
    }
    exact[found - names.begin()] = functionOfTime(*member.node, scope, member.bindings, "an exact solution");
  }
  return exact;
}

}  // namespace vinculum
