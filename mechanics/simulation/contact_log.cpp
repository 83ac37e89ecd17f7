#include "mechanics/simulation/contact_log.h"

#include <algorithm>
#include <cmath>

#include "mechanics/system/compiled_mechanism.h"

namespace vinculum {

ContactLog::ContactLog(const System& system, const Phases& phases, double endOfRun)
    : system_(system),
      phases_(phases),
      endOfRun_(endOfRun),
      after_(states()),
      settledAt_(after_.size(), -HUGE_VAL) {}

std::vector<int> ContactLog::states() const {
  std::vector<int> all = phases_.contactStates();
  for (const int site : system_.compiled().nonsmooth->countedSites()) {
    const bool holds =
        site >= 0 && phases_.modes()[site].regime == Regime::Stuck && phases_.hasFriction(site);
    all.push_back(holds ? Phases::stuckState : Phases::closedState);
  }
  return all;
}

const std::string& ContactLog::nameOf(std::size_t index) const {
  const Model& model = system_.model();
  return index < model.contacts.size() ? model.contacts[index].name
                                       : model.jointFrictions[index - model.contacts.size()].name;
}

void ContactLog::record(const Frame& frame, std::vector<EventRecord>& events) {
  const Instant& instant = phases_.instant();
  const auto contactOf = [&](int site) { return system_.compiled().nonsmooth->sites()[site].contact; };
  if (instant.continuesLast) {
    for (const auto& change : changes_) {
      const auto found = std::find_if(events.rbegin(), events.rend(), [&](const EventRecord& event) {
        return event.name == change.first && event.frame.time == change.second;
      });
      if (found != events.rend()) events.erase(std::next(found).base());
    }
  } else {
    before_ = after_;
    struck_.clear();
  }
  changes_.clear();
  after_ = states();

  // What follows the end of infinitely many impacts is dated by that end.
  const auto add = [&](std::size_t index, const char* what) -> const EventRecord& {
    EventRecord event{nameOf(index) + what, frame};
    event.frame.time = std::max(frame.time, std::min(settledAt_[index], endOfRun_));
    auto place = events.end();
    while (place != events.begin() && place[-1].frame.time > event.frame.time) --place;
    return *events.insert(place, std::move(event));
  };
  for (const int site : instant.impacts) {
    if (struck_.insert(contactOf(site)).second && frame.time > settledAt_[contactOf(site)])
      add(contactOf(site), ".impact");
  }
  for (const auto [site, time] : instant.settled) {
    if (frame.time <= settledAt_[contactOf(site)]) continue;
    settledAt_[contactOf(site)] = time;
    add(contactOf(site), ".settle");
  }
  for (std::size_t index = 0; index < before_.size(); ++index) {
    const int from = before_[index], to = after_[index];
    const auto change = [&](const char* what) {
      const EventRecord& event = add(index, what);
      changes_.emplace_back(event.name, event.frame.time);
    };
    if (from == to) continue;
    if (from == Phases::openState) change(".close");
    if (to == Phases::openState) change(".open");
    if (to == Phases::stuckState) change(".stick");
    if (from == Phases::stuckState && to == Phases::closedState) change(".slip");
  }
}

}  // namespace vinculum
