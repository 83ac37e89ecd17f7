#include "vinculum/vinculum.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/text.h"
#include "mechanics/io/csv.h"
#include "mechanics/io/encoding.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/simulation/simulation.h"
#include "mechanics/system/parameter_changes.h"
#include "mechanics/system/probe.h"

namespace vinculum {
namespace {

/// Calls `act`, and turns the program's own errors into the library's.
template <typename Action>
auto translated(const Document& document, const Action& act) {
  try {
    return act();
  } catch (const Error& error) {
    throw Exception(static_cast<int>(error.failure()), describe(error, document));
  }
}

std::size_t indexOf(const std::string& name, const std::vector<std::string>& names, const char* kind) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return found - names.begin();
  throw Exception(static_cast<int>(Failure::Input),
                  fmt::format("there is no {} {}{}", kind, inQuotes(name),
                              suggestion(name, {names.begin(), names.end()})));
}

}  // namespace

struct Trajectory::Data {
  std::vector<std::string> names, eventNames, warnings;
  std::vector<std::vector<double>> columns;
  std::vector<std::pair<std::string, double>> events;
};

const std::vector<std::string>& Trajectory::columnNames() const {
  return data_->names;
}

const std::vector<double>& Trajectory::column(const std::string& name) const {
  return data_->columns[indexOf(name, data_->names, "column")];
}

std::size_t Trajectory::rowCount() const {
  return data_->columns.front().size();
}

std::vector<double> Trajectory::eventTimes(const std::string& name) const {
  indexOf(name, data_->eventNames, "event");
  std::vector<double> times;
  for (const auto& [event, time] : data_->events) {
    if (event == name) times.push_back(time);
  }
  return times;
}

const std::vector<std::string>& Trajectory::warnings() const {
  return data_->warnings;
}

struct Scene::Data {
  std::shared_ptr<const Document> document;
  ParameterChanges values;  // all that were set, initial values too
  Node options{.kind = Node::Kind::Map};
  std::shared_ptr<const System> system;
  std::shared_ptr<const Probe> columns;
  std::vector<double> parameters;
  /// Why the values do not go together. It waits for run(), since the next call of set() may mend it.
  std::optional<Error> refusal;

  static std::shared_ptr<const Data> of(Document document) {
    auto data = std::make_shared<Data>();
    translated(document, [&] {
      parseDocument(document);
      data->document = std::make_shared<Document>(document);
      data->compile();
    });
    return data;
  }

  void compile() {
    system = std::make_shared<System>(buildModel(*document, asOverrides(values), options));
    columns = std::make_shared<Probe>(*system);
    parameters = system->parameters();
    refusal.reset();
  }

  /// After a change of a parameter that is not structural.
  void retune() {
    const std::vector<Parameter>& all = system->model().parameters;
    ParameterChanges changes;
    std::vector<std::pair<int, double>> byIndex;
    for (int i = 0; i < std::ssize(all); ++i) {
      const auto given = values.find(all[i].name);
      if (given == values.end()) continue;
      changes.insert(*given);
      byIndex.emplace_back(i, given->second);
    }
    refusal.reset();
    if (auto fitting = valuesWithoutRebuild(*system, changes)) {
      parameters = std::move(*fitting);
      return;
    }
    try {
      compile();
    } catch (const Error& error) {
      refusal = error;
      const auto lock = system->lockGraph();
      parameters = parameterValues(all, byIndex);
    }
  }
};

Scene Scene::load(const std::string& scene) {
  return Scene(Data::of(translated({}, [&] { return readDocument(scene); })));
}

Scene Scene::fromText(const std::string& yaml) {
  return Scene(
      Data::of(translated({}, [&] { return Document{.name = "<text>", .text = decodeText(yaml)}; })));
}

std::vector<std::string> Scene::parameterNames() const {
  std::vector<std::string> names;
  for (const Parameter& parameter : data_->system->model().parameters) names.push_back(parameter.name);
  return names;
}

double Scene::parameter(const std::string& name) const {
  return data_->parameters[indexOf(name, parameterNames(), "parameter")];
}

void Scene::set(const std::string& name, double value) {
  auto data = std::make_shared<Data>(*data_);
  data->values[name] = value;
  translated(*data->document, [&] {
    if (!std::isfinite(value)) throw Error(Failure::Input, inQuotes(name) + " must be a finite number");
    const std::vector<Parameter>& all = data->system->model().parameters;
    const auto found = std::ranges::find(all, name, &Parameter::name);
    found == all.end() || found->structural ? data->compile() : data->retune();
  });
  data_ = data;
}

void Scene::setOption(const std::string& key, double value) {
  setOption(key, fmt::format("{}", value));
}

void Scene::setOption(const std::string& key, const std::string& value) {
  auto data = std::make_shared<Data>(*data_);
  const std::string name = lowerCase(key);
  const auto setsSteps = [](const std::string& word) { return word == "step" || word == "tolerance"; };
  std::erase_if(data->options.children, [&](const Node& option) {
    return option.key == name || (setsSteps(name) && setsSteps(option.key));
  });
  data->options.children.push_back({.kind = Node::Kind::Scalar, .text = value, .key = name});
  translated(*data->document, [&] { data->compile(); });
  data_ = data;
}

Trajectory Scene::run() const {
  return translated(*data_->document, [&] {
    if (data_->refusal) throw Error(*data_->refusal);
    const Model& model = data_->system->model();
    auto result = std::make_shared<Trajectory::Data>();
    for (const Column& column : model.columns) result->names.push_back(column.name);
    for (const Event& event : model.events) result->eventNames.push_back(event.name);
    result->columns.resize(result->names.size());

    Simulation simulation(data_->system, model.settings, data_->parameters);
    result->warnings = model.warnings;
    for (const std::string& warning : simulation.start().warnings) result->warnings.push_back(warning);
    Probe probe = *data_->columns;
    probe.setParameters(data_->parameters);
    while (const Frame* row = simulation.nextRow()) {
      const std::vector<double>& values = probe(*row);
      for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::isfinite(values[i]))
          requireFinite(values[i], result->names[i], fmt::format("at t = {}", row->time));
        result->columns[i].push_back(values[i]);
      }
    }
    for (const std::string& warning : simulation.summary().warnings) result->warnings.push_back(warning);
    for (const EventRecord& event : simulation.summary().events)
      result->events.emplace_back(event.name, event.frame.time);
    return Trajectory(result);
  });
}

}  // namespace vinculum
