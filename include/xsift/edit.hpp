// Documents that are given back: edited, indented or split. Every byte that is not touched is written as it
// was read.
//
//   auto editor = xsift::Rewriter::edit({{xsift::Edit::Action::remove, "//@user"}});
//   editor.write(xsift::open("map.osm"), [](std::string_view bytes) { std::cout << bytes; });
//   editor.finish();
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "xsift/input.hpp"
#include "xsift/printer.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// What happens to each node that `path` selects.
struct Edit {
  enum class Action : std::uint8_t {
    remove,   ///< it goes, with its lines if it was alone on them
    keep,     ///< `P[q]` keeps those nodes, and removes the others of P
    set,      ///< its value, or an element's content, becomes the text `argument`
    compute,  ///< the same, with `argument` evaluated from that node
    rename,   ///< an element or attribute gets the name `argument`
    append,   ///< what `argument` gives from that node becomes the element's last children, or its attributes
  };

  Action action;
  std::string path;
  std::string argument{};
};

/// Writes one input after another, each with the same changes.
class Rewriter {
 public:
  /// As PrintOptions::progress.
  using Watch = std::function<void(const Progress&)>;

  /// Every path sees the input as it was read. Removing wins over other edits, and otherwise the later edit
  /// does. Throws Error, or QueryError, whose query() is 2n for the path of edit n and 2n + 1 for its
  /// argument.
  [[nodiscard]] static Rewriter edit(const std::vector<Edit>& edits, const Options& options = {},
                                     Watch progress = {});
  /// Puts each tag on a line of its own, after one `step` for each level. It changes no white space in an
  /// element that has text or `xml:space="preserve"`. Throws Error unless the step is spaces and tabs.
  [[nodiscard]] static Rewriter format(std::string_view step = "  ", const Options& options = {},
                                       Watch progress = {});

  Rewriter(Rewriter&& other) noexcept;
  Rewriter& operator=(Rewriter&& other) noexcept;
  ~Rewriter();

  /// Throws InputError, also for an edit that would make the document ill-formed, and LimitError. The output
  /// then ends early, and the rewriter can go on with the next input.
  void write(Input input, const Printer::Writer& writer);
  /// Replaces the file in one step, and only if it changes and is read to its end. It keeps its mode, its
  /// compression and any symbolic link to it. Returns whether it changed. Throws as write() does, and Error.
  bool replace(const std::filesystem::path& path);
  /// Tells Options::notice of each edit that has selected nothing, unless an input ended in an error.
  void finish();

  [[nodiscard]] Statistics statistics() const;

 private:
  class State;
  explicit Rewriter(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

/// One of `records` and `size` must be given. With both, a part ends at whichever comes first.
struct SplitOptions {
  std::optional<std::uint64_t> records{};
  /// The most bytes of a part, before compression, unless it has only one record.
  std::optional<std::uint64_t> size{};
  /// XPath from a part's first record, for `{name}`.
  std::string name{};
  /// Replace files that exist.
  bool force = false;
  Rewriter::Watch progress{};
};

/// Writes the elements that `records` selects as well-formed documents, each with all that came before the
/// first. In `pattern`, `{n}` counts from 00001 and `{name}` is SplitOptions::name. Each file is an
/// OutputFile. The statistics' results are the parts. Throws Error, InputError, LimitError, or QueryError,
/// whose query() is 1 for the name.
Statistics split(std::string_view records, Input input, std::string_view pattern, const SplitOptions& parts,
                 const Options& options = {});

}  // namespace xsift
