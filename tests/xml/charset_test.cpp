// Encodings other than Unicode's: against iconv itself, by the names that browsers know, and after bad bytes.
#include <gmock/gmock.h>
#include <iconv.h>

#include <cstdio>
#include <memory>
#include <random>
#include <sstream>
#include <vector>

#include "base/unicode.hpp"
#include "tests/xml/transcript.hpp"
#include "xml/text/labels.hpp"

namespace xsift::xml::testing {
namespace {

// Converts a whole text at once, and leaves out the bytes that iconv refuses.
class WholeText {
 public:
  WholeText(const std::string& to, const std::string& from) : handle_(iconv_open(to.c_str(), from.c_str())) {}
  WholeText(const WholeText&) = delete;
  WholeText& operator=(const WholeText&) = delete;
  ~WholeText() {
    if (known()) iconv_close(handle_);
  }

  [[nodiscard]] bool known() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  std::string operator()(std::string text) const {
    std::string bytes(16 * text.size() + 16, '\0');
    char* in = text.data();
    char* out = bytes.data();
    std::size_t left = text.size();
    std::size_t room = bytes.size();
    while (iconv(handle_, &in, &left, &out, &room) == static_cast<std::size_t>(-1) && left > 0) {
      ++in;
      --left;
    }
    iconv(handle_, nullptr, nullptr, &out, &room);
    return bytes.substr(0, bytes.size() - room);
  }

