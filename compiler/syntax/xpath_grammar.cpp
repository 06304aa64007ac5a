// XPath 1.0, with `*:name`, parenthesised steps, `intersect`, `except` and `is`; and XQuery's FLWR, `if`,
// sequences and element constructors.
//
//   /a/(b|c)[1]    path(root, step(a), filter(union(step(b), step(c)), 1))
//
// `*` and `div` may be operators or name tests. Section 3.7 of the specification decides by the token before
// them; here the rule that meets them decides.
#include <utility>

#include "compiler/syntax/combinators.hpp"
#include "compiler/syntax/parse.hpp"

namespace xsift::compiler::grammar {
namespace xpath {

// NOLINTBEGIN(readability-identifier-naming): parsers are named as productions, and Spirit asks for NAME_def.

constexpr x3::rule<class Expression> expression = "expression";
constexpr x3::rule<class Operand> operand = "operand";
constexpr x3::rule<class Path> path = "path";
constexpr x3::rule<class Step> step = "step";
constexpr x3::rule<class Predicates> predicates = "predicates";
constexpr x3::rule<class Flwr> flwr = "flwr";
constexpr x3::rule<class Conditional> conditional = "conditional";
constexpr x3::rule<class Element> element = "element";
constexpr x3::rule<class Items> items = "items";

constexpr auto word(std::string_view text) { return keyword(text, Dots::in_name); }

constexpr auto name = ncname(Dots::in_name);
constexpr auto qname = name >> -(':' >> name);
constexpr auto some_expression = need(expression, "an expression");

constexpr auto plain_kind = word("node") | word("text") | word("comment");
constexpr auto instruction = word("processing-instruction");
constexpr auto kind_test =
    act(((plain_kind >> blanks >> symbol('(')) | (instruction >> blanks >> symbol('(') >> -literal)) >>
            need(')', "')'"),
        &AstBuilder::kind_test);
constexpr auto name_test =
    refuse(qname >> blanks >> '(',
           "expected a step, found a function call; write f(a/b) or a[f(b)] rather than a/f(b)") >>
    act(('*' >> -(':' >> name)) | (name >> -(':' >> need(name | '*', "a name or '*' after the prefix"))),
        &AstBuilder::name_test);
constexpr auto test = kind_test | name_test;
constexpr auto axis = act('@', &AstBuilder::axis) |
                      (&(name >> blanks >> "::") >> act(name, &AstBuilder::axis) >> "::" >> blanks);
constexpr auto dots =
    act(x3::lit("..") | '.', &AstBuilder::abbreviation) >>
    refuse('[', "'.' and '..' take no predicate; write self::node()[...] or parent::node()[...]");
constexpr auto items_def =
    act(&(x3::lit(')') | '}') | (some_expression >> *(symbol(',') >> some_expression)), &AstBuilder::list);
constexpr auto group = act(nested('(', items, ')', "an operator or ')'"), &AstBuilder::group);

constexpr auto predicates_def =
    *act(nested('[', some_expression, ']', "an operator or ']'"), &AstBuilder::qualifier);
constexpr auto step_def =
    dots |
    ((group | act((axis >> need(test, "a name, '*' or a test such as text()")) | test, &AstBuilder::step)) >>
     predicates);

constexpr auto arguments = -(expression >> *(symbol(',') >> some_expression));
constexpr auto call = &(!(plain_kind | instruction) >> qname >> blanks >> '(') >>
                      act(act(qname, &AstBuilder::function_name) >>
                              nested('(', arguments, ')', "an operator, ',' or ')'"),
                          &AstBuilder::call);
constexpr auto variable = act('$' >> need(qname, "a variable's name after '$'"), &AstBuilder::variable);

constexpr auto key(std::string_view text) { return word(text) >> blanks; }

constexpr auto some_variable = need(variable, "a variable, such as $x");
constexpr auto for_binding =
    gather(some_variable >> need(key("in"), "'in'") >> some_expression, Ast::Op::for_);
constexpr auto let_binding =
    gather(some_variable >> need(":=", "':='") >> blanks >> some_expression, Ast::Op::let);
constexpr auto order_key = gather(some_expression, Ast::Op::ascending) >>
                           -act(word("ascending") | word("descending"), &AstBuilder::direction);
constexpr auto clause = (key("for") >> for_binding >> *(symbol(',') >> for_binding)) |
                        (key("let") >> let_binding >> *(symbol(',') >> let_binding)) |
                        gather(key("where") >> some_expression, Ast::Op::where);
constexpr auto order_by = -key("stable") >> key("order") >> need(key("by"), "'by'") >> order_key >>
                          *(symbol(',') >> order_key);
constexpr auto flwr_def =
    &((key("for") | key("let")) >> '$') >>
    deeper(gather(+clause >>
                      ((order_by >> need(key("return"), "an operator, ',' or 'return'")) |
                       need(key("return"), "an operator, 'for', 'let', 'where', 'order by' or 'return'")) >>
                      some_expression,
                  Ast::Op::flwr));
constexpr auto conditional_def = &(key("if") >> '(') >>
                                 deeper(gather(key("if") >> group >> need(key("then"), "'then'") >>
                                                   some_expression >>
                                                   need(key("else"), "an operator or 'else'") >>
                                                   some_expression,
                                               Ast::Op::if_));

// White space is content in a constructor, so its pieces do not take what follows them.
constexpr auto characters(char quote) {
  return Custom([quote](const char*& at, const char*, AstBuilder& builder, const auto&) {
    const char* const begin = std::exchange(at, builder.characters(at, quote));
    return at != begin;
  });
}
constexpr auto enclosed = nested('{', items, '}', "an operator, ',' or '}'");
constexpr auto attribute_value(char quote) {
  return x3::lit(quote) >> *(characters(quote) | enclosed) >> need(quote, "the quote that ends the value");
}
constexpr auto tag_name = act(qname, &AstBuilder::tag_name);
constexpr auto attribute = gather(tag_name >> need(symbol('='), "'='") >>
                                      need(attribute_value('"') | attribute_value('\''), "a value in quotes"),
                                  Ast::Op::attribute);
constexpr Custom tags([](const char*& at, const char* end, AstBuilder& builder, const auto& context) {
  const std::size_t first = builder.size();
  read('<' >> tag_name >> *(attribute >> refuse(name, "two attributes need a space between them") >> blanks),
       at, end, context);
  if (read(x3::lit("/>"), at, end, context)) return true;
  read(need('>', "an attribute, '>' or '/>'") >> *(characters(0) | enclosed | element) >>
           need("</", "text, an element, '{' or an end tag"),
       at, end, context);
  const char* const begin = at;
  read(qname, at, end, context);
  builder.end_tag_name(begin, std::string_view(begin, at), first);
  return read(blanks >> need('>', "'>'"), at, end, context);
});
constexpr auto element_def = &('<' >> name) >> deeper(gather(tags, Ast::Op::element));

constexpr auto primary = (number | literal | variable | call | (element >> blanks)) >> predicates;

constexpr auto some_step = need(step, "a step (a name, '*', '@name', '.' or '..')");
constexpr auto descendants = act("//", &AstBuilder::abbreviation) >> some_step;
constexpr auto further_steps = *(descendants | (symbol('/') >> some_step));
constexpr auto path_def =
    act((act(&x3::lit("//"), &AstBuilder::root) >> further_steps) |
            (act('/', &AstBuilder::root) >> -(step >> further_steps)) | ((primary | step) >> further_steps),
        &AstBuilder::path);

constexpr auto set_operator = act('|' | word("intersect") | word("except"), &AstBuilder::binary);
constexpr auto other_operator = act(comparison | '+' | '-' | '*' | word("or") | word("and") | word("OR") |
                                        word("AND") | word("div") | word("mod") | word("is"),
                                    &AstBuilder::binary);

constexpr auto operand_def = ((+act('-', &AstBuilder::minus) >> need(path, "an expression")) | path) >>
                             *(set_operator >> need(path, "a path"));
constexpr auto expression_def =
    flwr | conditional |
    act(operand >> *(other_operator >> need(operand, "an expression")), &AstBuilder::expression);

BOOST_SPIRIT_DEFINE(expression, operand, path, step, predicates, flwr, conditional, element, items)

// NOLINTEND(readability-identifier-naming)

}  // namespace xpath

Ast parse_xpath(std::string_view query) { return parse_whole(query, xpath::some_expression); }

}  // namespace xsift::compiler::grammar
