#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

namespace xsift {

/// An option that a message advises to change. Bytes `begin` to `end` of the text word it for the command.
struct Remedy {
  std::string option;  ///< its name in this library, such as "max_buffer"
  std::string value;   ///< the value or key that the message names, if any
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// The message of an error or a notice, and its remedies in the order of the text. Any string makes one.
struct Diagnostic {
  template <typename... Text,
            typename = std::enable_if_t<std::is_constructible_v<std::string, const Text&...>>>
  Diagnostic(const Text&... words) : text(words...) {}

  friend Diagnostic operator+(Diagnostic left, const Diagnostic& right) {
    for (const auto& [option, value, begin, end] : right.remedies)
      left.remedies.push_back({option, value, left.text.size() + begin, left.text.size() + end});
    left.text += right.text;
    return left;
  }

  std::string text;
  std::vector<Remedy> remedies;
};

/// An Options::notice that is given the remedies as well as the text.
struct NoticeHandler {
  std::function<void(const Diagnostic&)> hear;
  void operator()(std::string_view text) const { hear(text); }
};

/// The base of everything that xsift throws.
class Error : public std::runtime_error {
 public:
  explicit Error(const Diagnostic& cause)
      : std::runtime_error(cause.text), cause_(std::make_shared<Diagnostic>(cause)) {}

  /// The text of what(), with its remedies.
  [[nodiscard]] const Diagnostic& cause() const noexcept { return *cause_; }

 private:
  std::shared_ptr<const Diagnostic> cause_;  // shared, so that copying an error cannot throw
};

/// A query that cannot be compiled. what() is the cause alone.
class QueryError : public Error {
 public:
  QueryError(const Diagnostic& cause, std::size_t position, std::size_t query = 0)
      : Error(cause), position_(position), query_(query) {}

  /// The byte of the query's text at which the fault lies, from 0.
  [[nodiscard]] std::size_t position() const noexcept { return position_; }
  /// The query's place in the list that was compiled, from 0.
  [[nodiscard]] std::size_t query() const noexcept { return query_; }

 private:
  std::size_t position_;
  std::size_t query_;
};

/// A partition that does not end as the next was taken to begin. Later ones are worthless.
class PartitionError : public Error {
 public:
  using Error::Error;
};

/// A place in an input. Lines and columns count from 1, columns in characters; the offset counts bytes from
/// 0. Line 0 stands for no place, as when a file cannot be opened.
struct Position {
  std::uint64_t line = 0;
  std::uint64_t column = 0;
  std::uint64_t offset = 0;
};

/// An error at a place in an input.
class PlacedError : public Error {
 public:
  explicit PlacedError(const Diagnostic& cause, Position position = {}) : Error(cause), position_(position) {}

  [[nodiscard]] std::uint64_t line() const noexcept { return position_.line; }
  [[nodiscard]] std::uint64_t column() const noexcept { return position_.column; }
  [[nodiscard]] std::uint64_t offset() const noexcept { return position_.offset; }

 private:
  Position position_;
};

/// An input that cannot be read or is not well-formed. what() is the cause alone.
class InputError : public PlacedError {
 public:
  using PlacedError::PlacedError;
};

/// A run that went past a limit. what() names the limit; the place is where the input had got to.
class LimitError : public PlacedError {
 public:
  using PlacedError::PlacedError;
};

}  // namespace xsift
