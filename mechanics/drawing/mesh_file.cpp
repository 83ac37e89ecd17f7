#include "mechanics/drawing/mesh_file.h"

#include <filesystem>
#include <fstream>
#include <sstream>

#include "core/text.h"
#include "mechanics/drawing/mesh_formats.h"

namespace vinculum {

Mesh readMesh(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) refuseMesh("it cannot be opened");
  std::ostringstream bytes;
  bytes << file.rdbuf();
  return meshFromBytes(bytes.view(), lowerCase(std::filesystem::path(path).extension().string()));
}

Mesh meshFromBytes(std::string_view bytes, std::string_view ending) {
  if (ending != ".stl" && ending != ".obj" && ending != ".ply") refuseMesh("it is not STL, OBJ or PLY");
  Mesh mesh = ending == ".stl" ? readStl(bytes) : ending == ".obj" ? readObj(bytes) : readPly(bytes);
  mesh.finish();
  if (mesh.triangles.empty()) refuseMesh("it has no faces");
  return mesh;
}

}  // namespace vinculum
