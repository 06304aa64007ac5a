// A place in a query, for the parts of the grammar that are led by keywords and written as plain functions.
//
//   if (in.words({"group", "by"})) ...    reads both words, or nothing
//
// The rules of combinators.hpp hold here too: a token takes the white space and comments after it, and
// nothing that was told to the builder is undone. A copy of the reader looks ahead.
#pragma once

#include <cstddef>
#include <initializer_list>
#include <string>
#include <string_view>

#include "compiler/syntax/ast_builder.hpp"

namespace xsift::compiler::grammar {

class QueryReader {
 public:
  // Where a phrase starts, in the text and on the builder's stack.
  struct Mark {
    const char* at = nullptr;
    std::size_t first = 0;
  };

  QueryReader(const char* at, AstBuilder& builder) : at_(at), builder_(&builder) {}

  [[nodiscard]] const char* at() const { return at_; }
  [[nodiscard]] std::string_view rest() const { return {at_, builder_->end()}; }
  [[nodiscard]] AstBuilder& builder() const { return *builder_; }
  [[nodiscard]] Mark mark() const { return {at_, builder_->size()}; }
  [[nodiscard]] Parsed since(Mark mark) const { return {builder_->span(mark.at, at_), mark.first}; }

  // These take no white space after them.
  void move_to(const char* at) { at_ = at; }
  bool exactly(std::string_view text);
  std::string_view take(std::size_t length);

  void skip() { at_ = builder_->skip(at_); }

  // These read nothing if they give false or an empty name.
  bool symbol(std::string_view text);
  bool word(std::string_view text);
  bool words(std::initializer_list<std::string_view> texts);  // each is a word or a symbol
  std::string_view name();                                    // a, p:a or Q{uri}a
  bool literal();                                             // pushes it
  bool variable();                                            // likewise
  [[nodiscard]] bool sees(std::initializer_list<std::string_view> texts) const;

  void need(std::string_view token);
  std::string need_string();  // pushes nothing
  void need_variable();
  void need_expression();

  Ast& gather(Ast::Op op, Mark mark) const;
  [[noreturn]] void expected(std::string_view what) const { builder_->expected(at_, what); }
  [[noreturn]] void refuse(std::string_view constructs) const;

 private:
  const char* at_;
  AstBuilder* builder_;
};

// The parts of the grammar. One that gives false has read nothing.

// xpath_grammar.cpp
bool read_expression(QueryReader& in);  // without commas
void read_list(QueryReader& in);        // one or more expressions
bool read_group(QueryReader& in);       // in parentheses
bool read_arguments(QueryReader& in);
bool read_enclosed(QueryReader& in);  // in braces; it takes no white space after them

// xquery_clauses.cpp
bool read_keyword_expression(QueryReader& in);  // FLWR, if, some, every, switch and typeswitch
void read_collation(QueryReader& in);           // the URI after the keyword

// xquery_types.cpp
bool read_kind_test(QueryReader& in);
WrittenType read_sequence_type(QueryReader& in);
void read_typed_variable(QueryReader& in);
bool read_suffixes(QueryReader& in);  // `=>`, `cast as` and the like, after their operand

// xquery_constructors.cpp
bool read_constructor(QueryReader& in);

// xquery_prolog.cpp
void read_module(QueryReader& in);

// xquery_refusals.cpp: each throws if it sees a construct that the language leaves out, and else gives false.
bool refuse_operand(QueryReader& in);
bool refuse_step(QueryReader& in);
bool refuse_after_step(QueryReader& in);

}  // namespace xsift::compiler::grammar
