// The JSON Schema that editors use agrees with the program. The readers themselves are asked what they take,
// so no list of keys is kept here.

#include <QDirIterator>
#include <QJsonArray>
#include <QJsonDocument>
#include <QJsonObject>
#include <functional>
#include <map>
#include <set>
#include <valijson/adapters/qtjson_adapter.hpp>
#include <valijson/schema_parser.hpp>
#include <valijson/validator.hpp>

#include "mechanics/bvp/equation_scene.h"
#include "mechanics/document/extends.h"
#include "mechanics/document/yaml_reader.h"
#include "mechanics/reading/model_reader.h"
#include "tests/support/checks.h"

using namespace vinculum;
using valijson::adapters::QtJsonAdapter;

namespace {

using Words = std::set<std::string>;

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
  if (!node.isScalar() || node.text == "null") return QJsonValue::Null;
  const QString text = QString::fromStdString(node.text);
  if (text == "true" || text == "false") return text == "true";
  bool isNumber = false;
  const double number = text.toDouble(&isNumber);
  return isNumber ? QJsonValue(number) : QJsonValue(text);
}

Node yaml(std::string text) {
  return readYaml(text);
}

void readScene(const Node& root) {
  Document document{.name = "<text>", .root = root};
  inherit(document);
  if (isEquationScene(document)) {
    const EquationScene scene(document, {});
  } else {
    buildModel(document);
  }
}

bool isTaken(const Node& root) try {
  readScene(root);
  return true;
} catch (const Error&) {
  return false;
}

const Node strangeWord{Node::Kind::Scalar, "qqq", {9999, 1}, "qqq", {9999, 1}};

/// What the reader would take in place of strangeWord; empty if any name will do.
Words wordsOffered(const Node& root) try {
  readScene(root);
  return {};
} catch (const UnknownWord& refusal) {
  if (refusal.location().line != strangeWord.location.line) return {};
  return {refusal.known().begin(), refusal.known().end()};
} catch (const Error&) {
  return {};
}

/// Parts of the schema, by their JSON pointers.
using Parts = std::map<QString, QJsonObject>;

/// Shows each node of a scene together with the parts of the schema that describe it.
class SchemaWalk {
public:
  using Visit = std::function<void(Node& node, const Parts& parts, const std::string& path)>;

  SchemaWalk(const QJsonObject& schema, Node& root, Visit visit) : schema_(schema), visit_(std::move(visit)) {
    Parts parts;
    addAlternatives("#", schema, parts);
    walk(root, parts, "");
  }

private:
  void addAlternatives(const QString& pointer, const QJsonValue& part, Parts& into) const {
    if (!part.isObject()) return;
    into[pointer] = part.toObject();
    if (const QString target = part["$ref"].toString(); !target.isEmpty())
      addAlternatives(target, schema_["definitions"][target.section('/', -1)], into);
    for (const QString list : {"anyOf", "allOf", "oneOf"}) {
      for (int i = 0; i < part[list].toArray().size(); ++i)
        addAlternatives(pointer + "/" + list + "/" + QString::number(i), part[list][i], into);
    }
  }

  void walk(Node& node, const Parts& parts, const std::string& path) const {
    visit_(node, parts, path);
    for (Node& child : node.children) {
      const QString key = QString::fromStdString(child.key);
      Parts inner;
      for (const auto& [pointer, part] : parts) {
        if (node.isList()) {
          addAlternatives(pointer + "/items", part["items"], inner);
        } else {
          addAlternatives(pointer + "/properties/" + key, part["properties"][key], inner);
          addAlternatives(pointer + "/additionalProperties", part["additionalProperties"], inner);
        }
      }
      walk(child, inner, path + "/" + (node.isList() ? "-" : child.key));
    }
  }

  QJsonValue schema_;
  Visit visit_;
};

/// Every list of keys (`properties`) or of words (`enum`) in the schema.
void collectLists(const QString& pointer, const QJsonValue& part, const QString& kind,
                  std::map<QString, Words>& into) {
  for (int i = 0; i < part.toArray().size(); ++i)
    collectLists(pointer + "/" + QString::number(i), part[i], kind, into);
  for (const QString& key : part.toObject().keys()) collectLists(pointer + "/" + key, part[key], kind, into);
  for (const QString& key : part[kind].toObject().keys()) into[pointer].insert(key.toStdString());
  for (const auto word : part[kind].toArray()) into[pointer].insert(word.toString().toStdString());
}

std::string inCapitals(const std::string& text) {
  return QString::fromStdString(text).toUpper().toStdString();
}

/// What a user might type in place of a node.
std::vector<Node> otherForms(const Node& node) {
  static const std::vector<Node> common =
      yaml("[~, null, 1, yes, z, [], {}, [1], [1, 1], [1, 1, 1], [[0, 0], [1, 0]], {z: 1}, [{z: 1}]]")
          .children;
  std::vector<Node> forms = common;
  forms.push_back({});
  forms.push_back({.kind = Node::Kind::List, .children = {node}});
  if (node.isScalar()) forms.push_back({Node::Kind::Scalar, inCapitals(node.text)});
  if (node.isMap()) {
    Node& names = forms.emplace_back(Node{Node::Kind::List});
    for (const Node& child : node.children) names.children.push_back({Node::Kind::Scalar, child.key});
  }
  for (Node& form : forms) form.key = node.key;
  forms.push_back(node);
  forms.back().key = inCapitals(node.key);
  return forms;
}

}  // namespace

