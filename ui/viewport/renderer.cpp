#include "ui/viewport/renderer.h"

#include <vtkActor.h>
#include <vtkCallbackCommand.h>
#include <vtkCamera.h>
#include <vtkFloatArray.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkGlyph3DMapper.h>
#include <vtkLight.h>
#include <vtkOpenGLFramebufferObject.h>
#include <vtkOpenGLState.h>
#include <vtkPointData.h>
#include <vtkPolyDataMapper.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

// VTK changed its OpenGL loader in version 9.4.
#if __has_include(<vtk_glad.h>)
#include <vtk_glad.h>
#else
#include <vtk_glew.h>
#endif

#include "ui/viewport/gl_context.h"
#include "ui/viewport/meshes.h"

namespace vinculum::ui {
namespace {

constexpr std::ptrdiff_t mostFineSolids = 150;

void light(vtkActor* actor, double specular) {
  vtkProperty* property = actor->GetProperty();
  property->SetAmbient(0.42);
  property->SetDiffuse(0.66);
  property->SetSpecular(specular);
  property->SetSpecularPower(40);
}

/// All the solids of one mesh that are opaque, or all that are not, drawn as glyphs in one call.
class Glyphs {
public:
  Glyphs(vtkRenderer* renderer, vtkPolyData* mesh, bool opaque) {
    const auto add = [&](vtkDataArray* array, const char* name, int components) {
      array->SetName(name);
      array->SetNumberOfComponents(components);
      data_->GetPointData()->AddArray(array);
    };
    add(sizes_, "size", 3);
    add(turns_, "turn", 4);
    add(colours_, "colour", 4);
    data_->GetPointData()->SetActiveScalars("colour");
    data_->SetPoints(points_);
    vtkNew<vtkGlyph3DMapper> mapper;
    mapper->SetInputData(data_);
    mapper->SetSourceData(mesh);
    mapper->SetScaleArray("size");
    mapper->SetScaleModeToScaleByVectorComponents();
    mapper->SetOrientationArray("turn");
    mapper->SetOrientationModeToQuaternion();
    mapper->SetColorModeToDirectScalars();
    actor_->SetMapper(mapper);
    actor_->SetForceOpaque(opaque);
    actor_->SetForceTranslucent(!opaque);
    light(actor_, opaque ? 0.22 : 0);
    actor_->GetProperty()->SetBackfaceCulling(!opaque);
    renderer->AddActor(actor_);
  }

  vtkActor* actor() { return actor_; }

  void clear() {
    points_->Reset();
    sizes_->Reset();
    turns_->Reset();
    colours_->Reset();
  }

  void add(const Drawing::Solid& solid) {
    points_->InsertNextPoint(solid.at.x, solid.at.y, solid.at.z);
    sizes_->InsertNextTuple3(solid.size.x, solid.size.y, solid.size.z);
    turns_->InsertNextTuple4(solid.turn.w, solid.turn.v.x, solid.turn.v.y, solid.turn.v.z);
    colours_->InsertNextTuple4(solid.colour.red, solid.colour.green, solid.colour.blue, solid.colour.alpha);
  }

  void finish() {
    points_->Modified();
    colours_->Modified();
    data_->Modified();
    actor_->SetVisibility(points_->GetNumberOfPoints() > 0);
  }

private:
  vtkNew<vtkPoints> points_;
  vtkNew<vtkFloatArray> sizes_, turns_;
  vtkNew<vtkUnsignedCharArray> colours_;
  vtkNew<vtkPolyData> data_;
  vtkNew<vtkActor> actor_;
};

/// Lines or surfaces that are made anew for each picture.
class Layer {
public:
  explicit Layer(vtkRenderer* renderer) {
    mapper_->SetColorModeToDirectScalars();
    actor_->SetMapper(mapper_);
    light(actor_, 0.04);
    renderer->AddActor(actor_);
  }

  void showLines(const std::vector<Drawing::Line>& lines, double width) {
    show(linesOf(lines));
    actor_->GetProperty()->SetLineWidth(static_cast<float>(width));
    actor_->GetProperty()->LightingOff();
    actor_->GetProperty()->SetAmbient(0);
    actor_->GetProperty()->SetDiffuse(1);
  }

  void showSheets(const std::vector<Drawing::Sheet>& sheets, bool opaque) {
    std::vector<const Drawing::Sheet*> chosen;
    for (const Drawing::Sheet& sheet : sheets)
      if ((sheet.colour.alpha == 255) == opaque) chosen.push_back(&sheet);
    show(surfaceOf(chosen));
    actor_->SetForceTranslucent(!opaque);
  }

private:
  void show(const PolyData& data) {
    mapper_->SetInputData(data);
    actor_->SetVisibility(data->GetNumberOfCells() > 0);
  }

