#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

#pragma GCC visibility push(default)

namespace vinculum {
inline namespace v1 {

/// What every function here throws. The message is the one that the command line would print.
class Exception : public std::runtime_error {
public:
  Exception(int status, const std::string& message) : std::runtime_error(message), status_(status) {}

  /// 2 for a bad scene or argument, 3 for failed numerics, 4 for a file that cannot be read.
  int status() const { return status_; }

private:
  int status_;
};

/// The rows of one run, by column. Copies share the numbers.
class Trajectory {
public:
  /// As in the CSV of `vinculum run`: "t", "x", "der(x)", ...
  const std::vector<std::string>& columnNames() const;
  const std::vector<double>& column(const std::string& name) const;
  std::size_t rowCount() const;
  /// The times at which an event of the scene happened.
  std::vector<double> eventTimes(const std::string& name) const;
  /// Such as a start that was moved onto the constraints, or an energy error too large to trust the run.
  const std::vector<std::string>& warnings() const;

private:
  friend class Scene;
  struct Data;
  explicit Trajectory(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

/// A compiled mechanism with its parameters and settings. Copies are cheap and independent, so give each
/// thread its own. A call that throws changes nothing.
class Scene {
public:
  /// A path, or the name of a built-in scene.
  static Scene load(const std::string& scene);
  static Scene fromText(const std::string& yaml);

  std::vector<std::string> parameterNames() const;
  double parameter(const std::string& name) const;

  /// Sets a parameter, which recompiles nothing unless it shapes the model; or the initial "x" or "der(x)".
  void set(const std::string& name, double value);
  /// Sets a key of the scene's `simulation`: ("end", 20), ("method", "spark").
  void setOption(const std::string& key, double value);
  void setOption(const std::string& key, const std::string& value);

  Trajectory run() const;

private:
  struct Data;
  explicit Scene(std::shared_ptr<const Data> data) : data_(std::move(data)) {}

  std::shared_ptr<const Data> data_;
};

}  // namespace v1
}  // namespace vinculum

#pragma GCC visibility pop
