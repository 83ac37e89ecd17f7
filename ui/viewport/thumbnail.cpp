#include "ui/viewport/thumbnail.h"

#include "ui/viewport/sketch.h"
#include "ui/viewport/stage.h"

namespace vinculum::ui {
namespace {

/// Each unknown at its own scale, in a box of height 1.
Drawing curvesOf(const Solution& solution, double aspect, const Theme& theme) {
  Drawing drawing;
  for (const std::vector<double>& curve : solution.curves) {
    const auto [low, high] = std::ranges::minmax(curve);
    Drawing::Line& line = drawing.trails.emplace_back();
    for (std::size_t i = 0; i < curve.size(); ++i) {
      const double along =
          (solution.times[i] - solution.times[0]) / (solution.times.back() - solution.times[0]);
      line.points.push_back({aspect * along, high > low ? (curve[i] - low) / (high - low) : 0.5});
    }
    line.colours.assign(curve.size(), toColour(theme.series(static_cast<int>(drawing.trails.size()) - 1)));
    if (drawing.trails.size() == 4) break;
  }
  return drawing;
}

}  // namespace

QImage thumbnail(const std::shared_ptr<const LoadedScene>& scene, QSize size, const Theme& theme) {
  const double aspect = static_cast<double>(size.width()) / size.height(), lineWidth = size.height() / 150.0;
  if (!scene->system) {
    const Camera camera{.target = {0.4 * aspect, 0.5}, .reach = 0.65, .parallel = true};
    return sketch(curvesOf(*scene->solution, 0.8 * aspect, theme), camera, size, 1.3 * lineWidth,
                  theme.canvas);
  }
  History history;
  const auto parameters = std::make_shared<const std::vector<double>>(scene->system->parameters());
  const std::size_t last = scene->previewFrames.size() * 2 / 3;
  for (std::size_t i = 0; i <= last; ++i) history.add(scene->previewFrames[i], parameters);
  Stage stage(scene, theme);
  const Drawing drawing = stage.draw({{&scene->previewFrames[last], parameters, &history}}, {});
  Camera camera = stage.camera();
  // A narrow card shows only the middle.
  stage.frame(camera, 0.75 * aspect, stage.shouldFollow());
  if (!camera.parallel) camera.reach *= 0.94;  // the corners of a box seen at a slant are mostly empty
  return sketch(drawing, camera, size, lineWidth, theme.canvas);
}

}  // namespace vinculum::ui
