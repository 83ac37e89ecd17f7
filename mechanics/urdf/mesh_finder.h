#pragma once

#include <map>
#include <string>
#include <vector>

namespace vinculum::bodies {

/// Finds the files of the meshes that a scene or a URDF names. It opens none.
class MeshFinder {
public:
  /// `directory` is that of the file that names them.
  explicit MeshFinder(const std::string& directory);

  /// The absolute path of a regular file that can be drawn; empty if there is none. Follows package:// by the
  /// folders round the directory, or else as ROS would. A mesh in another format gives way to one beside it.
  const std::string& find(const std::string& reference);
  /// Adds one warning for all that were not found.
  void warn(std::vector<std::string>& warnings) const;

private:
  std::string directory_;
  std::map<std::string, std::string> files_;  // by reference
};

}  // namespace vinculum::bodies
