#include "mechanics/interaction/history.h"

#include <algorithm>
#include <cmath>

namespace vinculum {
namespace {

constexpr History::Index scalars = 7;
constexpr History::Index blockValues = 1 << 15;
constexpr History::Index mostRows = 1 << 21;
constexpr std::size_t cutsKept = 256;
/// Less than this is the rounding of a coordinate that stands still.
constexpr double smallestJump = 1e-6;

/// One coordinate from a row to the next, with their interval as the unit of time.
struct Stretch {
  double rise, firstRate, lastRate, firstAcceleration, lastAcceleration;

  double acceleration() const { return std::max(std::abs(firstAcceleration), std::abs(lastAcceleration)); }
  bool positionJumps() const {
    return std::abs(rise) > 4 * (std::abs(firstRate) + std::abs(lastRate) + acceleration()) + smallestJump;
  }
  bool velocityJumps() const {
    return std::abs(lastRate - firstRate - (firstAcceleration + lastAcceleration) / 2) > acceleration() / 4;
  }
};

}  // namespace

void History::add(const Frame& frame, const Parameters& parameters, bool betweenSteps) {
  if (width_ == 0) {
    coordinates_ = std::ssize(frame.position);
    multipliers_ = std::ssize(frame.multiplier);
    contacts_ = std::ssize(frame.contact);
    frictions_ = std::ssize(frame.friction);
    width_ = scalars + 4 * coordinates_ + multipliers_ + contacts_ + frictions_;
    const Index rows = std::clamp<Index>(static_cast<Index>(bytes_ / sizeof(double)) / width_, 64, mostRows);
    blockRows_ = std::clamp<Index>(blockValues / width_, 1, rows / 16);
    capacity_ = rows / blockRows_ * blockRows_;
  }
  if (end_ - first_ == capacity_) {
    blocks_.pop_front();
    first_ += blockRows_;
    while (epochs_.size() > 1 && epochs_[1].first <= first_) epochs_.pop_front();
  }
  if (end_ - first_ == std::ssize(blocks_) * blockRows_)
    blocks_.push_back(std::make_shared<std::vector<double>>(blockRows_ * width_));
  if (epochs_.empty() || epochs_.back().parameters != parameters) epochs_.push_back({end_, parameters});

  double* out = blocks_.back()->data() + end_++ % blockRows_ * width_;
  for (const double value : {frame.time, betweenSteps ? 1.0 : 0.0, frame.energy, frame.energyError,
                             frame.driftPosition, frame.driftVelocity, frame.dissipated})
    *out++ = value;
  const auto put = [&](const std::vector<double>& part, Index count) {
    std::fill(std::copy_n(part.begin(), std::min(count, std::ssize(part)), out), out + count, 0.0);
    out += count;
  };
  for (const auto* part : {&frame.position, &frame.velocity, &frame.momentum, &frame.acceleration})
    put(*part, coordinates_);
  put(frame.multiplier, multipliers_);
  put(frame.contact, contacts_);
  put(frame.friction, frictions_);
}

void History::cutAt(Index row) {
  if (row >= end_) return;
  if (row <= first_) row = first_ = 0;  // a fresh start has dropped nothing
  end_ = row;
  blocks_.resize((end_ - first_ + blockRows_ - 1) / blockRows_);
  // A copy may still be reading the rows that are about to be written again.
  if (!blocks_.empty()) blocks_.back() = std::make_shared<std::vector<double>>(*blocks_.back());
  while (!epochs_.empty() && epochs_.back().first >= end_) epochs_.pop_back();
  cuts_.push_back(end_);
  if (cuts_.size() > cutsKept) cuts_.pop_front();
  ++revision_;
}

History::Index History::unchangedSince(std::int64_t revision) const {
  const std::int64_t count = revision_ - revision;
  if (count == 0) return end_;
  return count > std::ssize(cuts_) ? first_ : *std::min_element(cuts_.end() - count, cuts_.end());
}

const Parameters& History::parameters(Index row) const {
  return std::prev(std::ranges::upper_bound(epochs_, row, {}, &Epoch::first))->parameters;
}

void History::read(Index row, Frame& frame) const {
  const double* in = values(row);
  frame.time = in[0];
  frame.energy = in[2];
  frame.energyError = in[3];
  frame.driftPosition = in[4];
  frame.driftVelocity = in[5];
  frame.dissipated = in[6];
  in += scalars;
  const auto take = [&](std::vector<double>& part, Index count) {
    part.assign(in, in + count);
    in += count;
  };
  for (auto* part : {&frame.position, &frame.velocity, &frame.momentum, &frame.acceleration})
    take(*part, coordinates_);
  take(frame.multiplier, multipliers_);
  take(frame.contact, contacts_);
  take(frame.friction, frictions_);
}

History::Index History::rowAt(double when) const {
  Index low = first_, high = end_;
  while (high - low > 1) {
    const Index middle = (low + high) / 2;
    (time(middle) <= when ? low : high) = middle;
  }
  return low;
}

void History::interpolate(double when, Frame& frame) const {
  const Index row = rowAt(when);
  read(row, frame);
  if (row + 1 == end_ || when <= frame.time) return;
  const double h = time(row + 1) - frame.time, s = (when - frame.time) / h;
  const double* next = values(row + 1) + scalars;
  const auto stretch = [&](Index i) {
    return Stretch{next[i] - frame.position[i], h * frame.velocity[i], h * next[coordinates_ + i],
                   h * h * frame.acceleration[i], h * h * next[3 * coordinates_ + i]};
  };
  frame.time = when;
  const bool loses = values(row + 1)[6] != frame.dissipated;
  for (Index i = 0; i < coordinates_ && loses; ++i)
    if (stretch(i).positionJumps()) return;
  for (Index i = 0; i < coordinates_; ++i) {
    const Stretch one = stretch(i);
    const bool straight = (loses || contacts_ > 0) && one.velocityJumps();
    const double bend = straight ? 0 : std::lerp(one.firstRate - one.rise, one.rise - one.lastRate, s);
    frame.position[i] += s * (one.rise + (1 - s) * bend);
  }
  next += coordinates_;
  for (auto* part : {&frame.velocity, &frame.momentum, &frame.acceleration, &frame.multiplier})
    for (double& value : *part) value = std::lerp(value, *next++, s);
}

}  // namespace vinculum