class SchemaTest : public QObject {
  Q_OBJECT

  QJsonObject json_;
  valijson::Schema schema_;
  valijson::Validator validator_;
  std::vector<Node> examples_;

  // The place of the first fault; empty if there is none.
  std::string faultIn(const Node& root) {
    const QJsonValue json = asJson(root);
    if (validator_.validate(schema_, QtJsonAdapter(json), nullptr)) return {};
    valijson::ValidationResults results;
    validator_.validate(schema_, QtJsonAdapter(json), &results);
    std::string place;
    for (const std::string& step : results.begin()->context) place += step;
    return place + ": " + results.begin()->description;
  }

  /// `spoil` puts strangeWord into a node, if it is of the kind that such a list describes.
  std::string compareLists(const QString& kind, const std::function<bool(Node&)>& spoil) {
    std::string faults;
    std::map<QString, Words> inSchema, inReaders;
    collectLists("#", json_, kind, inSchema);
    for (Node root : examples_) {
      SchemaWalk(json_, root, [&](Node& node, const Parts& parts, const std::string& path) {
        const Node original = node;
        const Words offered = spoil(node) ? wordsOffered(root) : Words();
        node = original;
        // A colour may also be "#rrggbb", so the schema takes any text.
        if (offered.empty() || offered.contains("aliceblue")) return;
        const auto list =
            std::ranges::find_if(parts, [&](const auto& part) { return part.second.contains(kind); });
        if (list == parts.end()) {
          faults += "\nthe schema has no list for " + path;
        } else {
          inReaders[list->first].insert(offered.begin(), offered.end());
        }
      });
    }
    for (const auto& [pointer, words] : inSchema) {
      const std::string place = "\n" + pointer.toStdString();
      for (const std::string& word : inReaders[pointer]) {
        if (!words.contains(word)) faults += place + " lacks '" + word + "'";
      }
      for (const std::string& word : words) {
        if (!inReaders[pointer].contains(word))
          faults += place + " has '" + word + "', which no reader takes in every-place.yaml";
      }
    }
    return faults;
  }

private slots:
  void initTestCase() {
    QFile file(VINCULUM_SOURCE_DIR "/docs/scene.schema.json");
    QVERIFY(file.open(QFile::ReadOnly));
    json_ = QJsonDocument::fromJson(file.readAll()).object();
    valijson::SchemaParser().populateSchema(QtJsonAdapter(json_), schema_);
    examples_ = yaml(readDocument(VINCULUM_SOURCE_DIR "/tests/data/every-place.yaml").text).children;
    QVERIFY(!examples_.empty());
    for (const Node& example : examples_) {
      try {
        readScene(example);
      } catch (const Error& error) {
        QFAIL(qPrintable(QString("every-place.yaml:%1: %2").arg(error.location().line).arg(error.what())));
      }
    }
  }

  void acceptsEveryScene() {
    int count = 0;
    for (QDirIterator files(VINCULUM_SOURCE_DIR "/scenes", {"*.yaml"}); files.hasNext(); ++count) {
      const std::string path = files.next().toStdString();
      const std::string fault = faultIn(yaml(readDocument(path).text));
      QVERIFY2(fault.empty(), (path + fault).c_str());
    }
    QVERIFY(count > 20);
  }

  void rejectsMistakes() {
    for (const char* text :
         {"kinetc: 1", "kinetic: [1]", "coordinates: {x: {postion: 1}}", "simulation: {method: sprak}",
          "gravity: [1]", "planar: maybe", "events: {e: {action: stop}}", "joints: {j: {type: hinge}}",
          "view: [{group: [0, 0], shapes: [{sfere: [0, 0]}]}]"}) {
      QVERIFY2(!faultIn(yaml(text)).empty(), text);
    }
  }

  void hasTheReadersKeysAtEveryLevel() {
    const std::string faults = compareLists("properties", [](Node& node) {
      node.children.push_back(strangeWord);
      return node.isMap();
    });
    QVERIFY2(faults.empty(), faults.c_str());
  }

  void hasTheReadersWords() {
    const std::string faults = compareLists("enum", [](Node& node) {
      node.text = strangeWord.text;
      node.location = strangeWord.location;
      return node.isScalar();
    });
    QVERIFY2(faults.empty(), faults.c_str());
  }

  void acceptsEveryFormThatTheReadersTake() {
    int taken = 0, rejected = 0;
    for (Node root : examples_) {
      SchemaWalk(json_, root, [&](Node& node, const Parts&, const std::string& path) {
        const Node original = node;
        for (const Node& form : otherForms(original)) {
          node = form;
          if (!isTaken(root)) continue;
          ++taken;
          if (faultIn(root).empty()) continue;
          ++rejected;
          qWarning() << path.c_str() << "as" << form.key.c_str() << asJson(form);
        }
        node = original;
      });
    }
    QCOMPARE(rejected, 0);
    QVERIFY(taken > 500);
  }
};

QTEST_APPLESS_MAIN(SchemaTest)
#include "schema_test.moc"
