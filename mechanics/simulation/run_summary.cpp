#include "mechanics/simulation/run_summary.h"

#include "core/simd/kernels.h"

namespace vinculum {

Json rowOf(const std::vector<std::string>& names, const std::vector<double>& values) {
  Json row = Json::object();
  for (std::size_t i = 0; i < names.size(); ++i) row.set(names[i], values[i]);
  return row;
}

Json summaryOf(const RunSummary& summary, const Frame& last, Probe& probe,
               const std::vector<std::string>& names) {
  Json events = Json::list();
  for (const EventRecord& record : summary.events) {
    Json event = Json::object();
    event.set("name", record.name).set("t", record.frame.time).set("row", rowOf(names, probe(record.frame)));
    events.append(std::move(event));
  }
  Json json = Json::object();
  json.set("method", methodNames[static_cast<int>(summary.method)])
      .set("stages", summary.stages)
      .set("choice", summary.choice)
      .set("steps", summary.steps)
      .set("rejected", summary.rejected)
      .set("iterations", summary.iterations)
      .set("factorisations", summary.factorisations)
      .set("seconds", summary.seconds)
      .set("instructions", chosenKernels().name)
      .set("max_energy_error", summary.maxEnergyError)
      .set("max_drift_position", summary.maxDriftPosition)
      .set("max_drift_velocity", summary.maxDriftVelocity)
      .set("events", std::move(events))
      .set("final", rowOf(names, probe(last)));
  return json;
}

}  // namespace vinculum
