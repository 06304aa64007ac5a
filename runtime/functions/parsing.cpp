// The functions that read a string as XML. They open no file, so an external DTD or entity is not read.
#include <re2/re2.h>

#include "base/unicode.hpp"
#include "runtime/functions/call.hpp"
#include "xml/snippet_reader.hpp"
#include "xsift/error.hpp"

namespace xsift::runtime::functions {
namespace {

// Gives the XML of a document in a form that needs no DTD, and its text.
class DocumentRecorder final : public xml::ContentHandler {
 public:
  explicit DocumentRecorder(const Call& call) : charge_(*call.budget, call.holder) {}

  std::string recorded;
  std::string characters;
  std::size_t top_elements = 0;

 private:
  void start_input(xml::Cursor& given) override {
    ContentHandler::start_input(given);
    given.want_children(0, xml::kAnyElement);
    given.want_descendants(xml::kCharacters);
    given.record();
  }
  void end_input() override { cursor().flush(); }
  void start_element(const xml::Name& /*name*/, std::uint32_t depth) override {
    top_elements += depth == 1 ? 1 : 0;
  }
  void end_element(std::uint32_t /*depth*/) override {}
  void text(std::string_view piece) override { keep(characters, piece); }
  void markup(std::string_view bytes) override { keep(recorded, bytes); }

  void keep(std::string& kept, std::string_view more) {
    charge_.add(more.size());
    kept += more;
  }

  Charge charge_;
};

// The document is the string with these tags around it, which are then taken off again.
Value parsed_document(const Call& call, std::string_view text, std::string_view start, std::string_view end) {
  const auto fail = [&](const std::string& cause) {
    call.rules.fail(call.name() + " cannot read '" + excerpt(text) + "': " + cause);
  };
  DocumentRecorder recorder(call);
  try {
    xml::Tokenizer tokenizer(recorder, {.strict = call.rules.strict(), .encoding = "utf-8"});
    for (const std::string_view part : {start, text, end}) tokenizer.feed(part);
    tokenizer.finish();
  } catch (const InputError& error) {
    // The options that mend the input do not apply to a string, so the advice to use them is left out.
    const auto& [cause, remedies] = error.cause();
    fail(remedies.empty() ? cause : cause.substr(0, cause.rfind("; ", remedies.front().begin)));
  }
  const std::string_view xml = recorder.recorded;
  if (recorder.top_elements != 1 || !xml.ends_with(end))
    fail(end.empty() ? "a document has one element at its top"
                     : "it has an end tag for nothing that is open");
  return (*call.make_node)({.kind = Kind::root,
                            .text = recorder.characters,
                            .xml = xml.substr(start.size(), xml.size() - start.size() - end.size())});
}

}  // namespace

Value parse_xml(const Call& call) {
  if (size_of(call.args[0]) == 0) return no_value();
  return parsed_document(call, to_string(call.args[0]), "", "");
}

Value parse_xml_fragment(const Call& call) {
  static const RE2 kTextDeclaration(R"(^<\?xml\s[^>]*\?>)");
  if (size_of(call.args[0]) == 0) return no_value();
  std::string text = to_string(call.args[0]);
  RE2::Replace(&text, kTextDeclaration, "");
  return parsed_document(call, text, "<fragment>", "</fragment>");
}

}  // namespace xsift::runtime::functions
