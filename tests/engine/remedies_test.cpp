// Errors and notices carry their remedies as data, through each layer that adds to the message.
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "xsift/xsift.hpp"

namespace xsift {
namespace {

// Programs written before there were remedies rely on these.
static_assert(std::is_same_v<decltype(Options::notice), std::function<void(std::string_view)>>);
static_assert(std::is_nothrow_copy_constructible_v<InputError>);
static_assert(std::is_constructible_v<InputError, std::filesystem::path, Position>);

// Each remedy as "option=value: its words".
std::vector<std::string> listed_remedies(const Diagnostic& message) {
  std::vector<std::string> list;
  list.reserve(message.remedies.size());
  for (const auto& [option, value, begin, end] : message.remedies)
    list.push_back(
        std::string(option).append("=" + value).append(": " + message.text.substr(begin, end - begin)));
  return list;
}

std::vector<std::string> remedies_for(std::string_view query, std::string_view xml,
                                      const Options& options = {}) {
  try {
    ADD_FAILURE() << Query::compile(query, options).count(Input::from_memory(xml)) << " results and no error";
  } catch (const Error& error) {
    EXPECT_EQ(error.cause().text, error.what());
    return listed_remedies(error.cause());
  }
  return {};
}

TEST(Remedies, NameTheOptionItsValueAndItsWords) {
  using ::testing::ElementsAre;
  EXPECT_THAT(remedies_for("$x", "<a/>"), ElementsAre("variables=x: --var x=VALUE"));
  EXPECT_THAT(remedies_for("id('a')", "<a/>", {.backend = Backend::hlqt}),
              ElementsAre("backend=network: --backend network"));
  EXPECT_THAT(remedies_for("//a", "<a><a/></a>", {.max_depth = 1}), ElementsAre("max_depth=: --max-depth"));
  EXPECT_THAT(remedies_for("//a", "<!DOCTYPE a [<!ENTITY e '&f;'>]><a>&e;</a>"),
              ElementsAre("dtd=: --dtd", "recover=: --recover"));
}

TEST(Remedies, AreNotFoundInTheTextOfTheUser) {
  EXPECT_THAT(remedies_for("//a", "<a--recover></b>"), ::testing::IsEmpty());
  EXPECT_THAT(remedies_for("//a", "<a/>", {.dtd = "--recover"}), ::testing::IsEmpty());
}

TEST(Remedies, ReachANoticeHandlerWithTheTextThatAPlainCallbackGets) {
  const auto print_formula = [](std::function<void(std::string_view)> notice) {
    TablePrinter printer("/a", {{"text", "."}}, {.notice = std::move(notice)}, [](std::string_view) {});
    printer.print(Input::from_memory("<a>=1+1</a>"));
    printer.finish();
  };
  Diagnostic heard;
  print_formula(NoticeHandler{[&](const Diagnostic& remark) { heard = remark; }});
  EXPECT_THAT(listed_remedies(heard), ::testing::ElementsAre("verbatim=: --verbatim"));
  std::string text;
  print_formula([&](std::string_view remark) { text = remark; });
  EXPECT_EQ(text, heard.text);
}

}  // namespace
}  // namespace xsift
