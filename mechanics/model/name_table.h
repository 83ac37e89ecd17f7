#pragma once

#include <deque>
#include <map>
#include <memory>
#include <unordered_map>
#include <unordered_set>

#include "core/language/term_counter.h"
#include "mechanics/model/fixed_values.h"
#include "mechanics/model/scope.h"

namespace vinculum {

/// What the names of a Scope stand for, each built on first use.
class NameTable : public Vocabulary {
public:
  /// A parsed scalar, shared by the members of a family.
  struct Source {
    Node node;
    Formula formula;
    Formula (*grammar)(std::string_view) = nullptr;
  };

  struct Entry {
    std::string name;
    Location where;
    Expr value;                            // once built, from
    std::function<Expr()> build;           // this
    std::shared_ptr<const Source> source;  // or this
    Bindings bindings;
    bool isParameter = false;
    bool building = false;
  };

  explicit NameTable(Graph& expressions);

  /// Refuses a repeated or reserved name.
  Entry& declare(Entry entry);
  void provide(const std::string& name, Expr value);
  Entry* entry(const std::string& name);
  Expr valueOf(Entry& entry);

  using Grammar = Formula (*)(std::string_view);
  std::shared_ptr<const Source> parse(const Node& scalar, Grammar grammar = parseExpression);
  /// Faults are reported in the text of `node`.
  Expr build(const Formula& formula, const Node& node, const Bindings& bindings);

  /// Refuses the scene now if building these members' expressions would take it past the limit of terms.
  void foresee(const Node& entry, std::span<const Member> members);

  /// Index of a parameter's symbol in `parameters`.
  std::size_t indexOf(Expr symbol) const { return parameterIndices_.at(symbol.id()); }

  Expr find(const std::string& name, std::size_t offset) override;
  Expr multiplier(const std::string& name, std::size_t offset) override;
  Expr call(const std::string& name, Expr argument, std::size_t offset) override;
  double indexValue(Expr fixed) override;
  std::optional<bool> settled(Expr fixed) override;

  Graph& graph;
  std::vector<Parameter> parameters;
  FixedValues values;
  std::map<std::string, std::function<Expr(Expr, Location)>> functions;
  std::unordered_map<std::string, Expr> multipliers;
  bool onlyParameters = true;  // nothing else is declared yet

private:
  struct Task {
    FormulaBuilder builder;
    const Node* node;
    Entry* entry;
  };

  Expr run(Task first);
  void finish(Entry& entry, Expr value);
  double knownValue(const std::string& name);
  std::string unknown(const std::string& name) const;
  std::string circle(const Entry& entry) const;

  std::deque<Entry> entries_;
  std::unordered_map<std::string_view, Entry*> byName_;
  std::unordered_map<std::uint32_t, std::size_t> parameterIndices_;
  std::unordered_set<std::uint32_t> structural_;
  std::map<std::pair<int, int>, std::shared_ptr<const Source>> parsed_;  // by place
  std::deque<Task> tasks_;
  Entry* wanted_ = nullptr;
  int lazyDepth_ = 0;
  TermCounter counter_{[this](const std::string& name) { return knownValue(name); }};
  double foreseen_ = 0;
};

/// Throws the fault at its place in the scalar; one that was typed elsewhere is quoted instead.
[[noreturn]] void refuseIn(const Node& scalar, const ExpressionError& fault);

}  // namespace vinculum
