#pragma once

#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "core/error.h"

namespace vinculum {

/// The refusal of a key or a word, with those that the reader takes at that place.
class UnknownWord : public Error {
public:
  UnknownWord(const std::string& message, Location location, const std::vector<std::string_view>& known)
      : Error(Failure::Input, message, location), known_(known.begin(), known.end()) {}

  const std::vector<std::string>& known() const { return known_; }

private:
  std::vector<std::string> known_;
};

/// One node of a scene file. Scalars stay text, so `no` is a name like any other.
struct Node {
  enum class Kind { Empty, Scalar, List, Map };

  Kind kind = Kind::Empty;
  std::string text;  // of a scalar
  Location location;
  std::string key;  // when the parent is a map
  Location keyLocation;
  std::vector<Node> children;  // of a list or a map, in the file's order
  /// Where the text of a scalar starts, and where it resumes after each line break, by byte offset.
  std::vector<std::pair<std::size_t, Location>> pieces;
  /// Typed as `null` or `~`, which says that there is no value, where a blank may be a slip.
  bool isNull = false;

  bool isScalar() const { return kind == Kind::Scalar; }
  bool isList() const { return kind == Kind::List; }
  bool isMap() const { return kind == Kind::Map; }

  /// The place in the file of a byte of the text.
  Location locate(std::size_t offset) const;
  /// Puts this node and all in it at one place: where the scene names the file that they came from.
  void relocate(Location where);

  /// The child with one of the format's own keys, in any letter case; null when it is absent or isNull.
  const Node* find(std::string_view name) const;
  /// The same, for merging, where a null displaces the value that it is merged over.
  const Node* findEvenNull(std::string_view name) const;
  /// As find, but refuses the scene when it is absent.
  const Node& at(std::string_view name) const;
  /// Refuses the scene unless this is a map (or empty) of these keys only, suggesting the nearest.
  void allowKeys(const std::vector<std::string_view>& names) const;
  /// The index of the word that this scalar is, in any letter case; else refuses, suggesting the nearest.
  int choice(const std::vector<std::string_view>& words) const;
  bool boolean() const;
  /// Throws Error(Failure::Input) at this node.
  [[noreturn]] void refuse(const std::string& message) const;
};

/// Whether these are one of the format's own words: in any letter case, and with a dash or a space for an
/// underscore.
bool isSameWord(std::string_view a, std::string_view b);

}  // namespace vinculum
