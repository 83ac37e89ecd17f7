#include "app/arguments.h"

#include <fmt/format.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/terminal.h"
#include "core/text.h"

namespace vinculum::app {
namespace {

const Command* findCommand(const std::vector<Command>& commands, const std::string& name) {
  for (const Command& command : commands) {
    if (command.name == name) return &command;
  }
  return nullptr;
}

std::string overview(const std::string& program, const std::string& summary,
                     const std::vector<Command>& commands) {
  std::string text = fmt::format("{}\nUsage: {} COMMAND [SCENE] [OPTIONS]\n\nCommands:\n", summary, program);
  for (const Command& command : commands) text += fmt::format("  {:<10}{}\n", command.name, command.summary);
  return text + fmt::format(
                    "\nSCENE is a file, - for standard input, or a built-in scene, as in: {0} run pendulum\n"
                    "'{0} COMMAND --help' shows the options of a command.\n",
                    program);
}

[[noreturn]] void refuseCommand(const std::string& program, const std::vector<Command>& commands,
                                const std::string& word) {
  std::vector<std::string_view> names;
  for (const Command& command : commands) names.emplace_back(command.name);
  const std::string nearest = suggestion(word, names);
  throw Error(Failure::Input,
              "unknown command " + inQuotes(word) +
                  (nearest.empty() ? fmt::format("; start with one of {}, as in '{} run pendulum'",
                                                 listed(names, "or"), program)
                                   : nearest));
}

[[noreturn]] void refuseExtra(const CLI::App& parser, const Command& command, const std::string& word) {
  const std::string hint = fmt::format("; see '{} --help'", parser.get_name());
  if (!word.starts_with('-') || word == "-") {
    throw Error(Failure::Input, "unexpected " + inQuotes(word) + " after the scene" + hint);
  }
  std::vector<std::string> flags;
  for (const Option& option : command.options) flags.push_back("--" + option.name);
  const std::string nearest = suggestion(word.substr(0, word.find('=')), {flags.begin(), flags.end()});
  throw Error(Failure::Input, "unknown option " + inQuotes(word) + (nearest.empty() ? hint : nearest));
}

bool parseOptions(const std::string& usage, const Command& command, std::vector<std::string> words,
                  Invocation& call) {
  CLI::App parser(command.summary, usage);
  parser.allow_extras();
  parser.option_defaults()->ignore_case();
  parser.get_formatter()->column_width(32);
  parser.add_option("SCENE", call.scene, "A file, - for standard input, or a built-in scene")->type_name("");
  for (const Option& option : command.options) {
    const std::string names =
        (option.letter != 0 ? std::string{'-', option.letter, ','} : "") + "--" + option.name;
    if (option.valueName.empty()) {
      parser.add_flag(names)->description(option.help)->disable_flag_override();
    } else {
      parser.add_option(names)
          ->description(option.help)
          ->type_name(option.valueName)
          ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll);
    }
  }
  try {
    std::reverse(words.begin(), words.end());
    parser.parse(words);
  } catch (const CLI::CallForHelp&) {
    print(parser.help());
    return false;
  } catch (const CLI::ParseError& fault) {
    throw Error(Failure::Input, fmt::format("{}; see '{} --help'", fault.what(), usage));
  }
  for (const std::string& word : parser.remaining()) {
    if (word != "--") refuseExtra(parser, command, word);
  }
  if (command.scene == Command::Scene::Parsed && call.scene.empty()) {
    throw Error(Failure::Input, fmt::format("name a scene, as in '{} pendulum'", usage));
  }
  for (const Option& option : command.options) {
    std::vector<std::string> given = parser.get_option("--" + option.name)->results();
    for (const std::string& value : given) {
      if (value.starts_with("--") && parser.get_option_no_throw(value) != nullptr) {
        throw Error(Failure::Input,
                    fmt::format("--{} needs its {} before {}", option.name, option.valueName, value));
      }
    }
    if (!option.repeatable && given.size() > 1) given.erase(given.begin(), given.end() - 1);
    if (!given.empty()) call.options[option.name] = std::move(given);
  }
  return true;
}

}  // namespace

const Command* parseArguments(const std::string& program, const std::string& summary,
                              const std::vector<Command>& commands, std::vector<std::string> words,
                              Invocation& call) {
  if (words.size() == 2 && words[0] == "help") words = {words[1], "--help"};
  const std::string first = words.empty() ? "" : words.front();
  if (first == "--version") {
    print(program + " " VINCULUM_VERSION "\n");
    return nullptr;
  }
  const Command* command = first.empty() ? nullptr : findCommand(commands, lowerCase(first));
  if (command != nullptr) {
    words.erase(words.begin());
  } else if (command = findCommand(commands, ""); command == nullptr) {
    if (words.empty())
      throw Error(Failure::Input, "name a command.\n\n" + overview(program, summary, commands));
    if (first != "help" && first != "--help" && first != "-h") refuseCommand(program, commands, first);
    print(overview(program, summary, commands));
    return nullptr;
  }
  if (command->scene == Command::Scene::Elsewhere) {
    call.options[""] = std::move(words);
    return command;
  }
  const std::string usage = command->name.empty() ? program : program + " " + command->name;
  return parseOptions(usage, *command, std::move(words), call) ? command : nullptr;
}

}  // namespace vinculum::app