 private:
  iconv_t handle_;
};

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream stream(text);
  std::vector<std::string> words;
  for (std::string word; stream >> word;) words.push_back(word);
  return words;
}

std::vector<std::string> names_from_iconv() {
  std::string listing;
  FILE* const pipe = popen("iconv -l", "r");  // NOLINT(cert-env33-c,bugprone-command-processor)
  if (pipe == nullptr) return {};
  for (int c = std::fgetc(pipe); c != EOF; c = std::fgetc(pipe)) listing += static_cast<char>(c);
  pclose(pipe);
  std::vector<std::string> names = words_of(listing);
  for (std::string& name : names) name.erase(name.find_last_not_of('/') + 1);
  std::erase_if(names, [](const std::string& name) { return name.find('/') != std::string::npos; });
  return names;
}

// Short runs of many scripts, with the letters and marks that some converters join or reorder.
std::string seeded_text(std::mt19937& random) {
  static const std::vector<std::pair<char32_t, unsigned>> scripts{
      {'a', 26},   {0xA1, 0xDE}, {0x391, 56},  {0x410, 64},  {0x5D0, 27},  {0x621, 26},  {0xB95, 56},
      {0xE01, 46}, {0x2010, 32}, {0x3041, 83}, {0x4E00, 99}, {0xAC00, 40}, {0xFF66, 56}, {0x20000, 99}};
  static const std::vector<std::string> clusters{
      "ế", "ọ", "a\u0301", "\u05E9\u05BC\u05C1", "\u05D1\u05BC", "கொ", "கே", "ஸ்ரீ", "か\u309A", "Ê\u0304", "+",
      "-", " ", "~\\"};
  std::string text;
  for (int run = 0; run < 30; ++run) {
    const auto [first, size] = scripts[random() % scripts.size()];
    for (auto count = 1 + random() % 3; count > 0; --count)
      append_utf8(text, first + static_cast<char32_t>(random() % size));
    text += clusters[random() % clusters.size()];
  }
  return text;
}

Script script_for(const TokenizerOptions& options) {
  Script script;
  script.options = options;
  return script;
}

// False if no document can be written in the encoding.
bool compare_with_iconv(const std::string& name, std::mt19937& random) {
  const WholeText encode(name, "UTF-8");
  const WholeText decode("UTF-8", name);
  if (!encode.known() || !decode.known() || decode(encode("<a>\n</b>")) != "<a>\n</b>") return false;
  // The encoder may put a substitute for what it lacks, so the text is what the decoder makes of that.
  std::string text = decode(encode(seeded_text(random)));
  std::erase_if(text, [](char c) { return byte_of(c) < ' ' || c == '<' || c == '&' || c == '>'; });
  const std::string bytes = encode("<a>\n" + text + "</b>");
  const std::string document = decode(bytes);
  const std::string before = document.substr(0, document.size() - 4);
  const auto column = std::count_if(before.begin() + 3, before.end(), std::not_fn(is_continuation));
  const std::string expected = "(a;'" + before.substr(3) + "!2:" + std::to_string(column) + ":";

  const bool exact = find_superset(label_key(name)) != nullptr;
  const Script script = script_for({.strict = exact, .encoding = name});
  const std::string whole = transcribe(bytes, script).messages;
  EXPECT_EQ(whole.substr(0, expected.size()), expected);
  if (!whole.starts_with(expected)) return true;
  EXPECT_EQ(decode(bytes.substr(0, std::stoul(whole.substr(expected.size())))), before);
  EXPECT_EQ(transcribe(bytes, script, 0, 1).messages, whole);
  EXPECT_EQ(transcribe(bytes, script, 0, 2 + random() % 9).messages, whole);
  return true;
}

TEST(Charsets, AgreeWithIconvInEveryEncodingThatItLists) {
  std::mt19937 random(1);
  int compared = 0;
  for (const std::string& name : names_from_iconv()) {
    SCOPED_TRACE(name);
    compared += compare_with_iconv(name, random) ? 1 : 0;
  }
  EXPECT_GT(compared, 1000);
}

std::string labelled(const std::string& label, const std::string& body) {
  return "<?xml version='1.0' encoding='" + label + "'?>" + body;
}

struct LabelCase {
  std::string labels;
  std::string bytes;
  std::string text;
};

TEST(Charsets, AreTheSupersetsThatBrowsersRead) {
  const std::vector<LabelCase> cases{
      {"ISO-8859-1 us-ascii iso_8859-1:1987 x-cp1252", "\x80\x93\x81\x8D\x8F\x90\x9D\xE9",
       "€“\u0081\u008D\u008F\u0090\u009Dé"},
      {"latin5 ISO-8859-9", "\x80\x8E\xFD", "€\u008Eı"},
      {"TIS-620 iso-8859-11 dos-874", "\x80\x81\xA1", "€\u0081ก"},
      {"win-1251 x-cp1251 Windows1251", "\xFF\x98", "я\u0098"},
      {"866", "\xEF", "я"},
      {"koi KOI8-U", "\xD1", "я"},
      {"MacRoman x-mac-roman", "\x8E\xC6", "é∆"},
      {"x-mac-cyrillic x-mac-ukrainian", "\xDF\xFF", "я€"},
      {"logical iso-8859-8-i windows-1255", "\xE0", "א"},
      {"x-user-defined", "\x80", "\uF780"},
      {"unicode-1-1-utf-8 x-unicode20utf8", "é", "é"},
      {"gb2312 x-gbk chinese", "\xE9\x46\x80\x94\x39\xFC\x36", "镕€😀"},
      {"Big5 x-x-big5 Big5-HKSCS", "\xA1\x5A\x88\x62\xC6\xA1", "╴Ê\u0304①"},
      {"Shift_JIS x-sjis ms932", "\\~\x87\x40\xEE\xE0", "\\~①髙"},
      {"EUC-JP x-euc-jp", "\xAD\xA1\xFC\xE2\x8F\xB0\xA1", "①髙丂"},
      {"ISO-2022-JP", "\x1B$B-!|b\x1B(I1\x1B(B", "①髙ｱ"},
      {"EUC-KR ks_c_5601-1987 windows-949", "\x8C\x63\xA2\xE8", "똠㉾"}};
  for (const LabelCase& one : cases) {
    for (const std::string& label : words_of(one.labels)) {
      SCOPED_TRACE(label);
      const std::string body = "<a>" + one.bytes + "</a>";
      const std::string expected = "(a;'" + one.text + "')";
      EXPECT_EQ(transcribe(labelled(label, body), {}).messages, expected);
      EXPECT_EQ(transcribe(body, script_for({.encoding = label}), 0, 1).messages, expected);
      const auto dtd =
          std::make_shared<const std::string>(labelled(label, "<!ENTITY e '" + one.bytes + "'>"));
      EXPECT_EQ(transcribe("<a>&e;</a>", script_for({.dtd = dtd})).messages, expected);
    }
  }
}

TEST(Charsets, AreExactlyWhatIsNamedUnderStrict) {
  const Script strict = script_for({.strict = true});
  EXPECT_EQ(transcribe(labelled("ISO-8859-1", "<a>\x80</a>"), strict).messages, "(a;'\u0080')");
  const Transcript ascii = agreed_transcript(labelled("ascii", "<a>é"), strict);
  EXPECT_EQ(ascii.messages, "(a;!1:42:41");
  EXPECT_THAT(ascii.cause, ::testing::HasSubstr("US-ASCII"));
  for (const std::string& input :
       {labelled("gb2312", "<a>\xE9\x46</a>"), labelled("x-sjis", "<a/>"), labelled("866", "<a/>")}) {
    EXPECT_NE(transcribe(input, strict).cause, "") << input;
  }
  const auto dtd = std::make_shared<const std::string>(labelled("latin1", "<!ENTITY e '\x80'>"));
  EXPECT_EQ(transcribe("<a>&e;</a>", script_for({.strict = true, .dtd = dtd})).messages, "(a;'\u0080')");
}

TEST(Charsets, ReadOnCorrectlyAfterABadCharacter) {
  const std::vector<LabelCase> cases{
      {"Shift_JIS", "\x85\x93\x93\xFA\xFF\x96\x7B\x93", "�日�本�"},
      {"EUC-JP", "\xA9\xA1\xC6\xFC\x8F\xA1\xA1\xCB\xDC\xFF\xC6\xFC\xC6", "�日�本�日�"},
      {"EUC-KR", "\xC9\xA1\xC7\xD1\xA2\xF0\xB1\xDB\xC7", "�한�글�"},
      {"GBK", "\x84\x31\xA5\x30\xBA\xC3\x81\xFF\xBA\xC3\x81\x30", "�好�好�0"},
      {"Big5", "\x81\xA4\xA4\xA4\xA3\xFE\xA4\xE5\xA4", "�中�文�"},
      {"EUC-TW", "\x8E\xAD\xA1\xA1\xC4\xE3\xC4", "�中�"},
      {"JOHAB", "\xD4\xD0\xD0\x65\xD0", "�한�"},
      {"ISO-2022-JP", "\x1B$B)!F|\x7E\x21K\\F\x1B(B", "�日�本�"},
      {"ISO-2022-KR", "\x1B$)C\x0EI!GQ\"p1[\x0F", "�한�글"},
      {"UTF-7", "+AOkA-x+AOkA", "é�xé�"}};
  for (const LabelCase& one : cases) {
    const std::string input = "<a>" + one.bytes + "</b>";
    const Script script = script_for({.recover = true, .encoding = one.labels});
    const auto column = 4 + std::count_if(one.text.begin(), one.text.end(), std::not_fn(is_continuation));
    const std::string expected =
        "(a;'" + one.text + "!1:" + std::to_string(column) + ":" + std::to_string(input.size() - 4);
    for (const std::size_t step : {1U, 2U, 3U, 100U})
      EXPECT_EQ(transcribe(input, script, 0, step).messages, expected) << one.labels;
  }
  std::string shifted = WholeText("IBM939", "UTF-8")("<a>日本</a>");
  shifted.insert(shifted.find('\x0E') + 1, "\xFE\xFE");
  EXPECT_EQ(transcribe(shifted, script_for({.recover = true, .encoding = "IBM939"})).messages, "(a;'�日本')");
}

TEST(Charsets, RecoverFromRandomBytesAlikeAtEveryFeedSize) {
  const std::vector<std::string> shifts{"\x1B$B", "\x1B(B", "\x1B$)C\x0E", "\x0F", "+", "-", "0", "<b/>"};
  std::mt19937 random(1);
  for (const std::string& name :
       words_of("SJIS EUC-JP EUC-KR EUC-TW GBK Big5 JOHAB SHIFT_JISX0213 ISO-2022-JP "
                "ISO-2022-KR ISO-2022-CN-EXT UTF-7 CP1255 CP1258 TSCII ISO6937")) {
    std::string input = "<a>";
    for (int i = 0; i < 600; ++i) {
      input += random() % 6 == 0 ? shifts[random() % shifts.size()]
                                 : std::string(1, static_cast<char>('@' + random() % 192));
    }
    Script script = script_for({.recover = true, .encoding = name});
    script.offsets = true;
    for (const std::size_t step : {1U, 3U})
      EXPECT_EQ(transcribe(input, script, 0, step), transcribe(input, script)) << name;
  }
}

}  // namespace
}  // namespace xsift::xml::testing
