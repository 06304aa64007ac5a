// The W3C XML Conformance Test Suite under --strict: every case of XML 1.0 (fifth edition) and Namespaces 1.0
// that needs no external entity.
#include <archive.h>
#include <archive_entry.h>

#include <map>
#include <memory>
#include <regex>
#include <vector>

#include "tests/support/shared.hpp"
#include "tests/xml/transcript.hpp"
#include "xml/events/escape.hpp"

namespace xsift::xml::testing {
namespace {

using TextMap = std::map<std::string, std::string>;

TextMap unpack(const std::filesystem::path& path) {
  const std::unique_ptr<archive, decltype(&archive_read_free)> reader(archive_read_new(), archive_read_free);
  archive_read_support_filter_xz(reader.get());
  archive_read_support_format_tar(reader.get());
  EXPECT_EQ(archive_read_open_filename(reader.get(), path.c_str(), 65536), ARCHIVE_OK);
  TextMap files;
  for (archive_entry* entry = nullptr; archive_read_next_header(reader.get(), &entry) == ARCHIVE_OK;) {
    std::string& bytes = files[archive_entry_pathname(entry)];
    bytes.resize(static_cast<std::size_t>(archive_entry_size(entry)));
    EXPECT_EQ(archive_read_data(reader.get(), bytes.data(), bytes.size()), std::ssize(bytes));
  }
  return files;
}

// Each case is the attributes of its TEST element, and the folder of its catalogue.
std::vector<TextMap> chosen_cases(const TextMap& files) {
  std::vector<TextMap> cases;
  const std::string& index = files.at("xmlconf/xmlconf.xml");
  const std::regex catalogue(R"re(SYSTEM\s+"((.*/).*\.xml)")re");
  for (std::sregex_iterator match(index.begin(), index.end(), catalogue), end; match != end; ++match) {
    const auto choose = [&](Cursor& cursor, const Name& name, std::uint32_t, std::string&) {
      TextMap one{{"folder", "xmlconf/" + match->str(2)}, {"ENTITIES", "none"}, {"EDITION", "5"}};
      for (const Attribute& given : cursor.attributes())
        one[std::string(given.name->qualified)] = given.value;
      if (name.qualified == "TEST" && one["ENTITIES"] == "none" && one["TYPE"] != "error" &&
          one["EDITION"].ends_with('5') && one["VERSION"] != "1.1" &&
          !one["RECOMMENDATION"].ends_with("1.1") && one["NAMESPACE"] != "no") {
        cases.push_back(one);
      }
    };
    EXPECT_EQ(transcribe(files.at("xmlconf/" + match->str(1)), {.on_start = choose}).cause, "");
  }
  return cases;
}

// Writes James Clark's canonical XML.
class CanonicalWriter : public Handler {
 public:
  std::string out;

  Label classify(const Name& /*name*/) override { return {}; }
  void start_input(Cursor& cursor) override {
    cursor_ = &cursor;
    cursor.want_everywhere(kAnyElement | kCharacters | kInstructions);
  }
  void end_input() override {}
  void start_element(const Name& name, std::uint32_t depth) override {
    std::map<std::string_view, std::string_view> sorted;
    for (const Attribute& attribute : cursor_->attributes())
      sorted[attribute.name->qualified] = attribute.value;
    out.append("<").append(open_.emplace_back(name.qualified));
    for (const auto& [attribute, value] : sorted) {
      append_escaped_attribute(out.append(" ").append(attribute).append("=\""), value);
      out += '"';
    }
    out += '>';
    cursor_->want_end(depth);
  }
  void end_element(std::uint32_t /*depth*/) override {
    out.append("</").append(open_.back()).append(">");
    open_.pop_back();
  }
  void start_text(std::uint32_t /*depth*/) override {}
  void text(std::string_view piece) override { append_escaped_attribute(out, piece); }
  void end_text() override {}
  void comment(std::string_view /*content*/, std::uint32_t /*depth*/) override {}
  void instruction(std::string_view target, std::string_view content, std::uint32_t /*depth*/) override {
    out.append("<?").append(target).append(" ").append(content).append("?>");
  }
  void markup(std::string_view /*bytes*/) override {}

 private:
  Cursor* cursor_ = nullptr;
  std::vector<std::string> open_;
};

std::string canonical_form(std::string_view document) {
  CanonicalWriter writer;
  Tokenizer tokenizer(writer, {.strict = true});
  tokenizer.feed(document);
  tokenizer.finish();
  return writer.out;
}

// Some answers begin with the DTD's instructions and notations, which are not content in XPath.
std::string content_of(const std::string& answer) {
  return answer.find("<!DOCTYPE") == std::string::npos ? answer : answer.substr(answer.find("]>\n") + 3);
}

TEST(Conformance, AcceptsAndRejectsWhatTheW3cSuiteSaysWithItsCanonicalContent) {
  const std::filesystem::path path = test::shared_folder() / "suites/xmlconf.tar.xz";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << path << " is absent";
  const TextMap files = unpack(path);
  std::vector<TextMap> cases = chosen_cases(files);
  EXPECT_EQ(cases.size(), 1718);
  std::size_t compared = 0;
  for (TextMap& one : cases) {
    const std::string name = one["folder"] + one["URI"];
    const Script script{.record_all = true, .options = {.strict = true}};
    const Transcript whole = transcribe(files.at(name), script);
    EXPECT_EQ(whole.cause.empty(), one["TYPE"] != "not-wf") << name << ": " << whole.cause;
    EXPECT_EQ(transcribe(files.at(name), script, 0, 1), whole) << name;
    if (!whole.cause.empty()) continue;
    EXPECT_EQ(transcribe(whole.markup, script).messages, whole.messages) << name;
    if (one["OUTPUT"].empty()) continue;
    EXPECT_EQ(canonical_form(files.at(name)), content_of(files.at(one["folder"] + one["OUTPUT"]))) << name;
    ++compared;
  }
  EXPECT_EQ(compared, 261);
}

TEST(Conformance, ReadsDblpWithItsDtdAsWithTheNamesOfHtml) {
  const std::filesystem::path folder = test::shared_folder() / "samples";
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  const std::string document = test::read_file(folder / "dblp.xml");
  const auto dtd = std::make_shared<const std::string>(test::read_file(folder / "dblp.dtd"));
  const Transcript declared =
      transcribe(document, {.everywhere = kTextNodes, .options = {.strict = true, .dtd = dtd}});
  EXPECT_EQ(declared.cause, "");
  EXPECT_TRUE(declared == transcribe(document, {.everywhere = kTextNodes}));
}

}  // namespace
}  // namespace xsift::xml::testing
