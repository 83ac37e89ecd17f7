#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace vinculum {

/// Writes a table as CSV, each number with the fewest digits that read back to it.
class CsvWriter {
public:
  /// Gets whole rows only, many at a time.
  using Sink = std::function<void(std::string_view bytes)>;

  CsvWriter(Sink sink, std::vector<std::string> columns);

  /// Throws as `number` does.
  void row(std::span<const double> values);

  /// One that is not finite throws Error(Failure::Numerics), and its row is dropped.
  void number(double value);
  /// Quoted where needed, and never such that a spreadsheet would run it. Empty text leaves the cell blank.
  void text(std::string_view value);
  void endRow();

  /// Hands over the rows that are still in the buffer. Call it at the end.
  void flush();

  /// Without the header.
  std::int64_t rowCount() const { return rows_ - 1; }

private:
  char* room(std::size_t bytes);

  Sink sink_;
  std::vector<std::string> columns_;
  std::vector<char> buffer_;
  std::size_t rowStart_ = 0, size_ = 0, column_ = 0;
  std::int64_t rows_ = 0;
  double firstCell_ = 0;
};

/// Throws Error(Failure::Numerics) unless a column's value is finite; `where` reads "at t = 1".
void requireFinite(double value, const std::string& column, const std::string& where);

}  // namespace vinculum
