#include "output/table/text_rows.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "output/json/json_scalar.hpp"

namespace xsift::output {
namespace {

// Digits with at most one point, and perhaps a sign and an exponent.
bool is_decimal(std::string_view text) {
  const auto skip_one = [&text](std::string_view choices) {
    const bool found = !text.empty() && choices.find(text.front()) != std::string_view::npos;
    if (found) text.remove_prefix(1);
    return found;
  };
  const auto skip_digits = [&text] {
    const std::size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    text.remove_prefix(digits);
    return digits;
  };
  skip_one("+-");
  std::size_t digits = skip_digits();
  if (skip_one(".")) digits += skip_digits();
  if (digits == 0) return false;
  if (skip_one("eE")) {
    skip_one("+-");
    if (skip_digits() == 0) return false;
  }
  return text.find_first_not_of(" \t\r\n") == std::string_view::npos;
}

bool looks_like_formula(std::string_view text) {
  if (text.empty()) return false;
  const char first = text.front();
  if (first == '+' || first == '-') return !is_decimal(text);
  return first == '=' || first == '@' || first == '\t' || first == '\r';
}

using Lanes = char __attribute__((vector_size(16)));

// A whole vector of bytes that need no quotes must follow the text.
bool needs_quotes(std::string_view text, char separator) {
  Lanes found{};
  for (std::size_t at = 0; at < text.size(); at += sizeof(Lanes)) {
    Lanes bytes;
    std::memcpy(&bytes, text.data() + at, sizeof bytes);
    found |= (bytes == separator) | (bytes == '"') | (bytes == '\n') | (bytes == '\r');
  }
  const auto halves = std::bit_cast<std::array<std::uint64_t, 2>>(found);
  return (halves[0] | halves[1]) != 0;
}

// Rewrites a cell where it stands, from its end, and returns its new size. There must be room.
std::size_t protect(char* cell, std::size_t size, bool quoted, bool guarded) {
  const auto quotes = static_cast<std::size_t>(quoted ? 2 + std::count(cell, cell + size, '"') : 0);
  const std::size_t grown = size + quotes + (guarded ? 1 : 0);
  char* to = cell + grown;
  if (quoted) *--to = '"';
  for (; quotes > 2 && size > 0; --size) {
    *--to = cell[size - 1];
    if (*to == '"') *--to = '"';
  }
  std::memmove(to - size, cell, size);
  if (guarded) cell[quoted ? 1 : 0] = '\'';
  if (quoted) cell[0] = '"';
  return grown;
}

void append_json_value(std::string& out, const CellValue& value) {
  if (value.absent) {
    out += "null";
  } else if (value.kind == Kind::number) {
    append_json_number(out, value.text);
  } else if (value.kind == Kind::boolean) {
    out += value.text;
  } else {
    append_json_string(out, value.text);
  }
}

}  // namespace

void TextRows::start(const TableSchema& schema) {
  Row header;
  for (const ColumnSchema& column : schema.columns) {
    names_.push_back(column.name);
    header.push_back({CellValue{.text = column.name}});
  }
  if (options_.header && options_.format != TableFormat::jsonl) add(header);
}

// The line is put whole, since memory may run out in mid-row.
void TextRows::add(const Row& row, std::span<const std::string> further_names) {
  line_.clear();
  options_.format == TableFormat::jsonl ? make_json(row, further_names) : make_delimited(row);
  out_.put(line_);
  if (noted_ == told_) return;
  const unsigned fresh = noted_ & ~std::exchange(told_, noted_);
  for (const TextRemark remark : {TextRemark::formula, TextRemark::joining_text}) {
    if ((fresh & 1U << static_cast<unsigned>(remark)) != 0) listener_(remark);
  }
}

void TextRows::make_delimited(const Row& row) {
  const char separator = options_.format == TableFormat::tsv ? '\t' : ',';
  // The zeros that this adds follow each cell while it is tested.
  std::size_t room = sizeof(Lanes);
  for (const auto& cell : row) {
    room += std::size("\"'\",") + cell.size() * options_.join.size();
    for (const CellValue& value : cell) room += value.text.size();
  }
  std::size_t end = line_.size();
  line_.resize(end + room);
  for (const auto& cell : row) {
    char* to = line_.data() + end;
    for (const CellValue& value : cell) {
      if (&value != cell.data()) to = std::copy(options_.join.begin(), options_.join.end(), to);
      to = std::copy(value.text.begin(), value.text.end(), to);
      if (cell.size() > 1 && !options_.join.empty() &&
          value.text.find(options_.join) != std::string_view::npos)
        note(TextRemark::joining_text);
    }
    const std::string_view text(line_.data() + end, to);
    const bool guarded = !options_.verbatim && looks_like_formula(text) &&
                         !(cell.size() == 1 && cell.front().kind == Kind::number);
    if (guarded) note(TextRemark::formula);
    // Readers pass over a line that is empty or blank.
    const bool quoted = needs_quotes(text, separator) ||
                        (row.size() == 1 && text.find_first_not_of(" \t") == std::string_view::npos);
    if (quoted) line_.append(static_cast<std::size_t>(std::ranges::count(text, '"')), '\0');
    end += quoted || guarded ? protect(line_.data() + end, text.size(), quoted, guarded) : text.size();
    line_[end++] = &cell == &row.back() ? '\n' : separator;
  }
  line_.resize(end);
}

void TextRows::make_json(const Row& row, std::span<const std::string> further_names) {
  line_ += '{';
  for (std::size_t column = 0; column < row.size(); ++column) {
    const auto& cell = row[column];
    if (column != 0) line_ += ", ";
    append_json_string(line_,
                       column < names_.size() ? names_[column] : further_names[column - names_.size()]);
    line_ += cell.size() > 1 ? ": [" : ": ";
    if (cell.empty()) line_ += "null";
    for (const CellValue& value : cell) {
      if (&value != &cell.front()) line_ += ", ";
      append_json_value(line_, value);
    }
    if (cell.size() > 1) line_ += ']';
  }
  line_ += "}\n";
}

}  // namespace xsift::output
