#include "ui/panels/code_edit.h"

#include <QMimeData>
#include <QPainter>
#include <QRegularExpression>
#include <QSyntaxHighlighter>

#include "ui/appearance.h"

namespace vinculum::ui {
namespace {

constexpr int longestHighlighted = 2000, mostHighlightedLines = 5000;

class Highlighter : public QSyntaxHighlighter {
public:
  using QSyntaxHighlighter::QSyntaxHighlighter;

protected:
  void highlightBlock(const QString& line) override {
    if (line.size() > longestHighlighted || currentBlock().blockNumber() > mostHighlightedLines) return;
    // Under these keys stands prose, on the same line or indented below.
    static const QRegularExpression proseKey("^(name|description|topic):");
    const bool isProse =
        proseKey.match(line).hasMatch() || (previousBlockState() == 1 && line.startsWith(' '));
    setCurrentBlockState(isProse ? 1 : 0);
    const auto paint = [&](const QRegularExpression& pattern, const QColor& colour, bool bold = false) {
      QTextCharFormat format;
      format.setForeground(mixed(colour, theme().text, 0.2));
      if (bold) format.setFontWeight(QFont::Bold);
      for (const QRegularExpressionMatch& match : pattern.globalMatch(line))
        setFormat(static_cast<int>(match.capturedStart()), static_cast<int>(match.capturedLength()), format);
    };
    static const QRegularExpression number(R"((?<![\w.])(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?)"),
        call(R"(\b\w+(?=\())"), key(R"([^\s{,\-][^\s{,:]*(?=:(\s|$)))"),
        section(R"(^[^\s#\-][^:]*(?=:(\s|$)))"), comment(R"((^|\s)#.*)");
    if (!isProse) {
      paint(number, theme().series(1));
      paint(call, theme().series(4));
      paint(key, theme().series(5));
    }
    paint(section, theme().accent, true);
    paint(comment, theme().grey());
  }
};

}  // namespace

CodeEdit::CodeEdit() : gutter_(new QWidget(this)), highlighter_(new Highlighter(document())) {
  setObjectName("editor");
  setAccessibleName("Text of the scene");
  setLineWrapMode(NoWrap);
  setStyleSheet("font-family: monospace;");
  gutter_->installEventFilter(this);
  connect(this, &QPlainTextEdit::updateRequest, gutter_, [this] { gutter_->update(); });
  connect(this, &QPlainTextEdit::blockCountChanged, this, &CodeEdit::placeGutter);
  connect(&appearance(), &Appearance::changed, this, &CodeEdit::restyle);
}

QString CodeEdit::text() const {
  return document()->toRawText().replace(QChar::ParagraphSeparator, '\n').replace(QChar::LineSeparator, '\n');
}

void CodeEdit::restyle() {
  highlighter_->rehighlight();
  placeGutter();
}

void CodeEdit::markError(Location where) {
  QList<QTextEdit::ExtraSelection> marks;
  if (where.line > 0) {
    const QTextBlock block = document()->findBlockByNumber(std::min(where.line, blockCount()) - 1);
    QTextCursor cursor(block);
    cursor.setPosition(block.position() + std::clamp(where.column - 1, 0, block.length() - 1));
    QTextCharFormat line, word;
    line.setBackground(QColor(theme().red().red(), theme().red().green(), theme().red().blue(), 45));
    line.setProperty(QTextFormat::FullWidthSelection, true);
    marks.push_back({cursor, line});
    // Whoever is typing keeps their place.
    if (!hasFocus() || !viewport()->rect().intersects(cursorRect(cursor))) setTextCursor(cursor);
    cursor.movePosition(QTextCursor::EndOfWord, QTextCursor::KeepAnchor);
    word.setUnderlineStyle(QTextCharFormat::WaveUnderline);
    word.setUnderlineColor(theme().red());
    marks.push_back({cursor, word});
  }
  setExtraSelections(marks);
  gutter_->update();
}

int CodeEdit::markedLine() const {
  return extraSelections().empty() ? 0 : extraSelections()[0].cursor.blockNumber() + 1;
}

void CodeEdit::placeGutter() {
  const int width = fontMetrics().horizontalAdvance(QString::number(std::max(99, blockCount()))) + 14;
  setViewportMargins(width, 0, 0, 0);
  gutter_->setGeometry(contentsRect().left(), contentsRect().top(), width, viewport()->height());
}

void CodeEdit::paintGutter() {
  QPainter painter(gutter_);
  const int marked = markedLine();
  for (QTextBlock block = firstVisibleBlock(); block.isValid(); block = block.next()) {
    const QRectF place = blockBoundingGeometry(block).translated(contentOffset());
    if (place.top() > gutter_->height()) break;
    painter.setPen(block.blockNumber() + 1 == marked ? theme().red()
                                                     : mixed(theme().faint, theme().canvas, 0.35));
    painter.drawText(QRectF(0, place.top(), gutter_->width() - 6, place.height()), Qt::AlignRight,
                     QString::number(block.blockNumber() + 1));
  }
}

bool CodeEdit::eventFilter(QObject* watched, QEvent* event) {
  if (watched != gutter_ || event->type() != QEvent::Paint)
    return QPlainTextEdit::eventFilter(watched, event);
  paintGutter();
  return true;
}

void CodeEdit::resizeEvent(QResizeEvent* event) {
  QPlainTextEdit::resizeEvent(event);
  placeGutter();
}

void CodeEdit::keyPressEvent(QKeyEvent* event) {
  if (event->key() == Qt::Key_Tab) {
    insertPlainText("  ");
  } else if (event->key() == Qt::Key_Return && event->modifiers() == Qt::NoModifier) {
    const QString before = textCursor().block().text().left(textCursor().positionInBlock());
    qsizetype indent = 0;
    while (indent < before.size() && before[indent] == ' ') ++indent;
    insertPlainText('\n' + QString(indent + (before.endsWith(':') ? 2 : 0), ' '));
    ensureCursorVisible();
  } else {
    QPlainTextEdit::keyPressEvent(event);
  }
}

bool CodeEdit::canInsertFromMimeData(const QMimeData* source) const {
  // A dropped file is for the window to open.
  return !source->hasUrls() && QPlainTextEdit::canInsertFromMimeData(source);
}

}  // namespace vinculum::ui
