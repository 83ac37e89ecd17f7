#pragma once

#include "mechanics/document/document.h"

namespace vinculum {

/// Replaces a root's `extends: SCENE` by all that the other scene holds and this one does not. Maps at the
/// top level are merged entry by entry. A fault in what was inherited is shown at the `extends`.
void inherit(Document& document);

}  // namespace vinculum
