// Turk's polygon file format, as text or in either byte order.

#include <cstdint>

#include "core/text.h"
#include "mechanics/drawing/mesh_formats.h"
#include "mechanics/io/encoding.h"

namespace vinculum {
namespace {

using NumberReader = double (*)(std::string_view& bytes, std::endian order);

NumberReader readerOf(std::string_view type, bool isText) {
  if (isText) return [](std::string_view& text, std::endian) { return takeNumber(text); };
  if (type == "char" || type == "int8") return takeBinary<std::int8_t>;
  if (type == "uchar" || type == "uint8") return takeBinary<std::uint8_t>;
  if (type == "short" || type == "int16") return takeBinary<std::int16_t>;
  if (type == "ushort" || type == "uint16") return takeBinary<std::uint16_t>;
  if (type == "int" || type == "int32") return takeBinary<std::int32_t>;
  if (type == "uint" || type == "uint32") return takeBinary<std::uint32_t>;
  if (type == "float" || type == "float32") return takeBinary<float>;
  if (type == "double" || type == "float64") return takeBinary<double>;
  refuseMesh(inQuotes(type) + " is not one of PLY's types");
}

struct PlyProperty {
  std::string_view name;
  NumberReader value = nullptr;
  NumberReader count = nullptr;  // of a list
};

struct PlyElement {
  std::string_view name;
  int count = 0;
  std::vector<PlyProperty> properties;
};

struct PlyHeader {
  std::string_view format;
  std::vector<PlyElement> elements;
};

PlyProperty propertyOf(std::string_view line, bool isText) {
  PlyProperty property;
  std::string_view type = takeWord(line);
  if (type == "list") {
    property.count = readerOf(takeWord(line), isText);
    type = takeWord(line);
  }
  property.value = readerOf(type, isText);
  property.name = takeWord(line);
  return property;
}

PlyHeader takeHeader(std::string_view& bytes) {
  if (takeWord(bytes) != "ply") refuseMesh("it does not begin with 'ply'");
  PlyHeader header;
  while (!bytes.empty()) {
    std::string_view line = takeLine(bytes);
    const std::string_view keyword = takeWord(line);
    if (keyword == "end_header") return header;
    if (keyword == "format") header.format = takeWord(line);
    if (keyword == "element") header.elements.push_back({takeWord(line), toIndex(takeNumber(line))});
    if (keyword == "property" && !header.elements.empty())
      header.elements.back().properties.push_back(propertyOf(line, header.format == "ascii"));
  }
  refuseMesh("it is cut short");
}

void takeItem(std::string_view& bytes, std::endian order, const PlyElement& element, Mesh& mesh) {
  Point point;
  for (const PlyProperty& property : element.properties) {
    if (property.count == nullptr) {
      const double value = property.value(bytes, order);
      if (property.name == "x") point.x = value;
      if (property.name == "y") point.y = value;
      if (property.name == "z") point.z = value;
      continue;
    }
    std::vector<int> list;
    for (int left = toIndex(property.count(bytes, order)); left > 0; --left)
      list.push_back(toIndex(property.value(bytes, order)));
    if (element.name == "face" && property.name.starts_with("vertex_ind")) mesh.addPolygon(list);
  }
  if (element.name == "vertex") mesh.points.push_back(point);
}

}  // namespace

Mesh readPly(std::string_view bytes) {
  std::string text;
  if (bytes.substr(0, 4096).find("format binary") == std::string_view::npos) bytes = text = decodeText(bytes);
  const PlyHeader header = takeHeader(bytes);
  const std::endian order = header.format == "binary_big_endian" ? std::endian::big : std::endian::little;
  Mesh mesh;
  for (const PlyElement& element : header.elements)
    for (int i = 0; i < element.count && !element.properties.empty(); ++i)
      takeItem(bytes, order, element, mesh);
  return mesh;
}

}  // namespace vinculum
