#pragma once

#include <mujoco/mujoco.h>

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>
#include <string>

namespace vinculum::bench {

using MujocoModel = std::unique_ptr<mjModel, void (*)(mjModel*)>;
using MujocoData = std::unique_ptr<mjData, void (*)(mjData*)>;

/// From MJCF or URDF.
inline MujocoModel loadMujocoModel(const std::string& text) {
  const auto files = std::make_unique<mjVFS>();
  mj_defaultVFS(files.get());
  mj_makeEmptyFileVFS(files.get(), "model.xml", static_cast<int>(text.size()));
  std::ranges::copy(text, static_cast<char*>(files->filedata[0]));
  std::array<char, 500> message{};
  MujocoModel model(mj_loadXML("model.xml", files.get(), message.data(), message.size()), mj_deleteModel);
  mj_deleteVFS(files.get());
  if (!model) throw std::runtime_error(message.data());
  return model;
}

}  // namespace vinculum::bench
