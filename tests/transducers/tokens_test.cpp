// Results that are kept as tokens: which ones are, and what a reader learns of their names.
#include <gtest/gtest.h>

#include <string>
#include <string_view>
#include <vector>

#include "compiler/compile.hpp"
#include "runtime/results/result_tokens.hpp"
#include "runtime/results/token_recorder.hpp"
#include "transducers/network/network.hpp"
#include "xml/tokenizer.hpp"

namespace xsift::runtime {
namespace {

// Each result on a line: its form, then its tokens, with each name as prefix|local|uri.
std::string spelled_tokens(const std::string& query, std::string_view input) {
  const compiler::Plan plan = compiler::compile(std::vector{query}, {});
  Results results(plan, {.tokens = true});
  const auto handler = record_tokens(transducers::make_network(plan, results), results);
  xml::Tokenizer tokenizer(*handler, {});
  tokenizer.feed(input);
  tokenizer.finish();

  std::string lines;
  ElementReader reader;
  for (Result result; results.next(result); lines += '\n') {
    lines += result.is_tokens ? "tokens" : "xml";
    for (reader.start(result); !reader.at_end();) {
      const Token token = reader.next();
      lines += token.kind == TokenKind::attribute ? " @" : token.kind == TokenKind::end ? " /" : " ";
      if (!token.name.empty()) {
        const ExpandedName name = reader.name_of(token);
        lines.append(name.prefix).append("|").append(name.local).append("|").append(name.uri);
      }
      lines.append(token.kind == TokenKind::attribute ? "=" : "").append(token.value);
    }
  }
  return lines;
}

TEST(Tokens, NestedResultsEndWhereTheirElementsDo) {
  EXPECT_EQ(spelled_tokens("//a", "<r><a><b><c/></b><a k='1'><b/></a>x<b/></a><b/><a/></r>"),
            "tokens |a| |b| |c| / / |a| @|k|=1 |b| / / x |b| / /\n"
            "tokens |a| @|k|=1 |b| / /\n"
            "tokens |a| /\n");
}

TEST(Tokens, NamesHaveTheirNamespacesInBothForms) {
  const std::string_view input =
      "<r xmlns='d' xmlns:p='a&amp;b'><i k='1' p:k='2'><p:x xmlns:p='v'/><p:x/><y xmlns=''/><q:z/></i>"
      "<s xmlns=''><i xml:lang='en'><p:x/></i></s></r>";
  const std::string first = " |i|d @|k|=1 @p|k|a&b=2 p|x|v / p|x|a&b / |y| / q|z| / /\n";
  const std::string second = " |i| @xml|lang|http://www.w3.org/XML/1998/namespace=en p|x|a&b / /\n";
  EXPECT_EQ(spelled_tokens("//i", input), "tokens" + first + "tokens" + second);
  EXPECT_EQ(spelled_tokens("//i[*]", input), "xml" + first + "xml" + second);
}

}  // namespace
}  // namespace xsift::runtime
