#include "tests/agreement/product.hpp"

#include <algorithm>
#include <array>
#include <sstream>
#include <xsift/xsift.hpp>

#include "compiler/syntax/parse.hpp"
#include "engine/compiled/backend_registry.hpp"
#include "engine/compiled/internals.hpp"
#include "engine/compiled/match_state.hpp"

namespace xsift::agreement {
namespace {

constexpr std::array kBackends = {
    NamedBackend{"network", Backend::network},
    NamedBackend{"hlqt", Backend::hlqt},
    NamedBackend{"twig", Backend::twig},
};

struct Results {
  oracle::Answer answer;
  std::vector<std::string> xml;

  void add(const Match& match) {
    answer.push_back({.kind = match.kind(),
                      .name = std::string(match.name()),
                      .text = std::string(match.text()),
                      .offset = match.offset()});
    xml.emplace_back(match.xml());
  }

  [[nodiscard]] std::string all_xml() const {
    std::string text;
    for (const std::string& one : xml) text += one + "\n";
    return text;
  }
};

Results pushed(const Query& query, const std::string& input, std::size_t piece) {
  Results results;
  Evaluator evaluator(query, [&](const Match& match) { results.add(match); });
  // Each piece is a copy that dies at once, so the sanitizers see a view that is kept too long.
  for (std::size_t at = 0; at < input.size(); at += piece) evaluator.feed(input.substr(at, piece));
  evaluator.finish();
  return results;
}

Verdict compare_texts(std::string check, std::string expected, std::string found) {
  if (expected == found) return std::nullopt;
  return Disagreement{std::move(check), std::move(expected), std::move(found)};
}

// Match promises neither a name nor an offset for a namespace node.
std::string describe_matches(oracle::Answer answer) {
  for (oracle::Item& item : answer) {
    if (item.kind == Kind::namespace_) item = {.kind = item.kind, .text = item.text};
  }
  return describe(std::move(answer), Identity::offset);
}

// Whether the XML is well-formed by itself and reads back as the result.
bool reads_back(const std::string& xml, const oracle::Document& document, const oracle::Evaluation& expected,
                std::size_t index) {
  const oracle::Item& item = expected.answer[index];
  const std::string whole = item.kind == Kind::root ? xml : "<w>" + xml + "</w>";
  try {
    const oracle::LibxmlDocument well_formed(whole);
    const oracle::Document read(whole);
    if (item.kind == Kind::root) return read.shape(oracle::kRoot) == document.shape(oracle::kRoot);
    if (item.kind != Kind::element && item.kind != Kind::comment && item.kind != Kind::instruction) {
      return item.kind == Kind::namespace_ || read.string_value(oracle::kRoot) == item.text;
    }
    const oracle::Nodes& children = read[read[oracle::kRoot].children.at(0)].children;
    return children.size() == 1 && read.shape(children[0]) == document.shape(expected.nodes[index]);
  } catch (const oracle::Refusal&) {
    return false;
  }
}

Query unfused(const Query& query) {
  const detail::Compiled& fused = detail::Access::compiled(query);
  const auto plain =
      std::make_shared<detail::Compiled>(detail::Compiled{fused.plan, fused.options, fused.dtd});
  plain->plan.fusion = {};
  plain->backend = engine::backend_entry(Backend::network).make(plain->plan);
  return detail::Access::query(plain);
}

// Each result, with how much of the input had been fed when it was released.
std::string moments(const Query& query, const std::string& input, std::size_t piece) {
  std::string text;
  std::size_t fed = 0;
  Evaluator evaluator(query, [&](const Match& match) {
    text += "query " + std::to_string(match.query()) + " after " + std::to_string(fed) + " bytes: ";
    text.append(std::to_string(match.offset())).append(" ").append(match.xml());
    for (const runtime::CellSpan& cell : detail::MatchState::of(match).result().cells)
      text += " column " + std::to_string(cell.column) + " to " + std::to_string(cell.end);
    text += '\n';
  });
  while (fed < input.size()) {
    const std::string bytes = input.substr(fed, piece);
    fed += bytes.size();
    evaluator.feed(bytes);
  }
  ++fed;
  evaluator.finish();
  return text;
}

Verdict compare_all(const Query& query, const std::string& input, const oracle::Document& document,
                    const oracle::Evaluation& expected) {
  const std::string nodes = describe_matches(expected.answer);
  Results pulled;
  for (const Match& match : query.select(Input::from_memory(input))) pulled.add(match);
  if (Verdict verdict = compare_texts("select()", nodes, describe_matches(pulled.answer))) return verdict;

  for (std::size_t i = 0; i < pulled.xml.size(); ++i) {
    if (!reads_back(pulled.xml[i], document, expected, i)) {
      return Disagreement{"xml()", "XML for " + describe_matches({expected.answer[i]}), pulled.xml[i] + "\n"};
    }
  }
  for (const std::size_t piece : {input.size(), std::size_t{1}, 2 + input.size() % 11}) {
    const Results results = pushed(query, input, piece);
    if (Verdict verdict = compare_texts("feed()", nodes, describe_matches(results.answer))) return verdict;
    if (Verdict verdict = compare_texts("xml() after feed()", pulled.all_xml(), results.all_xml()))
      return verdict;
  }

  if (Verdict verdict = compare_with_unfused(query, input)) return verdict;

  // Counting and writing text keep less than a Match needs, so they take other ways through the product.
  std::string lines;
  for (const oracle::Item& item : pulled.answer) lines += item.text + "\n";
  std::ostringstream written;
  query.write(Input::from_memory(input), written, Format::text);
  if (Verdict verdict = compare_texts("write()", lines, written.str())) return verdict;
  return compare_texts("count()", std::to_string(expected.answer.size()) + "\n",
                       std::to_string(query.count(Input::from_memory(input))) + "\n");
}

}  // namespace

std::span<const NamedBackend> backends() { return kBackends; }

std::optional<Query> compile_for(Backend backend, const std::string& query, Options options) {
  options.backend = backend;
  try {
    return Query::compile(query, options);
  } catch (const QueryError&) {
    if (backend == Backend::network) throw;
    return std::nullopt;
  }
}

Verdict compare_with_unfused(const Query& query, const std::string& input) {
  if (!is_fused(query)) return std::nullopt;
  const Query plain = unfused(query);
  for (const std::size_t piece : {input.size(), std::size_t{1}}) {
    if (Verdict verdict = compare_texts("fusion", moments(plain, input, piece), moments(query, input, piece)))
      return verdict;
  }
  return compare_texts("count() under fusion", std::to_string(plain.count(Input::from_memory(input))),
                       std::to_string(query.count(Input::from_memory(input))));
}

bool is_fused(const Query& query) {
  const detail::Compiled& compiled = detail::Access::compiled(query);
  return compiled.options.backend == Backend::network && !compiled.plan.fusion.members.empty();
}

Verdict compare_nodes(const Query& query, const std::string& input, const oracle::Evaluation& expected) {
  return compare_texts("feed()", describe_matches(expected.answer),
                       describe_matches(pushed(query, input, input.size() + 1).answer));
}

Verdict judge_product(const Case& test, Coverage& coverage, std::span<const NamedBackend> judged) {
  const oracle::Document document(test.input);
  const oracle::Evaluation expected = oracle::evaluate(compiler::parse(test.query), document, test.options);
  if (expected.corners.namespace_order) return std::nullopt;
  for (const NamedBackend& backend : judged) {
    Verdict verdict;
    try {
      const std::optional<Query> query = compile_for(backend.backend, test.query, test.options);
      if (!query) continue;
      ++coverage[backend.name];
      verdict = compare_all(*query, test.input, document, expected);
    } catch (const std::exception& error) {
      verdict = Disagreement{std::string("throws: ") + error.what(), describe_matches(expected.answer), ""};
    }
    if (verdict) {
      verdict->check.insert(0, std::string(backend.name) + ", ");
      return verdict;
    }
  }
  return std::nullopt;
}

}  // namespace xsift::agreement
