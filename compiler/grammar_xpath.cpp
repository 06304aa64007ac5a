// XPath 1.0, with `*:name`, parenthesised steps, `intersect`, `except` and `is`.
//
//   /a/(b|c)[1]    path(root, step(a), filter(union(step(b), step(c)), 1))
//
// Section 3.7 of the specification tells `*` and `div` the operators from `*` and `div` the name tests by the
// token before them. Here that is the rule that meets them.
#include "compiler/grammar.hpp"
#include "compiler/grammars.hpp"

namespace xsift::compiler::grammar {
namespace xpath {

// NOLINTBEGIN(readability-identifier-naming): parsers are named as productions, and Spirit asks for NAME_def.

constexpr x3::rule<class Expression> expression = "expression";
constexpr x3::rule<class Operand> operand = "operand";
constexpr x3::rule<class Path> path = "path";
constexpr x3::rule<class Step> step = "step";
constexpr x3::rule<class Predicates> predicates = "predicates";

constexpr auto word(std::string_view text) { return keyword(text, Dots::in_name); }

constexpr auto name = ncname(Dots::in_name);
constexpr auto qname = name >> -(':' >> name);
constexpr auto some_expression = need(expression, "an expression");

constexpr auto plain_kind = word("node") | word("text") | word("comment");
constexpr auto instruction = word("processing-instruction");
constexpr auto kind_test =
    act(((plain_kind >> blanks >> symbol('(')) | (instruction >> blanks >> symbol('(') >> -literal)) >>
            need(')', "')'"),
        &Builder::kind_test);
constexpr auto name_test =
    refuse(qname >> blanks >> '(',
           "expected a step, found a function call; write f(a/b) or a[f(b)] rather than a/f(b)") >>
    act(('*' >> -(':' >> name)) | (name >> -(':' >> need(name | '*', "a name or '*' after the prefix"))),
        &Builder::name_test);
constexpr auto test = kind_test | name_test;
constexpr auto axis =
    act('@', &Builder::axis) | (&(name >> blanks >> "::") >> act(name, &Builder::axis) >> "::" >> blanks);
constexpr auto dots =
    act(x3::lit("..") | '.', &Builder::abbreviation) >>
    refuse('[', "'.' and '..' take no predicate; write self::node()[...] or parent::node()[...]");
constexpr auto group = act(nested('(', some_expression, ')', "an operator or ')'"), &Builder::group);

constexpr auto predicates_def =
    *act(nested('[', some_expression, ']', "an operator or ']'"), &Builder::qualifier);
constexpr auto step_def =
    dots |
    ((group | act((axis >> need(test, "a name, '*' or a test such as text()")) | test, &Builder::step)) >>
     predicates);

constexpr auto arguments = -(expression >> *(symbol(',') >> some_expression));
constexpr auto call = &(!(plain_kind | instruction) >> qname >> blanks >> '(') >>
                      act(act(qname, &Builder::function_name) >>
                              nested('(', arguments, ')', "an operator, ',' or ')'"),
                          &Builder::call);
constexpr auto variable = act('$' >> need(qname, "a variable's name after '$'"), &Builder::variable);
constexpr auto primary = (number | literal | variable | call) >> predicates;

constexpr auto some_step = need(step, "a step (a name, '*', '@name', '.' or '..')");
constexpr auto descendants = act("//", &Builder::abbreviation) >> some_step;
constexpr auto further_steps = *(descendants | (symbol('/') >> some_step));
constexpr auto path_def =
    act((act(&x3::lit("//"), &Builder::root) >> further_steps) |
            (act('/', &Builder::root) >> -(step >> further_steps)) | ((primary | step) >> further_steps),
        &Builder::path);

constexpr auto set_operator = act('|' | word("intersect") | word("except"), &Builder::binary);
constexpr auto other_operator =
    act(comparison | '+' | '-' | '*' | word("or") | word("and") | word("div") | word("mod") | word("is"),
        &Builder::binary);

constexpr auto operand_def = ((+act('-', &Builder::minus) >> need(path, "an expression")) | path) >>
                             *(set_operator >> need(path, "a path"));
constexpr auto expression_def =
    act(operand >> *(other_operator >> need(operand, "an expression")), &Builder::expression);

BOOST_SPIRIT_DEFINE(expression, operand, path, step, predicates)

// NOLINTEND(readability-identifier-naming)

}  // namespace xpath

Ast parse_xpath(std::string_view query) { return parse_whole(query, xpath::some_expression); }

}  // namespace xsift::compiler::grammar
