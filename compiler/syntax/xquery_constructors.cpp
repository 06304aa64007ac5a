// Direct and computed constructors.
//
//   <a k="{1}">x<!--c--></a>    element('a', attribute('k', 1), 'x', construct('', 'c'))
//   element a {1}               construct('a', 1)
//
// In a direct constructor white space is content and "(:" is text, so its pieces take nothing after them.
#include <algorithm>
#include <array>
#include <string>

#include "base/unicode.hpp"
#include "compiler/syntax/query_characters.hpp"
#include "compiler/syntax/query_reader.hpp"

namespace xsift::compiler::grammar {
namespace constructors {
namespace {

using Op = Ast::Op;
using Type = WrittenTest::Type;

bool spaces(QueryReader& in) {
  return !in.take(std::min(in.rest().find_first_not_of(kBlanks), in.rest().size())).empty();
}

void push_name(const QueryReader& in, std::string_view name) {
  in.builder().push(Op::literal, in.builder().span(name.data(), name.data() + name.size())).text = name;
}

std::string_view tag_name(QueryReader& in) {
  const std::string_view name = in.take(qualified_name_length(in.rest()));
  if (!name.empty()) push_name(in, name);
  spaces(in);
  return name;
}

bool characters(QueryReader& in, char quote) {
  const char* const begin = in.at();
  in.move_to(in.builder().characters(begin, quote));
  return in.at() != begin;
}

bool attribute(QueryReader& in) {
  const auto start = in.mark();
  const std::string_view name = tag_name(in);
  if (name.empty()) return false;
  if (!in.exactly("=")) in.expected("'='");
  spaces(in);
  if (!in.rest().starts_with('"') && !in.rest().starts_with('\'')) in.expected("a value in quotes");
  const std::string_view quote = in.take(1);
  for (characters(in, quote[0]); in.rest().starts_with('{'); characters(in, quote[0])) {
    if (name == "xmlns" || name.starts_with("xmlns:")) {
      in.builder().fail(in.at(), "a namespace's URI cannot be computed here; write it out");
    }
    read_enclosed(in);
  }
  if (!in.exactly(quote)) in.expected("the quote that ends the value");
  in.gather(Op::attribute, start);
  if (name_length(in.rest(), Dots::in_name) != 0) {
    in.builder().fail(in.at(), "two attributes need a space between them");
  }
  return true;
}

bool direct(QueryReader& in);

void tags(QueryReader& in) {
  in.take(1);
  const std::string_view name = tag_name(in);
  while (attribute(in)) spaces(in);
  if (in.exactly("/>")) return;
  if (!in.exactly(">")) in.expected("an attribute, '>' or '/>'");
  while (!in.exactly("</")) {
    if (!characters(in, 0) && !read_enclosed(in) && !direct(in)) {
      in.expected("text, an element, '{' or an end tag");
    }
  }
  if (in.rest().substr(0, qualified_name_length(in.rest())) != name) {
    in.expected("the end tag of <" + std::string(name) + ">");
  }
  in.take(name.size());
  spaces(in);
  if (!in.exactly(">")) in.expected("'>'");
}

// Pushes the text up to `close`, which it leaves unread.
void verbatim(QueryReader& in, std::string_view close, const char* opened, const char* missing) {
  const std::size_t length = in.rest().find(close);
  if (length == std::string_view::npos) in.builder().fail(opened, missing);
  in.builder().verbatim(in.take(length));
}

void comment(QueryReader& in, const char* opened) {
  push_name(in, in.take(0));
  verbatim(in, "--", opened, "expected a closing --> for the comment that starts here");
  if (!in.exactly("-->")) in.builder().fail(in.at(), "an XML comment cannot contain '--'");
}

void instruction(QueryReader& in, const char* opened) {
  const std::string_view target = in.take(name_length(in.rest(), Dots::in_name));
  if (target.empty() || equals_ignoring_case(target, "xml")) {
    in.builder().expected(target.data(), "the name of a processing instruction, other than 'xml'");
  }
  push_name(in, target);
  if (!spaces(in) && !in.rest().starts_with("?>")) in.expected("a space or '?>'");
  verbatim(in, "?>", opened, "expected a closing ?> for the processing instruction that starts here");
  in.take(2);
}

bool direct(QueryReader& in) {
  const auto start = in.mark();
  if (in.exactly("<!--")) {
    comment(in, start.at);
    in.gather(Op::construct, start).test.type = Type::comment;
  } else if (in.exactly("<?")) {
    instruction(in, start.at);
    in.gather(Op::construct, start).test.type = Type::instruction;
  } else if (in.rest().starts_with('<') && name_length(in.rest().substr(1), Dots::in_name) != 0) {
    in.builder().enter(in.at());
    tags(in);
    in.gather(Op::element, start);
    in.builder().leave();
  } else {
    return false;
  }
  return true;
}

struct Kind {
  std::string_view keyword;
  Type type;
  bool named;
};

constexpr std::array<Kind, 7> kKinds = {{
    {"element", Type::element, true},
    {"attribute", Type::attribute, true},
    {"processing-instruction", Type::instruction, true},
    {"namespace", Type::namespace_, true},
    {"text", Type::text, false},
    {"comment", Type::comment, false},
    {"document", Type::document, false},
}};

bool computed(QueryReader& in, const Kind& kind) {
  const auto start = in.mark();
  QueryReader ahead = in;
  if (!ahead.word(kind.keyword)) return false;
  const std::string_view name = kind.named ? ahead.name() : ahead.take(0);
  if (!ahead.sees({"{"})) return false;
  in = ahead;
  if (kind.named && name.empty()) {
    read_enclosed(in);
    in.skip();
  } else {
    push_name(in, name);
  }
  if (!read_enclosed(in)) in.expected("'{' and the content");
  in.gather(Op::construct, start).test.type = kind.type;
  return true;
}

// Results are always in order, so both of these are no more than parentheses.
bool ordering(QueryReader& in) {
  if (!in.sees({"ordered", "{"}) && !in.sees({"unordered", "{"})) return false;
  const auto start = in.mark();
  in.name();
  read_enclosed(in);
  in.builder().group(in.since(start));
  return true;
}

}  // namespace
}  // namespace constructors

bool read_constructor(QueryReader& in) {
  bool found = constructors::direct(in) || constructors::ordering(in);
  for (const constructors::Kind& kind : constructors::kKinds)
    found = found || constructors::computed(in, kind);
  if (found) in.skip();
  return found;
}

}  // namespace xsift::compiler::grammar
