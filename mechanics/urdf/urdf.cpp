#include "mechanics/urdf/urdf.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include "core/language/lexer.h"
#include "core/text.h"
#include "mechanics/urdf/mesh_finder.h"
#include "mechanics/urdf/urdf_file.h"

namespace vinculum::bodies {
namespace {

Node scalar(std::string text) {
  return {.kind = Node::Kind::Scalar, .text = std::move(text)};
}

Node number(double value) {
  return scalar(fmt::format("{}", value));
}

Node numbers(std::initializer_list<double> values) {
  Node list{.kind = Node::Kind::List};
  for (const double value : values) list.children.push_back(number(value));
  return list;
}

Node vector(const urdf::Vector3& v) {
  return numbers({v.x, v.y, v.z});
}

void put(Node& map, std::string key, Node value) {
  map.kind = Node::Kind::Map;
  value.key = std::move(key);
  map.children.push_back(std::move(value));
}

Node orientation(const urdf::Rotation& turn) {
  Node map;
  put(map, "quaternion", numbers({turn.w, turn.x, turn.y, turn.z}));
  return map;
}

urdf::Pose composed(const urdf::Pose& outer, const urdf::Pose& inner) {
  urdf::Pose pose;
  pose.position = outer.rotation * inner.position + outer.position;
  pose.rotation = outer.rotation * inner.rotation;
  return pose;
}

/// In the link's axes.
Node inertiaOf(const urdf::Inertial& given) {
  const double tensor[3][3] = {{given.ixx, given.ixy, given.ixz},
                               {given.ixy, given.iyy, given.iyz},
                               {given.ixz, given.iyz, given.izz}};
  const auto entry = [&](int row, int column) {
    const auto axis = [&](int i) {
      const urdf::Vector3 v = given.origin.rotation.GetInverse() * urdf::Vector3(i == 0, i == 1, i == 2);
      return std::array{v.x, v.y, v.z};
    };
    double sum = 0;
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) sum += axis(row)[i] * tensor[i][j] * axis(column)[j];
    }
    return sum;
  };
  return numbers({entry(0, 0), entry(1, 1), entry(2, 2), entry(0, 1), entry(0, 2), entry(1, 2)});
}

/// With `_` for each character that a name in an expression cannot hold.
std::string withLettersOnly(std::string_view given) {
  std::string name;
  for (std::size_t at = 0; at < given.size();) {
    std::string inName = "a";
    const char32_t character = nextCharacter(given, at);
    appendCharacter(inName, character == notUtf8 ? U'_' : character);
    name += tokenAt(inName, 0).text == inName ? inName.substr(1) : "_";
  }
  return name;
}

class Converter {
public:
  Converter(const std::string& text, const std::string& directory) : file_(text), meshes_(directory) {
    model_ = file_.parse(result_.warnings);
  }

  Robot convert() {
    placeLinks();
    for (const char* kind : {"link", "joint"}) {
      for (const TiXmlElement* element : file_.elements(kind)) chooseName(kind, element->Attribute("name"));
    }
    result_.bodies.kind = result_.joints.kind = Node::Kind::Map;
    for (const TiXmlElement* element : file_.elements("link")) addLink(*element);
    for (const TiXmlElement* element : file_.elements("joint")) addJoint(*element);
    warn();
    return std::move(result_);
  }

private:
  /// With every joint at 0.
  void placeLinks() {
    std::vector<const urdf::Link*> waiting{model_->getRoot().get()};
    poses_[waiting[0]->name] = {};
    while (!waiting.empty()) {
      const urdf::Link& link = *waiting.back();
      waiting.pop_back();
      for (const urdf::JointSharedPtr& joint : link.child_joints) {
        const urdf::Pose pose = composed(poses_[link.name], joint->parent_to_joint_origin_transform);
        if (poses_.emplace(joint->child_link_name, pose).second)
          waiting.push_back(model_->getLink(joint->child_link_name).get());
      }
    }
  }

