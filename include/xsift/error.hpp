#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

namespace xsift {

/// The base of everything that xsift throws.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A query that cannot be compiled. what() is the cause alone.
class QueryError : public Error {
 public:
  QueryError(const std::string& cause, std::size_t position, std::size_t query = 0)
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

/// An input that cannot be read or is not well-formed. what() is the cause alone.
class InputError : public Error {
 public:
  explicit InputError(const std::string& cause, Position position = {}) : Error(cause), position_(position) {}

  [[nodiscard]] std::uint64_t line() const noexcept { return position_.line; }
  [[nodiscard]] std::uint64_t column() const noexcept { return position_.column; }
  [[nodiscard]] std::uint64_t offset() const noexcept { return position_.offset; }

 private:
  Position position_;
};

/// A run that went past a limit. what() names the limit; the place is where the input had got to.
class LimitError : public Error {
 public:
  explicit LimitError(const std::string& cause, Position position = {}) : Error(cause), position_(position) {}

  [[nodiscard]] std::uint64_t line() const noexcept { return position_.line; }
  [[nodiscard]] std::uint64_t column() const noexcept { return position_.column; }
  [[nodiscard]] std::uint64_t offset() const noexcept { return position_.offset; }

 private:
  Position position_;
};

}  // namespace xsift
