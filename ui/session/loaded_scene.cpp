#include "ui/session/loaded_scene.h"

#include <fmt/format.h>

#include <filesystem>

#include "mechanics/bvp/boundary_scene.h"
#include "mechanics/drawing/mesh_file.h"
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "mechanics/start/start.h"

namespace vinculum::ui {
namespace {

constexpr int previewFrameCount = 400;

void solve(LoadedScene& scene, const std::function<bool()>& keepGoing) {
  const auto solved = solveScene(
      scene.document,
      {.overrides = scene.overrides, .keepGoing = [&](const std::string&) { return keepGoing(); }});
  scene.name = solved->name;
  scene.description = solved->description;
  scene.system = solved->system;
  scene.warnings = solved->summary.warnings;
  scene.sliders = slidersOf(*solved);
  const History& rows = scene.solution.emplace(tabulate(*solved)).rows;
  for (History::Index row = rows.first(); row < rows.end(); row += rows.end() / previewFrameCount + 1)
    rows.read(row, scene.previewFrames.emplace_back());
}

MeshesByFile readMeshes(LoadedScene& scene) {
  MeshesByFile meshes;
  for (const Shape& shape : scene.system->model().shapes) {
    if (shape.kind != Shape::Kind::Mesh || meshes.contains(shape.file)) continue;
    std::shared_ptr<const Mesh>& mesh = meshes[shape.file];
    // The model has already warned of a file that is not there.
    if (std::error_code ignored; !std::filesystem::is_regular_file(shape.file, ignored)) continue;
    try {
      mesh = std::make_shared<const Mesh>(readMesh(shape.file));
    } catch (const Error& error) {
      scene.warnings.push_back(
          fmt::format("the mesh '{}' is drawn as a small box, because {}", shape.file, error.what()));
    }
  }
  return meshes;
}

void prepareRun(LoadedScene& scene) {
  scene.system = std::make_shared<const System>(buildModel(scene.document, scene.overrides));
  const Model& model = scene.system->model();
  scene.name = model.name;
  scene.description = model.description;
  scene.sliders = slidersOf(*scene.system);
  scene.warnings = model.warnings;
  for (std::string& warning :
       findStart(*scene.system, scene.system->parameters(), model.settings.start).warnings)
    scene.warnings.push_back(std::move(warning));
  scene.previewFrames = previewFrames(scene.system, previewFrameCount, 0.3);
}

}  // namespace

std::shared_ptr<const LoadedScene> loadScene(Document document, std::vector<Override> overrides,
                                             const std::function<bool()>& keepGoing) {
  auto scene = std::make_shared<LoadedScene>();
  scene->document = std::move(document);
  scene->overrides = std::move(overrides);
  parseDocument(scene->document);
  if (isBoundaryScene(scene->document))
    solve(*scene, keepGoing);
  else
    prepareRun(*scene);
  if (scene->name.empty()) scene->name = scene->document.name.substr(scene->document.name.rfind('/') + 1);
  if (scene->system) {
    Placer& placer = scene->placer.emplace(*scene->system, readMeshes(*scene));
    scene->survey = survey(*scene->system, placer, scene->previewFrames);
  }
  return scene;
}

}  // namespace vinculum::ui