  /// URDF allows any text, and lets a link and a joint share it.
  void chooseName(const std::string& kind, const std::string& given) {
    std::string name = withLettersOnly(given);
    if (name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0) name = kind + "_" + name;
    while (!taken_.insert(name).second) name += "_" + kind;
    (kind == "link" ? linkNames_ : jointNames_)[given] = name;
  }

  void addVisual(const urdf::Visual& visual, const urdf::Vector3& centre, Node& shape) {
    Node solid;
    if (const auto* box = dynamic_cast<const urdf::Box*>(visual.geometry.get())) {
      put(solid, "box", vector(box->dim));
    } else if (const auto* sphere = dynamic_cast<const urdf::Sphere*>(visual.geometry.get())) {
      put(solid, "sphere", number(sphere->radius));
    } else if (const auto* cylinder = dynamic_cast<const urdf::Cylinder*>(visual.geometry.get())) {
      put(solid, "cylinder", numbers({cylinder->radius, cylinder->length}));
    } else if (const auto* mesh = dynamic_cast<const urdf::Mesh*>(visual.geometry.get())) {
      const std::string& file = meshes_.find(mesh->filename);
      if (file.empty()) return;
      put(solid, "mesh", scalar(file));
      put(solid, "scale", vector(mesh->scale));
    } else {
      return;
    }
    const urdf::Vector3& at = visual.origin.position;
    put(solid, "offset", numbers({at.x - centre.x, at.y - centre.y, at.z - centre.z}));
    put(solid, "orientation", orientation(visual.origin.rotation));
    if (visual.material && visual.material->texture_filename.empty()) {
      const urdf::Color& colour = visual.material->color;
      const auto byte = [](float part) { return std::lround(255 * std::clamp(part, 0.0F, 1.0F)); };
      put(solid, "colour",
          scalar(fmt::format("#{:02x}{:02x}{:02x}", byte(colour.r), byte(colour.g), byte(colour.b))));
      put(solid, "opacity", number(colour.a));
    }
    shape.children.push_back(std::move(solid));
  }

  void addLink(const TiXmlElement& element) {
    const urdf::Link& link = *model_->getLink(element.Attribute("name"));
    if (!poses_.contains(link.name)) {
      throw Error(Failure::Input,
                  fmt::format("no chain of joints leads from the root to the link '{}'", link.name),
                  locationOf(element));
    }
    const urdf::Inertial inertial = link.inertial ? *link.inertial : urdf::Inertial();
    const urdf::Pose& pose = poses_[link.name];
    Node body;
    put(body, "mass", number(inertial.mass));
    put(body, "inertia", inertiaOf(inertial));
    put(body, "position", vector(composed(pose, inertial.origin).position));
    put(body, "orientation", orientation(pose.rotation));
    if (&link == model_->getRoot().get()) put(body, "fixed", scalar("true"));
    Node shape{.kind = Node::Kind::List};
    for (const urdf::VisualSharedPtr& visual : link.visual_array)
      addVisual(*visual, inertial.origin.position, shape);
    put(body, "shape", std::move(shape));
    body.relocate(locationOf(element));
    if (const TiXmlElement* given = element.FirstChildElement("inertial")) {
      body.children[0].relocate(locationOf(*given->FirstChildElement("mass")));
      body.children[1].relocate(locationOf(*given->FirstChildElement("inertia")));
    }
    put(result_.bodies, linkNames_[link.name], std::move(body));
    if (element.FirstChildElement("collision") != nullptr) ignored_["collisions of"].push_back(link.name);
  }

  static const char* typeOf(const urdf::Joint& joint) {
    switch (joint.type) {
      case urdf::Joint::REVOLUTE:
      case urdf::Joint::CONTINUOUS: return "revolute";
      case urdf::Joint::PRISMATIC: return "prismatic";
      case urdf::Joint::PLANAR: return "planar";
      default: return "fixed";
    }
  }

  static bool hasOneFreedom(const urdf::Joint& joint) {
    return joint.type == urdf::Joint::REVOLUTE || joint.type == urdf::Joint::CONTINUOUS ||
           joint.type == urdf::Joint::PRISMATIC;
  }

