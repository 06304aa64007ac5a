// The structure of some inputs: each distinct path of elements and attributes, and how often it occurs.
//
//   xsift::Summary summary;
//   summary.add(xsift::open("map.osm"));
//   summary.write(std::cout);
#pragma once

#include <cstddef>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <memory>
#include <string>
#include <vector>

#include "xsift/input.hpp"
#include "xsift/query.hpp"

namespace xsift {

/// Its memory grows with the number of distinct paths alone, up to Options::max_buffer.
class Summary {
 public:
  /// Throws Error if the options cannot be used. `progress` is as in PrintOptions.
  explicit Summary(const Options& options = {}, std::function<void(const Progress&)> progress = {});
  Summary(Summary&& other) noexcept;
  Summary& operator=(Summary&& other) noexcept;
  ~Summary();

  /// Reads one input. After InputError or LimitError, what was read stays, and more can be added.
  void add(Input input);
  /// As Printer's print_file() and read_ahead().
  void add_file(const std::filesystem::path& path);
  void read_ahead(std::vector<std::filesystem::path> paths);

  /// The number of distinct paths.
  [[nodiscard]] std::size_t size() const noexcept;
  /// A line for each path, in order of first appearance: path, count and sample, between tabs or, for
  /// Format::json, as an object. If an input ended in an error, each count is `?` or null. Throws Error if
  /// the stream fails.
  void write(std::ostream& out, Format format = Format::text) const;
  /// The same for people: each step indented below its parent, in aligned columns, with the record marked.
  void write_tree(std::ostream& out) const;
  /// The path of the elements that are most likely the records, as a query. It is empty if there is no path.
  [[nodiscard]] std::string record_path() const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace xsift
