// Entities, attribute lists, the DTD file, documents in a row, --recover and --strict. Each case runs on
// every target and for every cut, and what it records must read back the same with no DTD.
#include <gmock/gmock.h>

#include <memory>
#include <vector>

#include "tests/xml/transcript.hpp"
#include "xml/recovery/html_entities.hpp"

namespace xsift::xml::testing {
namespace {

struct Reading {
  std::string input;
  std::string markup;
  std::string cause;
};

void check_readings(const std::vector<Reading>& readings, const TokenizerOptions& options = {}) {
  for (const Reading& one : readings) {
    const Transcript got = agreed_transcript(one.input, {.record_all = true, .options = options});
    EXPECT_EQ(got.markup, one.markup) << one.input;
    EXPECT_THAT(got.cause, ::testing::HasSubstr(one.cause)) << one.input;
    if (!one.cause.empty()) continue;
    EXPECT_EQ(got.cause, "") << one.input;
    EXPECT_EQ(transcribe(got.markup, {}).messages, got.messages) << one.input;
  }
}

std::string with(const std::string& subset, const std::string& element) {
  return "<!DOCTYPE a [" + subset + "]>" + element;
}

TokenizerOptions dtd_file(std::string_view bytes) {
  return {.dtd = std::make_shared<const std::string>(bytes)};
}

TEST(Dtd, ExpandsEntitiesInTextAndValues) {
  check_readings({
      {with("<!ENTITY e '1&f;'><!ENTITY f '2'><!ENTITY f '3'>", "<a x='&e;' y='&#65;'>0&e;3</a>"),
       "<a x=\"12\" y='&#65;'>0123</a>"},
      {with("<!ENTITY e \"<b x='&f;'>&f;<!--c--><?p q?><![CDATA[<]]></b ><b/>\"><!ENTITY f '\"&amp;'>",
            "<a>&e;</a>"),
       "<a><b x=\"&quot;&amp;\">\"&amp;<!--c--><?p q?>&lt;</b ><b/></a>"},
      {with("<!ENTITY e '&#13;&#10;&#38;#9;'>", "<a x='&e;'>&e;</a>"), "<a x=\"  &#9;\">&#13;\n\t</a>"},
      {with("<!ENTITY e ''><!ENTITY b ']'>", "<a>]]&e;>&b;]>]&rsqb;></a>"), "<a>]]&gt;]]&gt;]]&gt;</a>"},
      {with("<!ENTITY % p '<!ENTITY e \"x\">'><!ENTITY % q '&#37;p;'>%q;", "<a>&e;</a>"), "<a>x</a>"},
      {with("<!ENTITY nbsp 'mine'>", "<a x='&uuml;'>&nbsp;&LT;&nvlt;</a>"),
       "<a x=\"ü\">mine&lt;&lt;\u20D2</a>"},
  });
  EXPECT_EQ(html_entity("AElig") + html_entity("zwnj") + html_entity("A") + html_entity("zz"), "Æ\u200C");
}

TEST(Dtd, RefusesEntitiesThatAreNotWellFormed) {
  check_readings({
      {with("<!ENTITY e '&f;'><!ENTITY f '&e;'>", "<a>&e;</a>"), "<a>", "recursive"},
      {with("<!ENTITY e '&e;'>", "<a x='&e;'/>"), "", "recursive"},
      {with("<!ENTITY % p '&#37;p;'>%p;", "<a/>"), "", "recursive"},
      {with("<!ENTITY e '<b>'>", "<a>&e;</b></a>"), "<a><b>", "in &e; expected </b>"},
      {with("<!ENTITY e '</a>'>", "<a>&e;"), "<a>", "no start tag"},
      {with("<!ENTITY e '<b'>", "<a>&e;/></a>"), "<a>", "the end of the text"},
      {with("<!ENTITY e '<'>", "<a x='&e;'/>"), "", "'<'"},
      {with("<!ENTITY e '%p;'>", "<a/>"), "", "malformed DTD"},
      {"<a>&e;</a>", "<a>", "--dtd"},
  });
}

TEST(Dtd, AddsDefaultsAndNormalisesTokens) {
  check_readings(
      {
          {with("<!ATTLIST b d CDATA '<' >", "<a/>"), "", "'<'"},
          {with("<!ATTLIST b d CDATA '&lt;' d CDATA 'no' t NMTOKENS #IMPLIED><!ATTLIST b t CDATA 'no'>",
                "<a><b/><b d=' 1'/><b /><b d='' t=' x\n y'/><b d='' t='x y'/></a>"),
           R"(<a><b d="&lt;"/><b d=' 1'/><b d="&lt;" /><b d='' t="x y"/><b d='' t='x y'/></a>)"},
          {with("<!ATTLIST a xmlns:p CDATA #FIXED 'u' p:x (v|w) ' v '>", "<a/>"),
           R"(<a xmlns:p="u" p:x="v"/>)"},
      },
      {.strict = true});
}

TEST(Dtd, TellsWhichAttributesAreIds) {
  const auto hook = [](Cursor& cursor, const Name&, std::uint32_t, std::string& out) {
    for (const Attribute& attribute : cursor.attributes()) out += cursor.is_id(attribute) ? 'Y' : 'N';
  };
  EXPECT_EQ(agreed_transcript(with("<!ATTLIST a i ID #IMPLIED r IDREF #IMPLIED>",
                                   "<a i='1' r='1'><a i='2'/><b i='3' xml:id='4'/></a><a i='5'/>"),
                              {.on_start = hook})
                .messages,
            "(a i=1 r=1;YN(a i=2;Y)(b i=3 xml:id=4;NY))(a i=5;N)");
}

TEST(Dtd, GivesWhatComesFromAnEntityTheOffsetOfItsReference) {
  EXPECT_EQ(agreed_transcript(
                with("<!ENTITY e \"t<b x=''/>\"><!ATTLIST a d CDATA ''>", "<a y='&uuml;' z=''>&e;u</a>"),
                {.offsets = true})
                .messages,
            "(a@62 y@65=ü z@76= d@62=;@81't'(b@81 x@81=;@81)@84'u'@85)");
}

TEST(Dtd, LapsesWithItsDocument) {
  const std::string first = with("<!ENTITY e '1'><!ATTLIST a d CDATA '1'>", "<a>&e;</a>");
  check_readings({
      {first + with("<!ENTITY e '2'>", "<a>&e;</a>") + first + "<a/><a/>",
       R"(<a d="1">1</a><a>2</a><a d="1">1</a><a/><a/>)"},
      {first + "<?xml version='1.0'?><a>&e;</a>", R"(<a d="1">1</a><a>)", "unknown entity"},
      {"\n<!--c--><?xml version='1.0'?><a/>", "<!--c--><a/>"},
  });
}

TEST(Dtd, AppliesTheFileToEveryDocumentAfterItsOwnSubset) {
  check_readings(
      {{"<a>&e;</a><a/>" + with("<!ATTLIST a x CDATA '0'><!ENTITY e 'own'>", "<a>&e;</a>") + "<a/>",
        R"(<a x="1" y="2">é!</a><a x="1" y="2"/><a x="0" y="2">own</a><a x="1" y="2"/>)"},
       {with("<!ENTITY % on 'IGNORE'>", "<a/>") + "<a/>", R"(<a/><a x="1" y="2"/>)"}},
      dtd_file("<?xml encoding='ISO-8859-1'?><!ENTITY % on 'INCLUDE'><!ENTITY % x 'x CDATA \"1\"'><!ENTITY % "
               "m '!'>"
               "<![%on;[<!ATTLIST a %x; y CDATA '2'><![IGNORE[<![ ]]> < ]]>]]><!ENTITY e '\xE9%m;'>"));
  std::string wide = "\xFF\xFE";
  for (const char c : std::string_view("<!ENTITY e '\xE9\r\n'>")) wide += {c, '\0'};
  check_readings({{"<a>&e;</a>", "<a>é\n</a>"}}, dtd_file(wide));
  check_readings({{"<a/>", "", "in the DTD file, at line 2, column 13"}}, dtd_file("\r\n<!ELEMENT é >"));
}

TEST(Dtd, StopsExpansionAtTheLimit) {
  const auto laughs = [](const std::string& kind, const std::string& sign, const std::string& first) {
    std::string subset = "<!ENTITY " + kind + "e0 '" + first + "'>";
    for (int level = 1; level < 10; ++level) {
      subset += "<!ENTITY " + kind + "e" + std::to_string(level) + " '";
      for (int i = 0; i < 10; ++i) subset += sign + "e" + std::to_string(level - 1) + ";";
      subset += "'>";
    }
    return subset;
  };
  const auto expect_limit = [](const std::string& input, const TokenizerOptions& options) {
    const Transcript got = transcribe(input, {.everywhere = 0, .options = options});
    EXPECT_THAT(got.messages, ::testing::StartsWith("!!"));
    EXPECT_THAT(got.cause, ::testing::HasSubstr("entity expansion"));
  };
  const std::string text(1000, 'x');
  const std::string general = laughs("", "&", text);
  expect_limit(with(general, "<a>&e9;</a>"), {});
  expect_limit(with(general, "<a x='&e9;'/>"), {});
  expect_limit(with(general + "<!ATTLIST b x CDATA '&e9;'>", "<a/>"), {.recover = true});
  expect_limit(with(general + "<!ATTLIST b x CDATA '&e3;'>", "<a><b/><b/><b/><b/><b/><b/><b/><b/><b/></a>"),
               {});
  expect_limit(with(laughs("% ", "&#37;", "<!--" + text + "-->") + "%e9;", "<a/>"), {});
  expect_limit("<a/>", dtd_file(laughs("% ", "%", text)));
  EXPECT_EQ(transcribe(with(general, "<a>&e3;</a>"), {.everywhere = 0}).cause, "");
}

TEST(Dtd, NestsAsDeeplyAsTheInputDoes) {
  std::string subset =
      "<!ELEMENT a " + std::string(30000, '(') + "a" + std::string(30000, ')') + "><!ENTITY e0 'x'>";
  for (int i = 0; i < 30000; ++i)
    subset += "<!ENTITY e" + std::to_string(i + 1) + " '&e" + std::to_string(i) + ";'>";
  EXPECT_EQ(transcribe(with(subset, "<a x='&e30000;'>&e30000;</a>"), {}, 0, 9).messages, "(a x=x;'x')");
}

TEST(Recover, MendsMarkupThatIsOtherwiseAnErrorWhichNamesIt) {
  const std::vector<Reading> readings{
      {"<a x='&#1;'>&#xD800;</a>", "<a x=\"\uFFFD\">\uFFFD</a>"},
      {"<a x='?a=1&b'>R & D&#;&#1 &c</a>", "<a x=\"?a=1&amp;b\">R &amp; D&amp;#;&amp;#1 &amp;c</a>"},
      {"<a x='&no;'>&no;</a>", "<a x=\"&amp;no;\">&amp;no;</a>"},
      {with("<!ENTITY e SYSTEM 'file'>", "<a>&e;</a>"), "<a>&amp;e;</a>"},
      {with("<!ENTITY e 'R & D]]>'>", "<a>&e;</a>"), "<a>R &amp; D]]&gt;</a>"},
      {"<a>]]></a>", "<a>]]&gt;</a>"},
      {"<a x='1' y='2' x='3'/>", "<a x='1' y='2'/>"},
      {"log &amp; ]]> <a/>x<![CDATA[<b>]]><a/>y", "<a/><a/>"},
      {with("<!ATTLIST b x CDATA\n<!ENTITY e '1'> it's >", "<a>&e;</a>"), "<a>1</a>"},
      {"<!DOCTYPE a [<!ENTITY e '1'>\n<a>&e;</a>", "<a>1</a>"},
      {"<!DOCTYPE a [<!ENTITY e '1>\n]><a x='1'>it's<b/></a>", "<a x='1'>it's<b/></a>"},
      {"<!DOCTYPE a PUBLIC 'p'><a/>", "<a/>"},
  };
  check_readings(readings, {.recover = true});
  for (const Reading& one : readings) {
    EXPECT_THAT(agreed_transcript(one.input).cause, ::testing::HasSubstr("--recover")) << one.input;
  }
}

TEST(Strict, RefusesWhatIsOtherwiseRead) {
  const std::vector<Reading> readings{
      {"", "", "--strict"},
      {"<a/><a/>", "<a/>", "second top-level"},
      {"<a/><!DOCTYPE a>", "<a/>", "DOCTYPE"},
      {"\n<?xml version='1.0'?><a/>", "", "very start"},
      {"<a>&nbsp;</a>", "<a>", "unknown entity"},
      {"<a><p:b xmlns:p='u'/><p:b/></a>", "<a><p:b xmlns:p='u'/>", "not declared"},
      {"<a><a xmlns:p='u' p:x=''/><a p:x=''/></a>", "<a><a xmlns:p='u' p:x=''/>", "not declared"},
      {"<a xmlns:p='u' xmlns:q='u' p:x=''><a q:x=''/><a p:x='' q:x=''/></a>",
       "<a xmlns:p='u' xmlns:q='u' p:x=''><a q:x=''/>", "repeated"},
      {"<a:b:c/>", "", "qualified name"},
      {"<a xmlns:p=''/>", "", "empty"},
      {"<a xmlns:xml='u'/>", "", "'xml'"},
      {"<?p:q?><a/>", "", "colon"},
      {"<?xml version='1.0' standalone='yes'?>" + with("<!ENTITY % p '<!ENTITY e \"\">'>%p;", "<a>&e;</a>"),
       "<a>", "standalone"},
  };
  check_readings(readings, {.strict = true});
  for (const Reading& one : readings) EXPECT_EQ(transcribe(one.input, {}).cause, "") << one.input;
}

TEST(Strict, SkipsEntitiesThatItHasNotReadWithANotice) {
  const std::string subset =
      "<!ENTITY x SYSTEM 'x'><!ENTITY % p SYSTEM 'p'>%p;<!ENTITY e '1'><!ATTLIST a d CDATA '1'>";
  const std::string input = with(subset, "<a>&x;&e;&e;</a>");
  check_readings(
      {{input, "<a></a>"}, {"<?xml version='1.0' standalone='yes'?>" + input, "<a d=\"1\">11</a>"}},
      {.strict = true});
  std::vector<std::string> notices;
  transcribe(input, {.options = {.strict = true,
                                 .notice = [&](const std::string& text) { notices.push_back(text); }}});
  using ::testing::HasSubstr;
  EXPECT_THAT(notices, ::testing::ElementsAre(HasSubstr("%p;"), HasSubstr("&x;"), HasSubstr("&e;")));
}

}  // namespace
}  // namespace xsift::xml::testing
