// The structure of some inputs: each distinct path of elements and attributes, and how often it occurs.
//
//   xsift::Summary summary;
//   summary.add(xsift::open("map.osm"));
//   summary.write(std::cout);
#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// Its memory grows with the number of distinct paths alone, up to Options::max_buffer.
class Summary {
 public:
  /// One distinct path. The views last until the next add().
  struct Entry {
    std::optional<std::size_t> parent;  ///< an earlier entry; none for a top-level element
    Kind kind = Kind::element;          ///< or attribute
    std::string_view step;              ///< as a query with the same options writes it: `way`, `@id`
    std::uint64_t count = 0;
    std::string_view sample;  ///< the start of its first own text that is not blank, on one line
  };

  /// Throws Error if the options cannot be used.
  explicit Summary(const Options& options = {});
  Summary(Summary&& other) noexcept;
  Summary& operator=(Summary&& other) noexcept;
  ~Summary();

  /// Reads one input. After InputError or LimitError, what was read stays, and more can be added.
  void add(Input input);

  /// Entries are numbered from 0, in order of first appearance.
  [[nodiscard]] std::size_t size() const noexcept;
  [[nodiscard]] Entry at(std::size_t index) const;
  /// The query that selects an entry's nodes.
  [[nodiscard]] std::string path(std::size_t index) const;

  /// A line for each entry: path, count and sample, between tabs or, for Format::json, as an object. If an
  /// input ended in an error, each count is `?` or null. Throws Error if the stream fails.
  void write(std::ostream& out, Format format = Format::text) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
