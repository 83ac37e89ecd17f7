// The JSON Schema that editors use agrees with the program.

#include <QDirIterator>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <set>
#include <valijson/adapters/qtjson_adapter.hpp>
#include <valijson/schema_parser.hpp>
#include <valijson/validator.hpp>

#include "mechanics/bvp/equation_scene.h"
#include "mechanics/bvp/solver_keys.h"
#include "mechanics/model/model.h"
#include "mechanics/reading/settings_reader.h"
#include "tests/support/checks.h"

using namespace vinculum;
using valijson::adapters::QtJsonAdapter;

namespace {

// As an editor sees it, with YAML's own types.
QJsonValue asJson(const Node& node) {
  if (node.isMap()) {
    QJsonObject object;
    for (const Node& child : node.children) object[QString::fromStdString(child.key)] = asJson(child);
    return object;
  }
  if (node.isList()) {
    QJsonArray array;
    for (const Node& child : node.children) array.append(asJson(child));
    return array;
  }
  if (!node.isScalar()) return QJsonValue::Null;
  const QString text = QString::fromStdString(node.text);
  if (text == "true" || text == "false") return text == "true";
  bool isNumber = false;
  const double number = text.toDouble(&isNumber);
  return isNumber ? QJsonValue(number) : QJsonValue(text);
}

QString keysOf(const QJsonValue& schema) {
  return schema["properties"].toObject().keys().join(' ');
}

QString sorted(const std::vector<std::string_view>& keys) {
  QStringList list;
  for (const std::string_view key : std::set(keys.begin(), keys.end())) list << std::string(key).c_str();
  return list.join(' ');
}

}  // namespace

class SchemaTest : public QObject {
  Q_OBJECT

  QJsonValue json_;
  valijson::Schema schema_;

  // The place of the first fault; empty if there is none.
  std::string faultIn(const Document& document) {
    valijson::ValidationResults results;
    if (valijson::Validator().validate(schema_, QtJsonAdapter(asJson(document.root)), &results)) return {};
    std::string place;
    for (const std::string& step : results.begin()->context) place += step;
    return document.name + place + ": " + results.begin()->description;
  }

private slots:
  void initTestCase() {
    QFile file(VINCULUM_SOURCE_DIR "/docs/scene.schema.json");
    QVERIFY(file.open(QFile::ReadOnly));
    json_ = QJsonDocument::fromJson(file.readAll()).object();
    valijson::SchemaParser().populateSchema(QtJsonAdapter(json_), schema_);
  }

  void acceptsEveryScene() {
    int count = 0;
    std::string faults;
    for (QDirIterator files(VINCULUM_SOURCE_DIR "/scenes", {"*.yaml"}); files.hasNext(); ++count) {
      faults += faultIn(loadDocument(files.next().toStdString()));
    }
    QVERIFY2(faults.empty(), faults.c_str());
    QVERIFY(count > 20);
  }

  void rejectsMistakes() {
    for (const char* text :
         {"kinetc: 1", "coordinates: {x: {postion: 1}}", "simulation: {method: sprak}", "gravity: [1]",
          "joints: {j: {type: hinge}}", "view: [{group: [0, 0], shapes: [{sfere: [0, 0]}]}]"}) {
      QVERIFY2(!faultIn(documentFromText(text)).empty(), text);
    }
  }

  void hasTheProgramsKeys() {
    std::vector<std::string_view> keys = mechanismKeys();
    keys.insert(keys.end(), equationKeys.begin(), equationKeys.end());
    QCOMPARE(keysOf(json_), sorted(keys));
    QCOMPARE(keysOf(json_["properties"]["simulation"]), sorted(settingKeys));
    QCOMPARE(keysOf(json_["properties"]["solver"]), sorted(solverKeys));
  }
};

QTEST_APPLESS_MAIN(SchemaTest)
#include "mechanics/reading/load.h"
#include "mechanics/reading/model_reader.h"
#include "schema_test.moc"
