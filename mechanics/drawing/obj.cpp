#include "mechanics/drawing/mesh_formats.h"
#include "mechanics/io/encoding.h"

namespace vinculum {
namespace {

/// Each is "point/texture/normal", counted from 1, or backwards from the latest point.
std::vector<int> cornersOf(std::string_view face, std::size_t pointsSoFar) {
  std::vector<int> corners;
  for (std::string_view word; !(word = takeWord(face)).empty();) {
    word = word.substr(0, word.find('/'));
    const double number = takeNumber(word);
    corners.push_back(toIndex(number < 0 ? static_cast<double>(pointsSoFar) + number : number - 1));
  }
  return corners;
}

}  // namespace

Mesh readObj(std::string_view bytes) {
  const std::string text = decodeText(bytes);
  Mesh mesh;
  for (std::string_view rest = text; !rest.empty();) {
    std::string whole(takeLine(rest));
    const std::size_t first = whole.find_first_not_of(" \t");
    if (first == std::string::npos || (whole[first] != 'v' && whole[first] != 'f')) continue;
    while (whole.ends_with('\\')) {
      whole.back() = ' ';
      whole += takeLine(rest);
    }
    std::string_view line = std::string_view(whole).substr(0, whole.find('#'));
    const std::string_view keyword = takeWord(line);
    if (keyword == "v") mesh.points.push_back(takePoint(line));
    if (keyword == "f") mesh.addPolygon(cornersOf(line, mesh.points.size()));
  }
  return mesh;
}

}  // namespace vinculum
