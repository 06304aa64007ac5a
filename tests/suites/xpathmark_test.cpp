// Franceschet's XPathMark, on an XMark document: the same nodes as libxml2 finds, in the same order.
#include <gtest/gtest.h>

#include <xsift/xsift.hpp>

#include "compiler/syntax/parse.hpp"
#include "tests/agreement/product.hpp"
#include "tests/oracle/evaluate.hpp"
#include "tests/oracle/libxml.hpp"
#include "tests/support/shared.hpp"

namespace xsift::test {
namespace {

// libxml2 knows a node by its place in document order and the product by its offset. The tree
// evaluator knows both.
oracle::Evaluation with_offsets(oracle::Answer answer, const oracle::Answer& all_nodes) {
  for (oracle::Item& item : answer) {
    if (item.kind < Kind::number) item.offset = all_nodes.at(item.place).offset;
  }
  return {.answer = std::move(answer)};
}

TEST(XPathMark, EveryQueryGivesTheAnswerOfLibxml2) {
  const std::filesystem::path shared = shared_folder();
  if (!exists(shared)) GTEST_SKIP() << "XPathMark is not in " << shared;
  const std::string xml = read_file(shared / "samples/xmark.xml");
  const oracle::LibxmlDocument libxml(xml);
  const oracle::Answer all_nodes =
      oracle::evaluate(compiler::parse("//. | //@*"), oracle::Document(xml), {}).answer;

  std::istringstream lines(read_file(shared / "suites/xpathmark.tsv"));
  std::size_t compared = 0;
  for (std::string name, query; std::getline(lines, name, '\t') && std::getline(lines, query); ++compared) {
    const oracle::Evaluation expected = with_offsets(libxml.evaluate(query), all_nodes);
    for (const bool strict : {false, true}) {
      SCOPED_TRACE(name + (strict ? ", strict" : ""));
      EXPECT_NO_THROW({
        const Query compiled = Query::compile(query, {.strict = strict});
        const agreement::Verdict verdict = agreement::compare_nodes(compiled, xml, expected);
        if (verdict) ADD_FAILURE() << agreement::describe({query, "xmark.xml", {}}, *verdict);
        EXPECT_EQ(compiled.count(Input::from_memory(xml)), expected.answer.size());
      });
    }
  }
  EXPECT_EQ(compared, 34U);
}

}  // namespace
}  // namespace xsift::test
