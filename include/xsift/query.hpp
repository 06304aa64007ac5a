// A compiled query, and the ways to run it over an Input.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <iosfwd>
#include <iterator>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/input.hpp"
#include "xsift/match.hpp"

namespace xsift {

namespace detail {
struct Compiled;
}  // namespace detail

enum class Syntax : std::uint8_t {
  guess,  ///< a regular path expression if the query starts with `root.`, else XPath
  xpath,
  rpeq,
};

/// The algorithm that evaluates a query. All give each query the same results, but only the network runs
/// every query.
enum class Backend : std::uint8_t {
  network,  ///< a network of transducers
  hlqt,     ///< a hashtable and query trees
  twig,     ///< bottom-up matching of tree patterns
};

struct Options {
  Syntax syntax = Syntax::guess;
  /// Follow the standards exactly, without the friendlier defaults.
  bool strict = false;
  /// Repair the faults of the input that can be repaired, and tell `notice` how many. Not with `strict`.
  bool recover = false;
  /// The encoding of the input, whatever it declares. Empty leaves it to the input.
  std::string encoding{};
  /// A file with the external DTD of every document. It is read once, by Query::compile.
  std::filesystem::path dtd{};
  /// In an archive, read the members that this shell pattern matches. Empty reads those that are XML.
  std::string member{};
  /// Prefix to URI. The prefix "" binds unprefixed element names.
  std::map<std::string, std::string> namespaces{};
  /// The string that each `$name` stands for.
  std::map<std::string, std::string> variables{};
  /// The most bytes that a run may hold, and the largest tag.
  std::uint64_t max_buffer = std::uint64_t{1} << 30U;
  /// The deepest nesting of elements.
  std::uint32_t max_depth = 100000;
  /// Told of what is worth knowing but is no error, on the thread of the run. A remark about an input starts
  /// with `NAME: ` or `NAME:LINE:COLUMN: `, less the name if the input has none.
  std::function<void(std::string_view)> notice{};
  /// For a query outside its language, Query::compile throws a QueryError that names the construct.
  Backend backend = Backend::network;
  /// The most threads that one run may keep busy; 0 stands for the cores available. Results, remarks and
  /// errors are the same for any number, and reach the caller on its own thread.
  unsigned threads = 1;
  /// More patterns like `member`. In either, `!PATTERN` leaves out the members and folders that match.
  std::vector<std::string> members{};
  /// `recover`, and also repair the structure: an early end, tags that do not match, a stray `<`, and damage
  /// to the compression. Not with `strict`.
  bool salvage = false;
};

enum class Format : std::uint8_t {
  xml,        ///< elements, comments and instructions as XML; all else as its plain value
  text,       ///< string values
  json,       ///< one JSON value for each result; an element's content in the convention of xmltodict
  json_text,  ///< the same, with each node as its string value
};

/// A stretch of a file, as plain data that can be sent to another process. See Query::partition().
struct Partition {
  std::uint64_t begin = 0;
  std::optional<std::uint64_t> end{};  ///< none for the last
  std::string opening{};               ///< bytes: the prolog and the start tags taken to be open at `begin`
  std::string next_opening{};          ///< the same at `end`
};

/// The matches of one input: a range that is walked once, and reads only when it has no match left to give.
/// After the matches that precede a fault in the input, begin() or ++ throws InputError or LimitError. If
/// a whole input gives nothing, Options::notice is told of near misses.
class Selection {
  class State;

 public:
  class Iterator {
   public:
    using iterator_category = std::input_iterator_tag;
    using value_type = Match;
    using difference_type = std::ptrdiff_t;
    using pointer = const Match*;
    using reference = const Match&;

    Iterator() = default;

    reference operator*() const noexcept { return *match_; }
    pointer operator->() const noexcept { return match_; }
    Iterator& operator++();
    void operator++(int) { ++*this; }
    bool operator==(const Iterator& other) const noexcept { return match_ == other.match_; }

   private:
    friend class Selection;
    Iterator(State* state, const Match* match) : state_(state), match_(match) {}

    State* state_ = nullptr;
    const Match* match_ = nullptr;
  };

  Selection(Selection&& other) noexcept;
  Selection& operator=(Selection&& other) noexcept;
  ~Selection();

  /// The first match that has not been stepped past.
  [[nodiscard]] Iterator begin();
  [[nodiscard]] static Iterator end() noexcept { return {}; }

 private:
  friend class Query;
  explicit Selection(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// One query, or several that run in one pass. It is immutable, cheap to copy, and may be shared by threads.
/// A run keeps its query alive.
class Query {
 public:
  /// Each throws QueryError, or Error if the options cannot be used.
  [[nodiscard]] static Query compile(std::string_view query, const Options& options = {});
  [[nodiscard]] static Query compile(const std::vector<std::string>& queries, const Options& options = {});
  [[nodiscard]] static Query compile(std::initializer_list<std::string_view> queries,
                                     const Options& options = {});

  Query(const Query& other) = default;
  Query& operator=(const Query& other) = default;
  /// Moving copies, so a query that has been moved from still works.
  Query(Query&& other) noexcept;
  Query& operator=(Query&& other) noexcept;
  ~Query() = default;

  /// The number of queries.
  [[nodiscard]] std::size_t size() const noexcept;

  [[nodiscard]] Selection select(Input input) const;
  /// Cuts a file or memory near these offsets, by guessing. An offset with no likely cut is passed over, so a
  /// packed input, a pipe, or a query that cannot be cut gives one partition.
  [[nodiscard]] std::vector<Partition> partition(Input input, std::vector<std::uint64_t> offsets) const;
  /// The matches of one partition of that input. After the last it throws PartitionError, unless it joins the
  /// next. If no partition throws, their matches in order are those of the whole. Past the first partition,
  /// an error has an offset but no line.
  [[nodiscard]] Selection select(Input input, const Partition& partition) const;
  /// Writes each result and a newline, and returns how many there were. A large element is passed through,
  /// not collected. Throws Error if the stream fails. See Printer for more choices.
  std::uint64_t write(Input input, std::ostream& out, Format format = Format::xml) const;
  /// The number of results of all the queries. It keeps no content.
  [[nodiscard]] std::uint64_t count(Input input) const;

  /// The transducers or the query tree, and what the query must hold in memory, in words.
  [[nodiscard]] std::string explain() const;
  /// The network or the query tree, for Graphviz.
  [[nodiscard]] std::string dot() const;
  /// Runs the network, and writes what happens at each stream message. The wording is for people, and may
  /// change.
  void trace(Input input, std::ostream& out) const;
  /// The same as one HTML page that steps through the run, cut at 2,000 steps. Both write the steps before a
  /// fault of the input, and then throw.
  void trace_html(Input input, std::ostream& out) const;

 private:
  friend struct detail::Access;
  explicit Query(std::shared_ptr<const detail::Compiled> compiled);

  std::shared_ptr<const detail::Compiled> compiled_;
};

}  // namespace xsift
