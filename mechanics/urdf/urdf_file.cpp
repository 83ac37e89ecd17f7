#include "mechanics/urdf/urdf_file.h"

#include <console_bridge/console.h>
#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <mutex>
#include <span>

#include "core/text.h"
#include "mechanics/urdf/xml_nesting.h"

namespace vinculum::bodies {
namespace {

constexpr std::size_t mostLinks = 20000;

using Words = std::vector<std::string_view>;

/// The attributes that hold numbers, by element.
const std::map<std::string, Words> numericAttributes{{"origin", {"xyz", "rpy"}},
                                                     {"axis", {"xyz"}},
                                                     {"mass", {"value"}},
                                                     {"inertia", {"ixx", "ixy", "ixz", "iyy", "iyz", "izz"}},
                                                     {"dynamics", {"damping", "friction"}},
                                                     {"mimic", {"multiplier", "offset"}},
                                                     {"limit", {"lower", "upper", "effort", "velocity"}},
                                                     {"box", {"size"}},
                                                     {"sphere", {"radius"}},
                                                     {"cylinder", {"radius", "length"}},
                                                     {"mesh", {"scale"}},
                                                     {"color", {"rgba"}}};

/// The elements within those that bear on the motion.
const std::map<std::string, Words> knownChildren{
    {"link", {"inertial", "visual", "collision"}},
    {"inertial", {"origin", "mass", "inertia"}},
    {"joint", {"origin", "parent", "child", "axis", "dynamics", "mimic", "limit"}}};

bool isAmong(std::string_view word, const Words& words) {
  return std::find(words.begin(), words.end(), word) != words.end();
}

/// Visits the attributes with numbers in an element and in all within it.
template <typename Element, typename Visit>
void forEachNumeric(Element& element, const Visit& visit) {
  if (const auto known = numericAttributes.find(element.ValueStr()); known != numericAttributes.end()) {
    for (auto* attribute = element.FirstAttribute(); attribute != nullptr; attribute = attribute->Next()) {
      if (isAmong(attribute->Name(), known->second)) visit(element, *attribute);
    }
  }
  for (auto* child = element.FirstChildElement(); child != nullptr; child = child->NextSiblingElement())
    forEachNumeric(*child, visit);
}

/// XML counts tabs and line breaks as spaces, and urdfdom does not.
std::string plainNumbers(std::string_view typed) {
  std::string plain;
  for (std::size_t at = 0; at < typed.size();) {
    const char32_t character = nextCharacter(typed, at);
    const bool isMinus = character == U'−' || character == U'–';
    appendCharacter(plain, isMinus ? U'-' : character <= ' ' || character == notUtf8 ? U' ' : character);
  }
  return std::string(trimmed(plain));
}

/// urdfdom passes over what it does not know, so <axes> would leave the axis along x without a word.
void findSlips(const TiXmlElement& element, std::vector<std::string>& slips) {
  const auto check = [&](const char* typed, const Words& known) {
    const std::string nearest = isAmong(typed, known) ? "" : suggestion(typed, known);
    if (nearest.empty()) return;
    slips.push_back(fmt::format("{} in the URDF's <{}> of line {} is not read{}", inQuotes(typed),
                                element.Value(), element.Row(), nearest));
  };
  if (const auto known = numericAttributes.find(element.ValueStr()); known != numericAttributes.end()) {
    for (const TiXmlAttribute* at = element.FirstAttribute(); at != nullptr; at = at->Next())
      check(at->Name(), known->second);
  }
  const auto known = knownChildren.find(element.ValueStr());
  if (known == knownChildren.end()) return;
  for (const TiXmlElement* child = element.FirstChildElement(); child != nullptr;
       child = child->NextSiblingElement()) {
    check(child->Value(), known->second);
    findSlips(*child, slips);
  }
}

/// The last few, for urdfdom gives each fault in up to three sentences and stops at a fatal one.
std::string lastComplaints(std::span<const std::string> complaints, std::size_t count) {
  std::string text;
  for (const std::string& complaint : complaints.last(std::min(count, complaints.size())))
    text += (text.empty() ? "" : "; ") + complaint;
  return text;
}

/// urdfdom tells what it finds wrong only through a global log, and may return a model all the same.
class Complaints : public console_bridge::OutputHandler {
public:
  Complaints() : lock_(mutex()) { console_bridge::useOutputHandler(this); }
  ~Complaints() override { console_bridge::restorePreviousOutputHandler(); }

  void log(const std::string& text, console_bridge::LogLevel level, const char*, int) override {
    if (level >= console_bridge::CONSOLE_BRIDGE_LOG_ERROR) errors.push_back(text);
  }

