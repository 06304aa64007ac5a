// The troublesome inputs and real documents of the shared folder, through the real command.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <map>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>

#include "tests/oracle/libxml.hpp"
#include "tests/support/shared.hpp"
#include "tests/support/shell.hpp"

namespace xsift::test {
namespace {

std::string shell_word(const std::string& text) {
  std::string word = " '";
  for (const char byte : text) word += byte == '\'' ? std::string("'\\''") : std::string(1, byte);
  return word + "'";
}

Outcome outcome_of(const std::string& line) {
  const ScratchFolder folder;
  Shell shell(folder, line);
  shell.close_input();
  return shell.wait();
}

// The oracle reads no external DTD, so it is given the values of the entities in their place.
std::string with_entities_of(const std::string& dtd, const std::string& document) {
  std::map<std::string, std::string> entities;
  std::istringstream words(dtd);
  for (std::string word, name, value; words >> word;) {
    if (word == "<!ENTITY" && words >> name >> value && name != "%")
      entities["&" + name + ";"] = value.substr(1, value.find('"', 1) - 1);
  }
  std::string result = document;
  for (const auto& [reference, value] : entities) {
    for (std::size_t at = 0; (at = result.find(reference, at)) != std::string::npos; at += value.size())
      result.replace(at, reference.size(), value);
  }
  return result;
}

// A case's arguments are run in its folder.
void check_shared_case(const std::filesystem::path& folder, const nlohmann::json& expected) {
  std::string line = "cd" + shell_word(folder) + " && xsift";
  for (const auto& word : expected.at("args")) line += shell_word(word.get<std::string>());
  if (expected.contains("file")) line += shell_word(folder / expected.at("file").get<std::string>());
  SCOPED_TRACE(line);
  const Outcome outcome = outcome_of(line);
  EXPECT_EQ(outcome.status, expected.at("status").get<int>()) << outcome.err;
  if (expected.contains("stdout")) {
    EXPECT_EQ(outcome.out, expected.at("stdout").get<std::string>());
  }
  for (const auto& words : expected.value("stderr_contains", nlohmann::json::array()))
    EXPECT_THAT(outcome.err, testing::HasSubstr(words.get<std::string>()));
}

TEST(SharedInputs, EachCaseGivesItsOutputAndStatus) {
  const auto folder = std::filesystem::absolute(shared_folder() / "inputs");
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  const auto cases = nlohmann::json::parse(read_file(folder / "cases.json"));
  ASSERT_FALSE(cases.empty());
  for (const auto& expected : cases) check_shared_case(folder, expected);
}

// The file also has topics for features that xsift does not have.
TEST(SharedInputs, EachCaseOfASupportedTopicGivesItsOutputAndStatus) {
  const auto folder = std::filesystem::absolute(shared_folder() / "cases");
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  const auto cases = nlohmann::json::parse(read_file(folder / "cases.json"));
  for (const std::string topic : {"answers", "compressed", "language"}) {
    std::size_t checked = 0;
    for (const auto& expected : cases) {
      if (expected.at("topic").get<std::string>() != topic) continue;
      check_shared_case(folder, expected);
      ++checked;
    }
    EXPECT_GT(checked, 0U) << topic;
  }
}

TEST(SharedInputs, EachSampleAgreesWithLibxml2) {
  const auto folder = std::filesystem::absolute(shared_folder() / "samples");
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  ASSERT_FALSE(std::filesystem::is_empty(folder));
  for (const std::filesystem::path& path : std::filesystem::directory_iterator(folder)) {
    if (path.extension() == ".dtd") continue;
    std::string bytes =
        path.extension() == ".bz2" ? outcome_of("bzip2 -dc" + shell_word(path)).out : read_file(path);
    const auto dtd = std::filesystem::path(path).replace_extension(".dtd");
    if (std::filesystem::exists(dtd)) bytes = with_entities_of(read_file(dtd), bytes);
    const oracle::LibxmlDocument document(bytes);
    for (const char* query : {"//text()", "//@*", "count(//*)"}) {
      SCOPED_TRACE(path.filename().string() + " " + query);
      std::string expected;
      for (const oracle::Item& item : document.evaluate(query)) expected += item.text + '\0';
      const Outcome outcome = outcome_of("xsift -t0" + shell_word(query) + shell_word(path));
      EXPECT_EQ(outcome.status, expected.empty() ? 1 : 0) << outcome.err;
      EXPECT_TRUE(outcome.out == expected) << outcome.out.size() << " bytes against " << expected.size();
    }
  }
}

}  // namespace
}  // namespace xsift::test
