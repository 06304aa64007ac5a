// Encodings, byte-order marks, padding, bad characters, and inputs that are not XML. See transcript.hpp.
#include <gmock/gmock.h>
#include <iconv.h>

#include <random>
#include <vector>

#include "tests/support/shared.hpp"
#include "tests/xml/transcript.hpp"
#include "xml/text/external_text.hpp"

namespace xsift::xml::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::Not;
using namespace std::string_literals;

// Empty if the encoding lacks one of the characters.
std::string saved_as(const std::string& encoding, std::string text, const char* from = "UTF-8") {
  iconv_t converter = iconv_open(encoding.c_str(), from);
  if (reinterpret_cast<std::intptr_t>(converter) == -1) throw std::runtime_error("iconv lacks " + encoding);
  std::string bytes(4 * text.size() + 16, '\0');
  char* in = text.data();
  char* out = bytes.data();
  std::size_t left = text.size();
  std::size_t room = bytes.size();
  const bool exact = iconv(converter, &in, &left, &out, &room) == 0;
  iconv_close(converter);
  bytes.resize(exact ? bytes.size() - room : 0);
  return bytes;
}

std::string declaring(const std::string& encoding) {
  return "<?xml version='1.0' encoding='" + encoding + "'?>";
}
std::string with_mark(const std::string& encoding, const std::string& text) {
  return saved_as(encoding, "\uFEFF" + text);
}

Script script_with(const TokenizerOptions& options) {
  Script script;
  script.options = options;
  return script;
}

struct EncodedCase {
  std::string input;
  std::string messages;
  std::string cause{};
};

void check_encoded(const std::vector<EncodedCase>& cases, const TokenizerOptions& options = {}) {
  for (const EncodedCase& one : cases) {
    const Transcript transcript = agreed_transcript(one.input, script_with(options));
    EXPECT_EQ(transcript.messages, one.messages) << one.input;
    EXPECT_THAT(transcript.cause, HasSubstr(one.cause)) << one.input;
  }
}

TEST(Encodings, KeepTextAndPlacesAtEveryCut) {
  const std::vector<std::array<std::string, 3>> cases{
      {"UTF-8", "\uFEFF", "é€😀"},    {"UTF-16LE", "", "é€😀"},       {"UTF-16BE", "", "é€😀"},
      {"UTF-32LE", "", "é€😀"},       {"UTF-32BE", "", "é€😀"},       {"UTF-16LE", "\uFEFF", "é€😀"},
      {"UTF-16BE", "\uFEFF", "é€😀"}, {"UTF-32LE", "\uFEFF", "é€😀"}, {"UTF-32BE", "\uFEFF", "é€😀"},
      {"ISO-8859-1", "", "ÿþï"},     {"windows-1251", "", "яю€"},   {"windows-1255", "", "אבג"},
      {"Shift_JIS", "", "表ｱ本"},    {"EUC-JP", "", "丂ｱ本"},       {"GB18030", "", "中ß😀"},
      {"ISO-2022-JP", "", "日a本"},  {"IBM037", "", "é[ß"},         {"IBM500", "", "é[ß"},
      {"IBM939", "", "日a本"}};
  for (const auto& [encoding, mark, three] : cases) {
    SCOPED_TRACE(encoding);
    std::string text = mark + declaring(encoding) + "\r\n";
    // The place of the next character, which is ASCII: any shift back comes before it.
    const auto then = [&text, &name = encoding](const std::string& more) {
      const std::size_t offset = saved_as(name, text + "<").size() - saved_as(name, "<").size();
      text += more;
      return std::to_string(offset);
    };
    std::string expected =
        "(a@" + then(std::string("<a>\r").append(three).append("\r\n").append(three)) + ";";
    expected += "(b@" + then("<b>" + three) + ";";
    expected += "!4:10:" + then("</c>");
    Script script;
    script.everywhere = kAnyElement;
    script.offsets = true;
    const std::string bytes = saved_as(encoding, text);
    on_every_target([&] { EXPECT_EQ(transcribe(bytes, script, 0, 1).messages, expected); });
    for (std::size_t cut = 0; cut < bytes.size(); ++cut) {
      ASSERT_EQ(transcribe(bytes, script, cut).messages, expected) << "cut at " << cut;
    }
    EXPECT_EQ(
        transcribe(bytes, {}).messages,
        std::string("(a;'\n").append(three).append("\n").append(three).append("'(b;'").append(three).append(
            expected.substr(expected.find('!'))));
  }
}

