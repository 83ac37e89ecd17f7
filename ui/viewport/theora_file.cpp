#include "ui/viewport/theora_file.h"

#include <vtkImageData.h>
#include <vtkOggTheoraWriter.h>

#include <QImage>

#include <fstream>
#include <numeric>
#include <utility>

#include "core/error.h"
#include "ui/viewport/meshes.h"

namespace vinculum::ui {
namespace {

/// Its pages follow each other up to one that ends the stream (RFC 3533).
bool isWholeOggFile(const char* path) {
  constexpr int headerSize = 27, flags = 5, endOfStream = 4;
  std::ifstream file(path, std::ios::binary);
  for (std::string header(headerSize, 0);
       file.read(header.data(), headerSize) && header.starts_with("OggS");) {
    std::vector<unsigned char> segments(static_cast<unsigned char>(header.back()));
    file.read(reinterpret_cast<char*>(segments.data()), std::ssize(segments));
    const int size = std::accumulate(segments.begin(), segments.end(), 0);
    if (!file.ignore(size) || file.gcount() != size) return false;
    if ((header[flags] & endOfStream) != 0) return true;
  }
  return false;
}

void requireWritten(bool written) {
  if (!written) throw Error(Failure::File, "the video could not be written; is the disk full?");
}

}  // namespace

struct TheoraFile::Implementation {
  vtkNew<vtkImageData> image;
  vtkNew<vtkOggTheoraWriter> writer;
  bool started = false;
};

TheoraFile::TheoraFile(const std::string& path, int framesPerSecond)
    : implementation_(std::make_unique<Implementation>()) {
  silenceVtk();
  vtkOggTheoraWriter* writer = implementation_->writer;
  writer->SetFileName(path.c_str());
  writer->SetRate(framesPerSecond);
  writer->SubsamplingOn();
  writer->SetInputData(implementation_->image);
}

TheoraFile::~TheoraFile() {
  if (implementation_->started) implementation_->writer->End();
}

void TheoraFile::add(const QImage& frame) {
  auto& [image, writer, started] = *implementation_;
  const QImage rgb = frame.convertToFormat(QImage::Format_RGB888);
  image->SetDimensions(rgb.width(), rgb.height(), 1);
  image->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
  for (int y = 0; y < rgb.height(); ++y)
    std::copy_n(rgb.constScanLine(y), 3 * rgb.width(),
                static_cast<uchar*>(image->GetScalarPointer(0, rgb.height() - 1 - y, 0)));
  image->Modified();
  if (!std::exchange(started, true)) writer->Start();
  writer->Write();
  requireWritten(writer->GetError() == 0);
}

void TheoraFile::finish() {
  vtkOggTheoraWriter* writer = implementation_->writer;
  if (std::exchange(implementation_->started, false)) writer->End();
  // VTK does not notice a write that fails.
  requireWritten(writer->GetError() == 0 && isWholeOggFile(writer->GetFileName()));
}

}  // namespace vinculum::ui
