#include "mechanics/document/yaml_reader.h"

#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <span>
#include <sstream>
#include <unordered_map>
#include <unordered_set>

#include "core/text.h"
#include "mechanics/document/yaml_slips.h"

namespace vinculum {
namespace {

constexpr std::size_t deepestYaml = 50;
constexpr std::size_t mostNodes = 1'000'000;
constexpr std::size_t mostAliasedBytes = 32 << 20;

std::string tooDeep() {
  return fmt::format("lists and maps are nested deeper than the limit of {}", deepestYaml);
}

std::string tooMany() {
  return fmt::format("the scene has more than the limit of {} entries; use families", mostNodes);
}

bool isSpace(char letter) {
  return letter == ' ' || letter == '\t' || letter == '\n';
}

void refuseRepeatedKeys(const Node& map) {
  std::unordered_map<std::string_view, int> lines;
  for (const Node& child : map.children) {
    const auto [first, isNew] = lines.emplace(child.key, child.keyLocation.line);
    if (isNew) continue;
    throw Error(
        Failure::Input,
        fmt::format("the key {} is repeated; it first stands on line {}", inQuotes(child.key), first->second),
        child.keyLocation);
  }
}

/// `<<: *a` and `<<: [*a, *b]` (yaml.org/type/merge.html): the map's own keys win, and then the earlier
/// map's.
void expandMergeKeys(Node& map) {
  const auto merges = [](const Node& child) { return child.key == "<<"; };
  if (std::ranges::none_of(map.children, merges)) return;
  std::unordered_set<std::string> taken;
  for (const Node& child : map.children) taken.insert(child.key);
  std::vector<Node> merged;
  for (Node& child : map.children) {
    if (!merges(child)) {
      merged.push_back(std::move(child));
      continue;
    }
    for (Node& source : child.isList() ? std::span(child.children) : std::span(&child, 1)) {
      if (!source.isMap()) {
        throw Error(Failure::Input, "'<<' merges a map, or a list of maps, as in '<<: *wheel'",
                    child.keyLocation);
      }
      for (Node& entry : source.children) {
        if (taken.insert(entry.key).second) merged.push_back(std::move(entry));
      }
    }
  }
  map.children = std::move(merged);
}

// Byte offsets to lines and characters, in linear time while the offsets rise.
class Places {
public:
  explicit Places(std::string_view text) : text_(text) {}

  Location operator()(std::size_t offset) {
    offset = std::min(offset, text_.size());
    if (offset < offset_) {
      const std::string_view back = text_.substr(offset, offset_ - offset);
      place_.line -= static_cast<int>(std::count(back.begin(), back.end(), '\n'));
      const bool sameLine = back.find('\n') == std::string_view::npos;
      offset_ = sameLine ? offset : text_.substr(0, offset).rfind('\n') + 1;
      place_.column = sameLine ? place_.column - static_cast<int>(characterCount(back)) : 1;
    }
    for (; offset_ < offset; ++offset_) {
      place_.column += static_cast<int>(characterCount(text_.substr(offset_, 1)));
      if (text_[offset_] == '\n') place_ = {place_.line + 1, 1};
    }
    return place_;
  }

private:
  std::string_view text_;
  std::size_t offset_ = 0;
  Location place_{1, 1};
};

class TreeBuilder : public YAML::EventHandler {
public:
  explicit TreeBuilder(std::string_view text) : text_(text), places_(text) {}

  Node root;

  void OnDocumentStart(const YAML::Mark& mark) override {
    if (mark.pos == lastStart_) fail("unexpected " + inQuotes(text_.substr(mark.pos, 1)), mark);
    lastStart_ = mark.pos;
  }
  void OnDocumentEnd() override {}

  // yaml-cpp reports the plain words null, Null and NULL like a missing value, at the same place as when
  // that is followed by a key of this name.
  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    std::string_view rest = text_.substr(std::min<std::size_t>(mark.pos, text_.size()));
    if (anchor != YAML::NullAnchor)
      rest.remove_prefix(std::min(rest.find_first_not_of(' ', rest.find_first_of(" \n")), rest.size()));
    const std::string_view after = rest.substr(std::min<std::size_t>(4, rest.size()));
    const std::size_t next = after.find_first_not_of(" \t");
    const char follower = next == std::string_view::npos ? '\n' : after[next];
    const bool isWord = lowerCase(rest.substr(0, 4)) == "null" &&
                        (std::string_view("\n,]}#").find(follower) != std::string_view::npos ||
                         (follower == ':' && expectsKey()));
    if (isWord) {
      return add({.kind = Node::Kind::Scalar,
                  .text = std::string(rest.substr(0, 4)),
                  .location = places_(mark.pos),
                  .isNull = true},
                 anchor);
    }
    const bool hasKey = !open_.empty() && open_.back().hasKey;
    add({.location = hasKey ? open_.back().key.location : places_(mark.pos), .isNull = rest.starts_with('~')},
        anchor);
  }

  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto found = anchors_.find(anchor);
    if (found == anchors_.end()) fail("an alias may not stand inside what it names", mark);
    charge(found->second, open_.size(), places_(mark.pos));
    add(found->second, YAML::NullAnchor);
  }

