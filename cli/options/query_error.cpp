#include "cli/options/query_error.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <clocale>
#include <cwchar>
#include <string_view>

namespace xsift::cli {
namespace {

// A long line is cut to this many characters, of which this many come before the fault.
constexpr std::size_t kShownInAll = 70;
constexpr std::size_t kShownBefore = 50;

// One character as a terminal shows it.
struct Glyph {
  std::size_t offset;
  std::string_view shown;
  std::size_t width;
};

// Queries are UTF-8 whatever the user's locale is, and the C library measures characters only under such a
// locale.
class Utf8Locale {
 public:
  Utf8Locale() : utf8_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(uselocale(utf8_)) {}
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;
  ~Utf8Locale() {
    uselocale(before_);
    if (utf8_ != nullptr) freelocale(utf8_);
  }

 private:
  locale_t utf8_;
  locale_t before_;
};

// A tab is shown as a space and anything unprintable as '?', so that the terminal moves as far as was
// counted.
std::vector<Glyph> glyphs_of(std::string_view line) {
  const Utf8Locale locale;
  std::vector<Glyph> glyphs;
  for (std::size_t at = 0; at < line.size();) {
    std::mbstate_t state{};
    wchar_t character = 0;
    std::size_t size = std::mbrtowc(&character, &line[at], line.size() - at, &state);
    const bool valid = size != 0 && size <= line.size() - at;
    if (!valid) size = 1;
    if (const int width = valid ? wcwidth(character) : -1; width >= 0) {
      glyphs.push_back({at, line.substr(at, size), static_cast<std::size_t>(width)});
    } else {
      glyphs.push_back({at, line[at] == '\t' || line[at] == '\r' ? " " : "?", 1});
    }
    at += size;
  }
  return glyphs;
}

std::string underline(const std::vector<Glyph>& glyphs, std::size_t fault) {
  const std::size_t last =
      std::min(glyphs.size(), std::max(fault, kShownBefore) + kShownInAll - kShownBefore);
  const std::size_t first = last - std::min(last, kShownInAll);
  std::string shown = first == 0 ? "" : "...";
  std::size_t width = shown.size();
  for (std::size_t i = first; i < last; ++i) {
    shown += glyphs[i].shown;
    if (i < fault) width += glyphs[i].width;
  }
  if (last < glyphs.size()) shown += "...";
  return fmt::format("  {}\n  {}^", shown, std::string(width, ' '));
}

}  // namespace

std::string describe_query_error(const QueryError& error, const std::vector<QueryText>& queries) {
  const QueryText& query = queries.at(error.query());
  const std::string_view text = query.text;
  const std::string_view before = text.substr(0, error.position());
  const std::size_t start = before.rfind('\n') + 1;
  const std::vector<Glyph> glyphs = glyphs_of(text.substr(start, text.find('\n', start) - start));
  const auto fault =
      static_cast<std::size_t>(std::count_if(glyphs.begin(), glyphs.end(), [&](const Glyph& glyph) {
        return start + glyph.offset < before.size();
      }));

  std::string source = query.file;
  if (source.empty()) {
    source = queries.size() == 1 ? "query" : fmt::format("query {}", error.query() + 1);
    if (!query.role.empty()) source = query.role;
  }
  const std::size_t line =
      std::max<std::size_t>(query.line, 1) + static_cast<std::size_t>(std::ranges::count(before, '\n'));
  return fmt::format("{}:{}:{}: {}\n{}", source, line, query.indent + fault + 1, error.what(),
                     underline(glyphs, fault));
}

Query compile_queries(const std::vector<QueryText>& queries, const Options& options) {
  std::vector<std::string> texts;
  texts.reserve(queries.size());
  for (const QueryText& query : queries) texts.push_back(query.text);
  return with_caret(queries, [&] { return Query::compile(texts, options); });
}

}  // namespace xsift::cli