TEST(Encodings, BytesOutweighTheDeclarationUnlessStrict) {
  for (const std::string& input : {declaring("UTF-16") + "<a>é</a>", declaring("IBM037") + "<a>é</a>",
                                   with_mark("UTF-8", declaring("latin1") + "<a>é</a>"),
                                   with_mark("UTF-16LE", declaring("UTF-8") + "<a>é</a>"),
                                   saved_as("UTF-16LE", declaring("UTF-16BE") + "<a>é</a>"),
                                   saved_as("IBM037", declaring("UTF-8") + "<a>é</a>")}) {
    check_encoded({{input, "(a;'é')"}});
    EXPECT_THAT(agreed_transcript(input, script_with({.strict = true})).cause, HasSubstr("first bytes"));
  }
  check_encoded({{with_mark("UTF-16LE", declaring("utf-16") + "<a/>"), "(a;)"}}, {.strict = true});
}

TEST(Encodings, TheOptionOutweighsTheDeclarationButNotAMark) {
  check_encoded({{"<a>\xE9</a>", "(a;'é')"},
                 {declaring("nonsense") + "<a>\xE9</a>", "(a;'é')"},
                 {"\uFEFF<a>é</a>" + declaring("UTF-8") + "<a>\x80</a>", "(a;'é')(a;'€')"}},
                {.encoding = "cp1252"});
  check_encoded({{saved_as("UTF-16LE", "<a>é</a>"), "(a;'é')"}}, {.encoding = "utf-16"});
  check_encoded({{"<a/>", "!1:1:0", "'nonsense' is unknown"}, {"", "!1:1:0", "unknown"}},
                {.encoding = "nonsense"});
}

TEST(Encodings, ErrorsSayWhatToDo) {
  check_encoded({{"<a>caf\xE9</a>", "(a;'caf!1:7:6", "--encoding"},
                 {"<a>\a</a>", "(a;!1:4:3", "--recover"},
                 {declaring("nonsense"), "!1:31:30", "'nonsense' is unknown"},
                 {declaring("cp1253") + "\n<a>\xAA", "(a;!2:4:43", "0xAA"},
                 {declaring("SJIS") + "\n<a>\x95", "(a;!2:4:41", "SJIS"},
                 {"<\0a\0>\0\0\xD8<\0"s, "(a;!1:4:6", "UTF-16LE"},
                 {"<\0a\0>\0<"s, "(a;!1:4:6", "0x3C"}});
}

TEST(Encodings, EachDocumentInARowHasItsOwn) {
  const std::vector<std::string> marked{with_mark("UTF-8", "<a>é</a>\r\n"), with_mark("UTF-16LE", "<a>é</a>"),
                                        with_mark("UTF-16BE", "<a>é</a>\n"),
                                        with_mark("UTF-32BE", "<a>é</a>")};
  std::vector<std::string> firsts = marked;
  firsts.push_back(declaring("latin1") + "<a>\xE9</a>");
  for (const std::string& first : firsts) {
    for (const std::string& second : marked) check_encoded({{first + second, "(a;'é')(a;'é')"}});
  }
  const std::string latin = firsts.back();
  check_encoded({{latin + "<?xml version='1.0'?><a>é</a>" + latin, "(a;'é')(a;'é')(a;'é')"},
                 {marked[0] + latin, "(a;'é')(a;'é')"},
                 {latin + "<a>\xE9</a>", "(a;'é')(a;'é')"},
                 {declaring("latin1") + "<a>\xFF\xFE <!-- \xEF\xBB\xBF--></a>", "(a;'ÿþ '# ï»¿;)"},
                 {"\uFEFF<a/>" + with_mark("UTF-16LE", "<a/>x"), "(a;)(a;)!1:9:17", "outside"}});
}