  void OnScalar(const YAML::Mark& mark, const std::string& tag, YAML::anchor_t anchor,
                const std::string& value) override {
    if (tag.size() > 1 && !tag.starts_with("tag:yaml.org")) fail("unknown YAML tag " + inQuotes(tag), mark);
    Node node{Node::Kind::Scalar, value, places_(mark.pos)};
    if (tag != "?") {
      const int keyColumn =
          !open_.empty() && open_.back().hasKey && !inFlow() ? open_.back().key.location.column : 0;
      if (const std::size_t quote = unclosedQuote(text_, mark.pos, keyColumn);
          quote != std::string_view::npos)
        throw Error(Failure::Input, unclosedQuoteAdvice(text_[quote]), places_(quote));
    }
    if (!text_.substr(std::min<std::size_t>(mark.pos, text_.size())).starts_with(value))
      align(node, mark.pos);
    if (tag == "?") removeTypographicQuotes(node);
    add(std::move(node), anchor);
  }

  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value style) override {
    begin(Node::Kind::List, mark, anchor, style);
  }
  void OnSequenceEnd() override { end(); }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value style) override {
    begin(Node::Kind::Map, mark, anchor, style);
  }
  void OnMapEnd() override { end(); }

  bool inFlow() const { return !open_.empty() && open_.back().flow; }
  Location openedAt() const { return open_.back().node.location; }

private:
  struct Open {
    Node node;
    YAML::anchor_t anchor = YAML::NullAnchor;
    bool flow = false;
    bool hasKey = false;
    Node key;
  };

  [[noreturn]] void fail(const std::string& message, const YAML::Mark& mark) {
    throw Error(Failure::Input, message, places_(mark.pos));
  }

  bool expectsKey() const { return !open_.empty() && open_.back().node.isMap() && !open_.back().hasKey; }

  // Follows quoted or folded text through the file, word by word, for as long as the two agree.
  void align(Node& node, std::size_t at) {
    if (at >= text_.size()) return;
    if (text_[at] == '|' || text_[at] == '>') {
      at = std::min(text_.find('\n', at), text_.size());
    } else if (text_[at] == '"' || text_[at] == '\'') {
      ++at;
    }
    std::size_t shift = 0;
    for (std::size_t i = 0; i < node.text.size(); ++i) {
      if (isSpace(node.text[i])) continue;
      const std::size_t from = at;
      while (at < text_.size() && (isSpace(text_[at]) || (text_[at] == '\'' && node.text[i] != '\''))) ++at;
      if (at == text_.size() || text_[at] != node.text[i]) return;
      if (at - i != shift || text_.substr(from, at - from).find('\n') != std::string_view::npos) {
        node.pieces.emplace_back(i, places_(at));
      }
      shift = at++ - i;
    }
  }

  void charge(const Node& copied, std::size_t depth, Location where) {
    aliasedBytes_ += sizeof(Node) + copied.text.size() + copied.key.size() + 16 * copied.pieces.size();
    if (aliasedBytes_ > mostAliasedBytes || depth > deepestYaml) {
      throw Error(
          Failure::Input,
          fmt::format("YAML aliases expand past the limit of {} MB or {} levels; use a family instead",
                      mostAliasedBytes >> 20U, deepestYaml),
          where);
    }
    for (const Node& child : copied.children) charge(child, depth + 1, where);
  }

  void begin(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor,
             YAML::EmitterStyle::value style) {
    if (open_.size() == deepestYaml) fail(tooDeep(), mark);
    open_.push_back({{kind, {}, places_(mark.pos)}, anchor, style == YAML::EmitterStyle::Flow});
  }

  void end() {
    Open closed = std::move(open_.back());
    open_.pop_back();
    // In this order, since the repeated key of {a: 0,5, b: 1,5} is not the cause.
    if (closed.flow) refuseSplitValues(closed.node);
    if (closed.node.isMap()) {
      expandMergeKeys(closed.node);
      refuseRepeatedKeys(closed.node);
    }
    add(std::move(closed.node), closed.anchor);
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (++nodes_ > mostNodes) node.refuse(tooMany());
    if (anchor != YAML::NullAnchor) {
      charge(node, 0, node.location);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      if (node.kind == Node::Kind::Empty) return;
      if (root.kind != Node::Kind::Empty)
        node.refuse(
            "a file holds one scene, but a second one starts here; if it is the same scene, indent the lines "
            "above like this one, and note that a comment starts with #");
      root = std::move(node);
      return;
    }
    Open& parent = open_.back();
    if (expectsKey()) {
      if (!node.isScalar()) node.refuse("a key must be a name");
      parent.key = std::move(node);
      parent.hasKey = true;
      return;
    }
    if (parent.hasKey) {
      node.key = std::move(parent.key.text);
      node.keyLocation = parent.key.location;
      parent.hasKey = false;
    }
    parent.node.children.push_back(std::move(node));
  }

  std::string_view text_;
  Places places_;
  std::vector<Open> open_;
  std::unordered_map<YAML::anchor_t, Node> anchors_;
  std::size_t nodes_ = 0, aliasedBytes_ = 0;
  int lastStart_ = -1;
};

