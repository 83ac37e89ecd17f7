// Any bytes, under any ending, either give triangles that can be drawn or are refused with a message.

#include <cstdlib>

#include "core/error.h"
#include "mechanics/drawing/mesh_file.h"

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace vinculum;
  for (const char* ending : {".stl", ".obj", ".ply"}) {
    try {
      const Mesh mesh = meshFromBytes({data, size}, ending);
      if (mesh.triangles.empty()) std::abort();
      for (const auto& corners : mesh.triangles)
        for (const int corner : corners)
          if (!isDrawable(mesh.points.at(corner))) std::abort();
    } catch (const Error& error) {
      if (*error.what() == '\0') std::abort();
    }
  }
  return 0;
}
