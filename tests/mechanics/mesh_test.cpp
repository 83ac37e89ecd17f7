#include <QTest>
#include <bit>
#include <random>

#include "core/error.h"
#include "mechanics/drawing/mesh_file.h"
#include "tests/support/runs.h"

using namespace vinculum;

namespace {

// Every file here holds this square.
const std::vector<Point> square{{1.5, 2, 5}, {3, 2, 5}, {3, 4, 5}, {1.5, 4, 5}};
const std::vector<std::array<int, 3>> halves{{0, 1, 2}, {0, 2, 3}};

struct File {
  std::string ending, bytes;
};

template <class Number>
std::string bytesOf(Number number, std::endian order = std::endian::little) {
  auto bytes = std::bit_cast<std::array<char, sizeof number>>(number);
  if (order != std::endian::native) std::reverse(bytes.begin(), bytes.end());
  return {bytes.begin(), bytes.end()};
}

/// With a face whose corner is not there.
File ply(const std::string& format) {
  std::string text = "ply\nformat " + format +
                     " 1.0\ncomment element\nelement vertex 4\nproperty float x\nproperty double y\n"
                     "property uchar red\nproperty short z\nelement face 2\n"
                     "property list uchar int vertex_indices\nend_header\n";
  const std::endian order = format == "binary_big_endian" ? std::endian::big : std::endian::little;
  const auto add = [&](auto... numbers) {
    ((text += format == "ascii" ? " " + std::to_string(numbers) : bytesOf(numbers, order)), ...);
  };
  for (const Point point : square)
    add(static_cast<float>(point.x), point.y, std::uint8_t{200}, std::int16_t{5});
  add(std::uint8_t{4}, 0, 1, 2, 3, std::uint8_t{3}, 0, 1, 4);
  return {".ply", text};
}

File binaryStl(std::uint32_t count = 2) {
  std::string bytes = "solid, as many programs begin";
  bytes.resize(80, ' ');
  bytes += bytesOf(count);
  for (const auto& corners : halves) {
    bytes += std::string(12, 0);
    for (const int corner : corners) {
      for (const double x : {square[corner].x, square[corner].y, square[corner].z})
        bytes += bytesOf(static_cast<float>(x));
    }
    bytes += std::string(2, 0);
  }
  return {".stl", bytes};
}

const File textStl{".stl", R"(solid my vertex
facet normal 0 0 1
  outer loop
    vertex 1.5 2 5
    vertex 3 2 5
    vertex +3e0 4 5
  endloop
endfacet
FACET NORMAL 0 0 1
  OUTER LOOP
    VERTEX 0.15E+01 2 5
    VERTEX 3 4 5
    VERTEX 1.5 4 5
  ENDLOOP
ENDFACET
endsolid)"};

const File obj{".obj", R"(v 1.5 2 5
# v 9 9 9, from C:\
v 3 2 5 0.2 0.2 0.2
vn 0 0 1
vt 0 0
mtllib absent.mtl

	v 3 4 5 # the far corner
v 1.5 4 5
f 1/1/1 2//1 \
  -2 -1/1
)"};

std::string replaced(const std::string& text, const char* from, const char* to) {
  return QByteArray::fromStdString(text).replace(from, to).toStdString();
}

std::string asUtf16(const std::string& ascii, std::endian order) {
  std::string bytes = bytesOf(u'\uFEFF', order);
  for (const char letter : ascii) bytes += bytesOf(static_cast<char16_t>(letter), order);
  return bytes;
}

bool holdsTheSquare(const File& file) {
  const Mesh mesh = meshFromBytes(file.bytes, file.ending);
  return mesh.points == square && mesh.triangles == halves;
}

/// Empty if it is read.
std::string refusalOf(const File& file) {
  try {
    meshFromBytes(file.bytes, file.ending);
  } catch (const Error& error) {
    return error.what();
  }
  return {};
}

}  // namespace

class MeshTest : public QObject {
  Q_OBJECT

private slots:
  void binaryFilesAreRead() {
    for (const File& file : {ply("binary_little_endian"), ply("binary_big_endian"), binaryStl(), binaryStl(0),
                             File{".stl", binaryStl().bytes + "\r\n"}})
      QVERIFY(holdsTheSquare(file));
  }

  void textIsReadHoweverItWasSaved() {
    for (const File& file : {ply("ascii"), textStl, obj}) {
      const std::string& text = file.bytes;
      for (const std::string& saved :
           {text, "\xEF\xBB\xBF" + text, replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"),
            replaced(text, ".", ","), asUtf16(text, std::endian::little), asUtf16(text, std::endian::big)})
        QVERIFY2(holdsTheSquare({file.ending, saved}), saved.c_str());
    }
  }

  // OBJ has no mark of its end.
  void aFileThatIsCutShortIsRefused() {
    for (const File& file :
         {ply("ascii"), ply("binary_little_endian"), ply("binary_big_endian"), binaryStl(), textStl}) {
      for (std::size_t size = 0; size < file.bytes.size(); ++size)
        QVERIFY(!refusalOf({file.ending, file.bytes.substr(0, size)}).empty());
    }
  }

  void refusalsNameTheCause() {
    CHECK_MENTIONS(refusalOf({".obj", replaced(obj.bytes, "3 2 5", "3 2mm 5")}), "'2mm'");
    CHECK_MENTIONS(refusalOf({".obj", "v 1 2\nv 1 2 3"}), "a number is missing");
    CHECK_MENTIONS(refusalOf({".obj", "v 1 2 3"}), "no faces");
    CHECK_MENTIONS(refusalOf(binaryStl(4'000'000'000)), "cut short");
    CHECK_MENTIONS(refusalOf({".dae", obj.bytes}), "not STL, OBJ or PLY");
  }

  void damageGivesARefusalOrASoundMesh() {
    std::mt19937 random(11);
    for (const File& whole : {ply("ascii"), ply("binary_big_endian"), binaryStl(), textStl, obj}) {
      for (int trial = 0; trial < 2000; ++trial) {
        File file = whole;
        for (int i = 0; i < 2; ++i) file.bytes[random() % file.bytes.size()] = static_cast<char>(random());
        if (!refusalOf(file).empty()) continue;
        const Mesh mesh = meshFromBytes(file.bytes, file.ending);
        for (const auto& corners : mesh.triangles) {
          for (const int corner : corners) QVERIFY(isDrawable(mesh.points.at(corner)));
        }
      }
    }
  }
};

QTEST_APPLESS_MAIN(MeshTest)
#include "mesh_test.moc"