Error explained(const YAML::Exception& fault, std::string_view text, const TreeBuilder& builder) {
  const std::size_t at = std::min<std::size_t>(std::max(fault.mark.pos, 0), text.size());
  const Location where = Places(text)(at);
  const auto says = [&](std::string_view words) { return fault.msg.find(words) != std::string::npos; };
  if (const std::size_t quote = quoteLeftOpenBefore(text, at); quote != std::string_view::npos)
    return {Failure::Input, unclosedQuoteAdvice(text[quote]), Places(text)(quote)};
  if (builder.inFlow() && at > 0 && text.substr(at).starts_with('[') && !isSpace(text[at - 1])) {
    return {Failure::Input,
            fmt::format("inside {{}} or [], text with brackets needs quotes: \"{}\"", valueAround(text, at)),
            where};
  }
  if (builder.inFlow()) {
    return {Failure::Input, "this bracket is not closed, or a comma or a pair of quotes is missing inside it",
            builder.openedAt()};
  }
  std::string advice;
  if (says("illegal map value")) {
    advice =
        "; check the indentation and the colons of this line and the one before, and put text that "
        "holds ': ' in quotes";
  } else if (says("illegal block entry")) {
    advice = "; a minus sign that starts a value takes no space after it";
  } else if (says("end of map") || says("end of seq")) {
    advice = text.substr(0, at).ends_with(']') || text.substr(0, at).ends_with("] ")
                 ? "; [ starts a list, so group with ( and )"
                 : "; check that this line is indented like its neighbours";
  } else if (says("anchor") || says("alias")) {
    advice = "; text that starts with * or & needs quotes";
  }
  return {Failure::Input, "not valid YAML: " + fault.msg + advice, where};
}

// yaml-cpp stops quietly at some control characters, and reads a whole bracket ahead before it reports any of
// it.
void refuseUnreadable(std::string_view text) {
  std::size_t depth = 0, pieces = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char letter = text[at];
    const auto refuse = [&](const std::string& message) {
      throw Error(Failure::Input, message, Places(text)(at));
    };
    if (static_cast<unsigned char>(letter) < ' ' && !isSpace(letter)) {
      refuse(fmt::format("a control character (code {}); a scene must be saved as plain text",
                         static_cast<int>(letter)));
    }
    if ((letter == '[' || letter == '{') && ++depth > 1000) refuse(tooDeep());
    if ((letter == ']' || letter == '}') && depth > 0) --depth;
    if (depth > 0 && (letter == ',' || letter == ':' || letter == '"') && ++pieces > mostNodes)
      refuse(tooMany());
  }
}

Node parsed(const std::string& text) {
  TreeBuilder builder(text);
  try {
    std::istringstream stream(text);
    YAML::Parser parser(stream);
    while (parser.HandleNextDocument(builder)) {
    }
  } catch (const YAML::Exception& fault) {
    throw explained(fault, text, builder);
  }
  return std::move(builder.root);
}

Node parsedWithAnyQuotes(const std::string& text) {
  try {
    return parsed(text);
  } catch (const Error&) {
    const std::string plain = withPlainQuotes(text);
    if (plain == text) throw;
    return parsed(plain);
  }
}

bool sameTree(const Node& a, const Node& b) {
  return a.kind == b.kind && a.key == b.key && a.text == b.text &&
         std::equal(a.children.begin(), a.children.end(), b.children.begin(), b.children.end(), sameTree);
}

// A tab's width is unknown, so it is accepted when every usual width that can be read gives the same tree.
Node parsedWithTabsAndSpaces(std::string& text, std::size_t firstTab) {
  std::vector<std::pair<std::string, Node>> readings;
  for (const int width : {2, 4, 8}) {
    try {
      std::string spaced = withoutTabs(text, width);
      Node root = parsedWithAnyQuotes(spaced);
      readings.emplace_back(std::move(spaced), std::move(root));
    } catch (const Error&) {
      // Not this width.
    }
  }
  if (readings.empty() || !sameTree(readings.front().second, readings.back().second)) {
    throw Error(Failure::Input,
                "this line is indented with a tab and others with spaces, so their levels are "
                "unclear; indent with spaces only",
                Places(text)(firstTab));
  }
  text = std::move(readings.front().first);
  return std::move(readings.front().second);
}

}  // namespace

Node readYaml(std::string& text) {
  refuseUnreadable(text);
  commentOutFence(text);
  if (const Indentation found = indentationOf(text); found.firstTab != std::string::npos) {
    if (found.mixed) return parsedWithTabsAndSpaces(text, found.firstTab);
    text = withoutTabs(text, 2);
  }
  return parsedWithAnyQuotes(text);
}

}  // namespace vinculum
