#pragma once

#include <QStringList>

#include <optional>
#include <string>

namespace vinculum::ui {

inline QString toQt(const std::string& text) {
  return QString::fromStdString(text);
}

/// With spaces for line breaks, tabs and whatever else a title, a menu or an XML file cannot hold.
inline QString oneLine(QString text) {
  for (QChar& letter : text)
    if (letter.category() == QChar::Other_Control || letter.unicode() >= 0xfffe) letter = ' ';
  return text;
}

/// Messages are written to follow "error: ", but a method's or file's name must keep its case.
inline QString sentence(QString message) {
  if (QStringList{"the", "there", "this", "no", "do", "cannot", "at", "stopped"}.contains(
          message.section(' ', 0, 0)))
    message[0] = message[0].toUpper();
  return message;
}

inline QString withUnit(const QString& name, const std::string& unit) {
  if (unit.empty()) return name;
  return name + " (" + oneLine(toQt(unit)).replace("^2", "²").replace("^3", "³").replace('*', "·") + ")";
}

/// Numbers are shown as scenes write them, with a point, whatever the locale.
inline QString numberText(double value, int digits = 4) {
  return QString::number(value, 'g', digits).replace("e-0", "e-").replace("e+0", "e").replace("e+", "e");
}

/// A field that holds one number leaves no doubt, so a decimal comma is taken too.
inline std::optional<double> numberFrom(QString text) {
  bool ok = false;
  const double value = text.replace(',', '.').replace(QChar(0x2212), '-').trimmed().toDouble(&ok);
  return ok && qIsFinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace vinculum::ui
