#include "cli/options/query_list.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>
#include <cerrno>
#include <fstream>
#include <string_view>
#include <system_error>
#include <unordered_map>

#include "xsift/xsift.hpp"

namespace xsift::cli {

bool is_name_character(char byte) {
  return std::isalnum(static_cast<unsigned char>(byte)) != 0 || byte == '_' || byte == '-';
}

namespace {

constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

template <typename Visit>
void for_each_line(const std::string& path, const Visit& visit) {
  std::ifstream file(path == "-" ? "/dev/stdin" : path);
  std::string text;
  for (std::size_t number = 1; std::getline(file, text); ++number) {
    std::string_view line = text;
    if (number == 1 && line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    visit(line, number);
  }
  if (!file.eof()) throw Error(fmt::format("{}: {}", path, std::generic_category().message(errno)));
}

void check_file_version(std::string_view line, const std::string& path) {
  constexpr std::string_view kOpening = "# xsift subscriptions ";
  if (!line.starts_with(kOpening)) return;
  const std::string_view version = line.substr(kOpening.size());
  // Unless a number follows, the line is an ordinary comment.
  if (version == "1" || version.find_first_not_of("0123456789") != std::string_view::npos) return;
  throw Error(
      fmt::format("{}:1:{}: the file has version {}, but this xsift reads version 1; use a newer xsift", path,
                  kOpening.size() + 1, version));
}

void add_query_line(std::string_view line, const std::string& path, std::size_t number,
                    std::vector<QueryText>& queries) {
  line = line.substr(0, line.find_last_not_of(" \t\r") + 1);
  if (number == 1) check_file_version(line, path);
  std::size_t start = line.find_first_not_of(" \t");
  if (start == std::string_view::npos || line[start] == '#') return;

  std::string_view name;
  if (const std::size_t tab = line.find('\t', start); tab != std::string_view::npos) {
    name = line.substr(start, tab - start);
    if (!std::ranges::all_of(name, is_name_character)) {
      throw Error(
          fmt::format("{}:{}:{}: '{}' stands before a tab, so it names a query, but a name has only letters, "
                      "digits, '_' and '-'",
                      path, number, start + 1, name));
    }
    start = tab + 1;
  }
  queries.push_back({.text = std::string(line.substr(start)),
                     .name = std::string(name),
                     .file = path,
                     .line = number,
                     .indent = start});
}

}  // namespace

void read_queries(const std::string& path, std::vector<QueryText>& queries) {
  for_each_line(
      path, [&](std::string_view line, std::size_t number) { add_query_line(line, path, number, queries); });
}

QueryText read_query(const std::string& path) {
  QueryText query{.file = path, .line = 1};
  for_each_line(path, [&](std::string_view line, std::size_t number) {
    if (line.ends_with('\r')) line.remove_suffix(1);
    query.text.append(number == 1 ? "" : "\n").append(line);
  });
  return query;
}

std::vector<std::string> names_of(const std::vector<QueryText>& queries) {
  std::vector<std::string> names;
  std::unordered_map<std::string, std::size_t> places;
  for (const QueryText& query : queries) {
    names.push_back(query.name.empty() ? std::to_string(names.size() + 1) : query.name);
    const auto [earlier, is_new] = places.emplace(names.back(), names.size() - 1);
    if (is_new) continue;
    const QueryText& named = query.name.empty() ? queries[earlier->second] : query;
    throw Error(fmt::format("{}:{}:1: queries {} and {} are both called '{}'; rename one", named.file,
                            named.line, earlier->second + 1, names.size(), named.name));
  }
  return names;
}

}  // namespace xsift::cli
