#pragma once

#include <tinyxml.h>
#include <urdf_parser/urdf_parser.h>

#include <string>
#include <vector>

#include "core/error.h"

namespace vinculum::bodies {

/// A URDF text as XML, which keeps the order and the lines that urdfdom forgets. Refuses bad input with
/// Error(Failure::Input).
class UrdfFile {
public:
  explicit UrdfFile(const std::string& text);

  const TiXmlElement& robot() const { return *xml_.FirstChildElement("robot"); }
  /// The links or the joints. Each has a name.
  std::vector<const TiXmlElement*> elements(const char* kind) const;

  /// The robot, which has every link and joint of `elements`.
  urdf::ModelInterfaceSharedPtr parse(std::vector<std::string>& warnings);

private:
  [[noreturn]] void refuse(const std::string& complaint) const;

  TiXmlDocument xml_;
};

Location locationOf(const TiXmlNode& element);

}  // namespace vinculum::bodies
