#pragma once

#include <QColor>
#include <QObject>

#include <array>
#include <string>

namespace vinculum::ui {

/// The colours of one look. A plain value, so that other threads can draw with a copy.
struct Theme {
  bool dark = false;
  QColor window, canvas, raised, line, text, faint, accent;
  /// Blue, orange, green, red, purple, teal, yellow, pink, brown and grey.
  std::array<QColor, 10> hues;

  static Theme light();
  static Theme night();

  /// Of the nth curve, run or body.
  QColor series(int n) const { return hues[n % 9]; }
  QColor red() const { return hues[3]; }
  QColor green() const { return hues[2]; }
  QColor grey() const { return hues[9]; }
  /// A colour as a scene names it; invalid if unknown.
  QColor named(const std::string& name) const;
};

/// From a at 0 to b at 1.
QColor mixed(const QColor& a, const QColor& b, double share);

/// The look of the whole application.
class Appearance : public QObject {
  Q_OBJECT

public:
  const Theme& theme() const { return theme_; }
  /// 1, or more for a lecture hall.
  double scale() const { return scale_; }
  void set(bool dark, bool large);

Q_SIGNALS:
  void changed();

private:
  Theme theme_ = Theme::light();
  double scale_ = 1;
};

Appearance& appearance();
inline const Theme& theme() {
  return appearance().theme();
}

}  // namespace vinculum::ui
