#include "mechanics/drawing/ply.h"

#include <bit>
#include <charconv>
#include <cstdint>
#include <sstream>

namespace vinculum {
namespace {

/// Reads one number; a fault shows in the stream's state.
using NumberReader = double (*)(std::istream& file, bool swapBytes);

template <class Number>
double readBinary(std::istream& file, bool swapBytes) {
  std::array<char, sizeof(Number)> bytes{};
  file.read(bytes.data(), bytes.size());
  if (swapBytes) std::ranges::reverse(bytes);
  return std::bit_cast<Number>(bytes);
}

double readText(std::istream& file, bool) {
  std::string word;
  file >> word;
  double value = std::nan("");
  std::from_chars(word.data() + (word.starts_with('+') ? 1 : 0), word.data() + word.size(), value);
  return value;
}

NumberReader readerOf(const std::string& type, bool isText) {
  if (isText) return readText;
  if (type == "char" || type == "int8") return readBinary<std::int8_t>;
  if (type == "uchar" || type == "uint8") return readBinary<std::uint8_t>;
  if (type == "short" || type == "int16") return readBinary<std::int16_t>;
  if (type == "ushort" || type == "uint16") return readBinary<std::uint16_t>;
  if (type == "int" || type == "int32") return readBinary<std::int32_t>;
  if (type == "uint" || type == "uint32") return readBinary<std::uint32_t>;
  if (type == "float" || type == "float32") return readBinary<float>;
  if (type == "double" || type == "float64") return readBinary<double>;
  return nullptr;
}

struct PlyProperty {
  std::string name;
  NumberReader value = nullptr;
  NumberReader count = nullptr;  // of a list
};

struct PlyElement {
  std::string name;
  std::int64_t count = 0;
  std::vector<PlyProperty> properties;
};

/// Empty if it is not understood.
std::vector<PlyElement> readHeader(std::istream& file, std::string& format) {
  std::vector<PlyElement> elements;
  std::string line;
  if (!std::getline(file, line) || !line.starts_with("ply")) return {};
  while (std::getline(file, line) && !line.starts_with("end_header")) {
    std::istringstream words(line);
    std::string keyword, type;
    words >> keyword;
    if (keyword == "format") words >> format;
    if (keyword == "element") {
      PlyElement& element = elements.emplace_back();
      words >> element.name >> element.count;
    }
    if (keyword != "property") continue;
    if (elements.empty()) return {};
    PlyProperty& property = elements.back().properties.emplace_back();
    if (words >> type && type == "list") {
      words >> type;
      property.count = readerOf(type, format == "ascii");
      if (property.count == nullptr) return {};
      words >> type;
    }
    property.value = readerOf(type, format == "ascii");
    if (property.value == nullptr || !(words >> property.name)) return {};
  }
  return elements;
}

/// -1 for what can be no index.
int toIndex(double value) {
  return value >= 0 && value <= std::numeric_limits<int>::max() ? static_cast<int>(value) : -1;
}

void readItem(std::istream& file, bool swapBytes, const PlyElement& element, Mesh& mesh) {
  Point point;
  for (const PlyProperty& property : element.properties) {
    if (property.count == nullptr) {
      const double value = property.value(file, swapBytes);
      if (property.name == "x") point.x = value;
      if (property.name == "y") point.y = value;
      if (property.name == "z") point.z = value;
      continue;
    }
    std::vector<int> list;
    for (int left = toIndex(property.count(file, swapBytes)); left > 0 && file; --left)
      list.push_back(toIndex(property.value(file, swapBytes)));
    if (element.name == "face" && property.name.starts_with("vertex_ind")) mesh.addPolygon(list);
  }
  if (element.name == "vertex") mesh.points.push_back(point);
}

}  // namespace

Mesh readPly(std::istream& file) {
  std::string format;
  const std::vector<PlyElement> elements = readHeader(file, format);
  const bool swapBytes = (format == "binary_big_endian") != (std::endian::native == std::endian::big);
  Mesh mesh;
  for (const PlyElement& element : elements)
    for (std::int64_t i = 0; i < element.count && !element.properties.empty() && file; ++i)
      readItem(file, swapBytes, element, mesh);
  if (!file) return {};
  mesh.finish();
  return mesh;
}

}  // namespace vinculum
