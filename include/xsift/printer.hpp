// A run over several inputs that writes its results as the command does.
//
//   xsift::Printer printer(query, std::cout, {.wrap = "titles"});
//   for (const auto& path : paths) printer.print(xsift::open(path));
//   printer.finish();
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// The inputs whose names are printed in the place of results.
enum class Listing : std::uint8_t { none, with_results, without_results };

struct PrintOptions {
  Format format = Format::xml;
  /// Ends each result or count.
  char terminator = '\n';
  /// Print the number of results of each query: the total, or one for each input under `with_filename`.
  bool count = false;
  /// Print nothing, and stop at the first node, or value other than false.
  bool quiet = false;
  /// Start each result with the input's name and a colon.
  bool with_filename = false;
  /// None, or one for each query. A result starts with its query's name and a tab.
  std::vector<std::string> names{};
  /// The name of a root element around all results. Not with `count`, `with_filename`, `names` or a NUL
  /// terminator.
  std::optional<std::string> wrap{};
  /// Stop after this many results of each query, over all inputs together.
  std::optional<std::uint64_t> max_count{};
  /// Called for every block or part that is read, so it should be quick. What it throws ends the run.
  std::function<void(const Progress&)> progress{};
  /// For Format::json: the names of elements that are lists even when they occur once.
  std::vector<std::string> arrays{};
  /// Indent XML and JSON results, as Rewriter::format() does.
  bool pretty = false;
  /// Start each result with its line in the input and a colon, after the input's name. The line of a computed
  /// value is 0, or null in JSON. A file is then not read in chunks. Not with `wrap`.
  bool line_numbers = false;
  /// Each input is read only up to its first node, or value other than false. Not with `count`, `wrap` or
  /// `max_count`.
  Listing listing = Listing::none;
  /// Colour names, lines, XML and JSON for a terminal.
  bool color = false;
  /// Pass what comes from the inputs through escape_controls().
  bool escape = false;
};

/// The text with each control character but tab, line feed and CRLF written as in `\u001b`, so that it cannot
/// command a terminal.
[[nodiscard]] std::string escape_controls(std::string_view text);

/// Figures for all inputs so far, including those that ended in an error.
struct Statistics {
  std::uint64_t bytes = 0;
  std::uint64_t results = 0;
  std::uint64_t peak_buffered = 0;  ///< bytes
  std::string_view backend{};
  std::string_view simd_target{};
};

class Printer {
 public:
  /// Takes the output in large pieces, and should not hold them back: it is also called whenever the input
  /// would block. What it throws ends the run and leaves through print() or finish().
  using Writer = std::function<void(std::string_view)>;

  /// Throws Error if the options do not go together.
  Printer(const Query& query, Writer writer, PrintOptions options = {});
  /// The stream must outlast the printer. If it fails, print() or finish() throws Error.
  Printer(const Query& query, std::ostream& out, PrintOptions options = {});
  Printer(Printer&& other) noexcept;
  Printer& operator=(Printer&& other) noexcept;
  ~Printer();

  /// Reads one input. Its results are written before this returns or throws. After InputError or LimitError
  /// the printer can go on with the next input.
  void print(Input input);
  /// Opens a file and prints it.
  void print_file(const std::filesystem::path& path);
  /// Names the files that print_file() will be given, in order, so that small ones can be read side by side
  /// on Options::threads. It changes no output. Any of them may be left out later.
  void read_ahead(std::vector<std::filesystem::path> paths);
  /// Writes the total counts, or closes the root element. It does neither if an input ended in an error,
  /// since the output would look complete. If nothing was found, it tells Options::notice of near misses.
  void finish();

  /// Whether `quiet` or `max_count` has made further inputs needless.
  [[nodiscard]] bool done() const noexcept;
  /// Whether any query gave a node, or a value other than false.
  [[nodiscard]] bool found() const noexcept;
  [[nodiscard]] Statistics statistics() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
