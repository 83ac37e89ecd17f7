#include "ui/panels/equations_panel.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QPushButton>
#include <QTextEdit>
#include <QVBoxLayout>

#include "mechanics/analysis/derivation_page.h"
#include "mechanics/bvp/explanation.h"
#include "mechanics/reading/model_reader.h"
#include "ui/appearance.h"
#include "ui/panels/typeset.h"
#include "ui/session/playback.h"
#include "ui/text.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

// Laying out rich text is slow, and nobody reads more.
constexpr std::size_t mostPerSection = 40, mostLetters = 8000, longestEquation = 1200;

/// A scene of equations is shown as it was typed.
std::vector<DerivationSection> typedEquations(const Document& document) {
  std::vector<DerivationSection> sections;
  for (const auto& [key, title] :
       {std::pair{"definitions", "Definitions"}, {"equations", "Equations"}, {"conditions", "Conditions"}}) {
    const Node* node = document.root.find(key);
    if (node == nullptr) continue;
    std::vector<DerivedEquation>& equations = sections.emplace_back(DerivationSection{title}).equations;
    if (node->isScalar()) equations.push_back({.text = node->text});
    for (const Node& child : node->children)
      equations.push_back(sections.back().title == "Definitions"
                              ? DerivedEquation{.text = child.key + " = " + child.text}
                              : DerivedEquation{child.key, child.text});
  }
  return sections;
}

QString pageOf(const std::vector<DerivationSection>& sections) {
  QString html;
  for (const DerivationSection& section : sections) {
    if (section.equations.empty()) continue;
    html += "<h4>" + toQt(section.title).toHtmlEscaped() + "</h4>";
    std::size_t count = 0, letters = 0;
    for (; count < std::min(section.equations.size(), mostPerSection) &&
           letters < mostLetters / sections.size();
         ++count) {
      const DerivedEquation& equation = section.equations[count];
      const bool cut = equation.text.size() > longestEquation;
      letters += std::min(equation.text.size(), longestEquation);
      html += "<p>";
      if (!equation.label.empty())
        html += "<span>" + toQt(equation.label).toHtmlEscaped() + ":&nbsp; </span>";
      html += typeset(oneLine(toQt(equation.text).left(longestEquation))) + (cut ? " …" : "") + "</p>";
    }
    if (count < section.equations.size())
      html += QString("<p><span>and %1 more, which the LaTeX has too</span></p>")
                  .arg(section.equations.size() - count);
  }
  return html;
}

}  // namespace

EquationsPanel::EquationsPanel(Playback& playback)
    : playback_(playback), page_(new QTextEdit), copy_(makeButton("Copy as LaTeX", "copyLatex")) {
  page_->setObjectName("equations");
  page_->setReadOnly(true);
  page_->setFocusPolicy(Qt::ClickFocus);
  page_->document()->setDocumentMargin(14);
  QVBoxLayout* column = makeColumn(this);
  column->addWidget(page_, 1);
  column->addWidget(copy_, 0, Qt::AlignRight);
  connect(copy_, &QPushButton::clicked, this, [this] { QGuiApplication::clipboard()->setText(latex_); });
  const auto outdate = [this] {
    current_ = false;
    if (isVisible()) refresh();
  };
  connect(&playback, &Playback::sceneChanged, this, outdate);
  connect(&appearance(), &Appearance::changed, this, outdate);
}

void EquationsPanel::showEvent(QShowEvent*) {
  if (!current_) refresh();
}

void EquationsPanel::refresh() {
  if (!playback_.scene()) return;
  current_ = true;
  copy_->setEnabled(false);
  page_->setPlainText("Deriving…");
  job_.start(
      "Deriving the equations",
      [this, scene = playback_.scene()](Progress&) {
        std::vector<DerivationSection> sections;
        std::string latex;
        if (scene->system) {
          // A model of its own, since the scene's graph would be locked against the plots meanwhile.
          sections = derive(buildModel(scene->document, scene->overrides));
          latex = derivationAsLatex(scene->name, sections);
          // The sliders show the parameters, and the result should not need scrolling to.
          std::erase_if(sections, [](const auto& section) { return section.title == "Parameters"; });
          std::stable_partition(sections.begin(), sections.end(), [](const auto& section) {
            return section.title.ends_with("of motion") || section.title.ends_with("constraints");
          });
        } else {
          sections = typedEquations(scene->document);
          latex = explainEquations(scene->document, {scene->overrides}, true);
        }
        return [this, html = pageOf(sections), latex] {
          latex_ = toQt(latex);
          copy_->setEnabled(true);
          page_->document()->setDefaultStyleSheet(
              QString(
                  "p { font-family: serif; font-size: %1px; margin: 9px 0 9px 34px; text-indent: -22px; }"
                  "span { font-family: sans-serif; font-size: %2px; color: %3; } h4 { margin: 14px 0 0 0; }")
                  .arg(qRound(17 * appearance().scale()))
                  .arg(qRound(12 * appearance().scale()))
                  .arg(theme().faint.name()));
          page_->setHtml(html);
        };
      },
      [this](const Error& error) { page_->setPlainText(error.what()); });
}

}  // namespace vinculum::ui
