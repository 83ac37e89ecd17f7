#include "ui/panels/gallery.h"

#include <QAbstractButton>
#include <QGridLayout>
#include <QKeyEvent>
#include <QLabel>
#include <QLineEdit>
#include <QPainter>
#include <QPainterPath>

#include "mechanics/reading/load.h"
#include "ui/text.h"
#include "ui/viewport/thumbnail.h"
#include "ui/widgets.h"

namespace vinculum::ui {
namespace {

constexpr int narrowestCard = 228, pictureHeight = 132, gap = 14, sideMargin = 28;
constexpr QSize pictureSize(600, 2 * pictureHeight);

/// From simple to advanced; a topic that is not named here comes before the last.
int rankOf(const QString& topic) {
  static const QStringList order{
      "First steps", "Pendulums", "Rolling and sliding", "Spinning bodies", "Impacts and friction",
      "Linkages",    "Vehicles"};
  if (topic.startsWith("Boundary")) return 100;
  return order.contains(topic) ? static_cast<int>(order.indexOf(topic)) : 99;
}

}  // namespace

struct Gallery::Entry {
  std::string key;
  QString name, topic, description;
};

class Gallery::Card : public QAbstractButton {
public:
  explicit Card(const Entry& given) : entry(given) {
    setObjectName(toQt(entry.key));
    setAccessibleName(entry.name);
    setToolTip(plainTip(entry.description));
    setCursor(Qt::PointingHandCursor);
    setAttribute(Qt::WA_Hover);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
  }

  QSize sizeHint() const override {
    return {narrowestCard,
            qRound(pictureHeight * appearance().scale()) + 11 * fontMetrics().height() / 2 + 4};
  }

  const Entry entry;
  std::optional<QImage> picture;  // null inside if it could not be drawn

protected:
  void keyPressEvent(QKeyEvent* event) override {
    if (event->key() == Qt::Key_Return)
      click();
    else
      QAbstractButton::keyPressEvent(event);
  }

  void paintEvent(QPaintEvent*) override {
    QPainter painter(this);
    painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
    QPainterPath outline;
    outline.addRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 8, 8);
    painter.fillPath(outline, theme().raised);
    const QRectF top(0, 0, width(), pictureHeight * appearance().scale());
    painter.setClipPath(outline);
    painter.fillRect(top, theme().canvas);
    if (picture && !picture->isNull()) {
      QRectF place({}, QSizeF(picture->size()) * (top.height() / picture->height()));
      place.moveCenter(top.center());
      painter.drawImage(place, *picture);
    }
    painter.fillRect(QRectF(0, top.bottom(), width(), 1), mixed(theme().raised, theme().line, 0.6));
    painter.setClipping(false);
    painter.strokePath(outline, underMouse() || hasFocus() ? QPen(theme().accent, 1.6) : QPen(theme().line));

    const int line = fontMetrics().height();
    QRect text(12, qRound(top.bottom()) + 2 * line / 3, width() - 24, line);
    QFont title = font(), small = font();
    title.setBold(true);
    small.setPixelSize(qRound(11.5 * appearance().scale()));
    painter.setFont(title);
    painter.setPen(theme().text);
    painter.drawText(text, Qt::AlignLeft,
                     painter.fontMetrics().elidedText(entry.name, Qt::ElideRight, text.width()));
    painter.setFont(small);
    painter.setPen(theme().faint);
    text.translate(0, line / 3);
    QStringList words = entry.description.split(' ');
    for (int row = 0; row < 3 && !words.empty(); ++row) {
      QString part = words.takeFirst();
      while (!words.empty() &&
             (row == 2 || painter.fontMetrics().horizontalAdvance(part + ' ' + words[0]) <= text.width()))
        part += ' ' + words.takeFirst();
      text.translate(0, line);
      painter.drawText(text, Qt::AlignLeft,
                       painter.fontMetrics().elidedText(part, Qt::ElideRight, text.width()));
    }
  }
};

Gallery::Gallery() : search_(new QLineEdit) {
  search_->setObjectName("search");
  search_->setPlaceholderText("Search");
  search_->setClearButtonEnabled(true);
  search_->setMaximumWidth(260);
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(sideMargin, 16, sideMargin, sideMargin);
  column->setSpacing(0);
  auto* top = new QHBoxLayout;
  top->addWidget(
      makeLabel("Choose a scene to watch it play, or drop a scene file or URDF on the window.", "hint"), 3);
  top->addWidget(search_, 1);
  column->addLayout(top);
  grid_ = new QGridLayout;
  grid_->setSpacing(gap);
  column->addLayout(grid_);
  column->addStretch();
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(scrolling(page));
  setFocusProxy(search_);

  connect(search_, &QLineEdit::textChanged, this, &Gallery::arrange);
  connect(search_, &QLineEdit::returnPressed, this, [this] {
    for (const Group& group : groups_)
      for (Card* card : group.cards)
        if (!card->isHidden()) return card->click();
  });
  connect(&appearance(), &Appearance::changed, this, [this] {
    for (const Group& group : groups_)
      for (Card* card : group.cards) card->picture.reset();
    arrange();
    drawNext();
  });
}

