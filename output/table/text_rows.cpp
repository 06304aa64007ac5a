#include "output/table/text_rows.hpp"

#include <algorithm>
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

// With no early exit, the compiler can test many bytes at once.
bool needs_quotes(std::string_view text, char separator) {
  unsigned char found = 0;
  for (const char byte : text) {
    found |= static_cast<unsigned char>(byte == separator);
    found |= static_cast<unsigned char>(byte == '"');
    found |= static_cast<unsigned char>(byte == '\n');
    found |= static_cast<unsigned char>(byte == '\r');
  }
  return found != 0;
}

void append_doubling_quotes(std::string& out, std::string_view text) {
  for (std::size_t quote = text.find('"'); quote != std::string_view::npos; quote = text.find('"')) {
    out.append(text.substr(0, quote + 1)) += '"';
    text.remove_prefix(quote + 1);
  }
  out += text;
}

void append_json_value(std::string& out, const CellValue& value) {
  if (value.kind == Kind::number) {
    append_json_number(out, value.text);
  } else if (value.kind == Kind::boolean) {
    out += value.text;
  } else {
    append_json_string(out, value.text);
  }
}

}  // namespace

bool append_delimited_row(std::string& out, const Row& row, const TableOptions& options) {
  const char separator = options.format == TableFormat::tsv ? '\t' : ',';
  bool any_guarded = false;
  std::string joined;
  for (const auto& cell : row) {
    std::string_view text = cell.empty() ? std::string_view() : cell.front().text;
    if (cell.size() > 1) {
      joined = text;
      for (std::size_t i = 1; i < cell.size(); ++i) joined.append(options.join) += cell[i].text;
      text = joined;
    }
    const bool guarded = !options.verbatim && looks_like_formula(text) &&
                         !(cell.size() == 1 && cell.front().kind == Kind::number);
    any_guarded = any_guarded || guarded;
    // Readers pass over a line that is empty or blank.
    const bool quoted = needs_quotes(text, separator) ||
                        (row.size() == 1 && text.find_first_not_of(" \t") == std::string_view::npos);
    if (quoted) out += '"';
    if (guarded) out += '\'';
    if (quoted) {
      append_doubling_quotes(out, text);
      out += '"';
    } else {
      out += text;
    }
    out += &cell == &row.back() ? '\n' : separator;
  }
  return any_guarded;
}

void append_json_row(std::string& out, const Row& row, const std::vector<std::string>& names) {
  out += '{';
  for (std::size_t column = 0; column < row.size(); ++column) {
    const auto& cell = row[column];
    if (column != 0) out += ", ";
    append_json_string(out, names[column]);
    out += cell.size() > 1 ? ": [" : ": ";
    if (cell.empty()) out += "null";
    for (const CellValue& value : cell) {
      if (&value != &cell.front()) out += ", ";
      append_json_value(out, value);
    }
    if (cell.size() > 1) out += ']';
  }
  out += "}\n";
}

}  // namespace xsift::output
