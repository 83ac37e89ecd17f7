#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "mechanics/document/document.h"

namespace vinculum::app {

struct Option {
  std::string name;       // "output" is --output
  std::string valueName;  // as the help shows it; empty for a flag
  std::string help;
  bool repeatable = false;
  char letter = 0;  // 'o' is -o
};

/// Options in groups can be added up.
using Options = std::vector<Option>;
Options operator+(Options first, const Options& second);

/// One call of a command.
struct Invocation {
  std::string scene;  // as typed; empty when it was left out
  Document document;  // of that scene, parsed
  std::map<std::string, std::vector<std::string>> options;

  bool has(const std::string& option) const { return options.contains(option); }
  /// The last value given.
  std::string value(const std::string& option, const std::string& otherwise = {}) const;
  std::vector<std::string> values(const std::string& option) const;
  /// The same, split at the commas that are outside brackets.
  std::vector<std::string> items(const std::string& option) const;
};

struct Command {
  enum class Scene {
    Parsed,     // required; a fault in it ends the program
    Optional,   // not read: the command does that itself
    Elsewhere,  // no argument is parsed: all are the values of the option ""
  };

  std::string name, summary;
  Options options;
  /// Returning means success. An Error is printed, with its line of the scene, and sets the exit status.
  std::function<void(const Invocation&)> run;
  Scene scene = Scene::Parsed;
};

/// The whole of a main(): parses the arguments, runs the command that they name and returns the exit status.
/// A command without a name is run when they name none.
int runProgram(const std::string& program, const std::string& summary, const std::vector<Command>& commands,
               int argc, const char* const* argv);

}  // namespace vinculum::app