  Node mimicDrive(const urdf::Joint& joint, Location location) {
    const urdf::JointMimic& mimic = *joint.mimic;
    const urdf::JointConstSharedPtr leader = model_->getJoint(mimic.joint_name);
    if (!leader || !hasOneFreedom(*leader) || leader.get() == &joint) {
      throw Error(
          Failure::Input,
          fmt::format("joint '{}' mimics '{}', which is not another revolute, continuous or prismatic joint",
                      joint.name, mimic.joint_name),
          location);
    }
    return scalar(fmt::format("({}) * {}.{} + ({})", mimic.multiplier, jointNames_[leader->name],
                              leader->type == urdf::Joint::PRISMATIC ? "distance" : "angle", mimic.offset));
  }

  void addJoint(const TiXmlElement& element) {
    const urdf::Joint& joint = *model_->getJoint(element.Attribute("name"));
    const double damping = joint.dynamics ? joint.dynamics->damping : 0;
    if (joint.type != urdf::Joint::FIXED) {
      if (joint.limits || joint.safety) ignored_["limits of"].push_back(joint.name);
      if (joint.dynamics && joint.dynamics->friction != 0) ignored_["friction in"].push_back(joint.name);
      if (damping != 0 && !hasOneFreedom(joint)) ignored_["damping in"].push_back(joint.name);
    }
    if (joint.type == urdf::Joint::FLOATING) return;

    const urdf::Pose pose = composed(poses_[joint.parent_link_name], joint.parent_to_joint_origin_transform);
    Node node;
    put(node, "type", scalar(typeOf(joint)));
    put(node, "between",
        {.kind = Node::Kind::List,
         .children = {scalar(linkNames_[joint.parent_link_name]),
                      scalar(linkNames_[joint.child_link_name])}});
    put(node, "at", vector(pose.position));
    if (joint.type != urdf::Joint::FIXED) put(node, "axis", vector(pose.rotation * joint.axis));
    if (hasOneFreedom(joint) && damping != 0) put(node, "damping", number(damping));
    if (hasOneFreedom(joint) && joint.mimic) put(node, "drive", mimicDrive(joint, locationOf(element)));
    node.relocate(locationOf(element));
    put(result_.joints, jointNames_[joint.name], std::move(node));
  }

  void warn() {
    std::string all;
    const auto add = [&](const std::string& part) { all += (all.empty() ? "" : "; ") + part; };
    for (const auto& [what, names] : ignored_) add(what + " " + listed({names.begin(), names.end()}));
    for (const char* extension : {"transmission", "gazebo", "ros2_control", "mujoco"}) {
      if (file_.robot().FirstChildElement(extension) != nullptr) add(fmt::format("<{}> elements", extension));
    }
    if (!all.empty()) result_.warnings.push_back("these parts of the URDF are not simulated: " + all);
    meshes_.warn(result_.warnings);
  }

  UrdfFile file_;
  MeshFinder meshes_;
  urdf::ModelInterfaceSharedPtr model_;
  std::map<std::string, urdf::Pose> poses_;
  std::map<std::string, std::string> linkNames_, jointNames_;
  std::set<std::string> taken_{
      "ground", "t", "pi", "π", "deg", "energy", "energy_error", "drift_position", "drift_velocity"};
  std::map<std::string, std::vector<std::string>> ignored_;
  Robot result_;
};

}  // namespace

Robot readUrdf(const std::string& text, const std::string& directory) {
  return Converter(text, directory).convert();
}

Node sceneOfUrdf(const std::string& text) {
  const UrdfFile file(text);
  const TiXmlElement& robot = file.robot();
  Node root;
  if (const char* name = robot.Attribute("name")) put(root, "name", scalar(name));
  put(root, "gravity", numbers({0, 0, -9.81}));
  put(root, "urdf", {});
  root.relocate(locationOf(robot));
  return root;
}

}  // namespace vinculum::bodies
