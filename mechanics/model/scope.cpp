#include "mechanics/model/scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include "core/text.h"
#include "mechanics/model/name_table.h"

namespace vinculum {
namespace {

Node keyOf(const Node& entry) {
  return {Node::Kind::Scalar, entry.key, entry.keyLocation};
}

bool isFamily(const Node& entry) {
  return entry.key.find('[') != std::string::npos;
}

const std::vector<Node>& entriesOf(const Node& map) {
  if (map.kind != Node::Kind::Empty && !map.isMap()) {
    std::string message = (map.key.empty() ? "this" : inQuotes(map.key)) + " must be a map of 'name: value'";
    if (map.isList()) message += ", without dashes or square brackets";
    if (map.text.find('=') != std::string::npos) message += ", with a colon in place of '='";
    if (map.text.find(':') != std::string::npos) message += ", with a space after the colon";
    map.refuse(message);
  }
  return map.children;
}

// `x'` and `der( x )` are both der(x).
std::string usualSpelling(std::string_view typed) {
  std::string name;
  std::copy_if(typed.begin(), typed.end(), std::back_inserter(name),
               [](char letter) { return letter != ' '; });
  for (const std::string_view prime : {"'", "′", "’"}) {
    if (name.ends_with(prime)) return "der(" + name.substr(0, name.size() - prime.size()) + ")";
  }
  return name;
}

}  // namespace

struct Scope::Implementation {
  explicit Implementation(Graph& graph) : table(graph) {}

  // Every combination of the pattern's indices, the last running fastest.
  std::vector<Member> expand(const Node& scalar, NamePattern (*parse)(std::string_view),
                             const Bindings& outer) {
    try {
      const NamePattern pattern = parse(scalar.text);
      std::vector<Member> members{{pattern.name, nullptr, outer}};
      for (const NamePattern::Index& index : pattern.indices) members = expand(members, index, scalar);
      return members;
    } catch (const ExpressionError& fault) {
      refuseIn(scalar, fault);
    }
  }

  std::vector<Member> expand(const std::vector<Member>& partial, const NamePattern::Index& index,
                             const Node& scalar) {
    const std::size_t offset = index.first.steps.front().offset;
    std::vector<Member> members;
    for (const Member& member : partial) {
      const long first = table.index(table.build(index.first, scalar, member.bindings), offset);
      const long last = table.index(table.build(index.last, scalar, member.bindings), offset);
      checkRange(first, last, offset);
      const long count = std::max(0L, last - first + 1);
      if (static_cast<long>(members.size()) + count > largestFamily) {
        throw ExpressionError(fmt::format("together the ranges pass the limit of {} members", largestFamily),
                              offset);
      }
      table.spend(
          count * (8 + member.name.size() / 4 + (member.bindings.size() + 1) * (4 + scalar.text.size() / 16)),
          offset);
      for (long i = first; i <= last; ++i) {
        Member& added = members.emplace_back(Member{withIndices(member.name, {i}), nullptr, member.bindings});
        if (index.variable.empty()) continue;
        added.bindings.emplace_back(index.variable, table.graph.constant(static_cast<double>(i)));
      }
    }
    return members;
  }

  std::vector<Member> membersOf(const Node& entry) {
    if (!isFamily(entry)) return {{entry.key, &entry}};
    std::vector<Member> members = expand(keyOf(entry), parseName, {});
    for (Member& member : members) member.node = &entry;
    return members;
  }

  Expr read(const Node& scalar, const Bindings& bindings, NameTable::Grammar grammar) {
    const auto source = table.parse(scalar, grammar);
    // The members of a family were counted together.
    if (const Member alone; bindings.empty()) table.foresee(scalar, {&alone, 1});
    return table.build(source->formula, scalar, bindings);
  }

  NameTable::Entry& define(const Member& member, const Node& scalar) {
    requireName(member);
    return table.declare(
        {member.name, member.node->keyLocation, {}, {}, table.parse(scalar), member.bindings});
  }

  void defineParameter(const Member& member) {
    const Node& node = *member.node;
    if (node.isMap()) node.allowKeys({"value", "min", "max", "unit"});
    NameTable::Entry& entry = define(member, node.isMap() ? node.at("value") : node);
    entry.isParameter = true;
    if (const auto given = takeOverride(member.name)) entry.source = table.parse(*given);
  }

  std::optional<Node> takeOverride(const std::string& name) {
    std::optional<Node> last;
    std::erase_if(unused, [&](const Override& given) {
      if (given.name == name)
        last = {.kind = Node::Kind::Scalar, .text = given.value, .key = "--set " + name};
      return given.name == name;
    });
    return last;
  }