TEST(Padding, IsReadOnlyAtTheEnd) {
  check_encoded({{"<a/>\n\0\0\x1A\0\0"s, "(a;)"},
                 {with_mark("UTF-16BE", "<a/>") + "\x1A\x1A\0"s, "(a;)"},
                 {"\0\0\0\0\0"s, ""},
                 {"<a/>\0\0\0\0\0<a/>"s, "(a;)!1:5:4", "more follows"},
                 {"<a>\0"s, "(a;!1:4:3", "U+0000"}});
  check_encoded({{"<a/>\x1A", "(a;)!1:5:4", "padding"}}, {.strict = true});
  check_encoded({{"<a/>\0\0\0\0\0<a></b>"s, "(a;)(a;!1:13:12"}}, {.recover = true});
  EXPECT_EQ(transcribe("<a/>" + std::string(1U << 20U, '\0'), script_with({.max_buffer = 64})).messages,
            "(a;)");
}

std::vector<std::string> repair_notices(const std::string& input, Script script = {}) {
  std::vector<std::string> notices;
  script.options.recover = true;
  script.options.notice = [&notices](const std::string& text) { notices.push_back(text); };
  transcribe(input, script, 0, 1);
  const std::vector<std::string> bytewise = std::exchange(notices, {});
  transcribe(input, script);
  EXPECT_EQ(notices, bytewise);
  return notices;
}

TEST(Recovery, ReplacesBadCharactersInTextAndMarkup) {
  Script script = script_with({.recover = true});
  script.record_all = true;
  const Transcript transcript = agreed_transcript("<a x='\x01'>\r\xFF\n\xE2\x82\xEF\xBF\xBF \0</a>"s, script);
  EXPECT_EQ(transcript.messages, "(a x=�;'\n�\n��� �')");
  EXPECT_EQ(transcript.markup, "<a x='�'>\n�\n��� �</a>");
  check_encoded(
      {{"<\0a\0>\0\0\xD8x\0\1\0"s, "(a;'�x�!1:7:12"}, {declaring("SJIS") + "\n<a>\x95</a>", "(a;'�')"}},
      {.recover = true});
}

TEST(Recovery, TellsOnceOfWhatWasRead) {
  EXPECT_THAT(repair_notices("<a>\n\xFF\x01\n\x02</a>"),
              ElementsAre("2:1: repaired the input: 1 invalid byte replaced with U+FFFD (at 2:1); 2 control "
                          "characters replaced with U+FFFD (first at 2:2)"));
  EXPECT_THAT(repair_notices("<a/>\0"s), ElementsAre());
  EXPECT_THAT(repair_notices("<a>\x01</b>\x01"), ElementsAre(HasSubstr(" 1 control")));
  Script stopping;
  stopping.on_end = [](Cursor& cursor, std::uint32_t /*depth*/) { cursor.stop(); };
  EXPECT_THAT(repair_notices("<a><b>\x01</b>\x01</a>", stopping), ElementsAre(HasSubstr(" 1 control")));
  EXPECT_THAT(repair_notices("<a><b/>\x01</a>", stopping), ElementsAre());
  EXPECT_THAT(repair_notices("<a>" + std::string(70000, '\xFF') + "</a>"),
              ElementsAre(HasSubstr(" 70000 invalid")));
}

TEST(Recovery, DoesNotDependOnTheCutOfRandomBytes) {
  const std::vector<std::string> pieces{"<a>",
                                        "</a>",
                                        "<b/>",
                                        "\r",
                                        "\n",
                                        " ",
                                        "é",
                                        "\xE2",
                                        "\xFF\xFE",
                                        "\uFEFF",
                                        "\0"s,
                                        "\x1B$B",
                                        "\x1B(B",
                                        "\x95",
                                        "\x1A",
                                        declaring("latin1"),
                                        declaring("SJIS"),
                                        declaring("UTF-8"),
                                        with_mark("UTF-16BE", "<b/>")};
  std::mt19937 random(1);
  for (int round = 0; round < 1000; ++round) {
    std::string input = round % 8 == 0 ? declaring("ISO-2022-JP") + "<a>" : "<b/>";
    for (int i = 0; i < 8; ++i) input += pieces[random() % pieces.size()];
    Script script = script_with({.recover = round % 3 != 0});
    script.offsets = true;
    ASSERT_EQ(transcribe(input, script, 0, 1 + random() % 3), transcribe(input, script))
        << ::testing::PrintToString(input);
  }
}

