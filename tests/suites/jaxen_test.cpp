// Jaxen's XPath cases, under the strict rules. A query always starts at the root node, so a case is joined to
// each node of its context:
//
//   <context select="/a"> <test select="b" count="2"/>        (/a)[1]/(b)  and  (/a)[1][count(b) = 2]
//                         <valueOf select="b">x</valueOf>     (/a)[1][string(b) = $expected]
#include <gtest/gtest.h>

#include <algorithm>
#include <array>
#include <set>
#include <xsift/xsift.hpp>

#include "tests/oracle/libxml.hpp"
#include "tests/support/shared.hpp"

namespace xsift::test {
namespace {

struct Extension {
  std::string_view select;
  std::string_view reason;
};

constexpr std::string_view kEvaluate = "evaluate() is Jaxen's own";
constexpr std::string_view kDocument = "document() is XSLT's, and no query may open a file";
constexpr std::string_view kLocale = "the locale argument is Jaxen's own";

// What is not XPath 1.0. A case inside one of these is left out with it.
constexpr auto kJaxenExtensions = std::to_array<Extension>({
    {"evaluate('//jumps/*')", kEvaluate},
    {"evaluate('//jumps/object/dog')", kEvaluate},
    {"evaluate('//jumps/object')/evaluate", kEvaluate},
    {"evaluate('//jumps/object')/dog", kEvaluate},
    {"evaluate('//jumps/*')/dog", kEvaluate},
    {"//metatest[ evaluate(@select) = . ]", kEvaluate},
    {"document('xml/web.xml')", kDocument},
    {"document('xml/web.xml')/web-app/servlet[1]/servlet-name", kDocument},
    {"concat(./@id,document('xml/web.xml')/web-app/servlet[1]/servlet-name,./@id)", kDocument},
    {"document('xml/message.xml')/message/body/data/items/item[name/text()='parentinfo']/value", kDocument},
    {"upper-case( servlet-class, 'fr' )", kLocale},
    {"upper-case( servlet-class, 'fr-CA' )", kLocale},
    {"upper-case( servlet-class, 'es-ES-Traditional_WIN' )", kLocale},
    {"CD_Library/artist[@name=$artist]", "$artist is unbound, which section 3.1 makes an error"},
});

struct JaxenCase {
  std::string document;
  std::vector<std::string> contexts;  // the outermost first; a <test> is the context of the cases in it
  std::string select;
  bool is_value = false;
  bool throws = false;
  std::string expected;  // the string value, or the count; a <test> may give none
  Options options{.strict = true};
};

std::vector<JaxenCase> read_jaxen_cases(const std::filesystem::path& file) {
  const oracle::LibxmlDocument suite(read_file(file));
  const std::string all = "(//test | //valueOf)";
  std::vector<JaxenCase> cases(suite.evaluate(all).size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const std::string self = all + "[" + std::to_string(i + 1) + "]/";
    const auto nodes = [&](const std::string& path) { return suite.evaluate(self + path); };
    const auto text = [&](const std::string& path) {
      const oracle::Answer found = nodes(path);
      return found.empty() ? std::string() : found[0].text;
    };
    JaxenCase& test = cases[i];
    test.document = text("ancestor::document/@url");
    for (const oracle::Item& context : nodes("ancestor::*/@select")) test.contexts.push_back(context.text);
    test.select = text("@select");
    test.is_value = !nodes("self::valueOf").empty();
    test.throws = text("@exception") == "true";
    test.expected = text(test.is_value ? "." : "@count");
    for (const oracle::Item& binding : nodes("namespace::*[name() != 'xml']")) {
      test.options.namespaces[binding.name] = binding.text;
    }
    for (const oracle::Item& variable : nodes("ancestor-or-self::*/@*[starts-with(name(), 'var:')]")) {
      test.options.variables[variable.name.substr(variable.name.find(':') + 1)] = variable.text;
    }
  }
  return cases;
}

const Extension* extension_in(const JaxenCase& test) {
  const auto* found = std::ranges::find_if(kJaxenExtensions, [&](const Extension& extension) {
    return test.select == extension.select || test.contexts.back() == extension.select;
  });
  return found == kJaxenExtensions.end() ? nullptr : found;
}

class JaxenRun {
 public:
  JaxenRun(JaxenCase test, const std::filesystem::path& folder)
      : test_(std::move(test)), xml_(read_file(folder / test_.document)) {
    test_.options.variables["expected"] = test_.expected;
  }

