#include <cstdint>
#include <unordered_map>

#include "core/text.h"
#include "mechanics/drawing/mesh_formats.h"
#include "mechanics/io/encoding.h"

namespace vinculum {
namespace {

constexpr std::size_t stlTitleBytes = 80, stlHeaderBytes = 84, stlFacetBytes = 50;

/// STL repeats a corner in each of its triangles; joined again, they can be shaded smoothly.
class Welder {
public:
  void addTriangle(const std::array<Point, 3>& corners) {
    if (!std::ranges::all_of(corners, isDrawable)) return;
    mesh.triangles.push_back({indexOf(corners[0]), indexOf(corners[1]), indexOf(corners[2])});
  }

  Mesh mesh;

private:
  struct Hash {
    std::size_t operator()(Point point) const {
      const std::hash<double> hash;
      return hash(point.x) + 31 * (hash(point.y) + 31 * hash(point.z));
    }
  };

  int indexOf(Point point) {
    const auto [entry, isNew] = indices_.try_emplace(point, static_cast<int>(mesh.points.size()));
    if (isNew) mesh.points.push_back(point);
    return entry->second;
  }

  std::unordered_map<Point, int, Hash> indices_;
};

/// The size that the header promises if the file is binary.
double binaryStlSize(std::string_view bytes) {
  if (bytes.size() < stlHeaderBytes) return stlHeaderBytes;
  bytes.remove_prefix(stlTitleBytes);
  return stlHeaderBytes + stlFacetBytes * takeBinary<std::uint32_t>(bytes, std::endian::little);
}

/// Many binary files begin with "solid" too.
bool isTextStl(std::string_view bytes) {
  if (binaryStlSize(bytes) == static_cast<double>(bytes.size())) return false;
  const std::string start = lowerCase(decodeText(bytes.substr(0, 4096)));
  return trimmed(start).starts_with("solid") &&
         (start.find("vertex") != std::string::npos || start.find("endsolid") != std::string::npos);
}

// Some programs leave the count at 0, and some add a few bytes at the end.
Mesh readBinaryStl(std::string_view bytes) {
  const double promised = binaryStlSize(bytes);
  if (promised > static_cast<double>(bytes.size())) refuseMesh("it is cut short, or is no STL file");
  if (promised > stlHeaderBytes) bytes = bytes.substr(0, static_cast<std::size_t>(promised));
  Welder welder;
  for (std::size_t at = stlHeaderBytes; at + stlFacetBytes <= bytes.size(); at += stlFacetBytes) {
    std::string_view afterNormal = bytes.substr(at + 3 * sizeof(float));
    const auto number = [&] { return takeBinary<float>(afterNormal, std::endian::little); };
    const auto corner = [&] { return Point{number(), number(), number()}; };
    welder.addTriangle({corner(), corner(), corner()});
  }
  return std::move(welder.mesh);
}

Mesh readTextStl(std::string_view text) {
  const std::size_t end = text.rfind("endsolid");
  if (end == std::string_view::npos || text.find("vertex", text.find('\n', end)) != std::string_view::npos)
    refuseMesh("it is cut short, or lacks its 'endsolid'");
  Welder welder;
  std::vector<Point> loop;
  for (std::string_view word; !(word = takeWord(text)).empty();) {
    if (word == "solid" || word == "endsolid") {
      takeLine(text);  // its name may be any words
    } else if (word == "vertex") {
      loop.push_back(takePoint(text));
    } else if (word == "endloop") {
      for (std::size_t i = 2; i < loop.size(); ++i) welder.addTriangle({loop[0], loop[i - 1], loop[i]});
      loop.clear();
    }
  }
  return std::move(welder.mesh);
}

}  // namespace

Mesh readStl(std::string_view bytes) {
  return isTextStl(bytes) ? readTextStl(lowerCase(decodeText(bytes))) : readBinaryStl(bytes);
}

}  // namespace vinculum
