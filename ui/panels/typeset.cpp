#include "ui/panels/typeset.h"

#include <QRegularExpression>
#include <QStringList>

#include <vector>

namespace vinculum::ui {
namespace {

QString greek(const QString& word) {
  static const QStringList names =
      QString(
          "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho "
          "sigma tau phi chi psi omega Gamma Delta Theta Lambda Phi Psi Omega")
          .split(' ');
  static const QString letters = "αβγδεζηθκλμνξπρστφχψωΓΔΘΛΦΨΩ";
  const qsizetype index = names.indexOf(word);
  return index < 0 ? word : QString(letters[index]);
}

QString typesetName(const QString& name, QString index, qsizetype primes) {
  static const QRegularExpression parts(R"(^([^\W\d_]+)(?:(\d+)|_(\w{1,3}))?$)",
                                        QRegularExpression::UseUnicodePropertiesOption);
  QString stem = name;
  if (const auto match = parts.match(name); match.hasMatch() && index.isEmpty()) {
    stem = match.captured(1);
    index = match.captured(2) + match.captured(3);
  }
  stem = greek(stem);
  // A dot sits well only on a letter that has a character for it.
  const QString dotted = (stem + QChar(primes == 1 ? 0x307 : 0x308)).normalized(QString::NormalizationForm_C);
  const bool dots = primes > 0 && primes <= 2 && stem.size() == 1;
  return "<i>" + (dots ? dotted : stem).toHtmlEscaped() + "</i>" +
         (index.isEmpty() ? "" : "<sub>" + index.toHtmlEscaped() + "</sub>") +
         (dots          ? QString()
          : primes == 2 ? QString("″")
                        : QString(primes, QChar(0x2032)));
}

}  // namespace

QString typeset(const QString& text) {
  static const QRegularExpression token(
      R"(\b(?<of>lambda|mom)\((?<argument>[^()]*)\)|(?<number>\d+\.?\d*)(?:e(?<exponent>[-+]?\d+))?|)"
      R"(\^(?:(?<power>[\w.]++)(?![(\['])|\((?<group>[^()^]*)\))|(?<function>[^\W\d]\w*)\(|)"
      R"((?<name>[^\W\d][\w.]*)(?:\[(?<index>[^\]]*)\](?<member>\.\w+)?)?(?<primes>'*)|(?<times>\s*\*\s*)|.)",
      QRegularExpression::UseUnicodePropertiesOption);
  QString html;
  std::vector<bool> divides{false};  // for each open bracket, whether its last term has had a division
  for (const QRegularExpressionMatch& match : token.globalMatch(text)) {
    const auto part = [&](const char* name) { return match.captured(name); };
    if (!part("of").isEmpty()) {
      html += QString("<i>%1</i><sub>%2</sub>")
                  .arg(part("of") == "mom" ? "p" : "λ", greek(part("argument")).toHtmlEscaped());
    } else if (!part("number").isEmpty()) {
      html += part("number");
      if (!part("exponent").isEmpty())
        html += "·10<sup>" + QString::number(part("exponent").toInt()).replace('-', "−") + "</sup>";
    } else if (const QString power = part("power") + part("group"); !power.isEmpty()) {
      html += "<sup>" + typeset(power) + "</sup>";
    } else if (!part("function").isEmpty()) {
      html += (part("function") == "sqrt" ? "√" : part("function")) + "(";
      divides.push_back(false);
    } else if (!part("member").isEmpty()) {
      html += typesetName(part("name"), part("index"), 0) + "<i>" + part("member") + "</i>" +
              QString(part("primes").size(), QChar(0x2032));
    } else if (!part("name").isEmpty()) {
      html += typesetName(part("name"), part("index"), part("primes").size());
    } else if (!part("times").isEmpty()) {
      // "a/b c" would be read as a/(b c). The narrow space is one at which no line breaks.
      const bool beforeNumber = match.capturedEnd() < text.size() && text[match.capturedEnd()].isDigit();
      html += beforeNumber || divides.back() ? "·" : "&#8239;";
    } else {
      const QChar sign = match.captured()[0];
      if (sign == '(') divides.push_back(false);
      if (sign == ')' && divides.size() > 1) divides.pop_back();
      if (QString("/+-=,").contains(sign)) divides.back() = sign == '/';
      html += match.captured() == "-" ? "−" : match.captured().toHtmlEscaped();
    }
  }
  return html;
}

}  // namespace vinculum::ui