  void check() const {
    if (test_.throws) {
      EXPECT_THROW(static_cast<void>(compile(test_.select)), QueryError);
      return;
    }
    const std::vector<std::string> contexts = context_nodes();
    EXPECT_FALSE(contexts.empty());
    for (const std::string& context : contexts) {
      if (test_.is_value) {
        check_value(context);
      } else {
        check_count(context);
      }
    }
  }

 private:
  static std::string from(const std::string& context, const std::string& path) {
    return context == "/" ? path : context + "/(" + path + ")";
  }

  [[nodiscard]] Query compile(const std::string& query) const { return Query::compile(query, test_.options); }
  [[nodiscard]] std::uint64_t count(const std::string& query) const {
    return compile(query).count(Input::from_memory(xml_));
  }

  // A query for each.
  [[nodiscard]] std::vector<std::string> context_nodes() const {
    std::vector<std::string> nodes{"/"};
    for (const std::string& select : test_.contexts) {
      if (select == "/") continue;
      std::vector<std::string> inner;
      for (const std::string& node : nodes) {
        const std::string path = from(node, select);
        for (std::uint64_t n = count(path); n > 0; --n)
          inner.push_back("(" + path + ")[" + std::to_string(n) + "]");
      }
      nodes = std::move(inner);
    }
    return nodes;
  }

  void check_value(const std::string& context) const {
    const std::string value = "string(" + test_.select + ")";
    if (context != "/") {
      EXPECT_EQ(count(context + "[" + value + " = $expected]"), 1U) << "expected " << test_.expected;
      return;
    }
    std::ostringstream written;
    compile(value).write(Input::from_memory(xml_), written, Format::text);
    EXPECT_EQ(written.str(), test_.expected + "\n");
  }

  void check_count(const std::string& context) const {
    const std::uint64_t found = count(from(context, test_.select));
    if (test_.expected.empty()) {
      EXPECT_GT(found, 0U);  // it is there as the context of other cases
      return;
    }
    EXPECT_EQ(std::to_string(found), test_.expected);
    if (context == "/") return;
    EXPECT_EQ(count(context + "[count(" + test_.select + ") = " + test_.expected + "]"), 1U);
  }

  JaxenCase test_;
  std::string xml_;
};

TEST(Jaxen, EveryStandardCasePassesUnderTheStrictRules) {
  if (!exists(shared_folder())) GTEST_SKIP() << "Jaxen's cases are not in " << shared_folder();
  const std::filesystem::path folder = shared_folder() / "suites/jaxen";
  std::size_t ran = 0;
  std::size_t left_out = 0;
  std::set<const Extension*> met;
  for (const JaxenCase& test : read_jaxen_cases(folder / "xml/test/tests.xml")) {
    SCOPED_TRACE(test.document + ", from " + test.contexts.back() + ": " + test.select);
    if (const Extension* extension = extension_in(test)) {
      met.insert(extension);
      ++left_out;
    } else {
      EXPECT_NO_THROW(JaxenRun(test, folder).check());
      ++ran;
    }
  }
  for (const Extension& extension : kJaxenExtensions) {
    EXPECT_TRUE(met.contains(&extension))
        << "no case is " << extension.select << " (" << extension.reason << ")";
  }
  EXPECT_EQ(ran, 280U);
  EXPECT_EQ(left_out, 16U);
}

}  // namespace
}  // namespace xsift::test
