// One result of a query.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace xsift {

namespace detail {
class MatchState;
}  // namespace detail

/// The seven kinds of node, then the three kinds of computed value.
enum class Kind : std::uint8_t {
  root,
  element,
  attribute,
  text,
  comment,
  instruction,
  namespace_,
  number,
  string,
  boolean,
};

/// A node or a computed value. It and its views last until the next match: copy the strings that you keep.
class Match {
 public:
  Match(const Match&) = delete;
  Match& operator=(const Match&) = delete;
  ~Match() = default;

  [[nodiscard]] Kind kind() const noexcept;
  /// The name of an element or attribute as written, or the target of an instruction. Otherwise empty.
  [[nodiscard]] std::string_view name() const noexcept;
  /// The string value, as XPath's string() gives it.
  [[nodiscard]] std::string_view text() const;
  /// XML that stands alone. For text, an attribute or a computed value, text() escaped as an element's
  /// content.
  [[nodiscard]] std::string_view xml() const;
  /// The byte of the input at which the node starts, from 0: a `<`, an attribute's name, or the first
  /// character of a text node. It counts in the member, and after decompression.
  [[nodiscard]] std::uint64_t offset() const noexcept;
  /// The name of the input, or `NAME:MEMBER` in an archive. Empty for an Evaluator.
  [[nodiscard]] std::string_view input() const noexcept;
  /// The query's place in the list that was compiled, from 0.
  [[nodiscard]] std::size_t query() const noexcept;

 private:
  friend class detail::MatchState;
  explicit Match(detail::MatchState& state) : state_(&state) {}

  detail::MatchState* state_;
};

}  // namespace xsift
