#include "tests/agreement/judge.hpp"

#include <algorithm>
#include <array>
#include <fstream>
#include <sstream>

#include "compiler/syntax/parse.hpp"

namespace xsift::agreement {
namespace {

std::string escaped(const std::string& text) {
  std::string result;
  for (const char c : text) {
    const std::size_t at = std::string_view("\n\t\r\\").find(c);
    result += at == std::string_view::npos ? std::string{c} : std::string{'\\', "ntr\\"[at]};
  }
  return result;
}

std::string unescaped(const std::string& text) {
  std::string result;
  for (std::size_t i = 0; i < text.size(); ++i) {
    result += text[i] == '\\' ? std::string_view("\n\t\r\\").at(std::string_view("ntr\\").find(text[++i]))
                              : text[i];
  }
  return result;
}

void read_option(const std::string& word, Options& options) {
  const std::size_t equals = word.find('=');
  if (word == "strict") {
    options.strict = true;
  } else if (equals == std::string::npos) {
    throw std::invalid_argument("expected strict, PREFIX=URI or $NAME=VALUE, found " + word);
  } else if (word.starts_with('$')) {
    options.variables[word.substr(1, equals - 1)] = word.substr(equals + 1);
  } else {
    options.namespaces[word.substr(0, equals)] = word.substr(equals + 1);
  }
}

}  // namespace

std::string describe(oracle::Answer answer, Identity identity) {
  static constexpr std::array kKindNames = {"root",        "element",   "attribute", "text",   "comment",
                                            "instruction", "namespace", "number",    "string", "boolean"};
  const auto id = [identity](const oracle::Item& item) {
    return identity == Identity::place ? item.place : item.offset;
  };
  for (auto run = answer.begin(); run != answer.end(); ++run) {
    if (run->kind != Kind::namespace_) continue;
    const auto end = std::find_if(run, answer.end(), [&](const auto& item) {
      return item.kind != Kind::namespace_ || id(item) != id(*run);
    });
    std::sort(run, end, [](const auto& x, const auto& y) {
      return std::tie(x.name, x.text) < std::tie(y.name, y.text);
    });
  }
  std::string text;
  for (const oracle::Item& item : answer) {
    text += kKindNames.at(static_cast<std::size_t>(item.kind));
    if (!item.name.empty()) text += " " + item.name;
    if (item.kind < Kind::number) text += " at " + std::to_string(id(item));
    text += " [" + escaped(item.text) + "]\n";
  }
  return text;
}

std::string describe(const Case& test, const Disagreement& disagreement) {
  std::ostringstream out;
  out << "query:   " << escaped(test.query) << "\ninput:   " << escaped(test.input)
      << "\noptions:" << (test.options.strict ? " strict" : "");
  for (const auto& [prefix, uri] : test.options.namespaces) out << ' ' << prefix << '=' << uri;
  for (const auto& [name, value] : test.options.variables) out << " $" << name << '=' << value;
  out << "\ncheck:   " << disagreement.check << "\n-- expected\n"
      << disagreement.expected << "-- found\n"
      << disagreement.found;
  return out.str();
}

// In each of these the specification wins, and the tree evaluator is the only oracle. libxml2 (2.9.14)
// - writes at most 15 digits of a number, and uses exponents; section 4.2 allows neither;
// - reads "1e3" as 1000 and "-" as zero, where section 4.4 gives NaN;
// - leaves an element's descendants out of the `following` axis of its attributes (sections 2.2 and 5);
// - leaves the top element out of the `preceding` axis of a comment or instruction after it;
// - does not keep namespace nodes in document order among other nodes, makes one for xmlns="", and gives them
//   no `following` axis of their own.
bool libxml_departs(const oracle::Corners& corners) {
  return corners.long_number_written || corners.near_number_read || corners.following_of_attribute ||
         corners.preceding_of_epilogue || corners.namespace_nodes;
}

Verdict judge_oracles(const Case& test) {
  Options options = test.options;
  options.strict = true;
  options.namespaces.erase("");
  options.namespaces.insert({{"p", "urn:p"}, {"q", "urn:q"}});
  const oracle::Evaluation ours =
      oracle::evaluate(compiler::parse(test.query), oracle::Document(test.input), options);
  const oracle::Answer theirs = oracle::LibxmlDocument(test.input).evaluate(test.query, options);
  Disagreement disagreement{"libxml2 against the tree evaluator", describe(ours.answer, Identity::place),
                            describe(theirs, Identity::place)};
  if (disagreement.expected == disagreement.found || libxml_departs(ours.corners)) return std::nullopt;
  return disagreement;
}

std::vector<WrittenCase> read_cases(const std::filesystem::path& file) {
  std::ifstream in(file);
  if (!in) throw std::invalid_argument("cannot open " + file.string());
  std::vector<WrittenCase> cases;
  for (std::string line; std::getline(in, line);) {
    if (line.empty() || line.starts_with('#')) continue;
    std::istringstream columns(line);
    std::vector<std::string> fields;
    for (std::string field; std::getline(columns, field, '\t');) fields.push_back(unescaped(field));
    if (fields.size() < 3) throw std::invalid_argument("expected three columns in: " + line);
    WrittenCase written{{fields[0], fields[1], {}}, fields[2]};
    // A ditto mark stands for the input of the line before.
    if (fields[1] == "\"") written.test.input = cases.at(cases.size() - 1).test.input;
    for (std::size_t i = 3; i < fields.size(); ++i) read_option(fields[i], written.test.options);
    cases.push_back(std::move(written));
  }
  return cases;
}

std::string as_written(const oracle::Answer& answer) {
  std::string text;
  for (const oracle::Item& item : answer) text += "[" + item.text + "]";
  return text.empty() ? "-" : text;
}

}  // namespace xsift::agreement
