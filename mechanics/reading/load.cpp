#include "mechanics/reading/load.h"
#include "mechanics/document/extends.h"
#include "mechanics/document/yaml_reader.h"
#include "mechanics/io/encoding.h"
#include "mechanics/urdf/urdf.h"

namespace vinculum {

void parseDocument(Document& document) {
  document.root = isUrdf(document.text) ? bodies::sceneOfUrdf(document.text) : readYaml(document.text);
  inherit(document);
}

Document loadDocument(const std::string& scene) {
  Document document = readDocument(scene);
  parseDocument(document);
  return document;
}

Document documentFromText(std::string text, std::string name) {
  text = decodeText(text);
  Document document{std::move(name), "", std::move(text)};
  parseDocument(document);
  return document;
}

}  // namespace vinculum