TEST(ForeignInput, IsNamedInTheError) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"{\"a\": \"<b>\"}", "JSON"},   {"\uFEFF [1, 2]", "JSON"},
      {"<!doctype html><p>", "HTML"}, {"\n<HTML><br></HTML>", "HTML"},
      {"%PDF-1.7\n<<", "PDF"},        {"\0\0\0\x0D\x0A\x09OSMHeader\x18"s, "PBF"},
      {"PAR1\x15", "Parquet"},        {"SQLite format 3\0"s, "SQLite"},
      {"\x89PNG\r\n", "PNG"},         {"\xFF\xD8\xFF\xE0", "JPEG"},
      {"\x08\x01\x12\x03", "binary"}};
  for (const auto& [input, word] : cases) EXPECT_THAT(agreed_transcript(input).cause, HasSubstr(word));
  for (const char* input : {"[2020-01-01] <a/>", "[INFO] <a/>", "<htmlish></a>", "\x01<a/>"}) {
    EXPECT_THAT(agreed_transcript(input).cause, Not(HasSubstr("looks like")));
  }
}

TEST(ExternalText, IsDecodedWithoutItsDeclaration) {
  EXPECT_EQ(decode_external_text("<?xml encoding='latin1'?><!--\xE9-->\r\n"),
            "<?xml encoding='latin1'?><!--é-->\n");
  EXPECT_EQ(decode_external_text(with_mark("UTF-16BE", " é")), " é");
  EXPECT_EQ(decode_external_text(""), "");
  EXPECT_THROW(decode_external_text("<!--\xE9-->"), InputError);
  EXPECT_THROW(decode_external_text("<?xml encoding='nonsense'?>"), InputError);
}

std::string with_line_ends(std::string_view text, std::string_view line_end) {
  std::string changed;
  for (std::size_t end = text.find('\n'); end != std::string_view::npos; end = text.find('\n')) {
    changed.append(text.substr(0, end - (end > 0 && text[end - 1] == '\r' ? 1 : 0))).append(line_end);
    text.remove_prefix(end + 1);
  }
  return changed.append(text);
}

TEST(Encodings, SamplesReadTheSameHoweverTheyAreSaved) {
  const std::filesystem::path folder = test::shared_folder() / "samples";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  const std::vector<std::array<std::string, 3>> ways{{"UTF-8", "\uFEFF", "\r\n"},
                                                     {"UTF-16LE", "\uFEFF", "\r"},
                                                     {"UTF-32BE", "", "\n"},
                                                     {"GB18030", "", "\r\n"}};
  int files = 0;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (!entry.path().extension().string().ends_with("xml")) continue;
    SCOPED_TRACE(entry.path());
    ++files;
    std::string text = test::read_file(entry.path());
    const Transcript original = transcribe(text, {});
    ASSERT_EQ(original.cause, "");
    const std::size_t body = text.starts_with("<?xml ") ? text.find("?>") + 2 : 0;
    const bool latin = text.substr(0, body).find("8859-1") != std::string::npos;
    text = saved_as("UTF-8", text.substr(body), latin ? "ISO-8859-1" : "UTF-8");
    for (const auto& [encoding, mark, line_end] : ways) {
      const std::string bytes =
          saved_as(encoding, mark + declaring(encoding) + with_line_ends(text, line_end));
      EXPECT_TRUE(transcribe(bytes, {}) == original) << encoding;
    }
  }
  EXPECT_GT(files, 0);
}

}  // namespace
}  // namespace xsift::xml::testing
