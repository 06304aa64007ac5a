// What a run hands to the engine, and what the engine asks of a run.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/match.hpp"

namespace xsift::runtime {

class NameHints;

using ResultKind = Kind;

// One value in a table's row. The texts of a row's values lie one after another, column by column.
struct CellSpan {
  std::size_t end = 0;  // of its text
  std::uint32_t column = 0;
  ResultKind kind = ResultKind::string;  // also for a node
};

inline std::string_view cell_text(std::string_view row, std::span<const CellSpan> cells, std::size_t index) {
  const std::size_t start = index == 0 ? 0 : cells[index - 1].end;
  return row.substr(start, cells[index].end - start);
}

// One result, or one piece of a result that is passed through. Views last until the next is asked for, or
// more input is read.
struct Result {
  std::uint32_t query = 0;
  ResultKind kind = ResultKind::element;
  std::string_view name;     // only with RunSettings::details
  std::uint64_t offset = 0;  // only with RunSettings::details
  std::uint64_t line = 0;    // only with RunSettings::lines, and for a node of the input
  // For an element or the root, what RunSettings::content asks for; for all else, the string value.
  std::string_view content;
  // The namespace declarations that an element's XML needs to stand alone, and their place in `content`.
  std::string_view declarations;
  std::size_t declarations_at = 0;
  std::span<const CellSpan> cells;  // of a table's row, in `content`
  double number = 0;                // a number's value; 1 or 0 for a boolean
  bool first = true;                // false for the later pieces of a result
  bool last = true;                 // false if more pieces follow
  bool is_tokens = false;           // `content` is not XML but tokens: see RunSettings::tokens
};

enum class Content : std::uint8_t {
  none,  // results are only counted
  text,
  xml,
};

inline constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();

struct RunSettings {
  Content content = Content::xml;
  bool details = false;        // keep names and offsets; an instruction's name is always kept
  bool lines = false;          // keep the line of each node; the input cannot then be read in chunks
  bool stands_alone = true;    // the XML that a FLWR copies gets the namespace declarations that it inherits
  bool pass_through = false;   // a decided result of 1 MiB or more may come in pieces; for a single query
  bool stop_at_first = false;  // stop at the first node, or value other than false, of any query
  // With Content::xml: an element or root node that is decided at its start is kept as tokens (tokens.hpp).
  // One that may yet be dropped stays XML, which costs only a copy. ResultTokens reads both.
  bool tokens = false;
  std::vector<std::uint64_t> max_counts;  // for each query, or empty; the run stops when all are reached
  std::uint64_t max_buffer = std::uint64_t{1} << 30U;
  std::function<void(const std::string&)> notice;  // may be empty
  // Called whenever Results::next() has something new. If empty, results wait until they are asked for.
  std::function<void()> ready;
  NameHints* name_hints = nullptr;  // if set, it is shown the names of the input
  std::string input_name{};         // what file-name() gives
  std::uint64_t rows_before = 0;    // of a table, in earlier inputs
  // What current-dateTime() gives. The runs that serve one call share it.
  std::chrono::system_clock::time_point now = std::chrono::system_clock::now();
  bool is_mended = false;  // the repairs have been spliced into the input already
};

}  // namespace xsift::runtime
