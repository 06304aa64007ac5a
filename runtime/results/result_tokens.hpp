// The tokens of a result that is an element or the root node, in whichever form the run has kept it.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "runtime/context/result.hpp"
#include "runtime/context/tokens.hpp"
#include "xml/lexical/namespaces.hpp"

namespace xsift::runtime {

// After an exception it is of no more use.
class ResultTokens {
 public:
  ResultTokens();
  ResultTokens(const ResultTokens&) = delete;
  ResultTokens& operator=(const ResultTokens&) = delete;
  ~ResultTokens();

  // They last until the next call, and no longer than the result.
  std::string_view of(const Result& result) {
    return result.is_tokens ? result.content : of_xml(result.content, result.kind == ResultKind::root);
  }
  std::string_view of_xml(std::string_view markup, bool is_root);

 private:
  class Converter;

  std::unique_ptr<Converter> converter_;  // made for the first result that is XML
};

struct ExpandedName {
  std::string_view prefix;
  std::string_view local;
  std::string_view uri;  // empty for no namespace, and for a prefix that is not bound
};

// Reads a result token by token, and knows the namespaces in scope, also those that the result inherits. The
// declarations themselves are not handed out. After an exception it is of no more use.
class ElementReader {
 public:
  // The result before must have been read to its end.
  void start(const Result& result);
  [[nodiscard]] bool at_end() const { return reader_.at_end(); }
  Token next() {
    const Token token = reader_.next();
    if (token.kind == TokenKind::start) {
      ++depth_;
      if (reader_.peek() == TokenKind::declaration) declare(reader_);
    } else if (token.kind == TokenKind::end) {
      namespaces_.leave(depth_--);
    }
    return token;
  }
  // For the latest token, a start tag or an attribute. The URI lasts until the next token.
  [[nodiscard]] ExpandedName name_of(const Token& token) const;

 private:
  static constexpr std::uint32_t kInheritedDepth = 1;

  void declare(TokenReader& reader);

  ResultTokens tokens_;
  TokenReader reader_;
  xml::Namespaces namespaces_;
  std::string inherited_;  // as in Result::declarations
  std::uint32_t depth_ = kInheritedDepth;
};

}  // namespace xsift::runtime
