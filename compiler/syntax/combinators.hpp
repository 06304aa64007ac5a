// The Spirit X3 pieces that both grammars are made of.
//
//   act(nested('(', expression, ')'), &AstBuilder::group)    reads "(a | b)", then closes the group
//
// No parser has an attribute: each tells the AstBuilder what it has read. Nothing undoes that, so an
// alternative is chosen by looking a token or two ahead, and whatever must follow is wrapped in need(). That
// also keeps parsing linear. A token takes the white space after it, so a parser always starts at a token.
#pragma once

#include <boost/spirit/home/x3/auxiliary/eoi.hpp>
#include <boost/spirit/home/x3/auxiliary/eps.hpp>
#include <boost/spirit/home/x3/char.hpp>
#include <boost/spirit/home/x3/core/parse.hpp>
#include <boost/spirit/home/x3/nonterminal/rule.hpp>
#include <boost/spirit/home/x3/operator.hpp>
#include <boost/spirit/home/x3/string/literal_string.hpp>
#include <boost/spirit/home/x3/support/context.hpp>
#include <cstddef>
#include <string_view>
#include <utility>

#include "compiler/syntax/ast_builder.hpp"
#include "compiler/syntax/query_characters.hpp"

namespace xsift::compiler::grammar {

namespace x3 = boost::spirit::x3;

// NOLINTBEGIN(readability-identifier-naming): parsers are named as productions, and Spirit asks for NAME_def.

// A parser made of a function (at, end, builder, context), which moves `at` only if it returns true.
template <typename Function>
struct Custom : x3::parser<Custom<Function>> {
  using attribute_type = x3::unused_type;
  static constexpr bool has_attribute = false;

  constexpr explicit Custom(Function wrapped) : function(std::move(wrapped)) {}

  template <typename Context, typename RuleContext, typename Attribute>
  bool parse(const char*& at, const char* const& end, const Context& context, RuleContext& /*rule*/,
             Attribute& /*attribute*/) const {
    return function(at, end, x3::get<AstBuilder>(context), context);
  }

  Function function;
};

template <typename Parser, typename Context>
bool read(const Parser& parser, const char*& at, const char* end, const Context& context) {
  return parser.parse(at, end, context, x3::unused, x3::unused);
}

// Reads as many bytes as `measure` finds at the start of the rest, and fails if that is none.
template <typename Measure>
constexpr auto scan(Measure measure) {
  return Custom([measure](const char*& at, const char* end, AstBuilder&, const auto&) {
    const std::size_t length = measure(std::string_view(at, end));
    at += length;
    return length != 0;
  });
}

// White space and comments.
inline constexpr Custom blanks([](const char*& at, const char*, AstBuilder& builder, const auto&) {
  at = builder.skip(at);
  return true;
});

// Reads `parser` and the white space after it, then calls `action`.
template <typename Subject>
constexpr auto act(const Subject& subject, void (AstBuilder::*action)(const Parsed&)) {
  return Custom([parser = x3::as_parser(subject), action](const char*& at, const char* end,
                                                          AstBuilder& builder, const auto& context) {
    const char* const begin = at;
    const std::size_t first = builder.size();
    if (!read(parser, at, end, context)) return false;
    (builder.*action)({builder.span(begin, at), first});
    return read(blanks, at, end, context);
  });
}

template <typename Subject>
constexpr auto need(const Subject& subject, const char* what) {
  return Custom([parser = x3::as_parser(subject), what](const char*& at, const char* end, AstBuilder& builder,
                                                        const auto& context) {
    if (!read(parser, at, end, context)) builder.expected(at, what);
    return true;
  });
}

// Turns a likely mistake into an error of its own, and otherwise reads nothing.
template <typename Subject>
constexpr auto refuse(const Subject& subject, const char* cause) {
  return Custom([parser = x3::as_parser(subject), cause](const char*& at, const char* end,
                                                         AstBuilder& builder, const auto& context) {
    const char* ahead = at;
    if (read(parser, ahead, end, context)) builder.fail(at, cause);
    return true;
  });
}

// Brackets and their inside; `closing` says what may come where the closing one is missing.
template <typename Subject>
constexpr auto nested(char open, const Subject& inside, char close, const char* closing) {
  return Custom([open, parser = x3::as_parser(inside), close, closing](
                    const char*& at, const char* end, AstBuilder& builder, const auto& context) {
    if (at == end || *at != open) return false;
    builder.enter(at++);
    read(blanks, at, end, context);
    read(parser, at, end, context);
    if (at == end || *at != close) builder.expected(at, closing);
    ++at;
    builder.leave();
    return true;
  });
}

constexpr auto ncname(Dots dots) {
  return scan([dots](std::string_view rest) { return name_length(rest, dots); });
}

// A whole name, so that `order` is not the operator `or`.
constexpr auto keyword(std::string_view word, Dots dots) {
  return scan([word, dots](std::string_view rest) {
    return rest.starts_with(word) && name_length(rest, dots) == word.size() ? word.size() : 0;
  });
}

inline constexpr Custom quoted([](const char*& at, const char*, AstBuilder& builder, const auto&) {
  const char* const begin = std::exchange(at, builder.string_end(at));
  return at != begin;
});

constexpr auto symbol(char c) { return x3::lit(c) >> blanks; }

inline constexpr auto digits = scan([](std::string_view rest) {
  const std::size_t length = rest.find_first_not_of("0123456789");
  return length == std::string_view::npos ? rest.size() : length;
});
inline constexpr auto exponent = (x3::lit('e') | 'E') >> -(x3::lit('+') | '-') >> digits;
inline constexpr auto number =
    act(((digits >> -('.' >> -digits)) | ('.' >> digits)) >> -exponent, &AstBuilder::number);
inline constexpr auto literal = act(quoted, &AstBuilder::literal);
inline constexpr auto comparison = x3::lit('=') | "!=" | "<=" | '<' | ">=" | '>';

// NOLINTEND(readability-identifier-naming)

}  // namespace xsift::compiler::grammar
