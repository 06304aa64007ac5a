// Messages, errors and the cursor, as cases that run on every target and for every cut. See transcript.hpp.
#include <gmock/gmock.h>

#include <vector>

#include "tests/xml/transcript.hpp"
#include "xml/events/escape.hpp"

namespace xsift::xml::testing {
namespace {

using ::testing::EndsWith;
using ::testing::HasSubstr;
using namespace std::string_view_literals;

struct Case {
  std::string_view input;
  std::string_view messages;
  std::string_view cause;
};

void check(const std::vector<Case>& cases, const Script& script = {}) {
  for (const Case& one : cases) {
    const Transcript transcript = agreed_transcript(one.input, script);
    EXPECT_EQ(transcript.messages, one.messages) << one.input;
    EXPECT_THAT(transcript.cause, HasSubstr(std::string(one.cause))) << one.input;
  }
}

std::string repeated(std::string_view text, std::size_t times) {
  std::string all;
  while (times-- > 0) all += text;
  return all;
}

TEST(Tokenizer, DeliversWellFormedInput) {
  check({
      {"", ""},
      {" <a/>\n<a></a ><a />", "(a;)(a;)(a;)"},
      {"<a x='1' y = \"'>\"><a\n  y='\"' x=''/></a>", "(a x=1 y='>;(a y=\" x=;))"},
      {"<a x='&lt;&#9;\t\r\n&#x20AC;'><a x='&amp;\n'/></a>", "(a x=<\t  €;(a x=& ;))"},
      {"<a>1&lt;&gt;&amp;&quot;&apos;&#65;<![CDATA[<&]]]]>]]<![CDATA[]]>></a>", "(a;'1<>&\"'A<&]]]]>')"},
      {"<a><![CDATA[]]></a>", "(a;)"},
      {"<a>1\r2\r\n3\r\r\n&#13;é€😀</a>", "(a;'1\n2\n3\n\n\ré€😀')"},
      {"<!---a-b--><a>1<!---->2<?p  x?y?\?><?q?></a>", "#-a-b;(a;'1'#;'2'?p=x?y?;?q=;)"},
      {"<é·:𐀀 xmlns:u='v' p:x='1'/>", "(é·:𐀀 p:x=1;)"},
      {"<a234567890123456789012345678901><a2345678901234567890123456789012/"
       "><a2345678901234567890123456789012/>"
       "</a234567890123456789012345678901>",
       "(a234567890123456789012345678901;(a2345678901234567890123456789012;)("
       "a2345678901234567890123456789012;))"},
      {"<?xml version='1.0' standalone='no' ?><?xml-x y?><a/>", "?xml-x=y;(a;)"},
      {"<!DOCTYPE a PUBLIC 'p' '>[' [<!ENTITY e ']>'><!--'>]--><?p ]>\"?>%e;]><a/>", "(a;)"},
      {"\xEF\xBB\xBF<?xml version='1.0' encoding='latin1'?><a>é</a>", "(a;'é')"},
      {"<?xml version='1.0' encoding='ISO-8859-1'?><\xE9>\xC3\xA9</\xE9><?xml version='1.0'?><a>é</a>",
       "(é;'Ã©')(a;'é')"},
  });
}

TEST(Tokenizer, ReportsWhatIsWrongAndWhereAfterDeliveringWhatCameBefore) {
  check({
      {"<a>\n é</b>", "(a;'\n é!2:3:7", "expected </a> but found </b>"},
      {"<a/></a>", "(a;)!1:5:4", "no start tag"},
      {"<a>x", "(a;'x!1:5:4", "before </a>"},
      {"<a>x<b c='", "(a;'x!1:11:10", "end of input"},
      {"<a><![CDATA[x]]", "(a;'x]]!1:16:15", "CDATA"},
      {"<a><!--x--", "(a;!1:11:10", "comment"},
      {"<a><!--x--y-->", "(a;!1:9:8", "'--'"},
      {"<a>x]]>", "(a;'x]]!1:7:6", "]]>"},
      {"<a>x & y", "(a;'x !1:6:5", "&amp;"},
      {"<a>&nope;", "(a;!1:4:3", "&nope;"},
      {"<a>&#0;", "(a;!1:4:3", "not allowed"},
      {"<a>&#x100000041;", "(a;!1:4:3", "not allowed"},
      {"<a x='1'><a x='1' x='2'>", "(a x=1;!1:19:18", "repeated"},
      {"<a x='1' y=''><a x='1'y='2'>", "(a x=1 y=;!1:23:22", "a space"},
      {"<a x='1'><a x='<'>", "(a x=1;!1:16:15", "'<'"},
      {"<a x=1>", "!1:6:5", "quotes"},
      {"<a><a/ >", "(a;!1:7:6", "after '/'"},
      {"<1/>", "!1:2:1", "a name"},
      {"<a×/>", "!1:3:2", "U+00D7"},
      {"<a/> x<a/>", "(a;)!1:6:5", "outside"},
      {"\xEF\xBB\xBF&lt;", "!1:1:3", "outside"},
      {"<a>x\x01", "(a;'x!1:5:4", "U+0001"},
      {"<a>\r\n\r\nx\xC3(", "(a;'\n\nx!3:2:8", "0xC3"},
      {"<a>x\xE2\x82", "(a;'x!1:5:4", "0xE2"},
      {"<a>\xEF\xBF\xBF", "(a;!1:4:3", "U+FFFF"},
      {"<a b c\x01", "!1:6:5", "'='"},
      {"\xFF\xFE<\0"sv, "!1:2:4", "end of input"},
      {"<\0a\0"sv, "!1:3:4", "end of input"},
      {"<?xml version='1.0' encoding='KOI9-X'?>", "!1:31:30", "KOI9-X"},
      {"<?xml version='1.0' encoding='greek'?><a>\xFF", "(a;!1:42:41", "greek"},
      {"<?xml version='2.0'?>", "!1:16:15", "version"},
      {"<a><?xml version='1.0'?>", "(a;!1:4:3", "start of a document"},
      {"<?XML ?>", "!1:3:2", "reserved"},
      {"<a><!DOCTYPE a>", "(a;!1:4:3", "DOCTYPE"},
      {"<!DOCTYPE a><!DOCTYPE a>", "!1:13:12", "second"},
      {"<![CDATA[]]>", "!1:1:0", "outside"},
  });
}

TEST(Tokenizer, OffsetsCountTheBytesOfTheSource) {
  check({{"<a>\r\n<a\r\nx='\r\n' y = 'é'/><!--\r\n--><![CDATA[z]]></a>",
          "(a@0;@3'\n'(a@5 x@9=  y@16=é;@5)@26#\n;@44'z'@48)"},
         {"<?xml version='1.0' encoding='latin1'?>\r\n<a x='\xE9' y=''>\xE9\r\n<a/></b>",
          "(a@41 x@44=é y@50=;@55'é\n'(a@58;@58)!3:5:62"}},
        {.offsets = true});
}

TEST(Tokenizer, DeliversATagInTheCallThatCompletesIt) {
  const std::string input =
      "<!DOCTYPE a [<!--'--><!ENTITY e \">\">]><?p?><a long='>>>>>>>>\"'>&#00000065;</a     >";
  on_every_target([&] {
    const Script script;
    Transcriber handler(script);
    Tokenizer tokenizer(handler, {});
    for (std::size_t size = 1; size <= input.size(); ++size) {
      tokenizer.space()[0] = input[size - 1];
      tokenizer.commit(1);
      const std::string cut_short = transcribe(input.substr(0, size), script).messages;
      ASSERT_EQ(handler.transcript().messages, cut_short.substr(0, cut_short.find('!'))) << size;
    }
  });
}

TEST(Tokenizer, NamesTheLimitThatWasPassed) {
  check({{"<a><a/><a><a/></a></a>", "(a;(a;)(a;!!1:11:10", "--max-depth"}}, {.options = {.max_depth = 2}});
  const std::string fits = "<a x='" + std::string(61, 'v') + "'/>";
  const std::string over = "<a x='" + std::string(62, 'v') + "'/>";
  const std::string comment = "<!--" + std::string(71, 'c') + "-->";
  check({{fits + fits + over, "!!1:141:140", "--max-buffer"}, {comment, ""}},
        {.everywhere = 0, .options = {.max_buffer = 70}});
  check({{comment, "!!1:1:0", "--max-buffer"}}, {.record_all = true, .options = {.max_buffer = 70}});

  const std::string name(std::size_t{64} * 1024, 'n');
  EXPECT_EQ(transcribe("<" + name + "/>", {}, 0, 7).cause, "");
  EXPECT_THAT(transcribe("<" + name + "n/>", {}, 0, 7).cause, HasSubstr("64 KiB"));
  std::string tag = "<a";
  for (int i = 0; i < 100000; ++i) tag.append(" a").append(std::to_string(i)).append("=''");
  EXPECT_EQ(transcribe(tag + "/>", {.everywhere = 0}).cause, "");
  EXPECT_THAT(transcribe(tag + " z=''/>", {.everywhere = 0}).cause, HasSubstr("100,000 attributes"));
}

TEST(Tokenizer, RemembersOpenElementsWhileItForgetsOtherNames) {
  std::string input = "<a><b>";
  for (int i = 0; i < 40000; ++i) input.append("<n").append(std::to_string(i)).append("/>");
  EXPECT_EQ(transcribe(input + "<b/></b></a>", {.everywhere = kNameB}).messages, "(b;(b;))");
}

TEST(Tokenizer, KeepsItsPlaceAcrossBlocks) {
  const std::string input =
      "<a>" + repeated("<b x='é'>€&lt;</b>\r\n", 9000) + "<b x='" + repeated("é", 70000) + "'></a>";
  const Script script{.offsets = true, .record_all = true};
  const Transcript whole = transcribe(input, script);
  EXPECT_THAT(whole.messages, EndsWith("!9001:70009:" + std::to_string(input.size() - 4)));
  on_every_target([&] { EXPECT_TRUE(transcribe(input, script, 1, 4099) == whole); });
}

TEST(Cursor, DeliversOnlyWhatIsWanted) {
  const std::string_view input = "<a>1<b>2<c>3<d/></c><!--4--></b>5<c><p:b/></c></a>";
  const auto wishing = [input](const std::function<void(Cursor&, std::uint32_t)>& wish) {
    const auto hook = [&](Cursor& cursor, const Name& name, std::uint32_t depth, std::string&) {
      if (name.qualified == "b") wish(cursor, depth);
    };
    return agreed_transcript(input, {.everywhere = kNameB, .on_start = hook}).messages;
  };
  EXPECT_EQ(wishing([](Cursor&, auto) {}), "(b;)(p:b;)");
  EXPECT_EQ(wishing([](Cursor& c, auto depth) { c.want_children(depth, kEverything); }),
            "(b;'2'(c;)#4;)(p:b;)");
  EXPECT_EQ(wishing([](Cursor& c, auto) { c.want_children(1, kTextNodes); }), "(b;)'5'(p:b;)");
  EXPECT_EQ(wishing([](Cursor& c, auto) { c.want_descendants(kCharacters); }), "(b;23)(p:b;)");
  EXPECT_EQ(wishing([](Cursor& c, auto) { c.want_everywhere(kCharacters); }), "(b;23)5(p:b;)");
  EXPECT_EQ(wishing([](Cursor& c, auto) { c.want_end(1); }), "(b;)(p:b;))");
}

TEST(Cursor, HonoursAWishMadeAtTheEndOfATextNode) {
  const auto wish = [](Cursor& cursor) { cursor.want_children(1, kComments | kAnyElement); };
  check({{"<a><!--0-->x<!--1--></a>", "'x'#1;"}, {"<a><b/>x<b/></a>", "'x'(b;)"}},
        {.everywhere = kTextNodes, .on_end_text = wish});
}

TEST(Cursor, StopSilencesLaterMessagesAndErrors) {
  check({{"<a><a>x<a/></b>", "(a;(a;'x'"}}, {.on_end_text = [](Cursor& cursor) { cursor.stop(); }});
  check({{"<a><a/><a/>\x01", "(a;(a;)"}}, {.on_end = [](Cursor& cursor, auto) { cursor.stop(); }});
}

TEST(Cursor, RecordsTheSourceOfChosenElements) {
  const Script script{.everywhere = kNameB,
                      .on_start = [](Cursor& cursor, auto&&...) { cursor.record(); },
                      .on_end =
                          [](Cursor& cursor, auto) {
                            cursor.flush();
                            cursor.stop_recording();
                          }};
  EXPECT_EQ(
      agreed_transcript("<a>1<b x = '&lt;'>\r\n<!--c--><![CDATA[]]]><c/></b >2<b/>3</a>", script).markup,
      "<b x = '&lt;'>\n<!--c--><![CDATA[]]]><c/></b ><b/>");
}

TEST(Cursor, LeavesThePrologAndOuterSpaceOutOfARecording) {
  EXPECT_EQ(agreed_transcript("<?xml version='1.0'?>\n<!DOCTYPE a> <!--c--> <a> </a>\n<a/> <a>x<",
                              {.record_all = true})
                .markup,
            "<!--c--><a> </a><a/><a>x");
}

TEST(Cursor, KnowsTheNamespacesInScope) {
  const auto hook = [](Cursor& cursor, const Name& name, std::uint32_t, std::string& out) {
    out.append(cursor.uri_of(name.prefix())).append("|");
    for (const Binding& binding : cursor.bindings())
      out.append(binding.prefix).append(">").append(binding.uri);
    if (const auto& inherited = cursor.inherited_declarations()) out += *inherited;
  };
  check({{"<a xmlns='d' xmlns:p='&lt;'><p:b xmlns:p='q'/><p:b/><b xmlns=''/></a><p:b/>",
          R"((p:b;q|>dp>q xmlns="d")(p:b;<|>dp>< xmlns="d" xmlns:p="&lt;")(b;|p>< xmlns:p="&lt;")(p:b;|))"},
         {"<xml:b/>", "(xml:b;http://www.w3.org/XML/1998/namespace|)"}},
        {.everywhere = kNameB, .on_start = hook});
}

TEST(Writer, WritesWhatTheTokenizerReadsBack) {
  const std::string text = "<&]]>\"'\t\r\né";
  std::string document = "<a x=\"";
  append_escaped_attribute(document, text);
  document += "\">";
  append_escaped_text(document, text);
  EXPECT_EQ(transcribe(document + "</a>", {}).messages, "(a x=" + text + ";'" + text + "')");
}

}  // namespace
}  // namespace xsift::xml::testing