  NameTable table;
  std::vector<Override> unused;
  std::vector<NameTable::Entry*> definitions;
  std::vector<Condition> conditions;
  std::unordered_set<std::uint32_t> knownFinite;  // by id, so that a family records one condition
};

Scope::Scope(Graph& graph, const Node& root, const std::vector<Override>& overrides)
    : implementation_(std::make_unique<Implementation>(graph)) {
  Implementation& self = *implementation_;
  for (const Override& given : overrides) self.unused.push_back({usualSpelling(given.name), given.value});

  // Plain names first, since the ranges of families use them.
  const Node none;
  const Node* parameters = root.find("parameters");
  const Node* definitions = root.find("definitions");
  std::vector<std::vector<Member>> parameterGroups, definitionGroups;
  for (const bool families : {false, true}) {
    for (const Node& entry : entriesOf(parameters != nullptr ? *parameters : none)) {
      if (isFamily(entry) != families) continue;
      for (const Member& member : parameterGroups.emplace_back(self.membersOf(entry)))
        self.defineParameter(member);
    }
    for (const Node& entry : entriesOf(definitions != nullptr ? *definitions : none)) {
      if (isFamily(entry) != families) continue;
      for (const Member& member : definitionGroups.emplace_back(self.membersOf(entry))) {
        self.definitions.push_back(&self.define(member, entry));
      }
    }
  }

  for (const std::vector<Member>& group : parameterGroups) {
    if (group.size() > 1) self.table.foresee(*group.front().node, group);
    for (const Member& member : group) completeParameter(member);
  }
  for (const std::vector<Member>& group : definitionGroups) {
    if (!group.empty()) self.table.foresee(*group.front().node, group);
  }
  self.table.onlyParameters = false;
}

void Scope::completeParameter(const Member& member) {
  NameTable& table = implementation_->table;
  const std::size_t index = table.indexOf(find(member.name));
  const auto bound = [&](std::string_view key) {
    const Node* node = member.node->find(key);
    return node != nullptr ? fixed(*node, member.bindings) : Expr();
  };
  const Expr minimum = bound("min"), maximum = bound("max");
  if (minimum && maximum && isAbove(minimum - maximum, 0)) {
    member.node->at("max").refuse("'max' is below 'min'");
  }
  Parameter& parameter = table.parameters[index];
  parameter.minimum = minimum;
  parameter.maximum = maximum;
  if (const Node* unit = member.node->find("unit")) parameter.unit = unit->text;
}

Scope::~Scope() = default;

Graph& Scope::graph() const {
  return implementation_->table.graph;
}

void Scope::declare(const std::string& name, Expr value, Location where) {
  implementation_->table.declare({name, where, value});
}

void Scope::declareLazily(const std::string& name, std::function<Expr()> build, Location where) {
  implementation_->table.declare({name, where, {}, std::move(build)});
}

void Scope::define(const Member& member, const Node& scalar) {
  implementation_->define(member, scalar);
}

void Scope::provide(const std::string& name, Expr value) {
  implementation_->table.provide(name, value);
}

void Scope::declareFunction(const std::string& name, std::function<Expr(Expr, Location)> build) {
  implementation_->table.functions[name] = std::move(build);
}

void Scope::declareMultiplier(const std::string& name, Expr value, Location where) {
  if (!implementation_->table.multipliers.emplace(name, value).second) {
    throw Error(Failure::Input, "there are two constraints called " + inQuotes(name), where);
  }
}

std::vector<Member> Scope::members(const Node& map) {
  std::vector<Member> all;
  for (const Node& entry : entriesOf(map)) {
    std::vector<Member> group = implementation_->membersOf(entry);
    if (!group.empty() && !group.front().bindings.empty()) implementation_->table.foresee(entry, group);
    for (Member& member : group) all.push_back(std::move(member));
  }
  return all;
}

std::vector<Bindings> Scope::range(const Node& scalar, const Bindings& bindings) {
  if (!scalar.isScalar()) scalar.refuse("expected a range such as i=1..N");
  std::vector<Bindings> all;
  for (Member& member : implementation_->expand(scalar, parseRanges, bindings)) {
    all.push_back(std::move(member.bindings));
  }
  return all;
}

std::string Scope::name(const Node& scalar, const Bindings& bindings) {
  if (!scalar.isScalar()) scalar.refuse("expected a name");
  if (scalar.text.find('[') == std::string::npos) return std::string(trimmed(scalar.text));
  const std::vector<Member> members = implementation_->expand(scalar, parseName, bindings);
  if (members.size() != 1) scalar.refuse("expected one name, not a range");
  return members.front().name;
}

Expr Scope::expression(const Node& scalar, const Bindings& bindings) {
  return implementation_->read(scalar, bindings, parseExpression);
}

Expr Scope::equation(const Node& scalar, const Bindings& bindings) {
  return implementation_->read(scalar, bindings, parseEquation);
}

Expr Scope::inequality(const Node& scalar, const Bindings& bindings) {
  return implementation_->read(scalar, bindings, parseInequality);
}

Expr Scope::comparison(const Node& scalar, const Bindings& bindings) {
  return implementation_->read(scalar, bindings, parseComparison);
}

Expr Scope::fixed(const Node& scalar, const Bindings& bindings) {
  const Expr value = expression(scalar, bindings);
  if (!value.isFixed())
    refuseIn(scalar, {"this must be constant: it may use numbers and parameters only", 0});
  if (implementation_->knownFinite.contains(value.id())) return value;
  if (!decide({value}, [](auto values) { return std::isfinite(values[0]); }))
    refuseIn(scalar, {"this does not come to a finite number", 0});
  implementation_->knownFinite.insert(value.id());
  return value;
}

Vector3 Scope::vector(const Node& list, const Bindings& bindings) {
  if (!list.isList() || list.children.size() < 2 || list.children.size() > 3) {
    list.refuse(std::string("expected a vector, [x, y] or [x, y, z]") +
                (list.isList() && list.children.size() > 3 ? "; decimals take a point, not a comma" : ""));
  }
  Vector3 components;
  for (std::size_t i = 0; i < 3; ++i) {
    components[i] = i < list.children.size() ? expression(list.children[i], bindings) : graph().constant(0);
  }
  return components;
}

Expr Scope::expression(const std::string& text) {
  return expression(Node{Node::Kind::Scalar, text});
}

const std::vector<Expr>& Scope::differentiated() const {
  return implementation_->table.differentiated;
}

bool Scope::isDeclared(const std::string& name) const {
  return implementation_->table.entry(name) != nullptr;
}

Expr Scope::find(const std::string& name) {
  NameTable::Entry* entry = implementation_->table.entry(name);
  return entry != nullptr ? implementation_->table.valueOf(*entry) : Expr();
}

double Scope::valueOf(Expr fixed) {
  return implementation_->table.values(fixed);
}

double Scope::structuralValueOf(Expr fixed) {
  return implementation_->table.indexValue(fixed);
}

bool Scope::decide(std::vector<Expr> fixed, std::function<bool(std::span<const double>)> rule) {
  const bool canChange = !std::ranges::all_of(fixed, &Expr::isConstant);
  auto answerFor = [fixed = std::move(fixed), rule = std::move(rule)](FixedValues& valueOf) {
    std::vector<double> values;
    for (const Expr one : fixed) values.push_back(valueOf(one));
    return rule(values);
  };
  const bool answer = answerFor(implementation_->table.values);
  if (canChange) {
    implementation_->conditions.emplace_back(
        [answerFor = std::move(answerFor), answer](FixedValues& valueOf) {
          return answerFor(valueOf) == answer;
        });
  }
  return answer;
}

bool Scope::isZero(Expr fixed) {
  return decide({fixed}, [](auto values) { return values[0] == 0; });
}

bool Scope::isBelow(Expr fixed, double bound) {
  return decide({fixed}, [bound](auto values) { return values[0] < bound; });
}

bool Scope::isAbove(Expr fixed, double bound) {
  return decide({fixed}, [bound](auto values) { return values[0] > bound; });
}

double Scope::pinnedValueOf(Expr fixed) {
  const double value = valueOf(fixed);
  decide({fixed}, [value](auto values) { return values[0] == value; });
  return value;
}

std::vector<Condition> Scope::takeConditions() {
  return std::exchange(implementation_->conditions, {});
}

const std::vector<Parameter>& Scope::parameters() const {
  return implementation_->table.parameters;
}

const std::vector<Override>& Scope::unusedOverrides() const {
  return implementation_->unused;
}

std::optional<Node> Scope::takeOverride(const std::string& name) {
  return implementation_->takeOverride(name);
}

std::vector<std::pair<std::string, Expr>> Scope::definitions() {
  std::vector<std::pair<std::string, Expr>> all;
  for (NameTable::Entry* entry : implementation_->definitions) {
    all.emplace_back(entry->name, implementation_->table.valueOf(*entry));
  }
  return all;
}

void requireName(const Member& member) {
  if (isFamily(*member.node)) return;
  try {
    if (parseName(member.name).name == member.name) return;
  } catch (const ExpressionError&) {
    // The rule below says more than the parser's complaint.
  }
  throw Error(Failure::Input,
              inQuotes(member.name) + " cannot be a name: use letters, digits and _, starting with a letter",
              member.node->keyLocation);
}

}  // namespace vinculum
