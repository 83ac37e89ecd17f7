#include "mechanics/io/encoding.h"

#include "core/text.h"

namespace vinculum {
namespace {

using namespace std::string_view_literals;

class CleanText {
public:
  void add(char32_t character) {
    const bool secondHalfOfCrLf = character == '\n' && afterReturn_;
    afterReturn_ = character == '\r';
    const bool invisible =
        character == 0xFEFF || character == 0x2060 || (character >= 0x200B && character <= 0x200F);
    if (secondHalfOfCrLf || invisible) return;
    if (character == '\r' || character == 0x2028 || character == 0x2029) character = '\n';
    appendCharacter(text, character >= 0x80 && isBlank(character) ? U' ' : character);
  }

  std::string text;

private:
  bool afterReturn_ = false;
};

std::string fromWide(std::string_view bytes, std::size_t width, bool bigEndian) {
  const auto unit = [&](std::size_t at) {
    char32_t value = 0;
    for (std::size_t i = 0; i < width && at + width <= bytes.size(); ++i) {
      value = value << 8U | static_cast<unsigned char>(bytes[at + (bigEndian ? i : width - 1 - i)]);
    }
    return value;
  };
  CleanText clean;
  for (std::size_t at = 0; at < bytes.size(); at += width) {
    char32_t character = unit(at);
    if (character >> 10U == 0x36 && unit(at + width) >> 10U == 0x37) {
      at += width;
      character = 0x10000 + ((character & 0x3FFU) << 10U) + (unit(at) & 0x3FFU);
    }
    clean.add(character > 0x10FFFF || character >> 11U == 0x1B ? U'\uFFFD' : character);
  }
  return std::move(clean.text);
}

// Each byte that is not part of UTF-8 is taken as Windows-1252, which also mends a file pasted from both.
std::string fromNarrow(std::string_view bytes) {
  constexpr std::u32string_view from0x80 = U"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  CleanText clean;
  clean.text.reserve(bytes.size());
  for (std::size_t at = 0; at < bytes.size();) {
    const auto byte = static_cast<unsigned char>(bytes[at]);
    const char32_t character = nextCharacter(bytes, at);
    clean.add(character != notUtf8 ? character : byte < 0xA0 ? from0x80[byte - 0x80] : byte);
  }
  return std::move(clean.text);
}

std::string decoded(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return fromWide(bytes, 4, false);
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return fromWide(bytes, 4, true);
  if (bytes.starts_with("\xFE\xFF") || bytes.starts_with('\0')) return fromWide(bytes, 2, true);
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0)) return fromWide(bytes, 2, false);
  return fromNarrow(bytes);
}

// One within a word only marks a place to break it. Any other stays, since PDFs paste a minus as one.
std::string withoutSoftHyphensInWords(std::string_view text) {
  constexpr std::string_view hyphen = "\u00AD";
  const auto isLetter = [&](std::size_t at) {
    const int lower = at < text.size() ? static_cast<unsigned char>(text[at]) | 0x20 : 0;
    return (lower >= 'a' && lower <= 'z') || lower >= 0x80;
  };
  std::string kept;
  for (std::size_t at = 0; at < text.size();) {
    if (text.substr(at).starts_with(hyphen) && at > 0 && isLetter(at - 1) && isLetter(at + hyphen.size())) {
      at += hyphen.size();
    } else {
      kept += text[at++];
    }
  }
  return kept;
}

}  // namespace

std::string decodeText(std::string_view bytes) {
  std::string text = withoutSoftHyphensInWords(decoded(bytes));
  if (text.ends_with('\x1A')) text.pop_back();  // DOS's end of file
  return text;
}

}  // namespace vinculum
