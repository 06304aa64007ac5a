#include "compiler/syntax/query_reader.hpp"

#include "compiler/syntax/query_characters.hpp"

namespace xsift::compiler::grammar {

bool QueryReader::exactly(std::string_view text) {
  if (!rest().starts_with(text)) return false;
  at_ += text.size();
  return true;
}

std::string_view QueryReader::take(std::size_t length) {
  at_ += length;
  return {at_ - length, length};
}

bool QueryReader::symbol(std::string_view text) {
  if (!exactly(text)) return false;
  skip();
  return true;
}

bool QueryReader::word(std::string_view text) {
  return rest().starts_with(text) && name_length(rest(), Dots::in_name) == text.size() && symbol(text);
}

bool QueryReader::words(std::initializer_list<std::string_view> texts) {
  QueryReader ahead = *this;
  for (const std::string_view text : texts) {
    if (!(name_length(text, Dots::in_name) == 0 ? ahead.symbol(text) : ahead.word(text))) return false;
  }
  at_ = ahead.at_;
  return true;
}

std::string_view QueryReader::name() {
  const std::string_view name = take(expanded_name_length(rest()));
  if (!name.empty()) skip();
  return name;
}

bool QueryReader::literal() {
  const Mark start = mark();
  at_ = builder_->string_end(at_);
  if (at_ == start.at) return false;
  builder_->literal(since(start));
  skip();
  return true;
}

bool QueryReader::variable() {
  const Mark start = mark();
  if (!symbol("$")) return false;
  const std::string_view written = name();
  if (written.empty()) builder_->expected(start.at + 1, "a variable's name after '$'");
  builder_->push(Ast::Op::variable, since(start).span).text = written;
  return true;
}

bool QueryReader::sees(std::initializer_list<std::string_view> texts) const {
  return QueryReader(*this).words(texts);
}

void QueryReader::need(std::string_view token) {
  if (!words({token})) expected("'" + std::string(token) + "'");
}

std::string QueryReader::need_string() {
  if (!literal()) expected("a string in quotes");
  return builder_->result().text;
}

void QueryReader::need_variable() {
  if (!variable()) expected("a variable, such as $x");
}

void QueryReader::need_expression() {
  if (!read_expression(*this)) expected("an expression");
}

Ast& QueryReader::gather(Ast::Op op, Mark mark) const {
  builder_->gather(op, since(mark));
  return builder_->top();
}

void QueryReader::refuse(std::string_view constructs) const {
  builder_->fail(at_, std::string(constructs) + " are not supported");
}

}  // namespace xsift::compiler::grammar