  std::vector<std::string> errors;

private:
  static std::mutex& mutex() {
    static std::mutex instance;
    return instance;
  }
  std::scoped_lock<std::mutex> lock_;
};

}  // namespace

Location locationOf(const TiXmlNode& element) {
  return {element.Row(), element.Column()};
}

UrdfFile::UrdfFile(const std::string& text) {
  limitXmlNesting(text);
  xml_.SetTabSize(1);
  xml_.Parse(text.c_str(), nullptr, TIXML_ENCODING_UTF8);
  if (xml_.Error()) {
    throw Error(Failure::Input, fmt::format("this is not well-formed XML: {}", xml_.ErrorDesc()),
                {xml_.ErrorRow(), xml_.ErrorCol()});
  }
  if (xml_.FirstChildElement("robot") == nullptr)
    throw Error(Failure::Input, "a URDF file holds one <robot> element, and this has none", {1, 1});
  for (const TiXmlElement* child = robot().FirstChildElement(); child != nullptr;
       child = child->NextSiblingElement()) {
    if (child->ValueStr().starts_with("xacro:")) {
      throw Error(Failure::Input, "this is a xacro file; expand it to URDF first, with the xacro program",
                  locationOf(*child));
    }
  }
  if (const auto links = elements("link"); links.size() > mostLinks) {
    throw Error(Failure::Input,
                fmt::format("the robot has {} links; the limit is {}", links.size(), mostLinks),
                locationOf(robot()));
  }
}

std::vector<const TiXmlElement*> UrdfFile::elements(const char* kind) const {
  std::vector<const TiXmlElement*> found;
  for (const TiXmlElement* at = robot().FirstChildElement(kind); at != nullptr;
       at = at->NextSiblingElement(kind)) {
    if (at->Attribute("name") == nullptr)
      throw Error(Failure::Input, fmt::format("this {} has no name", kind), locationOf(*at));
    found.push_back(at);
  }
  return found;
}

urdf::ModelInterfaceSharedPtr UrdfFile::parse(std::vector<std::string>& warnings) {
  forEachNumeric(*xml_.FirstChildElement("robot"), [](TiXmlElement& /*element*/, TiXmlAttribute& attribute) {
    attribute.SetValue(plainNumbers(attribute.ValueStr()));
  });
  // The text is UTF-8 by now, whatever the file declared, and urdfdom must read the names as they were read
  // here.
  TiXmlPrinter printer;
  printer.SetStreamPrinting();
  robot().Accept(&printer);
  Complaints complaints;
  urdf::ModelInterfaceSharedPtr model;
  try {
    model = urdf::parseURDF(R"(<?xml version="1.0" encoding="UTF-8"?>)" + printer.Str());
  } catch (const std::exception& failure) {
    complaints.errors.emplace_back(failure.what());
  }
  const std::span<const std::string> errors = complaints.errors;
  for (std::size_t i = 0; i < errors.size(); ++i) {
    if (errors[i].starts_with("Could not parse inertial")) refuse(lastComplaints(errors.first(i + 1), 2));
  }
  if (!model) refuse(lastComplaints(errors, 3));
  if (!errors.empty()) warnings.push_back("part of the robot may not be drawn: " + lastComplaints(errors, 6));

  std::vector<std::string> slips;
  for (const std::string kind : {"link", "joint"}) {
    for (const TiXmlElement* element : elements(kind.c_str())) {
      const std::string name = element->Attribute("name");
      if (kind == "link" ? !model->getLink(name) : !model->getJoint(name))
        throw Error(Failure::Input,
                    fmt::format("the name of this {} cannot be read; use letters and digits", kind),
                    locationOf(*element));
      findSlips(*element, slips);
    }
  }
  warnings.insert(warnings.end(), slips.begin(),
                  slips.begin() + std::min<std::ptrdiff_t>(std::ssize(slips), 5));
  return model;
}

void UrdfFile::refuse(const std::string& complaint) const {
  for (const char* kind : {"joint", "link"}) {
    for (const TiXmlElement* element : elements(kind)) {
      const char* name = element->Attribute("name");
      if (complaint.find(fmt::format("[{}]", name)) == std::string::npos &&
          complaint.find(fmt::format("'{}'", name)) == std::string::npos)
        continue;
      forEachNumeric(*element, [](const TiXmlElement& owner, const TiXmlAttribute& attribute) {
        const std::string& value = attribute.ValueStr();
        const std::size_t slip = value.find_first_of(",$");
        if (slip == std::string::npos) return;
        throw Error(Failure::Input,
                    fmt::format("{} cannot be {}: {}", attribute.Name(), inQuotes(value),
                                value[slip] == ',' ? "decimals take a point, and spaces part the numbers"
                                                   : "expand the file to URDF first, with the xacro program"),
                    locationOf(owner));
      });
      throw Error(Failure::Input, "this is not valid URDF: " + complaint, locationOf(*element));
    }
  }
  throw Error(Failure::Input, "this is not valid URDF: " + complaint, locationOf(robot()));
}

}  // namespace vinculum::bodies
