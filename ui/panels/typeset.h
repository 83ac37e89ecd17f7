#pragma once

#include <QString>

namespace vinculum::ui {

/// An expression in the language of scenes as rich text: powers raised, indices lowered, dots for rates,
/// Greek letters. Nothing in it is taken for markup.
QString typeset(const QString& text);

}  // namespace vinculum::ui
