#include "mechanics/model/name_table.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "core/text.h"

namespace vinculum {
namespace {

constexpr std::size_t mostNames = 1'000'000;

bool isReserved(std::string_view name) {
  constexpr std::string_view reserved[] = {
      "t", "pi", "π", "deg", "energy", "energy_error", "drift_position", "drift_velocity"};
  return std::find(std::begin(reserved), std::end(reserved), name) != std::end(reserved);
}

template <class Action>
class OnExit {
public:
  explicit OnExit(Action action) : action_(action) {}
  OnExit(const OnExit&) = delete;
  ~OnExit() { action_(); }

private:
  Action action_;
};

}  // namespace

void refuseIn(const Node& scalar, const ExpressionError& fault) {
  // Node::relocate puts a value at the very place of its key, where none can be typed.
  const Location place = scalar.location;
  if (place.line > 0 && place.line == scalar.keyLocation.line && place.column == scalar.keyLocation.column) {
    throw Error(Failure::Input,
                fmt::format("in the inherited {}: {}",
                            inQuotes(scalar.key.empty() ? scalar.text : scalar.key + ": " + scalar.text),
                            fault.what()),
                place);
  }
  if (scalar.location.line > 0) throw Error(Failure::Input, fault.what(), scalar.locate(fault.offset()));
  throw Error(Failure::Input, fmt::format("{}{}: {}", scalar.key.empty() ? "in " : scalar.key + " ",
                                          inQuotes(scalar.text), fault.what()));
}

NameTable::NameTable(Graph& expressions) : graph(expressions) {
  provide("t", graph.time());
  provide("pi", graph.constant(std::numbers::pi));
  provide("π", graph.constant(std::numbers::pi));
  provide("deg", graph.constant(std::numbers::pi / 180));
}

NameTable::Entry& NameTable::declare(Entry entry) {
  if (isReserved(entry.name)) {
    throw Error(Failure::Input, inQuotes(entry.name) + " is a reserved name; choose another", entry.where);
  }
  if (const Entry* other = this->entry(entry.name)) {
    const auto [first, second] =
        std::minmax(other->where, entry.where, [](Location a, Location b) { return a.line < b.line; });
    throw Error(Failure::Input,
                fmt::format("{} is declared twice{}", inQuotes(entry.name),
                            first.line > 0 ? fmt::format("; it first stands on line {}", first.line) : ""),
                second);
  }
  if (entries_.size() >= mostNames) {
    throw Error(Failure::Input, fmt::format("the scene passes the limit of {} names", mostNames),
                entry.where);
  }
  Entry& kept = entries_.emplace_back(std::move(entry));
  return *(byName_[kept.name] = &kept);
}

void NameTable::provide(const std::string& name, Expr value) {
  Entry& kept = entries_.emplace_back(Entry{name, {}, value});
  byName_[kept.name] = &kept;
}

NameTable::Entry* NameTable::entry(const std::string& name) {
  const auto found = byName_.find(name);
  return found == byName_.end() ? nullptr : found->second;
}

Expr NameTable::valueOf(Entry& entry) {
  if (entry.value) return entry.value;
  if (entry.building) throw Error(Failure::Input, circle(entry), entry.where);
  if (entry.source) return run({{graph, entry.source->formula, entry.bindings}, &entry.source->node, &entry});
  entry.building = true;
  ++lazyDepth_;
  const OnExit done([&] {
    entry.building = false;
    --lazyDepth_;
  });
  if (lazyDepth_ > deepestNesting) {
    throw Error(Failure::Input,
                fmt::format("{} rests on more than the limit of {} other quantities in a row",
                            inQuotes(entry.name), deepestNesting),
                entry.where);
  }
  return entry.value = entry.build();
}

std::shared_ptr<const NameTable::Source> NameTable::parse(const Node& scalar, Grammar grammar) {
  if (!scalar.isScalar()) {
    const std::string subject = scalar.key.empty() ? "this" : inQuotes(scalar.key);
    scalar.refuse(subject + (scalar.kind == Node::Kind::Empty
                                 ? " has no value; give a number or an expression"
                             : scalar.isList() ? " must be a number or an expression, not a list"
                                               : " must be a number or an expression, not a map"));
  }
  try {
    spend(scalar.text.size() / 16, 0);
    auto& kept = parsed_[{scalar.location.line, scalar.location.column}];
    if (!kept || kept->grammar != grammar || kept->node.text != scalar.text || kept->node.key != scalar.key) {
      kept = std::make_shared<Source>(Source{scalar, grammar(scalar.text), grammar});
    }
    return kept;
  } catch (const ExpressionError& fault) {
    refuseIn(scalar, fault);
  }
}

Expr NameTable::build(const Formula& formula, const Node& node, const Bindings& bindings) {
  return run({{graph, formula, bindings}, &node, nullptr});
}

double NameTable::knownValue(const std::string& name) {
  const Entry* found = entry(name);
  return found != nullptr && found->value && found->value.isFixed() ? values(found->value) : NAN;
}

void NameTable::foresee(const Node& entry, std::span<const Member> members) {
  for (const Node& child : entry.children) foresee(child, members);
  if (!entry.isScalar() || (members.size() < 2 && entry.text.find("sum") == std::string::npos)) return;
  Formula formula;
  try {
    formula = parseEquation(entry.text);
  } catch (const ExpressionError&) {
    return;  // It is no expression, or is refused when it is read.
  }
  if (formula.steps.size() == 1) return;  // It may be a word.
  std::vector<const Bindings*> bindings;
  for (const Member& member : members) bindings.push_back(&member.bindings);
  foreseen_ += counter_.count(formula, bindings);
  try {
    if (foreseen_ > mostBuildingSteps) spend(mostBuildingSteps + 1, 0);
  } catch (const ExpressionError& fault) {
    refuseIn(entry, fault);
  }
}

// A definition that is wanted but not built goes on top of the stack of tasks, rather than the call stack.
Expr NameTable::run(Task first) {
  const std::size_t base = tasks_.size();
  const auto push = [&](Task task) {
    if (task.entry != nullptr) task.entry->building = true;
    tasks_.push_back(std::move(task));
  };
  const auto pop = [&] {
    if (tasks_.back().entry != nullptr) tasks_.back().entry->building = false;
    tasks_.pop_back();
  };
  const OnExit unwind([&] {
    while (tasks_.size() > base) pop();
  });
  push(std::move(first));
  for (;;) {
    Task& task = tasks_.back();
    Expr value;
    try {
      value = task.builder.resume(*this);
    } catch (const ExpressionError& fault) {
      refuseIn(*task.node, fault);
    }
    if (!value) {
      push({{graph, wanted_->source->formula, wanted_->bindings}, &wanted_->source->node, wanted_});
      continue;
    }
    if (task.entry != nullptr) {
      finish(*task.entry, value);
      value = task.entry->value;
    }
    pop();
    if (tasks_.size() == base) return value;
  }
}

void NameTable::finish(Entry& entry, Expr value) {
  if (entry.isParameter) {
    const Node& node = entry.source->node;
    if (!value.isFixed()) {
      node.refuse("the parameter " + inQuotes(entry.name) + " changes with time; put it under 'definitions'");
    }
    const double number = values(value);
    if (!std::isfinite(number)) {
      node.refuse("the parameter " + inQuotes(entry.name) + " does not come to a finite number");
    }
    const Expr symbol = graph.parameter(entry.name);
    parameterIndices_[symbol.id()] = parameters.size();
    parameters.push_back({entry.name, symbol, value});
    values.set(symbol, number);
    value = symbol;
  }
  entry.value = value;
}

Expr NameTable::find(const std::string& name, std::size_t offset) {
  Entry* found = entry(name);
  if (found == nullptr) throw ExpressionError(unknown(name), offset);
  if (found->building) throw ExpressionError(circle(*found), offset);
  if (found->value || !found->source) return valueOf(*found);
  wanted_ = found;
  return {};
}

std::string NameTable::unknown(const std::string& name) const {
  std::vector<std::string_view> names, family;
  const std::string stem = name.substr(0, name.find('[')) + '[';
  for (const Entry& known : entries_) {
    names.emplace_back(known.name);
    if (known.name.starts_with(stem)) family.emplace_back(known.name);
  }
  if (!family.empty() && stem.size() > name.size()) {
    return fmt::format("{} is a family; give an index, as in {}", inQuotes(name), family.front());
  }
  if (const std::string member = name.substr(0, name.find(']')) + ']';
      !family.empty() &&
      std::none_of(family.begin(), family.end(), [&](auto one) { return one.starts_with(member); })) {
    std::sort(family.begin(), family.end(),
              [](auto a, auto b) { return std::pair(a.size(), a) < std::pair(b.size(), b); });
    const auto shown = [](std::string_view one) { return one.substr(0, one.find(']') + 1); };
    return fmt::format("{} is out of range: the family has {} to {}; declare any other member apart",
                       inQuotes(name), shown(family.front()), shown(family.back()));
  }
  std::string advice = suggestion(name, names);
  for (std::size_t split = 1; split < std::min<std::size_t>(name.size(), 20); ++split) {
    const std::string left = name.substr(0, split), right = name.substr(split);
    if (byName_.contains(left) && byName_.contains(right)) {
      advice = "; for a product write " + inQuotes(left + "*" + right);
    }
  }
  for (const BuiltInFunction& function : builtInFunctions()) {
    if (function.name == name) advice = "; the function needs an argument, as in " + name + "(x)";
  }
  const auto isAscii = [](std::string_view word) { return characterCount(word) == word.size(); };
  if (advice.empty() && !isAscii(name)) {
    // Such as µ and μ, or an accent that is a character of its own.
    std::erase_if(names, [&](auto known) { return isAscii(known) || known == "π"; });
    if (!names.empty())
      advice = "; different letters can look alike, so copy it if it is among " + listed(names);
  }
  if (advice.empty()) {
    advice = name == "e"      ? "; Euler's number is exp(1)"
             : onlyParameters ? "; parameters and ranges may use only parameters and constants"
                              : "; declare it under 'parameters' or 'definitions'";
  }
  return "unknown name " + inQuotes(name) + advice;
}

std::string NameTable::circle(const Entry& entry) const {
  std::string path = entry.name;
  int count = 0;
  const auto first =
      std::find_if(tasks_.begin(), tasks_.end(), [&](const Task& t) { return t.entry == &entry; });
  for (auto task = first; task != tasks_.end(); ++task) {
    if (task == first || task->entry == nullptr) continue;
    if (++count <= 8) path += " -> " + (count < 8 ? task->entry->name : "...");
  }
  return fmt::format("circular definition: {} -> {}", path, entry.name);
}

Expr NameTable::multiplier(const std::string& name, std::size_t offset) {
  if (const auto found = multipliers.find(name); found != multipliers.end()) return found->second;
  std::vector<std::string_view> names;
  for (const auto& known : multipliers) names.emplace_back(known.first);
  std::sort(names.begin(), names.end());
  const std::string nearest = suggestion(name, names);
  throw ExpressionError(
      "there is no constraint " + inQuotes(name) +
          (nearest.empty() && byName_.contains("lambda") ? "; for a product write 'lambda*('" : nearest),
      offset);
}

Expr NameTable::call(const std::string& name, Expr argument, std::size_t offset) {
  if (const auto found = functions.find(name); found != functions.end()) {
    if (!argument) throw ExpressionError(inQuotes(name) + " takes one argument", offset);
    // Finding the exact place takes time in a long text, so it is left until there is a fault.
    const Location where = tasks_.back().node->location;
    try {
      return found->second(argument, where);
    } catch (const Error& fault) {
      if (fault.location().line != where.line || fault.location().column != where.column) throw;
      throw ExpressionError(fault.what(), offset);
    }
  }
  if (byName_.contains(name)) {
    throw ExpressionError(
        inQuotes(name) + " is not a function; write it alone, or for a product " + inQuotes(name + "*("),
        offset);
  }
  std::vector<std::string_view> names{"der", "sum", "if", "lambda"};
  for (const BuiltInFunction& function : builtInFunctions()) names.push_back(function.name);
  for (const auto& function : functions) names.emplace_back(function.first);
  const std::string usual = name == "ln" ? "log" : name.starts_with("arc") ? "a" + name.substr(3) : name;
  const std::string nearest = suggestion(usual, names);
  throw ExpressionError("unknown function " + inQuotes(name) +
                            (nearest.empty() ? "; the functions are " + listed(names) : nearest),
                        offset);
}

double NameTable::indexValue(Expr fixed) {
  for (std::vector<Expr> pending{fixed}; !pending.empty();) {
    const Expr node = pending.back();
    pending.pop_back();
    if (!structural_.insert(node.id()).second) continue;
    for (int i = 0; i < operandCount(node.op()); ++i) pending.push_back(node.operand(i));
    if (const auto found = parameterIndices_.find(node.id()); found != parameterIndices_.end()) {
      parameters[found->second].structural = true;
      pending.push_back(parameters[found->second].definition);
    }
  }
  return values(fixed);
}

std::optional<bool> NameTable::settled(Expr fixed) {
  if (fixed.isConstant()) return !fixed.isZero();
  const std::vector<std::uint32_t> nodes = graph.reachable({&fixed, 1});
  spend(nodes.size(), 0);
  for (const std::uint32_t id : nodes) {
    if (graph.node(id).op == Op::Variable && !structural_.contains(id)) return {};
  }
  return values(fixed) != 0;
}

}  // namespace vinculum
