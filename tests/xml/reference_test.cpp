// References to surrogates and to the control characters of XML 1.1, in every place. See transcript.hpp.
#include <gmock/gmock.h>

#include <memory>
#include <vector>

#include "tests/xml/transcript.hpp"
#include "xml/lexical/prolog.hpp"

namespace xsift::xml::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

constexpr const char* kVersion11 = "<?xml version='1.1'?>";

Transcript recorded(const std::string& input, const TokenizerOptions& options = {}) {
  Script script;
  script.options = options;
  script.record_all = true;
  return agreed_transcript(input, script);
}

// Documents with `reference` in each place, and their messages if it stands for `text`.
std::vector<std::pair<std::string, std::string>> in_every_place(const std::string& reference,
                                                                const std::string& text) {
  const std::string content = "(a;'" + text + "')";
  const std::string value = "(a x=" + text + ";)";
  const std::string entity = "<!DOCTYPE a [<!ENTITY e '" + reference + "'>]>";
  return {{"<a>" + reference + "</a>", content},
          {"<a x='" + reference + "'/>", value},
          {entity + "<a>&e;</a>", content},
          {entity + "<a x='&e;'/>", value},
          {"<!DOCTYPE a [<!ATTLIST a x CDATA '" + reference + "'>]><a/>", value},
          {"<!DOCTYPE a [<!ENTITY e '<![CDATA[" + reference + "]]>'>]><a>&e;</a>", content},
          {"<!DOCTYPE r [<!ENTITY e '<a x=\"" + reference + "\"/>'>]><r>&e;</r>", "(r;" + value + ")"}};
}

TEST(SurrogateReferences, AreJoinedByRecoverAndNamedOtherwise) {
  for (const auto& [input, messages] : in_every_place("&#55357;&#xDE00;", "😀")) {
    const Transcript joined = recorded(input, {.recover = true});
    EXPECT_EQ(joined.messages, messages) << input;
    EXPECT_EQ(transcribe(joined.markup, {}).messages, messages) << input;
    EXPECT_THAT(recorded(input).cause, AllOf(HasSubstr("surrogates"), HasSubstr("--recover joins")));
  }
}

TEST(SurrogateReferences, AreReplacedWhenTheyStandAlone) {
  for (const auto& [input, messages] :
       in_every_place("&#xDE00;&#xD83D;&#xD83D;&#xDE00;&#xD83D;&#65;&#xD83D;", "��😀�A�")) {
    EXPECT_EQ(recorded(input, {.recover = true}).messages, messages) << input;
  }
  EXPECT_THAT(recorded("<a>&#xD83D;x</a>").cause, HasSubstr("lone UTF-16 surrogate"));
}

TEST(ControlReferences, AreReadOnlyInVersion11) {
  for (const auto& [input, messages] : in_every_place("&#27;[&#x1;", "\x1B[\x01")) {
    const Transcript transcript = recorded(kVersion11 + input);
    EXPECT_EQ(transcript.messages, messages) << input;
    EXPECT_EQ(transcribe(kVersion11 + transcript.markup, {}).messages, messages) << input;
    EXPECT_THAT(transcribe(input, {}).cause, HasSubstr("not allowed"));
    EXPECT_THAT(recorded(kVersion11 + input, {.strict = true}).cause, HasSubstr("not allowed"));
  }
  for (const char* body : {"<a>&#0;</a>", "<a>\x1B</a>", "<a>&#xFFFF;</a>",
                           "<!DOCTYPE a [<!ENTITY e '<!--&#27;-->'>]><a>&e;</a>"}) {
    EXPECT_THAT(recorded(std::string(kVersion11) + body).cause, HasSubstr("U+FFFD")) << body;
  }
}

TEST(ControlReferences, NeedADeclarationToBeReadAgain) {
  const std::string markup = "<a>&#10;&#x1b;</a>";
  EXPECT_EQ(transcribe(std::string(declaration_needed_by(markup)) + markup, {}).messages, "(a;'\n\x1B')");
  EXPECT_EQ(declaration_needed_by("<a>&#10;&#127;<!--&#--></a>"), "");
}

TEST(ControlReferences, AreAllowedUntilTheNextDeclaration) {
  const std::string first = std::string(kVersion11) + "<a>&#1;</a><a>&#2;</a>";
  EXPECT_EQ(recorded(first + "<?xml version='1.0'?><a>&#3;</a>", {.recover = true}).messages,
            "(a;'\x01')(a;'\x02')(a;'�')");
  const auto dtd = std::make_shared<const std::string>("<!ENTITY e '&#1;'>");
  const std::string older = "<?xml version='1.0'?><a>&e;</a>";
  EXPECT_EQ(recorded(older + kVersion11 + "<a>&e;</a>" + older, {.recover = true, .dtd = dtd}).messages,
            "(a;'�')(a;'\x01')(a;'�')");
}

}  // namespace
}  // namespace xsift::xml::testing
