#pragma once

#include <stdexcept>
#include <string>
#include <utility>

namespace vinculum {

/// A place in the user's text. Lines and columns count from 1; line 0 means "nowhere in particular".
struct Location {
  int line = 0;
  int column = 0;
};

/// The values are the command line's exit statuses.
enum class Failure { Input = 2, Numerics = 3, File = 4, Interrupted = 130 };

/// Anything the user must be told: what is wrong, why, and what to try, in the user's terms.
class Error : public std::runtime_error {
public:
  Error(Failure failure, const std::string& message, Location location = {})
      : std::runtime_error(message), failure_(failure), location_(location) {}

  Failure failure() const { return failure_; }
  Location location() const { return location_; }

private:
  Failure failure_;
  Location location_;
};

}  // namespace vinculum
