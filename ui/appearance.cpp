#include "ui/appearance.h"

#include <QApplication>
#include <QFont>
#include <QPalette>

namespace vinculum::ui {
namespace {

// Words in capitals are replaced by the theme's colours.
constexpr const char* styleSheet = R"(
* { font-size: SIZEpx; }
QLabel[role="title"] { font-size: TITLEpx; font-weight: bold; }
QLabel[role="heading"] { font-weight: bold; }
QLabel[role="hint"] { color: FAINT; }
QLabel[role="error"] { color: RED; }
QMenuBar { background: WINDOW; }
QMenuBar::item:selected, QMenu::item:selected { background: TINT; color: TEXT; }
QMenu { background: RAISED; border: 1px solid LINE; padding: 4px; }
QToolTip { background: RAISED; color: TEXT; border: 1px solid LINE; padding: 4px; }
QToolButton { border: none; border-radius: 5px; padding: 5px 8px; background: transparent; }
QToolButton:hover, QToolButton:focus { background: LINE; }
QToolButton:checked { background: TINT; color: ACCENT; }
QToolButton::menu-indicator { image: none; }
QFileDialog QToolButton { padding: 1px; }
QPushButton { border: 1px solid LINE; border-radius: 5px; padding: 6px 12px; background: RAISED; }
QPushButton:hover, QPushButton:focus { border-color: ACCENT; }
QPushButton[role="primary"]:enabled { background: ACCENT; border-color: ACCENT; color: CANVAS; }
QLineEdit { border: 1px solid LINE; border-radius: 4px; padding: 3px 4px; background: RAISED; }
QLineEdit:focus { border-color: ACCENT; }
QLineEdit[wrong="true"] { border-color: RED; }
QSlider { min-height: 20px; }
QSlider::groove:horizontal { height: 4px; border-radius: 2px; background: LINE; }
QSlider::sub-page:horizontal { border-radius: 2px; background: ACCENT; }
QSlider::handle:horizontal { width: 14px; margin: -5px 0; border-radius: 7px; background: ACCENT; }
QSlider::handle:horizontal:focus { background: TEXT; }
QProgressBar { border: none; border-radius: 3px; background: LINE; max-height: 6px; }
QProgressBar::chunk { border-radius: 3px; background: ACCENT; }
QScrollBar { background: transparent; }
QScrollBar:vertical { width: 10px; }
QScrollBar:horizontal { height: 10px; }
QScrollBar::handle { background: HANDLE; border-radius: 3px; margin: 2px; min-height: 24px; min-width: 24px; }
QScrollBar::add-line, QScrollBar::sub-line { width: 0; height: 0; }
QScrollBar::add-page, QScrollBar::sub-page { background: transparent; }
QSplitter::handle, QFrame[role="rule"] { background: LINE; }
QPlainTextEdit, QTextEdit, QTreeView { border: 1px solid LINE; background: CANVAS; }
QHeaderView::section { border: none; border-bottom: 1px solid LINE; padding: 4px; background: CANVAS; color: FAINT; }
QFrame[role="card"] { border: 1px solid LINE; border-radius: 6px; background: RAISED; }
QFrame[role="canvas"] { background: CANVAS; }
QFrame[role="info"] { background: TINT; }
QFrame[role="warning"] { background: CAUTION; }
QFrame[role="failure"] { background: ALARM; }
)";

QPalette paletteOf(const Theme& theme) {
  QPalette palette(theme.raised, theme.window);
  for (const auto role :
       {QPalette::WindowText, QPalette::Text, QPalette::ButtonText, QPalette::ToolTipText}) {
    palette.setColor(role, theme.text);
    palette.setColor(QPalette::Disabled, role, mixed(theme.faint, theme.window, 0.4));
  }
  palette.setColor(QPalette::Base, theme.raised);
  palette.setColor(QPalette::AlternateBase, theme.window);
  palette.setColor(QPalette::PlaceholderText, theme.faint);
  palette.setColor(QPalette::Highlight, theme.accent);
  palette.setColor(QPalette::HighlightedText, theme.canvas);
  return palette;
}

}  // namespace

Theme Theme::light() {
  return {
      false,
      0xf3f4f6,
      0xfdfdfe,
      0xffffff,
      0xdcdfe5,
      0x1f2530,
      0x646d7c,
      0x2468c8,
      {0x2f78d4, 0xf08a24, 0x2ea35f, 0xdb4343, 0x8d5fd3, 0x1ba3a8, 0xe3b917, 0xe066a6, 0x9a6a45, 0x8a93a1}};
}

Theme Theme::night() {
  return {
      true,
      0x1f232b,
      0x161a20,
      0x2a2f39,
      0x383e4a,
      0xe6e9ef,
      0x9aa3b2,
      0x6aa9ff,
      {0x5a9ff5, 0xffa347, 0x4cc581, 0xf56b6b, 0xb08af0, 0x3cc5ca, 0xf2d04b, 0xf287bf, 0xbd8d66, 0x9aa3b2}};
}

QColor Theme::named(const std::string& name) const {
  constexpr std::array names{"blue", "orange", "green", "red",   "purple",
                             "teal", "yellow", "pink",  "brown", "grey"};
  for (std::size_t i = 0; i < names.size(); ++i)
    if (name == names[i]) return hues[i];
  return name == "gray" ? grey() : QColor::fromString(QString::fromStdString(name));
}

QColor mixed(const QColor& a, const QColor& b, double share) {
  const auto mix = [&](int x, int y) { return qRound(x + share * (y - x)); };
  return {mix(a.red(), b.red()), mix(a.green(), b.green()), mix(a.blue(), b.blue())};
}

void Appearance::set(bool dark, bool large) {
  theme_ = dark ? Theme::night() : Theme::light();
  scale_ = large ? 1.5 : 1;
  const std::pair<const char*, QColor> colours[] = {
      {"WINDOW", theme_.window},
      {"CANVAS", theme_.canvas},
      {"RAISED", theme_.raised},
      {"HANDLE", mixed(theme_.line, theme_.faint, 0.3)},
      {"LINE", theme_.line},
      {"TEXT", theme_.text},
      {"FAINT", theme_.faint},
      {"ACCENT", theme_.accent},
      {"RED", theme_.red()},
      {"TINT", mixed(theme_.window, theme_.accent, 0.15)},
      {"CAUTION", mixed(theme_.canvas, theme_.hues[6], 0.2)},
      {"ALARM", mixed(theme_.canvas, theme_.red(), 0.18)},
  };
  QString sheet = styleSheet;
  for (const auto& [word, colour] : colours) sheet.replace(word, colour.name());
  const int size = qRound(13 * scale_);
  sheet.replace("SIZE", QString::number(size)).replace("TITLE", QString::number(qRound(17 * scale_)));
  QFont font = QApplication::font();
  font.setPixelSize(size);
  QApplication::setFont(font);
  QApplication::setPalette(paletteOf(theme_));
  qApp->setStyleSheet(sheet);
  Q_EMIT changed();
}

Appearance& appearance() {
  static Appearance instance;
  return instance;
}

}  // namespace vinculum::ui
