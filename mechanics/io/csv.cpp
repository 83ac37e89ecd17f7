#include "mechanics/io/csv.h"

#include <fmt/compile.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.h"
#include "core/text.h"

namespace vinculum {
namespace {

constexpr std::size_t blockSize = 1 << 16;
constexpr std::size_t longestNumber = 32;

bool looksLikeFormula(std::string_view text) {
  text = trimmed(text);
  return !text.empty() && std::string_view("=+-@").find(text.front()) != std::string_view::npos;
}

}  // namespace

void requireFinite(double value, const std::string& column, const std::string& where) {
  if (std::isfinite(value)) return;
  throw Error(Failure::Numerics,
              fmt::format("the column {} {} {}; look in it for a division by zero or a function outside its "
                          "domain, and guard that with if(), or leave the column out",
                          inQuotes(column), std::isnan(value) ? "has no value" : "is infinite", where));
}

CsvWriter::CsvWriter(Sink sink, std::vector<std::string> columns)
    : sink_(std::move(sink)), columns_(std::move(columns)) {
  for (const std::string& name : columns_) text(name);
  endRow();
}

char* CsvWriter::room(std::size_t bytes) {
  if (size_ + bytes > buffer_.size()) buffer_.resize(2 * (size_ + bytes));
  return buffer_.data() + size_;
}

void CsvWriter::row(std::span<const double> values) {
  for (const double value : values) number(value);
  endRow();
}

void CsvWriter::number(double value) {
  if (!std::isfinite(value)) {
    size_ = rowStart_;
    const std::size_t column = std::exchange(column_, 0);
    const bool timed = column > 0 && columns_.front() == "t";
    requireFinite(value, columns_.at(column),
                  timed ? fmt::format("at t = {}", firstCell_) : fmt::format("in row {}", rows_));
  }
  if (column_++ == 0) firstCell_ = value;
  // Adding 0 turns -0 into 0.
  char* end = fmt::format_to(room(longestNumber), FMT_COMPILE("{}"), value + 0.0);
  *end++ = ',';
  size_ = end - buffer_.data();
}

void CsvWriter::text(std::string_view value) {
  // Semicolons and tabs too: spreadsheets in some countries split at them.
  const bool quoted = value.find_first_of(",\"\r\n;\t") != std::string_view::npos;
  char* end = room(2 * value.size() + 4);
  if (quoted) *end++ = '"';
  if (looksLikeFormula(value)) *end++ = '\'';
  for (const char letter : value) {
    if (letter == '"') *end++ = '"';
    *end++ = letter;
  }
  if (quoted) *end++ = '"';
  *end++ = ',';
  size_ = end - buffer_.data();
  ++column_;
}

void CsvWriter::endRow() {
  if (column_ == 0) text("");
  buffer_[size_ - 1] = '\n';
  rowStart_ = size_;
  column_ = 0;
  ++rows_;
  if (size_ >= blockSize) flush();
}

void CsvWriter::flush() {
  // The rows are given up first, so that a sink that throws never gets them twice.
  const std::size_t whole = std::exchange(rowStart_, 0);
  const std::size_t begun = std::exchange(size_, 0) - whole;
  if (whole > 0) sink_({buffer_.data(), whole});
  if (whole > 0) std::copy_n(buffer_.data() + whole, begun, buffer_.data());
  size_ = begun;
}

}  // namespace vinculum