  vtkNew<vtkPolyDataMapper> mapper_;
  vtkNew<vtkActor> actor_;
};

class VtkRenderer : public Renderer {
public:
  explicit VtkRenderer(std::unique_ptr<GlContext> context) : context_(std::move(context)) {
    silenceVtk();
    vtkNew<vtkCallbackCommand> callback;
    callback->SetClientData(context_.get());
    callback->SetCallback([](vtkObject*, unsigned long event, void* client, void* answer) {
      static_cast<GlContext*>(client)->makeCurrent();
      if (event == vtkCommand::WindowIsCurrentEvent) *static_cast<bool*>(answer) = true;
    });
    window_->AddObserver(vtkCommand::WindowMakeCurrentEvent, callback);
    window_->AddObserver(vtkCommand::WindowIsCurrentEvent, callback);
    window_->SetMultiSamples(0);
    window_->SetFrameBlitModeToNoBlit();
    window_->AddRenderer(renderer_);
    window_->OpenGLInitContext();
    window_->OpenGLInit();

    // A key light above the viewer's left shoulder and a fill from the right. They travel with the camera.
    for (const auto& [direction, intensity] :
         {std::pair{Point{-0.5, 0.9, 0.8}, 0.75}, {Point{0.7, 0, 0.9}, 0.42}}) {
      vtkNew<vtkLight> lamp;
      lamp->SetLightTypeToCameraLight();
      lamp->SetPosition(direction.x, direction.y, direction.z);
      lamp->SetIntensity(intensity);
      renderer_->AddLight(lamp);
    }
  }

  ~VtkRenderer() override {
    context_->makeCurrent();
    window_->Finalize();
  }

  bool isSoftware() const override { return context_->isSoftware(); }

  QImage render(const Drawing& drawing, const Camera& camera, QSize size, double lineWidth,
                const QColor& background) override {
    context_->makeCurrent();
    setSolids(drawing.solids);
    grid_.showLines(drawing.grid, lineWidth);
    trails_.showLines(drawing.trails, 2 * lineWidth);
    opaqueSheets_.showSheets(drawing.sheets, true);
    clearSheets_.showSheets(drawing.sheets, false);
    setCamera(camera);
    renderer_->SetBackground(background.redF(), background.greenF(), background.blueF());
    window_->SetSize(size.width(), size.height());
    window_->GetState()->vtkglDepthFunc(GL_LEQUAL);
    window_->Render();
    return readPixels(size);
  }

private:
  void setSolids(const std::vector<Drawing::Solid>& solids) {
    if (meshes_.dropUnused()) {
      for (auto& [key, glyphs] : glyphs_) renderer_->RemoveActor(glyphs.actor());
      glyphs_.clear();
    }
    for (auto& [key, glyphs] : glyphs_) glyphs.clear();
    const auto fine =
        std::ranges::count_if(solids, [](const auto& solid) { return solid.form != Drawing::Form::Tube; });
    for (const Drawing::Solid& solid : solids) {
      vtkPolyData* mesh = meshes_.of(solid, fine > mostFineSolids);
      const bool opaque = solid.colour.alpha == 255;
      glyphs_.try_emplace({mesh, opaque}, renderer_, mesh, opaque).first->second.add(solid);
    }
    for (auto& [key, glyphs] : glyphs_) glyphs.finish();
  }

  void setCamera(const Camera& camera) {
    vtkCamera* lens = renderer_->GetActiveCamera();
    const Point eye = camera.eye(), top = camera.top();
    lens->SetFocalPoint(camera.target.x, camera.target.y, camera.target.z);
    lens->SetPosition(eye.x, eye.y, eye.z);
    lens->SetViewUp(top.x, top.y, top.z);
    lens->SetViewAngle(Camera::viewAngle);
    lens->SetParallelProjection(camera.parallel);
    lens->SetParallelScale(camera.reach);
    const double distance = camera.distance();
    lens->SetClippingRange(camera.parallel ? -100 * distance : distance / 20, 100 * distance);
  }

  QImage readPixels(QSize size) {
    QImage image(size, QImage::Format_RGB32);
    vtkOpenGLState* state = window_->GetState();
    state->PushReadFramebufferBinding();
    window_->GetRenderFramebuffer()->Bind(GL_READ_FRAMEBUFFER);
    window_->GetRenderFramebuffer()->ActivateReadBuffer(0);
    glReadPixels(0, 0, size.width(), size.height(), GL_BGRA, GL_UNSIGNED_INT_8_8_8_8_REV, image.bits());
    state->PopReadFramebufferBinding();
    auto* const pixels = reinterpret_cast<QRgb*>(image.bits());
    std::for_each(pixels, pixels + image.sizeInBytes() / 4, [](QRgb& pixel) { pixel |= 0xff000000; });
    return std::move(image).mirrored();
  }

  std::unique_ptr<GlContext> context_;
  vtkNew<vtkGenericOpenGLRenderWindow> window_;
  vtkNew<vtkRenderer> renderer_;
  Meshes meshes_;
  std::map<std::pair<vtkPolyData*, bool>, Glyphs> glyphs_;
  Layer grid_{renderer_}, trails_{renderer_}, opaqueSheets_{renderer_}, clearSheets_{renderer_};
};

}  // namespace

std::unique_ptr<Renderer> Renderer::create(QString& whyNot) {
  std::unique_ptr<GlContext> context = GlContext::create(whyNot);
  return context ? std::make_unique<VtkRenderer>(std::move(context)) : nullptr;
}

}  // namespace vinculum::ui