bool Gallery::complete() const {
  return !groups_.empty() && !job_.running();
}

void Gallery::showEvent(QShowEvent*) {
  if (groups_.empty())
    readEntries();
  else
    drawNext();
}

void Gallery::resizeEvent(QResizeEvent*) {
  arrange();
}

void Gallery::readEntries() {
  job_.start(
      {},
      [this](Progress&) {
        std::vector<Entry> entries;
        for (const std::string& key : builtInSceneNames()) {
          Document document = readBuiltInScene(key);
          parseDocument(document);
          const auto text = [&](const char* name, const QString& otherwise) {
            const Node* node = document.root.find(name);
            return node != nullptr ? toQt(node->text).simplified() : otherwise;
          };
          const bool isUrdf = document.text.starts_with('<');
          entries.push_back(
              {key, text("name", toQt(key)), text("topic", isUrdf ? "Robots" : "Other"),
               text("description",
                    isUrdf ? "A URDF file as it stands, let go from rest under gravity." : "")});
        }
        // A variant has a longer name than the scene that it varies.
        std::ranges::stable_sort(entries, {}, [](const Entry& entry) {
          return std::tuple(rankOf(entry.topic), entry.topic, entry.key.size());
        });
        return [this, entries] { makeCards(entries); };
      },
      [this](const Error& error) { grid_->addWidget(makeLabel(error.what(), "error")); });
}

void Gallery::makeCards(const std::vector<Entry>& entries) {
  for (const Entry& entry : entries) {
    if (groups_.empty() || groups_.back().cards[0]->entry.topic != entry.topic) {
      const Group& group = groups_.emplace_back(Group{makeLabel(entry.topic, "title")});
      group.heading->setContentsMargins(0, 12, 0, 0);
      grid_->addWidget(group.heading);
    }
    Card* card = groups_.back().cards.emplace_back(new Card(entry));
    grid_->addWidget(card);
    connect(card, &Card::clicked, this, [this, card] { onChoose(card->entry.key); });
  }
  arrange();
  drawNext();
}

void Gallery::arrange() {
  const int columns =
      std::max(1, (width() - 2 * sideMargin) / qRound(narrowestCard * appearance().scale() + gap));
  const QString wanted = search_->text().trimmed();
  int row = 0, column = 0;
  for (const Group& group : groups_) {
    std::vector<Card*> shown;
    for (Card* card : group.cards) {
      const Entry& entry = card->entry;
      const QStringList words{toQt(entry.key), entry.name, entry.topic, entry.description};
      card->setVisible(words.join(' ').contains(wanted, Qt::CaseInsensitive));
      grid_->removeWidget(card);
      if (!card->isHidden()) shown.push_back(card);
    }
    grid_->removeWidget(group.heading);
    group.heading->setVisible(!shown.empty());
    if (shown.empty()) continue;
    // Small topics share a row.
    const auto count = static_cast<int>(shown.size());
    if (column > 0 && column + count > columns) row += 2, column = 0;
    grid_->addWidget(group.heading, row, column, 1, std::min(count, columns));
    for (int i = 0; i < count; ++i) grid_->addWidget(shown[i], row + 1 + i / columns, column + i % columns);
    row += (count - 1) / columns;
    column = std::min(columns, column + count);
  }
  for (int i = 0; i < std::max(columns, grid_->columnCount()); ++i) {
    grid_->setColumnStretch(i, i < columns ? 1 : 0);
    grid_->setColumnMinimumWidth(i, i < columns ? 1 : 0);
  }
}

void Gallery::drawNext() {
  Card* next = nullptr;
  for (const Group& group : groups_)
    for (Card* card : group.cards) {
      const auto inSight = [](const Card* any) { return !any->visibleRegion().isEmpty(); };
      if (!card->picture && (next == nullptr || (inSight(card) && !inSight(next)))) next = card;
    }
  if (next == nullptr || !isVisible()) return;
  const auto deliver = [this, next](const QImage& picture, bool dark) {
    if (dark == theme().dark) next->picture = picture;
    next->update();
    drawNext();
  };
  job_.start(
      {},
      [deliver, key = next->entry.key, look = theme()](Progress& progress) {
        const auto scene = loadScene(readBuiltInScene(key), {}, [&] { return !progress.cancelled; });
        return [deliver, dark = look.dark, picture = thumbnail(scene, pictureSize, look)] {
          deliver(picture, dark);
        };
      },
      [deliver](const Error&) { deliver({}, theme().dark); });
}

}  // namespace vinculum::ui
