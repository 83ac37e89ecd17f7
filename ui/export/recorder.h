#pragma once

#include <memory>
#include <string>

#include "ui/export/film.h"

namespace vinculum::ui {

/// Writes the frames of one kind of film. Throws Error, and then leaves any older file alone.
class Recorder {
public:
  /// By the ending of the film's path. The film must outlive it.
  static std::unique_ptr<Recorder> create(const Film& film);
  virtual ~Recorder() = default;

  virtual void add(Viewport& viewport, double time) = 0;
  /// As ExportFile::finish.
  virtual std::string finish(bool complete) = 0;
};

}  // namespace vinculum::ui
